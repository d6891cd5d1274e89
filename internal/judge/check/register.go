package check

import (
	"cmp"
	"fmt"
	"time"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/judge/evidence"
	"github.com/imssim/imssim/internal/sip"
)

// Checks on when a UE registers for emergency.
var (
	RegisterSequence = shall("register.sequence", "RFC 3261 10.2", "a CSeq that rises by one in each REGISTER of a Call-ID")
	Overlap          = shall("register.overlap", "TS 24.229 5.1.1.2.1, RFC 3261 10.2", "no new REGISTER while one awaits its final response")
	NoSubscribe      = shall("register.no-subscribe", "TS 24.229 5.1.6.3", "no subscription to the reg event for an emergency registration")
	NoDeregistration = shall("register.no-deregistration", "TS 24.229 5.1.6.6", "an emergency registration that is left to expire")
	NoRefresh        = shall("register.no-refresh", "TS 24.229 5.1.6.4", "no refresh unless half the lifetime has passed and an emergency call needs it")
	RefreshDue       = shall("register.refresh", "TS 24.229 5.1.6.4, 5.1.1.4.1", "a refresh once half the lifetime has passed, if an emergency call needs it")
	Independent      = shall("register.independent", "TS 24.229 5.1.6.2", "an emergency call that outlasts the normal registration")
	AnonymousNext    = shall("register.anonymous-next", "TS 24.229 5.1.6.2", "a call without registration after anonymous-emergencycall")
	GIBA             = shall("register.giba", "TS 24.229 5.1.1.5.3, 5.1.1.2.6", "after a 420, a REGISTER with the temporary identity, and no Authorization or sec-agree")
)

func (r *review) register(reg *callflow.Registration, dial *callflow.Dial) {
	req := reg.Latest().Request
	if reg.Emergency && req.Deregisters() {
		r.flag(NoDeregistration, "a REGISTER with a lifetime of 0")
	} else if reg.Emergency {
		r.registerContents(reg, req)
	}
	r.registerSecurity(reg)
	if !reg.Emergency || req.Deregisters() {
		return
	}
	if !req.Initial() {
		r.flag(Dialog, "a REGISTER with a To tag")
	}
	// Before the security associations exist, the header field is not due (TS 24.229 5.1.1.2.1).
	if (r.seemsProtected(req) || reg.Refreshes != nil || req.Header.Has(sip.AccessNetworkInfo)) && !reg.Broke(AccessNetwork.ID) {
		r.accessNetwork(req.Message)
	}
	if earlier := reg.UE.EarlierRegister; earlier != nil {
		r.registerSequence(reg.UE, earlier, req)
		r.overlap(earlier, req, dial)
	}
	if req == reg.Opening() {
		r.afterRefusal(reg, dial)
		r.refresh(reg, dial)
	}
	if req == reg.Opening() && reg.Refreshes == nil {
		r.defaultRegister(reg)
	}
}

// registerSequence allows the same request at another P-CSCF, as RFC 3263 4.3 sends it.
func (r *review) registerSequence(u *callflow.UE, x *callflow.Transaction, req *callflow.Step) {
	earlier := x.Request
	was, _ := earlier.CSeq()
	now, _ := req.CSeq()
	switch observed := fmt.Sprintf("CSeq %d, after %d", now, was); {
	case earlier.CallID() != req.CallID() || now == was+1:
	case now == was && earlier.Event.Destination != req.Event.Destination && !req.Event.Protected:
	case now == was && r.lacks.HasAny(evidence.Addresses):
	case now > was && u.Normal != nil && u.Normal.CallID == req.CallID(): // the normal registration takes numbers too
	case now > was && (!r.served || x.Final == nil || Span(x.Final.Time(), req.Time()) >= r.soonestGivenUp()):
		r.doubt(RegisterSequence, observed, "a REGISTER between them may have been lost")
	default:
		r.flag(RegisterSequence, observed)
	}
}

