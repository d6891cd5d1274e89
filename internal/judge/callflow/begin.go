package callflow

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strings"
	"time"

	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/rules"
	"github.com/imssim/imssim/trace"
)

// How a REGISTER or an INVITE begins a procedure, and what it is tied to.

func (r *Reader) register(n *Placement, x *Transaction) {
	s, u := x.Request, n.UE
	emergency := s.Contact().MarksEmergency() || misplacesSOS(s.Contact()) || u.endsEmergency(s)
	u.Registers = true
	if emergency {
		u.moveOn(x)
		u.EarlierRegister, u.LastRegister = u.LastRegister, x
	} else if !s.Deregisters() {
		u.registered = s.Event.Seq
	}
	answers := r.answered(n, s, emergency)
	if e := n.Procedure; e != nil && e.Registration != nil && !e.Registration.Concluded() && e.Registration.Emergency == emergency && len(e.Events) < maxEvents {
		e.Registration.Transactions, e.Registration.Answers = append(e.Registration.Transactions, x), answers
		return
	}
	r.begin(n, s.CallID(), fewEvents)
	reg := &Registration{Procedure: n.Procedure, Emergency: emergency, Transactions: []*Transaction{x}, PCSCF: s.Event.Destination}
	n.Procedure.Registration, u.latest, reg.InCall = reg, reg, u.inEmergencyCall()
	held := u.Normal
	if emergency {
		held, u.registering = u.Emergency, reg
	}
	if held.refreshedBy(s) {
		reg.Refreshes, held.Refresh = held, cmp.Or(held.Refresh, s)
	}
	if held != nil && s.Event.Protected {
		reg.PCSCF = held.PCSCF
	}
}

func misplacesSOS(contact sip.Address) bool {
	return contact.Params.Has("sos") || strings.Contains(string(contact.URI), ";sos@")
}

// answered returns the REGISTER whose challenge an emergency one answers, or nil. The nonce
// tells, so an answer under a wrong Call-ID is one fault and does not begin a registration.
func (r *Reader) answered(n *Placement, s *Step, emergency bool) *Transaction {
	challenged, reg := n.UE.Challenge, n.UE.registering
	if !emergency || challenged == nil || reg == nil {
		return nil
	}
	n.UE.Challenge = nil
	given := sip.AuthParams(s.Header.Get(sip.Authorization))
	if given.Get("nonce") == "" || challenged.Challenges().AnsweredBy(given) == "" {
		return nil
	}
	if n.Procedure == nil && reg.otherCallID == "" {
		n.Procedure, reg.otherCallID = reg.Procedure, s.CallID()
		r.procedures[procedureKey{n.UE.Device, s.CallID()}] = reg.Procedure
	}
	return challenged
}

func (r *Reader) invite(n *Placement, x *Transaction) {
	s, u, namesake := x.Request, n.UE, n.Procedure
	r.begin(n, s.CallID(), r.UsualEvents)
	c := &Call{Procedure: n.Procedure, Transaction: x, PCSCF: s.Event.Destination}
	n.Procedure.Call = c
	c.join(namesake)
	if !x.FromUE() {
		if c.Callback() {
			c.Recalls = u.eCall
		}
		return
	}
	if urn, err := rules.ParseURN(string(s.URI)); err == nil && urn.Emergency() {
		c.URN = urn
	}
	c.Emergency = c.URN != "" || r.meantAsEmergency(s.URI) || u.attempt.divertsTo(s.URI)
	if c.Binding = u.BindingOf(s, c.Emergency); c.Binding != nil && s.Event.Protected {
		c.PCSCF = c.Binding.PCSCF
	}
	timers := r.Settings.UE.Timers
	if earlier := u.attempt; c.follows(earlier) && r.reacts(s, earlier.failedAt(earlier.Transaction, timers.EmergRequest).Add(earlier.RetryAfter())) {
		c.After, earlier.Next = earlier, c
		c.Chain = append(slices.Clone(earlier.Chain[max(len(earlier.Chain)-chainLength, 0):]), earlier.Request.Time())
	}
	if c.After == nil {
		u.Unavailable = nil // the user has begun another call, and a discovery may have come between
	}
	if reg := u.registering; c.Emergency && reg != nil {
		if reg.Binding == nil && r.reacts(s, reg.failedAt(reg.Latest(), timers.EmergReg)) {
			c.Refused, reg.Followed = reg, true
		}
		u.registering = nil
	}
	if b := u.Emergency; b.InForce(s.Time()) && !b.used {
		c.Suspect, b.used = !c.Emergency && s.Time().Sub(b.Granted) <= r.Settings.Patience.Respond, c.Emergency
	}
	if c.Refused != nil && s.Anonymous() && !s.Event.Protected {
		c.Binding = nil
	}
	c.Anonymous = s.Anonymous() && c.Binding == nil
	c.ReusesCallID = u.Emergency.isCalled(c.CallID) || u.Normal.isCalled(c.CallID) ||
		namesake != nil && namesake.Call != nil && namesake.Call != c.After && namesake.Call.Answered()
	tag := maphash.String(r.seed, s.From().Tag()) // which keeps no message alive
	c.ReusesTag, u.tag = tag == u.tag && c.After == nil && namesake == nil && u.attempt == nil, tag
	if c.Dial = r.Driver.Dial; c.Dial != nil && c.Dial.First == nil {
		c.Dial.First = c
	}
	if c.Emergency || c.Dial != nil && c.Dial.First == c {
		u.called, u.emergencyCall = s.Event.Seq, c
	}
	r.placeECall(u, c)
	if c.Emergency && s.Header.Has(sip.Geolocation) {
		u.Located = s
	}
	u.attempt = c
	u.moveOn(x)
}

// reacts reports whether a request is soon enough to be the UE's reaction to a failure. If the
// driver says that the call may have lived on, that is for as long as a case waits, and a margin.
func (r *Reader) reacts(s *Step, failed time.Time) bool {
	p, took := r.Settings.Patience, s.Time().Sub(failed)
	if slices.ContainsFunc(r.Driver.states, func(s State) bool { return s.State == trace.Searching || s.CannotTell() }) {
		return took <= 2*p.Respond+p.Search()
	}
	return took <= p.Respond
}

// failedAt is when a procedure came to nothing. If its request got no final response, that
// is no sooner than the UE's timer for it expires, which may be long after the last message.
func (p *Procedure) failedAt(x *Transaction, timer time.Duration) time.Time {
	if expiry := x.Request.Time().Add(timer); x.Final == nil && expiry.After(p.Last().Time) {
		return expiry
	}
	return p.Last().Time
}

// meantAsEmergency covers the Request-URIs that are wrong for an emergency call
// but can be nothing else: a broken sos URN, or a number that the UE knows.
func (r *Reader) meantAsEmergency(uri sip.URI) bool {
	if digits := uri.Digits(); digits != "" {
		return r.Settings.Situation().Derive(rules.Number(digits)).Emergency
	}
	_, err := rules.ParseURN(string(uri))
	return uri.Scheme() == "urn" && err != nil
}
