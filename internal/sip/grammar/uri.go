package grammar

import (
	"net/netip"
	"strconv"
	"strings"
)

const hexDigit = digit + "abcdefABCDEF"

// Each of these but the first three has "%" for an escape.
var (
	hexDigits   = classOf(hexDigit)
	schemeChars = classOf(alphanum + "+-.")
	hostChars   = classOf(alphanum + "-.")
	userChars   = classOf(unreserved + "%&=+$,;?/:")
	paramChars  = classOf(unreserved + "%[]/:&+$")
	uriChars    = classOf(unreserved + "%;/?:@&=+$,[]")
	phoneChars  = classOf(hexDigit + "%*#-.()")
)

func uri(s *scanner) {
	scheme := s.take(schemeChars)
	s.need(scheme != "" && s.skip(':'), "a URI's scheme")
	switch {
	case strings.EqualFold(scheme, "sip") || strings.EqualFold(scheme, "sips"):
		sipURI(s)
	case strings.EqualFold(scheme, "tel"):
		telURI(s)
	default:
		s.escaped(uriChars, "the rest of the URI")
	}
}

func (s *scanner) escaped(c *class, wanted string) string {
	text := s.take(c)
	s.need(text != "", wanted)
	for rest, found := text, true; found; {
		if _, rest, found = strings.Cut(rest, "%"); found && (len(rest) < 2 || !hexDigits[rest[0]] || !hexDigits[rest[1]]) {
			s.refuse("%.30q has a %% that is no escape", text)
		}
	}
	return text
}

func sipURI(s *scanner) {
	if strings.Contains(s.rest, "@") {
		s.escaped(userChars, "a user part")
		s.need(s.skip('@'), `an "@" or an escape`)
	}
	s.host()
	if s.skip(':') {
		s.port()
	}
	s.uriParams()
	if s.skip('?') {
		s.escaped(uriChars, "a header field")
	}
}

// telURI is RFC 3966 3. Whether a local number has its context is a rule on what the user dialled.
func telURI(s *scanner) {
	s.skip('+')
	s.escaped(phoneChars, "a number")
	s.uriParams()
}

func (s *scanner) uriParams() {
	var given names
	for s.skip(';') {
		s.once(&given, s.escaped(paramChars, "a parameter"))
		if s.skip('=') {
			s.escaped(paramChars, "a parameter's value")
		}
	}
}

func (s *scanner) host() {
	if s.skip('[') {
		text, rest, closed := strings.Cut(s.rest, "]")
		if address, err := netip.ParseAddr(text); !closed || err != nil || !address.Is6() || address.Zone() != "" {
			s.refuse("%.50q is no IPv6 address in square brackets", text)
			return
		}
		s.rest = rest
		return
	}
	host := s.take(hostChars)
	if s.need(host != "", "a host"); !isHost(host) {
		s.refuse("%.50q is neither a host name nor an IPv4 address", host)
	}
}

// isHost goes by the last label, which in a name begins with a letter.
func isHost(host string) bool {
	var last string
	labels, small := 0, true
	for last = range strings.SplitSeq(strings.TrimSuffix(host, "."), ".") {
		if last == "" || last[0] == '-' || last[len(last)-1] == '-' {
			return false
		}
		labels, small = labels+1, small && isOctet(last)
	}
	return !digits[last[0]] || labels == 4 && small
}

func isOctet(label string) bool {
	return len(label) <= 3 && strings.Trim(label, digit) == "" && (len(label) < 3 || label <= "255")
}

func (s *scanner) port() {
	port := s.number()
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		s.refuse("%.30s is no port", port)
	}
}
