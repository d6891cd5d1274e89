package grammar

import (
	"fmt"
	"strings"
)

// class is a set of bytes.
type class [256]bool

func classOf(members string) *class {
	var c class
	for i := range len(members) {
		c[members[i]] = true
	}
	return &c
}

const (
	digit      = "0123456789"
	alphanum   = digit + "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	tokenChar  = alphanum + "-.!%*_+`'~"
	unreserved = alphanum + "-_.!~*'()"
)

var (
	blanks     = classOf(" \t")
	digits     = classOf(digit)
	tokenChars = classOf(tokenChar)
	wordChars  = classOf(tokenChar + `()<>:\"/[]?{}`)
)

// A scanner reads one value from left to right. It stops at the first fault, so a rule need not look for errors.
type scanner struct {
	rest string
	err  error
}

// rule reads one production.
type rule func(*scanner)

func (s *scanner) refuse(format, text string) {
	if s.err == nil {
		s.err = fmt.Errorf(format, text)
	}
	s.rest = ""
}

// need stops the scanner unless what it has just read is there.
func (s *scanner) need(there bool, wanted string) {
	switch {
	case there:
	case s.rest == "":
		s.refuse("%s is missing", wanted)
	default:
		s.refuse("%s", fmt.Sprintf("%s is due before %.30q", wanted, s.rest))
	}
}

// within reads the whole of a piece that has been cut out, and goes on where it was.
func (s *scanner) within(piece string, r rule) {
	rest := s.rest
	s.rest = piece
	r(s)
	if s.take(blanks); s.rest != "" {
		s.refuse("%.30q does not belong there", s.rest)
	} else if s.err == nil {
		s.rest = rest
	}
}

func (s *scanner) take(c *class) string {
	i := 0
	for i < len(s.rest) && c[s.rest[i]] {
		i++
	}
	taken := s.rest[:i]
	s.rest = s.rest[i:]
	return taken
}

func (s *scanner) at(b byte) bool { return s.rest != "" && s.rest[0] == b }

func (s *scanner) skip(b byte) bool {
	found := s.at(b)
	if found {
		s.rest = s.rest[1:]
	}
	return found
}

// separator skips one with the white space that may surround it, as in SEMI, COMMA, EQUAL and SLASH.
func (s *scanner) separator(b byte) bool {
	before := s.rest
	if s.take(blanks); !s.skip(b) {
		s.rest = before
		return false
	}
	s.take(blanks)
	return true
}

func (s *scanner) token() string {
	t := s.take(tokenChars)
	s.need(t != "", "a token")
	return t
}

func (s *scanner) number() string {
	n := s.take(digits)
	s.need(n != "", "a number")
	return n
}

// quoted returns a quoted string with its quotes.
func (s *scanner) quoted() string {
	text := s.rest
	s.need(s.at('"'), "a quoted string")
	for i := 1; i < len(s.rest); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			s.rest = text[i+1:]
			return text[:i+1]
		}
	}
	s.refuse("the quote before %.30q is not closed", strings.TrimPrefix(text, `"`))
	return ""
}

// names are those of one list of parameters.
type names struct {
	seen [32]string
	n    int
}

// once refuses a name that comes a second time (RFC 3261 7.3.1, 19.1.1).
func (s *scanner) once(list *names, name string) {
	for _, earlier := range list.seen[:list.n] {
		if len(earlier) == len(name) && strings.EqualFold(earlier, name) {
			s.refuse("the parameter %.30s comes twice", name)
		}
	}
	if list.n < len(list.seen) {
		list.seen[list.n] = name
		list.n++
	}
}

// list is a rule for items between commas. An empty item does not count (RFC 3261 7.3.1, RFC 2616 2.1).
func list(item rule) rule {
	return func(s *scanner) {
		for more := true; more; more = s.separator(',') {
			if s.rest != "" && !s.at(',') {
				item(s)
			}
		}
	}
}
