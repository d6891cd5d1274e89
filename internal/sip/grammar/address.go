package grammar

import (
	"strings"

	"github.com/imssim/imssim/internal/sip"
)

// requestURI may carry no header fields, and no method (RFC 3261 19.1.1).
func requestURI(s *scanner) {
	u := sip.URI(s.rest)
	if uri(s); u.IsSIP() && (hasHeaders(u) || u.Params().Has("method")) {
		s.refuse("%.50s has header fields or a method", string(u))
	}
}

// hasHeaders looks past the user part, which may have a question mark of its own.
func hasHeaders(u sip.URI) bool {
	return strings.LastIndexByte(string(u), '?') > strings.LastIndexByte(string(u), '@')
}

var (
	displayChars = classOf(tokenChar + " \t")
	// bareURIChars lack the three that need angle brackets (RFC 3261 20.10).
	bareURIChars = classOf(unreserved + "%/:@&=+$[]#")
)

// nameAddr reads a name-addr if one comes next, and returns its URI.
func (s *scanner) nameAddr() (sip.URI, bool) {
	before := s.rest
	if s.at('"') {
		s.quoted()
		s.take(blanks)
	} else if s.take(displayChars); s.at(':') || s.rest == "" {
		s.rest = before
		return "", false
	}
	s.need(s.skip('<'), `a "<", or a quote around the display name,`)
	text, rest, closed := strings.Cut(s.rest, ">")
	s.rest = rest
	s.need(closed, `a ">"`)
	s.within(text, func(s *scanner) {
		uri(s)
		s.need(s.rest == "", `a ">" or an escape`)
	})
	return sip.URI(text), true
}

func (s *scanner) nameAddrOrSpec() sip.URI {
	u, found := s.nameAddr()
	if !found {
		u = sip.URI(s.take(bareURIChars))
		s.within(string(u), uri)
	}
	return u
}

var partyParams = forms{"tag": token}

func party(s *scanner) {
	if u := s.nameAddrOrSpec(); u.IsSIP() && hasHeaders(u) { // RFC 3261 table 1
		s.refuse("%.50s has header fields", string(u))
	}
	s.params(partyParams)
}

// identity has no parameters of its own, so those after a bare URI are that URI's.
func identity(s *scanner) {
	if _, found := s.nameAddr(); !found {
		end := strings.IndexAny(s.rest+",", ", \t")
		text := s.rest[:end]
		s.rest = s.rest[end:]
		s.within(text, uri)
	}
}

func bracketed(s *scanner) {
	_, found := s.nameAddr()
	s.need(found, "a URI in angle brackets")
	s.params(nil)
}

var contactParams = forms{
	"q": quality, "expires": number, "reg-id": number, "+sip.instance": quoted, // RFC 5626 10
	"+g.3gpp.icsi-ref": featureValues, "+g.3gpp.iari-ref": featureValues,
}

func contacts(s *scanner) {
	if !s.skip('*') {
		list(func(s *scanner) {
			s.nameAddrOrSpec()
			s.params(contactParams)
		})(s)
	}
}

// acceptContact is RFC 3841 10.
func acceptContact(s *scanner) {
	s.need(s.skip('*'), `a "*"`)
	s.params(contactParams)
}
