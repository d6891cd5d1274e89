// Package callflow reads the trace as UEs that register and make calls, with each
// attempt tied to the dial or the refusal that caused it. It looks only at the
// UE's own leg, so it works as well on a capture. It judges nothing.
package callflow

import (
	"slices"
	"time"

	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

const (
	usualEvents = 24   // of a plain call, at three hops
	fewEvents   = 4    // of a registration with its challenge
	maxEvents   = 1000 // for a UE that never stops talking
)

// Step is one message on the UE's leg.
type Step struct {
	*sip.Message
	Event        trace.Event
	ReusesBranch bool // of another request from the UE
}

// Time is when the message crossed the socket.
func (s *Step) Time() time.Time { return s.Event.Time }

// Deregisters reports whether a REGISTER asks for a lifetime of zero.
func (s *Step) Deregisters() bool {
	lifetime, stated := s.Expiry(s.Contact())
	return stated && lifetime == 0
}

// SubscribesToReg reports whether the message starts a subscription to the reg event.
func (s *Step) SubscribesToReg() bool {
	return s.Method == sip.Subscribe && s.Initial() && s.Header.Lists(sip.Event, "reg")
}

// Transaction is a request and what came of it. Steps that have not happened are nil.
type Transaction struct {
	Request   *Step
	Repeats   []time.Time // of the request
	Echoes    []*Step     // messages that add nothing: repeats from either side, and forgeries
	Progress  *Step       // the first 18x
	Final     *Step
	Responses []*Step // each once, but for a 100
	Ack       *Step   // of an INVITE
	// Responded is when the first response came, be it only a 100.
	Responded time.Time
	// Successor is the UE's next CANCEL, initial INVITE or emergency REGISTER after
	// one of the latter two. It shows that the UE has stopped waiting.
	Successor *Step
}

// FromUE reports whether the UE sent the request.
func (x *Transaction) FromUE() bool { return x.Request.Event.From == trace.UE }

// Status is that of the final response, or 0.
func (x *Transaction) Status() sip.Status {
	if x.Final == nil {
		return 0
	}
	return x.Final.Status
}

// takes adds a response, and reports whether it is not the repeat of one.
func (x *Transaction) takes(res *Step) bool {
	if x.Responded.IsZero() {
		x.Responded = res.Time()
	}
	if res.Status == 100 || len(x.Responses) >= chainLength && (x.Final != nil || !res.Status.Final()) || slices.ContainsFunc(x.Responses, func(earlier *Step) bool {
		return earlier.Status == res.Status && earlier.Header.Get(sip.RSeq) == res.Header.Get(sip.RSeq) && earlier.To().Tag() == res.To().Tag()
	}) {
		return false
	}
	x.Responses = append(x.Responses, res)
	switch {
	case x.Final != nil:
		return false
	case res.Status.Final():
		x.Final = res
	case x.Progress == nil:
		x.Progress = res
	}
	return true
}

// Procedure is one call, registration or SMS, with all that happened in it.
type Procedure struct {
	UE       *UE
	CallID   string
	Events   []trace.Event // at every hop
	Omitted  int           // events past the bound
	Findings []verdict.Finding
	Scripted bool // a behaviour fired in it
	Excused  bool // a failure was not filed, since imssim's own overload may have caused it
	Closed   bool // nothing more is expected
	Headless bool // it is an emergency call whose INVITE the trace lacks

	// One of these is set, unless the procedure is only a stray message.
	Call         *Call
	Registration *Registration
	SMS          *SMS

	transactions []sip.TransactionID
	otherCallID  string     // under which the UE wrongly answered its challenge
	sibling      *Procedure // an earlier call of the UE with the same Call-ID; see legOf
}

// Opening is the first request of a call, a registration or an SMS.
func (e *Procedure) Opening() *Step {
	if e.SMS != nil {
		return e.SMS.Submissions[0].Request
	}
	if e.Call != nil {
		return e.Call.Request
	}
	return e.Registration.Transactions[0].Request
}

// Broke reports whether the procedure has a finding of a check.
func (e *Procedure) Broke(check verdict.CheckID) bool {
	return slices.ContainsFunc(e.Findings, func(f verdict.Finding) bool { return f.Check == check })
}

// Faulty reports whether it has broken a "shall".
func (e *Procedure) Faulty() bool {
	return slices.ContainsFunc(e.Findings, func(f verdict.Finding) bool { return f.Level == verdict.Failure })
}

// First is the event that began the procedure.
func (e *Procedure) First() trace.Event { return e.Events[0] }

// Last is the latest event.
func (e *Procedure) Last() trace.Event { return e.Events[len(e.Events)-1] }

func (e *Procedure) add(event trace.Event) {
	if len(e.Events) >= maxEvents {
		e.Omitted++
		e.Events[len(e.Events)-1] = event
		return
	}
	e.Events = append(e.Events, event)
	e.Scripted = e.Scripted || event.Kind == trace.Behaviour
}

// hasDialog reports whether the procedure, which may be nil, is a call that has not failed.
func (e *Procedure) hasDialog() bool {
	return e != nil && e.Call != nil && !e.Call.Status().Failure()
}
