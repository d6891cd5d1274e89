package trial

import (
	"cmp"
	"context"
	"slices"
	"time"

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
	run := t.ctx
	t.wait = Wait{} // a stop may have left one behind
	t.ctx, t.halt = context.WithoutCancel(t.ctx), func(string) {}
	t.catchUp()
	t.demandEvidence()
	t.Network.Script.Clear()
	t.Network.LoseACKs(0)
	t.whileRunning(run, func() { t.settle(0) })
	stall := t.longestStall()
	measurements := t.measure()         // before the hang-up, which is not the UE giving up
	cutShort := t.reason == Interrupted // a hang-up that fails replaces the reason
	doubt := cmp.Or(t.endCalls(run.Err() != nil), t.watchAftermath(run))
	cutShort = cutShort || t.reason == Interrupted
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