// soonestGivenUp is the least time for which a UE awaits the response to a REGISTER, once its bearer is up.
func (r *review) soonestGivenUp() time.Duration {
	const shortestEmergReg = 8 * time.Second // TS 24.229 table 7.8.1
	return cmp.Or(r.settings.UE.Timers.EmergReg, shortestEmergReg) / 2
}

// overlap only warns, since emerg-reg starts before any SIP and so may expire at any moment.
func (r *review) overlap(earlier *callflow.Transaction, req *callflow.Step, dial *callflow.Dial) {
	was, now, waited := earlier.Request.Event, req.Event, Span(earlier.Request.Time(), req.Time())
	if earlier.Final == nil && was.Source == now.Source && was.Destination == now.Destination && was.Transport == now.Transport &&
		waited < r.soonestGivenUp() && (dial == nil || dial.Given.Before(was.Time)) {
		r.doubt(Overlap, fmt.Sprintf("another REGISTER after %s", waited), "emerg-reg may have expired")
	}
}

// refresh judges the time of a REGISTER that renews a binding, under whatever Call-ID.
func (r *review) refresh(reg *callflow.Registration, dial *callflow.Dial) {
	u, req := reg.UE, reg.Opening()
	b := u.Emergency
	// After a failure a UE may have to register afresh (TS 24.229 5.1.2A.1.6, 5.1.1.4.1).
	if !b.InForce(req.Time()) || b.Source.Addr() != req.Event.Source.Addr() || u.Struggling() || u.EarlierRegister != nil && u.EarlierRegister.Status().Failure() {
		return
	}
	midCall := reg.InCall && (dial == nil || dial.First != nil)
	tolerance := r.settings.UE.Timers.Tolerance
	if r.settings.Assumed.Tolerance { // or else a short lifetime would leave no time that is too early
		tolerance = min(tolerance, b.Lifetime/8)
	}
	early := req.Time().Add(tolerance).Before(b.HalfLife())
	observed := fmt.Sprintf("a refresh after %s of %s", Span(b.Granted, req.Time()), b.Lifetime)
	switch {
	case early && (reg.Refreshes != nil || midCall && dial != nil):
		r.flag(NoRefresh, observed)
	case early && midCall:
		r.doubt(NoRefresh, observed, "the UE may have restarted, or begun another call")
	case req.CallID() != b.CallID && (reg.Refreshes != nil || midCall):
		r.advise("10.2", "the registration's Call-ID in its refresh", describe(req.Message, sip.CallID))
	case reg.Refreshes != nil && reg.PCSCF != b.PCSCF && !r.seemsProtected(req):
		r.advise("10.2.4", "a refresh at the address of the registration", "it went to "+reg.PCSCF.String())
	}
}

func (r *review) subscribe(u *callflow.UE, s *callflow.Step) {
	if !s.SubscribesToReg() || !u.Emergency.InForce(s.Time()) {
		return
	}
	b := u.BindingOf(s, false)
	// An emergency bearer has an IP address of its own.
	elsewhere := b != nil && b.Source.Addr() != s.Event.Source.Addr() && u.Emergency.Source.Addr() == s.Event.Source.Addr()
	// A request names the contact address of its registration (TS 24.229 5.1.2A.1.1).
	named := b != nil && u.Emergency.Reaches(s.Contact().URI) && !b.Reaches(s.Contact().URI) && s.Event.Source == u.Emergency.Source
	if b == u.Emergency || elsewhere || named || s.Contact().MarksEmergency() {
		r.flag(NoSubscribe, "a SUBSCRIBE to reg on the emergency registration")
	}
}

// describe quotes a header field, or says that it is missing.
func describe(m *sip.Message, name sip.Name) string {
	if !m.Header.Has(name) {
		return "no " + string(name)
	}
	return string(name) + ": " + clip(joined(m, name))
}

// Span is the time between two moments, as a finding shows it.
func Span(from, to time.Time) time.Duration { return to.Sub(from).Round(time.Millisecond) }
