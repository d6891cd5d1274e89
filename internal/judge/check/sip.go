package check

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
)

// Checks on SIP itself.
var (
	Syntax      = shall("sip.syntax", "RFC 3261 7", "a message that can be parsed")
	Mandatory   = shall("sip.mandatory", "RFC 3261 8.1.1", "a request with Max-Forwards, a From tag and a z9hG4bK branch, and in an INVITE one SIP URI as Contact")
	Unique      = shall("sip.unique", "RFC 3261 8.1.1.4, 8.1.1.7", "a new branch for each request, and a new Call-ID for each call")
	Body        = shall("sip.body", "RFC 5621 3", "a body whose parts can be told apart")
	Recommended = should("sip.recommended", "RFC 3261", "what RFC 3261 recommends")
)

func (r *review) mandatory(m *sip.Message) {
	hops, err := strconv.Atoi(m.Header.Get(sip.MaxForwards))
	sequence, _ := m.CSeq()
	switch contacts := m.Addresses(sip.Contact); {
	case err != nil:
		r.flag(Mandatory, string(m.Method)+" without a readable Max-Forwards")
	case hops <= 0:
		r.flag(Mandatory, "Max-Forwards is "+strconv.Itoa(hops))
	case m.From().Tag() == "":
		r.flag(Mandatory, "From has no tag")
	case !strings.HasPrefix(m.Via().Branch(), sip.BranchCookie):
		r.flag(Mandatory, "Via has the branch "+strconv.Quote(clip(m.Via().Branch())))
	case !isSIP20(m.Header.Get(sip.Via)):
		r.flag(Mandatory, describe(m, sip.Via)).Expected = "SIP/2.0 as the protocol in Via"
	case sequence >= 1<<31 && m.Initial(): // within a dialog it must go on rising
		r.flag(Mandatory, describe(m, sip.CSeq)).Expected = "a sequence number below 2^31"
	case m.Method == sip.Register && m.Header.Get(sip.Contact) == "*" && m.Header.Get(sip.Expires) != "0":
		r.flag(Mandatory, "Contact: *, and "+describe(m, sip.Expires)).Expected = "Expires: 0 (RFC 3261 10.2.2)"
	case m.Method == sip.Invite && (len(contacts) != 1 || !contacts[0].URI.IsSIP()):
		r.flag(Mandatory, "INVITE with "+describe(m, sip.Contact))
	}
}

func isSIP20(via string) bool {
	name, rest, _ := strings.Cut(via, "/")
	version, _, _ := strings.Cut(rest, "/")
	return strings.EqualFold(strings.TrimSpace(name), "SIP") && strings.TrimSpace(version) == "2.0"
}

// advise flags a SHOULD of RFC 3261.
func (r *review) advise(section, expected, observed string) {
	f := r.flag(Recommended, observed)
	f.Clause, f.Expected = "RFC 3261 "+section, expected
}

var singleFields = []sip.Name{sip.From, sip.To, sip.CallID, sip.CSeq, sip.MaxForwards, sip.Expires, sip.ContentType}

// anyRequest judges what every request of an emergency call or registration must have.
func (r *review) anyRequest(s *callflow.Step) {
	if s.ReusesBranch {
		r.flag(Unique, fmt.Sprintf("%s with the branch %s of an earlier request", s.Method, clip(s.Via().Branch())))
	}
	if i := slices.IndexFunc(singleFields, func(name sip.Name) bool { return s.Header.Count(name) > 1 }); i >= 0 {
		r.flag(Mandatory, string(singleFields[i])+" more than once").Expected = "one row for a header field that is no list (RFC 3261 7.3.1)"
	}
	if hops, err := strconv.Atoi(s.Header.Get(sip.MaxForwards)); err == nil && hops > 0 && hops != 70 && s.Initial() && s.Method != sip.Cancel {
		r.advise("8.1.1.6", "Max-Forwards: 70", describe(s.Message, sip.MaxForwards))
	}
	// A converter that invents the addresses of a capture invents the transport too.
	if transport := s.Via().Transport; s.Event.Transport != "" && (r.served || sentDirectly(s)) && transport != string(s.Event.Transport) && s.Method != sip.Cancel && s.Method != sip.Ack {
		r.flag(Mandatory, fmt.Sprintf("%s on %s, and Via says %s", s.Method, s.Event.Transport, clip(transport))).Expected = "the transport in use in Via"
	}
}
