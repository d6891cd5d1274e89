package trial

import (
	"cmp"
	"context"
	"slices"

	"github.com/imssim/imssim/internal/judge/callflow"
)

// whileRunning makes a wait at the end of a case one that an interrupt cuts short, so that it never delays a hang-up.
func (t *Trial) whileRunning(run context.Context, wait func()) {
	if run.Err() != nil {
		return
	}
	type halted struct{}
	ctx, halt := t.ctx, t.halt
	defer func() {
		t.ctx, t.halt, t.wait = ctx, halt, Wait{}
		if cause := recover(); cause != nil && cause != (halted{}) {
			panic(cause)
		}
	}()
	t.ctx, t.halt = run, func(string) { panic(halted{}) }
	wait()
}

// settle lets a call that is being set up get its answer, and holds each call after those
// that are settled already to what is due in every case, such as an ACK.
func (t *Trial) settle(settled int) {
	t.Await(t.Settings.Patience.Quiet, func() bool {
		// A case that ends at the REGISTER must not race the INVITE that follows.
		due := t.verdict == "" && t.prompted && t.state == "" && len(t.Calls) == t.taken.calls
		return !due && !slices.ContainsFunc(t.Calls, func(c *callflow.Call) bool { return c.FromUE() && c.Final == nil && !c.Scripted })
	})
	for _, c := range t.Calls[settled:] {
		for _, e := range t.judge.InEveryCase(c.Procedure) {
			t.fileRuling(e, c.Procedure, t.Hold(e, c.Procedure))
		}
	}
}

// watchAftermath judges what the UE does once its calls have ended, such as to deregister. Without
// it, a UE would be caught only if it was quicker than the end of the case. A call in that time
// is judged and ended, and the watch begins anew. A UE that keeps calling is hung up on.
func (t *Trial) watchAftermath(run context.Context) (doubt error) {
	const mostCalls = 3
	for calls := 1; run.Err() == nil; calls++ {
		settled := len(t.Calls)
		calledAgain := func() bool { return len(t.Calls) > settled }
		if t.afterLastCall(t.Settings.Patience.Aftermath(), calledAgain); !calledAgain() {
			break
		}
		t.whileRunning(run, func() { t.settle(settled) })
		if doubt = cmp.Or(doubt, t.endCalls(run.Err() != nil)); calls == mostCalls {
			return cmp.Or(doubt, t.forceIdle(t.id))
		}
	}
	return doubt
}
