package grammar

import (
	"regexp"
	"strings"
)

var (
	addressChars = classOf(hexDigit + ":.[]")
	tagChars     = classOf(tokenChar + ", ")
	qvalue       = regexp.MustCompile(`^(0(\.\d{0,3})?|1(\.0{0,3})?)$`)
)

// forms says which parameters of a header field have a value of their own form. Names are in lower case.
type forms map[string]rule

// params reads any number of parameters, each after a semicolon.
func (s *scanner) params(own forms) {
	var given names
	for s.separator(';') {
		s.param(&given, own)
	}
}

func (s *scanner) param(given *names, own forms) {
	name := s.token()
	s.once(given, name)
	switch form, valued := own[strings.ToLower(name)], s.separator('='); {
	case form != nil:
		s.need(valued, "the parameter's value")
		form(s)
	case !valued:
	case s.at('"'):
		s.quoted()
	case s.at('['):
		s.host()
	default:
		s.need(s.take(tokenChars) != "", "the parameter's value")
	}
}

func token(s *scanner)  { s.token() }
func number(s *scanner) { s.number() }
func quoted(s *scanner) { s.quoted() }

// address takes an IPv6 address with or without its brackets (RFC 5118 4.5).
func address(s *scanner) { s.need(s.take(addressChars) != "", "an IP address") }

func quality(s *scanner) {
	if q := s.token(); !qvalue.MatchString(q) {
		s.refuse("q=%.30s is no number from 0 to 1 with at most three decimals", q)
	}
}

// featureValues is the tag-value-list of RFC 3840 9, in which the colons of a URN are escaped (TS 24.229 7.9.2, 7.9.3).
func featureValues(s *scanner) {
	s.within(strings.Trim(s.quoted(), `"`), func(s *scanner) {
		s.need(s.take(tagChars) != "", "a feature tag's value")
		s.need(s.rest == "", "an escape")
	})
}
