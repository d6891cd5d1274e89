package run

import (
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/formatter"
	"github.com/onsi/ginkgo/v2/types"
	"github.com/onsi/gomega"

	"github.com/imssim/imssim/internal/check"
	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/rig"
	"github.com/imssim/imssim/internal/verdict"
)

// unheeded stands in for the testing.T that Ginkgo wants. Whether Ginkgo passes
// says nothing: it passes a run in which every case was skipped.
type unheeded struct{}

func (unheeded) Fail() {}

func (r *runner) underGinkgo(ctx context.Context, turns []turn) {
	ginkgo.Describe("the UE", func() {
		for i, t := range turns {
			// Ginkgo sorts the specs of one line of code by their text.
			ginkgo.Context(fmt.Sprintf("%06d %s", i, t.ID), ginkgo.Label(t.Labels()...), func() { r.specify(ctx, t) })
		}
	})
	gomega.RegisterFailHandler(ginkgo.Fail)
	formatter.ColorableStdOut = io.Discard // the console speaks instead

	suite, reporter := types.NewDefaultSuiteConfig(), types.NewDefaultReporterConfig()
	suite.Timeout = 365 * 24 * time.Hour // every wait has a limit of its own
	suite.OutputInterceptorMode = "none"
	ginkgo.RunSpecs(unheeded{}, "imssim", suite, reporter)
}

func (r *runner) specify(ctx context.Context, t turn) {
	var trial *rig.Trial
	// With a SpecContext, Ginkgo waits for an interrupted body to return.
	ginkgo.It(t.Title, func(spec ginkgo.SpecContext) {
		if ctx.Err() != nil || r.failure != nil {
			ginkgo.Skip("the run has ended")
		}
		wanted, skip := t.Arrange(r.Lab)
		if skip != "" {
			r.keep(t, report.Case{Verdict: verdict.Skipped, Reason: skip, Started: time.Now()})
			ginkgo.Skip(skip)
		}
		either, cancel := context.WithCancel(ctx)
		stop := context.AfterFunc(spec, cancel)
		defer stop()
		trial = r.rig.Begin(either, t.ID, func(reason string) { ginkgo.Skip(reason) })
		for _, rule := range t.Script {
			trial.Arm(rule)
		}
		trial.Ready(wanted)
		t.Body(trial)
	})
	// A reporting node runs even after an interrupt, so calls are always ended.
	ginkgo.ReportAfterEach(func(spec ginkgo.SpecReport) {
		if trial == nil {
			return
		}
		conclude(trial, spec)
		// An interrupted case is left for --resume, unless it had found a fault.
		if result := trial.End(); result.Reason != rig.Interrupted {
			r.keep(t, result)
		}
	})
}

// conclude tells the trial of any ending that did not go through it.
func conclude(trial *rig.Trial, spec ginkgo.SpecReport) {
	switch failure := spec.Failure; spec.State {
	case types.SpecStatePassed:
	case types.SpecStateSkipped:
		trial.Abandon(verdict.Skipped, failure.Message)
	case types.SpecStateInterrupted:
		trial.Abandon(verdict.Inconclusive, rig.Interrupted)
	case types.SpecStateFailed:
		finding := check.Assertion.Found(trial.Latest(), strings.Join(strings.Fields(failure.Message), " "))
		finding.Clause = failure.Location.String()
		if trial.Blamed != nil {
			finding = *trial.Blamed
		}
		trial.File(finding)
		trial.Abandon(verdict.Inconclusive, "the case could not go on: "+finding.Observed)
	default:
		trial.Abandon(verdict.Error, fmt.Sprintf("the case broke at %s: %s %s", failure.Location, failure.Message, failure.ForwardedPanic))
	}
}
