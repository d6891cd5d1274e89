package trial

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/driver"
	"github.com/imssim/imssim/internal/glob"
	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/judge/check"
	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/verdict"
)

// Abandon records that the case did not get to its end.
func (t *Trial) Abandon(v verdict.Verdict, reason string) { t.conclude(v, reason) }

// Ending is what came of a case.
type Ending struct {
	report.Result
	Doubt     error // why a call may be up all the same, or nil
	Unjudged  bool  // a signal ended the case before it had found a fault
	BrokeDown bool  // the driver or the rig's command failed, and the case is an error for it
	Stalled   bool  // the case is inconclusive, and this machine stalled during it
}

// End ends every call, whatever state the case was left in.
func (t *Trial) End() Ending {
	interrupted := t.ctx.Err() != nil
	t.wait = Wait{} // a stop may have left one behind
	t.ctx, t.halt = context.WithoutCancel(t.ctx), func(string) {}
	t.catchUp()
	t.demandEvidence()
	t.Network.Script.Clear()
	t.Network.LoseACKs(0)
	if !interrupted {
		t.settle()
	}
	stall := t.longestStall()
	measurements := t.measure()         // before the hang-up, which is not the UE giving up
	cutShort := t.reason == Interrupted // a hang-up that fails replaces the reason
	done := t.waiting("the end of the call", time.Time{})
	doubt := t.hangUp(interrupted)
	if doubt == nil && t.dial != nil {
		doubt = t.seeIdle(t.id)
	}
	done()
	t.maybeInCall, t.leftover = false, doubt != nil || t.leftover
	t.demandBearers() // only now has the core had its time to answer
	t.doubtUnseenReset()
	t.judge.Finish(time.Now())

	stalled := t.excuseStall(stall)
	t.conclude(verdict.Pass, "")
	result := report.Result{
		ID: t.id, Verdict: t.verdict.Given(t.findings), Started: t.started, Seconds: time.Since(t.started).Seconds(),
		Purpose: t.purpose(), Findings: t.findings, Events: t.events, Conversation: report.ConversationIn(t.events),
	}
	t.addEvidence(&result, measurements)
	if result.Verdict != verdict.Fail {
		result.Reason = t.reason
	}
	return Ending{
		Result: result, Doubt: doubt, Unjudged: cutShort && !slices.ContainsFunc(t.findings, verdict.Finding.Fails),
		BrokeDown: t.driverFailed && result.Verdict == verdict.Error, Stalled: stalled,
	}
}

// purpose is the verdict on the case's own subject, leaving aside the checks that run in every case.
func (t *Trial) purpose() verdict.Verdict {
	return t.verdict.Given(slices.DeleteFunc(slices.Clone(t.findings), func(f verdict.Finding) bool {
		about := slices.ContainsFunc(t.Subject, func(pattern string) bool { return glob.Match(pattern, string(f.Check)) })
		return !about && !slices.Contains(t.named, f.Check) && f.Check != check.Assertion.ID
	}))
}

// demandEvidence denies a pass to a case whose stimulus was never delivered.
func (t *Trial) demandEvidence() {
	for _, armed := range t.Network.Script.Armed() {
		if armed.Fired == 0 {
			t.conclude(verdict.Inconclusive, "the UE never reached the behaviour \""+armed.Rule.Do.String()+"\"")
		}
	}
	t.demandBearers()
	if len(t.Requests) == 0 {
		t.conclude(verdict.Inconclusive, "the UE sent no request")
	}
}

// demandBearers denies a pass to a case in which a call had no bearer.
func (t *Trial) demandBearers() {
	if i := slices.IndexFunc(t.Calls, func(c *callflow.Call) bool { return c.BearerFailure != "" }); i >= 0 {
		t.conclude(verdict.Inconclusive, t.Calls[i].Diagnose())
	}
}

// settle lets a call that is being set up get its answer, and holds each call
// to what is due in every case, such as an ACK.
func (t *Trial) settle() {
	t.Await(t.Settings.Patience.Quiet, func() bool {
		// A case that ends at the REGISTER must not race the INVITE that follows.
		due := t.verdict == "" && t.prompted && t.state == "" && len(t.Calls) == t.taken.calls
		return !due && !slices.ContainsFunc(t.Calls, func(c *callflow.Call) bool { return c.FromUE() && c.Final == nil && !c.Scripted })
	})
	for _, c := range t.Calls {
		for _, e := range t.judge.InEveryCase(c.Procedure) {
			t.fileRuling(e, c.Procedure, t.Hold(e, c.Procedure))
		}
	}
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
