// Package grammar holds a message against the ABNF of RFC 3261 25 and of the extensions that an
// emergency call uses. Package sip reads what it can, as a lenient network does; this finds what
// a strict one would refuse.
package grammar

import (
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/imssim/imssim/internal/sip"
)

// Check returns the first fault of a message, or nil.
func Check(m *sip.Message) error {
	s := new(scanner)
	if m.IsRequest() {
		if s.within(string(m.URI), requestURI); s.err != nil {
			return fmt.Errorf("in the Request-URI, %w", s.err)
		}
	}
	for _, f := range m.Header {
		if s.field(f); s.err != nil {
			return fmt.Errorf("in %.40s, %w", f.Name, s.err)
		}
	}
	return nil
}

func (s *scanner) field(f sip.Field) {
	form, known := fields[f.Name]
	if !known {
		s.within(string(f.Name), token)
	}
	switch {
	case !isText(f.Value):
		s.refuse("%.30q has a control character, or is not UTF-8", f.Value)
	case known:
		s.within(f.Value, form)
	}
}

// isText lets a backslash quote a control character.
func isText(value string) bool {
	for i := 0; i < len(value); i++ {
		if b := value[i]; b == '\\' {
			i++
		} else if b < ' ' && b != '\t' || b == 0x7f {
			return false
		}
	}
	return utf8.ValidString(value)
}

// fields leaves out those that only people read, such as User-Agent, and those whose form a rule of its own judges.
var fields = map[sip.Name]rule{
	sip.Via:                via,
	sip.From:               party,
	sip.To:                 party,
	sip.Contact:            filled(contacts),
	sip.Route:              filled(list(bracketed)),
	sip.RecordRoute:        filled(list(bracketed)),
	sip.CallInfo:           filled(list(bracketed)),
	sip.PreferredIdentity:  filled(list(identity)), // RFC 3325 9.2
	sip.AcceptContact:      filled(list(acceptContact)),
	sip.CallID:             callID,
	sip.MaxForwards:        hops,
	sip.Expires:            number,
	sip.RSeq:               number, // RFC 3262 10
	sip.RAck:               rack,
	sip.SessionExpires:     withParams(number, forms{"refresher": token}), // RFC 4028 4, 5
	sip.MinSE:              withParams(number, nil),
	sip.Allow:              list(token),
	sip.Supported:          list(token),
	sip.Require:            filled(list(token)),
	sip.ProxyRequire:       filled(list(token)),
	sip.Unsupported:        filled(list(token)),
	sip.Priority:           token,
	sip.Accept:             list(withParams(mediaType, forms{"q": quality})),
	sip.ContentType:        withParams(mediaType, nil),
	sip.ContentDisposition: withParams(token, forms{"handling": token}),
	sip.Authorization:      credentials,
	"Proxy-Authorization":  credentials,
	sip.SecurityClient:     filled(list(withParams(token, nil))), // RFC 3329 2.2
	sip.SecurityVerify:     filled(list(withParams(token, nil))),
	sip.ReleaseReason:      filled(list(withParams(token, forms{"cause": number, "text": quoted}))), // RFC 3326 2
	sip.RecvInfo:           list(withParams(token, nil)),                                            // RFC 6086 9.2
	sip.InfoPackage:        withParams(token, nil),
	sip.Event:              withParams(token, nil), // RFC 6665 8.4
	sip.PreferredService:   filled(list(service)),
	"Date":                 date,
}

func filled(r rule) rule {
	return func(s *scanner) {
		s.need(s.rest != "", "a value")
		r(s)
	}
}

func withParams(r rule, own forms) rule {
	return func(s *scanner) {
		r(s)
		s.params(own)
	}
}

var viaParams = forms{"branch": token, "received": address, "ttl": number}

func via(s *scanner) {
	for range 2 {
		s.token()
		s.need(s.separator('/'), `a "/"`)
	}
	s.token()
	s.need(s.take(blanks) != "", "a space")
	if s.host(); s.separator(':') {
		s.port()
	}
	s.params(viaParams)
}

func callID(s *scanner) {
	s.need(s.take(wordChars) != "", "a word")
	if s.skip('@') {
		s.need(s.take(wordChars) != "", "a word")
	}
}

func hops(s *scanner) {
	if n := s.number(); !isOctet(strings.TrimLeft(n, "0")) {
		s.refuse("%.30s is above 255 (RFC 3261 20.22)", n)
	}
}

func rack(s *scanner) {
	for range 2 {
		s.number()
		s.need(s.take(blanks) != "", "a space")
	}
	s.token()
}

func mediaType(s *scanner) {
	s.token()
	s.need(s.separator('/'), `a "/"`)
	s.token()
}

var digestParams = forms{
	"username": quoted, "realm": quoted, "nonce": quoted, "uri": quoted, "response": quoted, "cnonce": quoted, "opaque": quoted,
	"auts": quoted, // RFC 3310 3.4
	"nc":   nonceCount,
	// RFC 7616 3.4 bids a sender not to quote these, and RFC 3261 has them as tokens.
	"algorithm": token, "qop": token,
}

func credentials(s *scanner) {
	s.token()
	s.need(s.take(blanks) != "", "a space")
	var given names
	list(func(s *scanner) { s.param(&given, digestParams) })(s)
}

func nonceCount(s *scanner) {
	if count := s.token(); len(count) != 8 || strings.Trim(count, digit+"abcdef") != "" {
		s.refuse("nc=%.30s is not eight hex digits in lower case", count)
	}
}

// service is RFC 6050 4.1.
func service(s *scanner) {
	const prefix = "urn:urn-7:"
	s.need(len(s.rest) >= len(prefix) && strings.EqualFold(s.rest[:len(prefix)], prefix), prefix)
	s.rest = s.rest[min(len(prefix), len(s.rest)):]
	s.token()
}

func date(s *scanner) {
	if _, err := time.Parse("Mon, 02 Jan 2006 15:04:05 GMT", s.rest); err != nil {
		s.refuse("%.40q is no date of RFC 1123 in GMT", s.rest)
	}
	s.rest = ""
}
