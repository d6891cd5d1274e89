package run

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"sync/atomic"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/formatter"
	"github.com/onsi/gomega"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/run/trial"
)

// worker is the process of one job.
type worker struct {
	settings  *config.Settings
	catalogue []Case
	orders    chan order
	answers   *json.Encoder
}

// Work is the process that Jobs.Command starts. It tries each case that it is asked
// for as a Ginkgo spec, on a new network and a new reference UE, until in or ctx ends.
func Work(ctx context.Context, settings *config.Settings, in io.Reader, out io.Writer) error {
	if settings.UE.Driver.Type != config.ReferenceDriver {
		return errors.New("a job is only for the reference UE")
	}
	catalogue, err := Catalogue(settings)
	if err != nil {
		return err
	}
	w := &worker{settings: settings, catalogue: catalogue, orders: make(chan order), answers: json.NewEncoder(out)}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		defer cancel()
		for o, orders := (order{}), json.NewDecoder(in); orders.Decode(&o) == nil; {
			w.orders <- o
		}
	}()
	for range ordersPerProcess {
		ginkgo.Describe(containerText, func() { w.specify(ctx) })
	}
	gomega.RegisterFailHandler(ginkgo.Fail)
	formatter.ColorableStdOut = io.Discard
	suite, reporter := (*Flags)(nil).configs()
	ginkgo.RunSpecs(noTest{}, suiteText, suite, reporter)
	return nil
}

// specify adds a spec that serves the next order.
func (w *worker) specify(ctx context.Context) {
	var (
		ordered atomic.Bool
		harness atomic.Pointer[trial.Harness]
		begun   atomic.Pointer[attempt]
	)
	ginkgo.It("serves an order", func(spec ginkgo.SpecContext) {
		var o order
		select {
		case o = <-w.orders:
			ordered.Store(true)
		case <-ctx.Done():
			ginkgo.Skip(runEnded)
		}
		t := w.turnOf(o)
		wanted := t.wanted(w.settings)
		h, err := trial.Open(w.settings, trial.Terminal{}, nil)
		if err != nil {
			panic(err)
		}
		harness.Store(h)
		t.try(ctx, spec, h, wanted, begun.Store)
	})
	ginkgo.ReportAfterEach(func(spec ginkgo.SpecReport) {
		if ordered.Load() {
			_ = w.answers.Encode(answerOf(spec, harness.Load(), begun.Load())) // if the run has gone, so has the input
		}
	})
}

const labChanged = "the lab's files have changed since the run began: run it again"

// turnOf ends the spec if this process has read another lab than its run.
func (w *worker) turnOf(o order) turn {
	i := slices.IndexFunc(w.catalogue, func(c Case) bool { return c.ID == o.Case })
	if i < 0 || o.Lab != fingerprint(w.settings) {
		ginkgo.Skip(labChanged)
	}
	return turn{Case: w.catalogue[i]}
}

// answerOf ends the attempt and closes the harness. Either is nil if the spec did not get that far.
func answerOf(spec ginkgo.SpecReport, h *trial.Harness, begun *attempt) (a answer) {
	if begun == nil {
		v, reason := untried(spec)
		return answer{Whole: report.WholeOf(report.Result{Verdict: v, Reason: reason, Started: time.Now()}), Unjudged: v == ""}
	}
	ending := begun.end(spec)
	a = answer{Whole: report.WholeOf(ending.Result), Device: h.Device, Unjudged: ending.Unjudged, Stalled: ending.Stalled}
	if ending.Doubt != nil {
		a.Warnings = append(a.Warnings, begun.mayBeUp(ending.Doubt))
	}
	for _, trouble := range h.Close() {
		a.Warnings = append(a.Warnings, trouble.Error())
	}
	return a
}
