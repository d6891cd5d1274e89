package callflow

import (
	"slices"
	"strings"
	"time"

	"github.com/imssim/imssim/trace"
)

// Driver is what the trace shows of the UE's driver in the present case.
type Driver struct {
	HungUp time.Time // when it was last told to
	// Present is false for traffic that no case drove. Then nobody can be asked
	// for the UE's state, and the user may have done anything.
	Present bool
	Dial    *Dial  // the latest
	Order   *Order // the latest to send an SMS

	states []State // since that dial
	typed  []Typing
}

// Dial is a command to start a call.
type Dial struct {
	Verb     trace.Verb
	Argument string
	Given    time.Time
	Done     time.Time // zero until the driver has returned
	First    *Call     // the first INVITE that followed
}

// Latest is the last attempt that followed, or nil.
func (d *Dial) Latest() *Call {
	c := d.First
	for c != nil && c.Next != nil {
		c = c.Next
	}
	return c
}

func (d *Dial) String() string { return string(d.Verb) + " " + d.Argument }

// State is one answer to the question where the UE has a call.
type State struct {
	trace.State
	Event trace.Event
	Text  string // with any remark on who said so
}

// NoState is recorded as the answer of a driver that does not know the question.
const NoState = string(trace.Unknown) + " (the driver reports no state)"

// CannotTell reports whether a driver that knows the question had no answer to it.
func (s State) CannotTell() bool {
	return s.State == trace.Unknown && s.Text != NoState && !s.Event.Time.IsZero()
}

func (d *Driver) read(e trace.Event) {
	if verb, argument, ok := e.Command(); ok {
		switch verb {
		case trace.Dial, trace.ECall:
			d.Dial, d.states = &Dial{Verb: verb, Argument: argument, Given: e.Time}, nil
		case trace.Type:
			d.typed = append(d.typed, Typing{Text: argument, Given: e.Time})
		case trace.SMS:
			d.Order = readOrder(argument)
		case trace.Hangup:
			d.HungUp = e.Time
		case trace.Reset:
			*d = Driver{}
		default:
		}
		return
	}
	verb, reply, _ := e.Reply()
	d.Present = true
	switch word, _, _ := strings.Cut(reply, " "); {
	case verb == trace.Query:
		d.states = append(d.states[max(len(d.states)-maxEvents, 0):], State{trace.State(word), e, reply})
	case verb == trace.Type && len(d.typed) > 0:
		latest := &d.typed[len(d.typed)-1]
		latest.Done, latest.ByOperator = e.Time, strings.Contains(reply, OperatorsWord)
	case d.Dial != nil && verb == d.Dial.Verb && d.Dial.Done.IsZero():
		d.Dial.Done = e.Time
	}
}

// StateAfter returns the first state that the driver gave after a moment, and
// false if it has yet to be asked. With no driver the state is unknown.
func (d *Driver) StateAfter(moment time.Time) (State, bool) {
	if states := d.StatesAfter(moment); len(states) > 0 {
		return states[0], true
	}
	return State{State: trace.Unknown, Text: string(trace.Unknown)}, !d.Present
}

// StatesAfter returns all that the driver gave after a moment.
func (d *Driver) StatesAfter(moment time.Time) []State {
	if i := slices.IndexFunc(d.states, func(s State) bool { return !s.Event.Time.Before(moment) }); i >= 0 {
		return d.states[i:]
	}
	return nil
}

// Reported returns the first time since the dial that the driver gave a state.
func (d *Driver) Reported(state trace.State) (State, bool) {
	if i := slices.IndexFunc(d.states, func(s State) bool { return s.State == state }); i >= 0 {
		return d.states[i], true
	}
	return State{}, false
}
