package trial

import (
	"fmt"
	"slices"
	"time"

	"github.com/imssim/imssim/internal/judge/check"
	"github.com/imssim/imssim/internal/verdict"
)

// watchForStalls notes how late this process wakes, until longest is called. A
// message is timed when it is read, so on a machine that stalls it looks that much later.
func watchForStalls() (longest func() time.Duration) {
	const pulse = 25 * time.Millisecond
	stop, result := make(chan struct{}), make(chan time.Duration)
	go func() {
		var worst time.Duration
		ticker := time.NewTicker(pulse)
		defer ticker.Stop()
		for last, stopped := time.Now(), false; !stopped; {
			select {
			case <-ticker.C:
			case <-stop:
				stopped = true
			}
			now := time.Now()
			worst, last = max(worst, now.Sub(last)-pulse), now
		}
		result <- worst
	}()
	return func() time.Duration {
		close(stop)
		return <-result
	}
}

// excuseStall takes back the findings on time, if a stall used up most of the
// tolerance. It reports whether the stall may be why the case has no verdict.
func (t *Trial) excuseStall(stall time.Duration) (undecided bool) {
	const scheduling = 100 * time.Millisecond // less is usual on any machine
	if stall < max(t.Settings.UE.Timers.Tolerance*2/3, scheduling) {
		return stall >= scheduling && t.verdict == verdict.Inconclusive // a short wait may have run out all the same
	}
	t.Note(fmt.Sprintf("%s for %s, so no finding rests on time", Stalled, stall.Round(time.Millisecond)))
	t.catchUp()
	found := len(t.findings)
	t.findings = slices.DeleteFunc(t.findings, check.RestsOnTime)
	if len(t.findings) < found && t.verdict != verdict.Error {
		t.verdict = verdict.Inconclusive
		t.reason = fmt.Sprintf("%s for %s, so the UE's times cannot be judged: run the case again with less load", Stalled, stall.Round(time.Millisecond))
	}
	return t.verdict == verdict.Inconclusive
}

// Stalled starts the reason of a case whose findings on time were taken back, and the note in its trace.
const Stalled = "this machine stalled"
