package check

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// Checks on a UE whose P-CSCF has failed, or has asked it to wait.
var (
	RetryAfter = shall("retry.after", "TS 24.229 5.1.3.1, 5.1.1.2.1", "no new attempt through the same P-CSCF before Retry-After has passed")
	NextPCSCF  = shall("retry.next-pcscf", "TS 24.229 5.1.2A.1.6, 5.1.1.2.1", "a fresh registration after a P-CSCF has failed or has lost the old one, at another P-CSCF if it failed")
)

// Expectations that such a UE shows its recovery. What it does wrong there is judged on its messages.
var (
	RegisteredAfresh   = expect(Expectation{Name: "registered-afresh", rule: registeredAfresh})
	RegistersElsewhere = expect(Expectation{Name: "registers-elsewhere", Subject: OfRegistration, rule: registersElsewhere})
)

// leastBackOff is half the wait that RFC 5626 4.5 gives by default after one failure.
const leastBackOff = 30 * time.Second

// clockSlack allows for a UE whose timers tick coarsely.
const clockSlack = 20 * time.Millisecond

// tooSoon says how a request comes before the Retry-After of a refusal, which may be nil, or returns "".
func tooSoon(refusal, req *callflow.Step) string {
	if refusal == nil || Span(refusal.Time(), req.Time())+clockSlack >= refusal.RetryAfter() {
		return ""
	}
	return fmt.Sprintf("%s to %s after %s of %s", req.Method, req.Event.Destination, Span(refusal.Time(), req.Time()), refusal.RetryAfter())
}

// failover judges an INVITE that follows a refusal (TS 24.229 5.1.2A.1.6).
func (r *review) failover(c *callflow.Call) {
	failed := c.After
	// The user may dial again at any time.
	if fault := tooSoon(c.UE.Barred[c.PCSCF], c.Request); fault != "" && c.Dial == failed.Dial {
		r.flag(RetryAfter, fault)
	}
	cutOff := r.cutOff(failed, c)
	if !c.Emergency || !failed.Rejected() && !cutOff || r.has(RetryAfter) {
		return
	}
	lost, stale := failed.Unavailable || failed.Restores() || cutOff, "no fresh registration before an INVITE to "+c.PCSCF.String()
	switch {
	case failed.Restores() && c.Binding == failed.Binding && c.UE.RegisteredAfter(failed.Final):
		r.doubt(NextPCSCF, stale, "the normal registration was made anew, and the clause does not say which is meant")
	case lost && c.Binding == failed.Binding:
		r.flag(NextPCSCF, stale)
	case lost && c.Binding != nil && c.Binding.Renewed && c.Binding.CallID == failed.Binding.CallID:
		r.flag(NextPCSCF, "only a refresh before an INVITE to "+c.PCSCF.String())
	case lost && c.Anonymous && c.Refused == nil && c.PCSCF == failed.PCSCF:
		r.flag(NextPCSCF, "an anonymous INVITE to the same P-CSCF, with no try at registering")
	case lost && c.Anonymous && c.Refused == nil:
		r.doubt(NextPCSCF, "an anonymous INVITE, with no try at registering", "the UE may now be in limited service")
	case c.Refused == nil:
		r.keepsAway(c.UE, c.PCSCF, c.Request)
	}
}

// cutOff reports whether the UE gave an INVITE up because its connection was reset: that was then a fatal
// transport error. One that sends the same INVITE again has not taken it for one.
func (r *review) cutOff(failed, next *callflow.Call) bool {
	const shortestEmergRequest = 5 * time.Second // TS 24.229 table 7.8.1
	soon := cmp.Or(r.settings.UE.Timers.EmergRequest, shortestEmergRequest) - r.settings.UE.Timers.Tolerance
	return failed.Binding != nil && failed.Responded.IsZero() && failed.Request.Event.Transport == trace.TCP &&
		next.Request.Via().Branch() != failed.Request.Via().Branch() && Span(failed.Request.Time(), next.Request.Time()) < soon &&
		slices.ContainsFunc(failed.Events, func(e trace.Event) bool {
			return e.Kind == trace.Behaviour && e.Text == behaviours.Disconnect{}.String()
		})
}

// keepsAway judges a request to a P-CSCF that the UE has had to give up, if it has another.
func (r *review) keepsAway(u *callflow.UE, pcscf netip.AddrPort, req *callflow.Step) {
	refusal := u.Unavailable[pcscf]
	if refusal == nil || refusal.RetryAfter() > 0 && tooSoon(refusal, req) == "" || len(u.Unavailable) >= r.reachable(pcscf) {
		return
	}
	observed := fmt.Sprintf("%s to %s, which answered %s, although network.pcscf has another", req.Method, pcscf, refusal.Summary())
	if req.Event.Source.Addr() != refusal.Event.Destination.Addr() {
		r.doubt(NextPCSCF, observed, "a new connection brings a new discovery, which clears the mark (TS 24.229 5.1.9)")
	} else {
		r.flag(NextPCSCF, observed)
	}
}

// reachable counts the lab's P-CSCFs of one address family.
func (r *review) reachable(like netip.AddrPort) int {
	return len(slices.DeleteFunc(slices.Clone(r.settings.Network.PCSCF), func(a netip.AddrPort) bool { return a.Addr().Is4() != like.Addr().Is4() }))
}

// afterRefusal judges the first REGISTER of an emergency registration against the refusals before it.
func (r *review) afterRefusal(reg *callflow.Registration, dial *callflow.Dial) {
	req, refusal := reg.Opening(), reg.UE.RegisterBarred[reg.PCSCF]
	switch fault := tooSoon(refusal, req); {
	case fault == "":
	case dial == nil:
		r.doubt(RetryAfter, fault, "the user may have dialled again")
	case dial.Given.Before(refusal.Time()):
		r.flag(RetryAfter, fault)
	}
	if u := reg.UE; u.Refusals == 2 && dial != nil && dial.Given.Before(u.FirstRefusal) && Span(u.EarlierRegister.Request.Time(), req.Time()) < leastBackOff {
		r.doubt(RetryAfter, "a third registration soon after two that were refused", "the operator may set shorter times").
			Expected = "a wait by RFC 5626 4.5"
	}
	if earlier := reg.UE.EarlierRegister; earlier != nil && earlier.Status() == 305 {
		r.keepsAway(reg.UE, reg.PCSCF, req)
		if decoy := earlier.Final.Contact().URI; decoy != "" && (req.URI.Same(decoy) || sip.ParseAddress(req.Header.Get(sip.Route)).URI.Same(decoy)) {
			r.flag(NextPCSCF, "the REGISTER follows the Contact of a 305").Expected = "that Contact ignored"
		}
	}
}

func registeredAfresh(s scene) Ruling {
	switch c, failed := s.Call, s.Call.After; {
	case failed == nil:
		return undecided("the call follows no failed attempt")
	case c.Broke(NextPCSCF.ID):
		return s.asFound(NextPCSCF)
	case c.Refused != nil:
		return undecided("the UE tried to register afresh, but " + s.Explain(c.Refused))
	case c.Binding == nil || c.Binding == failed.Binding:
		return undecided("the next INVITE was on no fresh registration")
	}
	return met
}

func registersElsewhere(s scene) Ruling {
	return s.answerTo(305, func(*callflow.Step) Ruling { return met })
}
