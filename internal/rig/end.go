package rig

import (
	"context"
	"slices"
	"time"

	"github.com/imssim/imssim/internal/check"
	"github.com/imssim/imssim/internal/driver"
	"github.com/imssim/imssim/internal/flow"
	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/verdict"
)

// Abandon records that the case did not get to its end.
func (t *Trial) Abandon(v verdict.Verdict, reason string) { t.conclude(v, reason) }

// End ends every call, whatever state the case was left in, and gives the result.
func (t *Trial) End() report.Case {
	interrupted := t.ctx.Err() != nil
	t.ctx, t.halt = context.WithoutCancel(t.ctx), func(string) {}
	t.catchUp()
	t.demandEvidence()
	t.Network.Script.Clear()
	if !interrupted {
		t.settle()
	}
	t.hangUp(interrupted)
	t.judge.Finish(time.Now())

	t.conclude(verdict.Pass, "")
	result := report.Case{
		ID: t.id, Verdict: t.verdict.Given(t.findings), Started: t.started, Seconds: time.Since(t.started).Seconds(),
		Findings: t.findings, Events: t.events,
	}
	if result.Verdict != verdict.Fail {
		result.Reason = t.reason
	}
	return result
}

// demandEvidence denies a pass to a case whose stimulus was never delivered.
func (t *Trial) demandEvidence() {
	for _, armed := range t.Network.Script.Armed() {
		if armed.Fired == 0 {
			t.conclude(verdict.Inconclusive, "the UE never reached the behaviour \""+armed.Rule.Do.String()+"\"")
		}
	}
	if len(t.Requests) == 0 {
		t.conclude(verdict.Inconclusive, "the UE sent no request")
	}
}

// settle lets a call that is being set up get its answer, and sees that every
// final response is acknowledged.
func (t *Trial) settle() {
	t.Await(t.Lab.Patience.Quiet, func() bool {
		return !slices.ContainsFunc(t.Calls, func(c *flow.Call) bool { return c.FromUE() && c.Final == nil && !c.Scripted })
	})
	for _, c := range t.Calls {
		if c.FromUE() && c.Final != nil && !t.Acknowledged(c) {
			t.File(check.Unacknowledged(c, check.AckPatience(t.Lab)))
		}
	}
}

// hangUp ends calls from the PSAP, which works on every handset, and uses the
// driver for what SIP cannot reach: a CS call, or a UE that is still trying.
func (t *Trial) hangUp(interrupted bool) {
	brief := min(t.Lab.Patience.Quiet, 2*time.Second)
	for _, c := range t.Calls {
		if c.Up() {
			_ = t.Network.HangUp(c.CallID) // at a lab's own PSAP, Drain ends it
		}
	}
	ended := func(c *flow.Call) bool { return c.Bye != nil && c.Bye.Final != nil }
	t.Await(brief, func() bool {
		return !slices.ContainsFunc(t.Calls, func(c *flow.Call) bool { return c.Answered() && !ended(c) })
	})
	if t.dial != nil && (t.prompted || t.wentCS || len(t.Calls) == 0 || !ended(t.Calls[len(t.Calls)-1])) {
		e := t.start(driver.Command{Verb: driver.Hangup}, nil)
		e.optional = true
		t.finish(e)
	}
	ctx, cancel := context.WithTimeout(t.ctx, brief)
	defer cancel()
	t.Network.Drain(ctx)

	idle := func() bool { return len(t.errands.running) == 0 }
	if interrupted || !t.Await(brief, idle) {
		for _, e := range t.errands.running {
			e.cancel()
		}
		t.Await(t.Lab.UE.Driver.Deadline(), idle)
	}
	t.catchUp()
}
