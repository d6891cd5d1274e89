package run

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/verdict"
)

// Jobs says how cases run side by side. Each job is a process, since Ginkgo runs one
// spec at a time and Gomega's Expect is global. The zero value is one job, in this process.
type Jobs struct {
	Count   int      // 0 for what is fastest
	Command []string // starts a process that calls Work with the run's settings; nil if none can
}

// A case mostly waits for timers, so that many share a core. But a job takes as
// much processor time to start as several cases do.
const (
	jobsPerCore, mostJobs = 6, 32
	leastTurnsPerJob      = 3
)

// jobCount is how many jobs share some turns. It refuses jobs that would get in each other's way.
func (o Options) jobCount(turns int) (int, error) {
	switch obstacle := o.obstacleToJobs(); {
	case obstacle != "" && o.Jobs.Count > 1:
		return 0, fmt.Errorf("--jobs %d is refused, since %s", o.Jobs.Count, obstacle)
	case obstacle != "":
		return 1, nil
	case o.Jobs.Count > 0:
		return o.Jobs.Count, nil
	}
	return max(min(jobsPerCore*runtime.GOMAXPROCS(0), mostJobs, turns/leastTurnsPerJob), 1), nil
}

// obstacleToJobs says why cases cannot each have a network of their own, or is "".
func (o Options) obstacleToJobs() string {
	switch fixed := fixedPorts(o.Settings.Network); {
	case o.Driver != nil || o.Settings.UE.Driver.Type != config.ReferenceDriver:
		return "a real device makes one call at a time: leave it out, or give each of several devices a --shard"
	case len(o.Settings.Rig.Command) > 0:
		return "rig.command arranges one rig for one case at a time: leave out one of the two"
	case o.Settings.Network.PCRF != nil:
		return "network.pcrf knows imssim as one peer, and each job would be another: leave out one of the two"
	case fixed != "":
		return "each job needs ports of its own, and " + fixed + " fixes them: leave out one of the two"
	case o.Jobs.Command == nil:
		return "each job reads the lab file again: give it as a file, and not through a pipe"
	}
	return ""
}

// fixedPorts names a key that fixes a port, or is "".
func fixedPorts(n config.Network) string {
	for _, addr := range n.PCSCF {
		if addr.Port() != 0 {
			return "network.pcscf"
		}
	}
	switch {
	case n.ECSCF.Address.Port() != 0:
		return "network.ecscf"
	case slices.ContainsFunc(n.PSAPs, func(p config.PSAP) bool { return p.Address.Port() != 0 }):
		return "network.psaps"
	case n.MediaPorts != config.PortRange{}:
		return "network.media_ports"
	}
	return ""
}

// sideBySide shares the turns out among jobs, and keeps their results in the plan's order. What
// has ended behind a turn that was cut short is left for --resume, which keeps that order too.
func (r *runner) sideBySide(ctx context.Context, turns []turn, count int) {
	ctx, cancel := context.WithCancel(ctx)
	var jobs sync.WaitGroup
	defer jobs.Wait()
	defer cancel()

	waiting, answers := make(chan int, len(turns)), make([]chan answer, len(turns))
	for i := range turns {
		answers[i] = make(chan answer, 1)
		waiting <- i
	}
	close(waiting)
	for range min(count, len(turns)) {
		jobs.Go(func() {
			j := &job{command: r.Jobs.Command, lab: fingerprint(r.Settings)}
			defer j.stop()
			for i := range waiting {
				answers[i] <- j.answer(ctx, turns[i])
			}
		})
	}
	for i, t := range turns {
		if a := <-answers[i]; ctx.Err() != nil || a.Unjudged || !r.accept(t, a) {
			return
		}
	}
}

// accept keeps a job's answer, and reports whether the run can go on.
func (r *runner) accept(t turn, a answer) bool {
	for _, warning := range a.Warnings {
		r.warn(warning)
	}
	known := &r.harness.Device
	if known.IMEI = cmp.Or(a.Device.IMEI, known.IMEI); a.Device.UserAgent != "" {
		known.UserAgent, known.Reference = a.Device.UserAgent, a.Device.Reference
	}
	r.keep(t, a.Whole.Result())
	return r.failure == nil && r.stranger == nil
}

// mostTries is how often a case is begun on a machine that keeps stalling.
const mostTries = 3

// answer has a turn tried, and again if a stall left it undecided.
func (j *job) answer(ctx context.Context, t turn) (a answer) {
	for range mostTries {
		if ctx.Err() != nil {
			return answer{Unjudged: true}
		}
		var err error
		if a, err = j.ask(ctx, t); err != nil {
			return broken(fmt.Errorf("the job that ran the case broke: %w", err))
		}
		if !a.Stalled {
			break
		}
	}
	return a
}

func broken(err error) answer {
	return answer{Whole: report.WholeOf(report.Result{Verdict: verdict.Error, Reason: err.Error(), Started: time.Now()})}
}
