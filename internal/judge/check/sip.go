package check

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/grammar"
	"github.com/imssim/imssim/trace"
)

// Checks on SIP itself.
var (
	Syntax      = shall("sip.syntax", "RFC 3261 7", "a message that can be parsed")
	Grammar     = shall("sip.grammar", "RFC 3261 7.3.1, 19.1.1, 20, 25", "a Request-URI and header fields as their grammar has them")
	Mandatory   = shall("sip.mandatory", "RFC 3261 8.1.1", "a request with Max-Forwards, a From tag and a z9hG4bK branch, and in an INVITE one SIP URI as Contact")
	Unique      = shall("sip.unique", "RFC 3261 8.1.1.3, 8.1.1.4, 8.1.1.7", "a new branch for each request, and a new Call-ID and From tag for each call")
	Body        = shall("sip.body", "RFC 5621 3, RFC 3261 7.4.1", "a body that is coded as it says, and whose parts can be told apart")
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
	case m.Method == sip.Register && slices.ContainsFunc(contacts, isStar) && (len(contacts) > 1 || m.Header.Get(sip.Expires) != "0"):
		r.flag(Mandatory, describe(m, sip.Contact)+", and "+describe(m, sip.Expires)).Expected = "a * only as the one Contact, with Expires: 0 (RFC 3261 10.2.2)"
	case m.Method == sip.Invite && (len(contacts) != 1 || !contacts[0].URI.IsSIP()):
		r.flag(Mandatory, "INVITE with "+describe(m, sip.Contact))
	}
}

func isStar(contact sip.Address) bool { return contact.URI == "*" }

func isSIP20(via string) bool {
	name, rest, _ := strings.Cut(via, "/")
	version, _, _ := strings.Cut(rest, "/")
	return strings.EqualFold(strings.TrimSpace(name), "SIP") && strings.TrimSpace(version) == "2.0"
}

// form judges how any message of an emergency call or registration is written. Where
// another rule has failed the message, that has said it better.
func (r *review) form(n callflow.Placement) {
	m := n.Step.Message
	if r.failed() {
		return
	}
	switch err := grammar.Check(m); {
	case r.at.Transport == trace.TCP && !m.Header.Has(sip.ContentLength):
		r.flag(Mandatory, clip(m.Summary())+" on TCP, with no Content-Length").Expected = "Content-Length on a stream (RFC 3261 18.3)"
	case err == nil:
		r.singles(m)
		r.sessionTimer(m, n.Answers)
		r.optionTags(m)
		r.allow(m)
		r.framing(m)
		r.describes(m)
	case slices.ContainsFunc(n.Procedure.Events, misleads):
		r.doubt(Grammar, clip(err.Error()), "the network's own message had such a fault, and the UE may only repeat it")
	default:
		r.flag(Grammar, clip(err.Error()))
	}
}

func misleads(e trace.Event) bool {
	m := sip.In(e)
	return e.To == trace.UE && m != nil && grammar.Check(m) != nil
}

// advise flags a SHOULD of RFC 3261.
func (r *review) advise(section, expected, observed string) {
	f := r.flag(Recommended, observed)
	f.Clause, f.Expected = "RFC 3261 "+section, expected
}

var singleFields = []sip.Name{sip.From, sip.To, sip.CallID, sip.CSeq, sip.MaxForwards, sip.Expires, sip.ContentType}

func (r *review) singles(m *sip.Message) {
	if i := slices.IndexFunc(singleFields, func(name sip.Name) bool { return m.Header.Count(name) > 1 }); i >= 0 {
		r.flag(Mandatory, string(singleFields[i])+" more than once").Expected = "one row for a header field that is no list (RFC 3261 7.3.1)"
	}
}

// anyRequest judges what every request of an emergency call or registration must have.
func (r *review) anyRequest(s *callflow.Step) {
	if s.ReusesBranch {
		r.flag(Unique, fmt.Sprintf("%s with the branch %s of an earlier request", s.Method, clip(s.Via().Branch())))
	}
	if hops, err := strconv.Atoi(s.Header.Get(sip.MaxForwards)); err == nil && hops > 0 && hops != 70 && s.Initial() && s.Method != sip.Cancel {
		r.advise("8.1.1.6", "Max-Forwards: 70", describe(s.Message, sip.MaxForwards))
	}
	// A converter that invents the addresses of a capture invents the transport too.
	if transport := s.Via().Transport; s.Event.Transport != "" && (r.served || sentDirectly(s)) && transport != string(s.Event.Transport) && !r.has(CancelForm) && !r.has(Ack) {
		r.flag(Mandatory, fmt.Sprintf("%s on %s, and Via says %s", s.Method, s.Event.Transport, clip(transport))).Expected = "the transport in use in Via"
	}
}
