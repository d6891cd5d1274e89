//go:build unix

package drivers

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/driver"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/test/internal/e2e"
	"github.com/imssim/imssim/trace"
)

func TestThreeDriverErrorsStopTheRunAndAreRunAgain(t *testing.T) {
	t.Parallel()
	for _, rounds := range []string{"3", "5"} {
		dir := scriptedLab(t, `[ -e cable ]`, "")
		stopped := runIn(t, dir, "--case", "call.registered", "--repeat", rounds)
		wantVerdict(t, stopped, verdict.Error)
		wantVerbs(t, stopped, "reset reset reset")
		wantText(t, stopped.Output, "--resume --out out")

		must(t, os.WriteFile(filepath.Join(dir, "cable"), nil, 0o644))
		resumed := runIn(t, dir, "--resume")
		wantVerdict(t, resumed, verdict.Inconclusive) // there is no UE
		if r := resumed.Report(t); len(r.Cases) != len(r.Planned) {
			t.Errorf("%d results of %s", len(r.Cases), rounds)
		}
	}
}

func TestDriverErrorsThatAreNotInARowStopNothing(t *testing.T) {
	t.Parallel()
	result := runIn(t, scriptedLab(t, `[ $1 != reset ] || [ $(grep -c reset log) = 3 ]`, ""), "--case", "call.registered", "--repeat", "5")
	if wantVerbs(t, result, "reset reset reset dial reset reset"); strings.Contains(result.Output, "--resume") {
		t.Error(result.Output)
	}
}

func TestATerminalShowsWhatIsWaitedFor(t *testing.T) {
	t.Parallel()
	far, near := terminal(t)
	cmd := e2e.Command(t, scriptedLab(t, `[ $1 != reset ] || sleep 600`, ""), "run", "-c", "lab.yaml", "--out", "out", "--case", "call.registered")
	cmd.Stdout, cmd.Env = near, append(cmd.Env, "TERM=xterm")
	run := e2e.Start(t, cmd)
	go io.Copy(run.Output, far) //nolint:errcheck // it ends with the terminal
	run.Await(`1 of 1  call.registered  about \d+ s left  waiting for the driver's reset`)
	run.Signal(os.Interrupt)
	run.Await("\r\x1b\\[KInterrupted")
}

// The case ends at the REGISTER, so the ACK is waited for only after its last step.
func TestAnInterruptEndsAWaitThatFollowsTheCase(t *testing.T) {
	t.Parallel()
	far, near := terminal(t)
	lab := e2e.Lab(t, "{patience: {respond: 1h, quiet: 1m}, ue: {driver: {defects: [no-ack]}}}")
	cmd := e2e.Command(t, lab, "run", "-c", "lab.yaml", "--out", "out", "--case", "timer.emerg-non3gpp", "--jobs", "1")
	cmd.Stdout, cmd.Env = near, append(cmd.Env, "TERM=xterm")
	run := e2e.Start(t, cmd)
	go io.Copy(run.Output, far) //nolint:errcheck // it ends with the terminal
	run.Await("waiting for the ACK")
	if r := run.Signal(os.Interrupt).Report(t); len(r.Cases) > 0 {
		t.Errorf("the case is %s, and should be left for --resume", r.Cases[0].Verdict)
	}
}

func TestAPhoneThatIsNotIdleAfterItsHangupIsWarnedOf(t *testing.T) {
	t.Parallel()
	result := runIn(t, scriptedLab(t, `[ $1 != state ] || echo searching`, ""), "--case", "call.registered", "--repeat", "2")
	wantText(t, result.Output, "MAY STILL BE UP", "still searching", "has outlived the reset")
	wantVerbs(t, result, "reset dial reset")
}

// The PSAP's BYE is answered, and the phone dials on.
func TestAPhoneThatOutlivesTheBYEIsHungUp(t *testing.T) {
	t.Parallel()
	b := newBench(t)
	b.respond = "1s"
	b.interpose(&seeker{Driver: b.ue})
	wantVerdict(t, b.start(config.HTTPDriver, "call.registered").Wait(), verdict.Pass)
	b.wantIdle()
}

// redialler is a phone that calls once more, as soon as it has said that it is idle.
type redialler struct {
	driver.Driver
	dial atomic.Pointer[driver.Command]
}

