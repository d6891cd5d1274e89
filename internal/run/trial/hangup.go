package trial

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/driver"
	"github.com/imssim/imssim/internal/judge/callflow"
)

// endCalls returns why a call may be up all the same.
func (t *Trial) endCalls(interrupted bool) (doubt error) {
	defer t.waiting("the end of the call", time.Time{})()
	if doubt = t.hangUp(interrupted); doubt != nil || t.dial == nil {
		return doubt
	}
	return t.seeIdle(t.id)
}

// How long a hang-up allows for a call of which SIP shows nothing yet.
const (
	dialTakes  = 15 * time.Second // from the start of the driver's dial
	phoneTakes = 5 * time.Second  // from its end, until the phone is off hook
)

// hangUp ends calls from the PSAP, which works on every handset, and uses the
// driver for what SIP cannot reach: a CS call, or a UE that is still trying.
func (t *Trial) hangUp(interrupted bool) (doubt error) {
	// A hang-up that overtakes the dial finds an idle phone, and does nothing.
	if t.dialUnseen() {
		t.Until(t.dial.started.Add(dialTakes), func() bool { return !t.dialUnseen() || !t.dial.finished.IsZero() })
	}
	brief := min(t.Settings.Patience.Quiet, 2*time.Second)
	for _, c := range t.Calls {
		if c.Up() {
			_ = t.Network.HangUp(c.CallID) // at a lab's own PSAP, Drain ends it
		}
	}
	ended := func(c *callflow.Call) bool { return c.Bye != nil && c.Bye.Final != nil }
	t.Await(brief, func() bool {
		return !slices.ContainsFunc(t.Calls, func(c *callflow.Call) bool { return c.Answered() && !ended(c) })
	})
	if t.dial != nil && (t.prompted || t.wentCS || len(t.Calls) == 0 || !ended(t.Calls[len(t.Calls)-1])) {
		doubt = t.hangUpAtTheUE(interrupted, brief)
		// The network closes next. An INVITE that crossed the hang-up must be answered, or the UE cannot cancel it.
		t.Await(brief, func() bool { return !interrupted })
	}
	ctx, cancel := context.WithTimeout(t.ctx, brief)
	defer cancel()
	t.Network.Drain(ctx)

	idle := func() bool { return len(t.driverCalls.running) == 0 }
	if interrupted || !t.Await(brief, idle) {
		for _, e := range t.driverCalls.running {
			e.cancel()
		}
		t.Await(t.Settings.UE.Driver.Deadline(), idle)
	}
	t.catchUp()
	return doubt
}

// dialUnseen reports whether the latest dial may yet start a call. An operator
// is not waited for, since the prompt to hang up replaces the one to dial.
func (t *Trial) dialUnseen() bool {
	d := t.dial
	if d == nil || d.shown == nil || d.shown() || t.Settings.UE.Driver.Type == config.ManualDriver {
		return false
	}
	return d.finished.IsZero() || !errors.Is(d.err, driver.ErrUnsupported)
}

// mayBeOnCS reports whether the latest dial may have become a call that SIP cannot see.
func (t *Trial) mayBeOnCS() bool {
	answered := !t.prompted && len(t.Calls) > 0 && t.Calls[len(t.Calls)-1].Answered()
	return t.wentCS || !answered && t.state != driver.Idle && !errors.Is(t.dial.err, driver.ErrUnsupported)
}

// hangUpAtTheUE hangs up at once, and again if that may have been too early.
func (t *Trial) hangUpAtTheUE(interrupted bool, brief time.Duration) (doubt error) {
	press := func() error {
		e := t.start(driver.Command{Verb: driver.Hangup}, nil)
		e.optional = true
		switch t.finish(e); {
		case e.finished.IsZero():
			return errors.New("the driver did not return from hangup")
		case errors.Is(e.err, driver.ErrUnsupported) && !interrupted && !t.mayBeOnCS():
			return nil // a case that ran to its end leaves nothing that Drain cannot reach
		}
		return e.err
	}
	returned := func() bool { return !t.dial.finished.IsZero() }
	early := t.dialUnseen() && (interrupted || !returned())
	if doubt = press(); !early {
		return doubt
	}
	stuck := !t.Await(brief, returned)
	if stuck {
		t.dial.cancel()
		t.Await(t.Settings.UE.Driver.Deadline(), returned)
	}
	t.Until(t.dial.finished.Add(min(phoneTakes, t.Settings.Patience.Respond)), func() bool { return !t.dialUnseen() })
	if doubt = press(); doubt == nil && stuck && t.dialUnseen() {
		return errors.New("the driver's dial had to be stopped, and may yet take effect")
	}
	return doubt
}
