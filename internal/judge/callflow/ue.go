package callflow

import (
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/identity"
	"github.com/imssim/imssim/trace"
)

// UE is what is known of one device.
type UE struct {
	Device    trace.Device
	IMEI      string
	UserAgent string

	Normal, Emergency *Binding // the latest of each, which may have run out
	Registers         bool     // it has been seen to send a REGISTER
	History
	Messages   []*SMS // the latest that are open, oldest first
	Subscribed *Step  // its latest new subscription to the reg event

	latest        *Registration // of either kind
	waiting       *Transaction  // that has no Successor yet
	eCall         *Call         // the latest, unless another emergency call has followed
	emergencyCall *Call         // the latest
	// When it last began an emergency call, and a normal registration.
	called, registered trace.Seq

	registering *Registration // the latest emergency one
	attempt     *Call         // the latest that failed or is unanswered
}

func (u *UE) describe(m *sip.Message) {
	if u.IMEI == "" {
		u.IMEI = strings.Clone(identity.IMEI(identity.InstanceOf(m)))
	}
	if agent := m.Header.Get(sip.UserAgent); agent != "" && agent != u.UserAgent {
		u.UserAgent = strings.Clone(agent)
	}
}

// ForgetEmergencies drops what UEs lose when they are reset. Normal registrations stay,
// since a UE that has kept its own may still be sent a 380.
func (r *Reader) ForgetEmergencies() {
	for u := range r.ues.Values() {
		u.Emergency, u.registering, u.attempt, u.eCall = nil, nil, nil, nil
		u.emergencyCall, u.waiting, u.History = nil, nil, History{}
		if u.latest != nil && u.latest.Emergency {
			u.latest = nil
		}
	}
}

// CalledAfter reports whether the UE has begun an emergency call since a message.
func (u *UE) CalledAfter(s *Step) bool { return u.called > s.Event.Seq }

// RegisteredAfter reports whether the UE has begun a normal registration since a message.
func (u *UE) RegisteredAfter(s *Step) bool { return u.registered > s.Event.Seq }

// Stuck returns the latest registration of a UE, which may be nil, if it came to
// nothing and no behaviour was the cause.
func (u *UE) Stuck() *Registration {
	if u == nil || u.latest == nil || u.latest.Binding != nil || u.latest.Scripted || u.latest.Followed {
		return nil
	}
	return u.latest
}

// moveOn notes a request that shows the UE to have stopped waiting for its last one.
func (u *UE) moveOn(x *Transaction) {
	if u.waiting != nil {
		u.waiting.Successor = x.Request
	}
	if u.waiting = x; x.Request.Method == sip.Cancel {
		u.waiting = nil
	}
}

func (u *UE) inEmergencyCall() bool {
	c := u.emergencyCall
	return u.Struggling() || c != nil && c.Up()
}

// release lets go of a procedure that is closed, so that memory does not follow the load.
func (u *UE) release(p *Procedure) {
	if p.SMS != nil {
		u.Messages = slices.DeleteFunc(u.Messages, func(m *SMS) bool { return m == p.SMS })
	}
	if c := p.Call; c != nil {
		forget(&u.attempt, c)
		forget(&u.emergencyCall, c)
		forget(&u.waiting, c.Transaction)
	}
	if reg := p.Registration; reg != nil {
		forget(&u.registering, reg)
		forget(&u.latest, reg)
		forget(&u.waiting, reg.Latest())
	}
}

func forget[T any](held **T, closed *T) {
	if *held == closed {
		*held = nil
	}
}

// Struggling reports whether the UE's latest attempt has failed or hangs.
func (u *UE) Struggling() bool { return u.attempt != nil && !u.attempt.Abandoned }

// BindingOf returns the registration that a request belongs to: that of its
// security association, else the one that fits its purpose, else the other.
func (u *UE) BindingOf(s *Step, emergency bool) *Binding {
	candidates := []*Binding{u.Normal, u.Emergency}
	if emergency {
		candidates = []*Binding{u.Emergency, u.Normal}
	}
	var fitting *Binding
	for _, b := range candidates {
		if !b.InForce(s.Time()) {
			continue
		}
		if s.Event.Protected && b.Source == s.Event.Source {
			return b
		}
		if fitting == nil && (!emergency || b.admits(s)) {
			fitting = b
		}
	}
	return fitting
}

// admits reports whether an emergency request can be on the binding. An anonymous one
// is, if it is protected, or if only its display name is anonymous (TS 24.229 5.1.6.8.3).
func (b *Binding) admits(s *Step) bool {
	if !s.Anonymous() || s.Event.Protected && b.Server != nil {
		return true
	}
	return b.Server == nil && b.Source.Addr() == s.Event.Source.Addr() && slices.ContainsFunc(b.Identities, s.From().URI.Same) &&
		(b.Emergency || s.Header.Has(sip.PreferredIdentity))
}

// divertsTo reports whether a call, which may be nil, is an emergency call that
// got a 3xx naming a URI. An INVITE to there is still that emergency call.
func (c *Call) divertsTo(uri sip.URI) bool {
	return c != nil && c.Emergency && c.Status()/100 == 3 && uri.Same(c.Final.Contact().URI)
}

// follows reports whether a new INVITE, if it comes in time, is the UE's reaction to its last
// failure, and not another call that the user happened to make.
func (c *Call) follows(earlier *Call) bool {
	if earlier == nil || earlier.Answered() {
		return false
	}
	if earlier.Final == nil && earlier.Cancel == nil && earlier.Progress != nil {
		return false // still ringing
	}
	if c.Emergency {
		return earlier.Emergency || earlier.Redirect() != NoRedirect
	}
	uri := c.Request.URI
	return earlier.Redirect() != NoRedirect && (uri.Same(earlier.Request.URI) || uri.Same(earlier.Final.Contact().URI))
}

// endsEmergency reports whether a REGISTER removes the emergency registration without saying sos.
func (u *UE) endsEmergency(s *Step) bool {
	if !s.Deregisters() || !u.Emergency.InForce(s.Time()) {
		return false
	}
	ends := func(b *Binding) bool { return b != nil && (b.CallID == s.CallID() || b.Contact.Same(s.Contact().URI)) }
	return u.Emergency.CallID == s.CallID() && !u.Normal.isCalled(s.CallID()) || ends(u.Emergency) && !ends(u.Normal)
}
