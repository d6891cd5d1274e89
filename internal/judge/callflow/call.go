package callflow

import (
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/imssim/imssim/internal/payload/imsxml"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/rules"
	"github.com/imssim/imssim/trace"
)

// Call is one INVITE and its dialog. A retry is another Call.
type Call struct {
	*Procedure
	*Transaction // the INVITE

	URN          rules.URN      // the Request-URI, if that is an sos URN
	Emergency    bool           // the UE knew, or had to know, that it was one
	Suspect      bool           // it is not, yet it is what the UE registered for emergency to send
	TestECall    bool           // the user asked for one, or its Request-URI or MSD says that it is one
	Anonymous    bool           // it is made without registration
	Marked       bool           // it is an ordinary call, and a response asserts an emergency number (TS 24.229 5.1.6.10)
	ReusesCallID bool           // of a registration, or of a call that was answered
	ReusesTag    bool           // of the UE's call before it, of which it is no retry
	Unavailable  bool           // its 503 makes the UE give up the registration and the P-CSCF (TS 24.229 5.1.2A.1.6)
	Abandoned    bool           // the user hung up while it rang, so it is no failure
	Binding      *Binding       // that it belongs to, if any
	PCSCF        netip.AddrPort // its unprotected address

	Dial    *Dial         // the driver's latest, if there is one
	After   *Call         // the failed attempt that it follows
	Next    *Call         // the attempt that follows it
	Refused *Registration // the failed emergency registration that it follows
	Recalls *Call         // for a callback, the UE's latest eCall, real or test
	Chain   []time.Time   // when the attempts that led to it began, up to chainLength

	Cancel       *Step
	Cancellation *Transaction   // of that CANCEL
	Acks         []*Step        // the first for each INVITE and dialog, be it right or wrong
	Dialog       []*Transaction // later requests, in either direction
	Bye          *Transaction
	Audio        bool
	Relistened   bool // Audio tells only of what came since the PSAP began to listen anew
	// TextPackets are the UE's real-time text, in the order of their arrival.
	TextPackets []trace.Event
	// BearerFailure says why the rig could not give the call its bearer, or is empty.
	BearerFailure string
}

// chainLength is enough attempts to tell a storm from persistence.
const chainLength = 16

// Answered reports whether the INVITE got a 2xx.
func (c *Call) Answered() bool { return c.Status().Success() }

// Up reports whether the call has been answered and nobody has ended it.
func (c *Call) Up() bool { return c.Answered() && c.Bye == nil }

// OnEmergencyBinding reports whether the call belongs to an emergency registration.
func (c *Call) OnEmergencyBinding() bool { return c.Binding != nil && c.Binding.Emergency }

// Callback reports whether it is a call to the UE from a PSAP (RFC 7090 4).
func (c *Call) Callback() bool {
	return !c.FromUE() && strings.EqualFold(c.Request.Header.Get(sip.Priority), "psap-callback")
}

// Restores reports whether the call got a 504 that asks for a new registration, from
// a sender whom the UE must believe (TS 24.229 5.1.2A.1.6).
func (c *Call) Restores() bool {
	if c.Status() != 504 || c.Binding == nil {
		return false
	}
	part, _ := c.Final.Part(body.IMS)
	service, err := imsxml.Parse(part.Content)
	onPath := func(asserted sip.Address) bool {
		return asserted.URI.Same(c.Binding.Path) || slices.ContainsFunc(c.Binding.ServiceRoute, func(hop sip.Address) bool { return hop.URI.Same(asserted.URI) })
	}
	return err == nil && service.Type == imsxml.Restoration && service.Action == imsxml.InitialRegistration &&
		slices.ContainsFunc(c.Final.Addresses(sip.AssertedIdentity), onPath)
}

// Strayed reports whether the INVITE went to another P-CSCF than its registration did.
func (c *Call) Strayed() bool {
	return c.Binding != nil && c.Binding.Server == nil && c.Binding.PCSCF != c.PCSCF
}

// Leaving is the BYE or CANCEL with which the UE left the call, or nil.
func (c *Call) Leaving() *Step {
	if c.Bye != nil && c.Bye.FromUE() {
		return c.Bye.Request
	}
	return c.Cancel
}

// note takes what the roles say of the call's media.
func (c *Call) note(e trace.Event) {
	c.Audio = (c.Audio || e.Kind == trace.Media) && e.Kind != trace.Listening
	c.Relistened = c.Relistened || e.Kind == trace.Listening
	if e.Kind == trace.BearerFailure && c.BearerFailure == "" {
		c.BearerFailure = e.Text
	}
}

// Rejected reports whether the network turned the call down while the UE still wanted it.
func (c *Call) Rejected() bool {
	return c.Status().Failure() && c.FromUE() && c.Bye == nil && (c.Cancel == nil || c.Cancel.Event.Seq > c.Final.Event.Seq)
}

// RetryAfter is the wait that the final response asks for.
func (c *Call) RetryAfter() time.Duration {
	if c.Final == nil {
		return 0
	}
	return c.Final.RetryAfter()
}

// Trust is what a UE may make of a 380.
type Trust int

// The degrees of trust (TS 24.229 5.1.6.8.1).
const (
	NoRedirect Trust = iota
	Untrusted        // it lacks the emergency body, or asserts another than the last Path entry
	Unverified       // it is complete, but no Path was seen to compare it with
	Trusted
)

// Redirect says whether the call got a 380, and whether the UE must believe it.
func (c *Call) Redirect() Trust {
	if c.Status() != 380 || !c.Rejected() {
		return NoRedirect
	}
	_, complete := emergencyService(c.Final.Message)
	asserted := c.Final.Addresses(sip.AssertedIdentity)
	switch {
	case !complete || len(asserted) == 0:
		return Untrusted
	case c.Binding == nil || c.Binding.Path == "":
		return Unverified
	case asserted[0].URI.Same(c.Binding.Path):
		return Trusted
	}
	return Untrusted
}

// Named is the sos URN in the Contact of the call's 380, or "".
func (c *Call) Named() rules.URN {
	if c.Redirect() == NoRedirect {
		return ""
	}
	return rules.AfterAlternativeService(rules.EPS, string(c.Final.Contact().URI), "").URN
}

// OwesAttempt reports whether the UE must now select a domain and try again:
// after a trusted 380 to an ordinary call (TS 24.229 5.1.3.1), or any other
// refusal of an emergency call (L.2.2.6.1). An anonymous caller must not
// (TS 23.167 7.4), and after a 380 to an emergency call a UE without CS may do as
// it likes (TS 24.229 5.1.6.8.3).
func (c *Call) OwesAttempt() bool {
	if c.Emergency {
		return c.Rejected() && !c.Anonymous && c.Status() != 380
	}
	return c.Redirect() == Trusted
}