func (r *redialler) Do(ctx context.Context, c driver.Command) (driver.Reply, error) {
	reply, err := r.Driver.Do(ctx, c)
	if c.Verb == driver.Dial {
		r.dial.Store(&c)
	} else if c.Verb == driver.Query && reply.State == driver.Idle {
		if dial := r.dial.Swap(nil); dial != nil {
			_, err = r.Driver.Do(ctx, *dial)
		}
	}
	return reply, err
}

func TestACallThatFollowsTheLastOfACaseIsEndedToo(t *testing.T) {
	t.Parallel()
	b := newBench(t, "--variant", "slow")
	b.settle = "1s"
	b.interpose(&redialler{Driver: b.ue})
	c := wantVerdict(t, b.start(config.HTTPDriver, "call.registered").Wait(), verdict.Pass)
	released := map[string]bool{}
	for _, e := range c.Events {
		if strings.HasPrefix(e.Label(), "BYE") {
			released[e.CallID] = true
		}
	}
	if len(released) != 2 {
		t.Errorf("%d calls were ended, and the UE made 2", len(released))
	}
	b.wantIdle()
}

// digits is a phone that dials every number as an ordinary call on CS.
type digits struct {
	driver.Driver
	calling atomic.Bool
}

func (d *digits) Do(ctx context.Context, c driver.Command) (driver.Reply, error) {
	switch {
	case c.Verb == driver.Dial || c.Verb == driver.Hangup:
		d.calling.Store(c.Verb == driver.Dial)
		return driver.Reply{}, nil
	case c.Verb == driver.Query && d.calling.Load():
		return driver.Reply{State: driver.CSOrdinary}, nil
	}
	return d.Driver.Do(ctx, c)
}

func TestAnOrdinaryCSCallTo112Fails(t *testing.T) {
	t.Parallel()
	b := newBench(t)
	b.respond = "1s"
	b.interpose(&digits{Driver: b.ue})
	result := b.start(config.HTTPDriver, "call.registered").Wait()
	wantVerdict(t, result, verdict.Fail)
	b.wantIdle()
	wantText(t, e2e.Run(t, result.Dir, "check", "--out", "again", "out/call.registered.pcapng").Output, "an ordinary CS call after dial 112")
}

// resetOnce is a phone that keeps its registration through every reset but the first.
type resetOnce struct {
	driver.Driver
	done atomic.Bool
}

func (r *resetOnce) Do(ctx context.Context, c driver.Command) (driver.Reply, error) {
	if c.Verb == driver.Reset && r.done.Swap(true) {
		return driver.Reply{}, nil
	}
	return r.Driver.Do(ctx, c)
}

func TestNothingRestsOnAResetThatWasNotSeen(t *testing.T) {
	t.Parallel()
	b := newBench(t)
	b.respond = "1s"
	b.interpose(&resetOnce{Driver: b.ue})
	c := b.start(config.HTTPDriver, "call.release-by-ue", "callback.answered").Wait().Report(t).Cases[1]
	if c.Verdict != verdict.Inconclusive || !strings.Contains(c.Reason, "since its reset") {
		t.Errorf("%s is %s: %s %s", c.ID, c.Verdict, c.Reason, e2e.Checks(c, verdict.Failure))
	}
	if slices.ContainsFunc(c.Events, func(e trace.Event) bool { return strings.HasPrefix(e.Label(), "INVITE") && e.To == trace.UE }) {
		t.Error("the UE was called back on the registration of an earlier case")
	}
}

func TestACallbackWaitsForTheUEToSettle(t *testing.T) {
	t.Parallel()
	const settle = 400 * time.Millisecond
	c := wantVerdict(t, e2e.Cases(t, "patience: {settle: "+settle.String()+"}", "--case", "callback.answered"), verdict.Pass)
	var bye time.Time
	for _, e := range c.Events {
		if strings.HasPrefix(e.Label(), "BYE") {
			bye = e.Time
		} else if strings.HasPrefix(e.Label(), "INVITE") && e.To == trace.UE && e.Time.Sub(bye) >= settle {
			return
		}
	}
	t.Error("the callback came too soon")
}
