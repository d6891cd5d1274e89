// Package watch judges a network's trace as it happens. It must not import the
// metrics: a lab's module links this package, and may have no sums for Prometheus.
package watch

import (
	"context"
	"fmt"
	"io"
	"maps"
	"net/netip"
	"sync"
	"time"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/judge/check"
	"github.com/imssim/imssim/internal/judge/inbox"
	"github.com/imssim/imssim/internal/judge/outcome"
	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/serve/web"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

const (
	// batchInterval spares the CPU a wake-up for each message.
	batchInterval  = 20 * time.Millisecond
	settleInterval = 250 * time.Millisecond
)

// Watch judges the trace, and remembers what the page and the report need.
type Watch struct {
	settings *config.Settings
	pcscf    []netip.AddrPort // none if this process sees no UE
	inbox    *inbox.Inbox
	ended    chan struct{}
	dropped  func() int // datagrams, so far

	mu         sync.Mutex
	batch      []trace.Event
	judge      *check.Judge
	index      *outcome.Index
	meter      Meter
	feed       *feed
	history    history
	findings   findingLog
	registered map[trace.Device]*callflow.UE
	verdicts   map[verdict.Verdict]int
	lost       map[Loss]int
	refusals   refusals
}

// New returns a Watch of the events in an inbox. Run must follow.
func New(settings *config.Settings, events *inbox.Inbox, pcscf []netip.AddrPort, meter Meter) *Watch {
	return &Watch{
		settings: settings, pcscf: pcscf, inbox: events, ended: make(chan struct{}, 1), dropped: func() int { return 0 },
		judge: check.NewJudge(settings, check.Whole), index: outcome.NewIndex(), meter: meter,
		feed: newFeed(), history: newHistory(settings.Limits.History),
		registered: map[trace.Device]*callflow.UE{}, verdicts: map[verdict.Verdict]int{}, lost: map[Loss]int{},
	}
}

// Print shows findings as they come, until Finish.
func (w *Watch) Print(console *report.Console, out io.Writer) { w.feed.print(console, out) }

// Run keeps up with the trace until ctx ends.
func (w *Watch) Run(ctx context.Context) {
	settle := time.NewTicker(settleInterval)
	defer settle.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case now := <-settle.C:
			w.settle(now)
		case <-w.inbox.Ready():
			w.catchUp().Unlock()
			time.Sleep(batchInterval)
		}
	}
}

// catchUp takes the lock and every waiting event. Readers begin with it too, so
// that a script never sees a call that is over as free of findings.
func (w *Watch) catchUp() sync.Locker {
	w.mu.Lock()
	var dropped int
	w.batch, dropped = w.inbox.Take(w.batch)
	w.noteLosses(dropped)
	for _, e := range w.batch {
		w.observe(e)
	}
	return &w.mu
}

func (w *Watch) observe(e trace.Event) {
	if e.Kind == trace.Overload && !w.refusals.count(e) {
		e.Kind = trace.Note
	}
	if len(w.pcscf) == 0 {
		w.meter.Event(e, callflow.Placement{})
		return
	}
	placed, findings := w.judge.Observe(e)
	w.index.Note(placed)
	w.meter.Event(e, placed)
	if placed.Procedure != nil && placed.Procedure.Registration != nil {
		w.registered[placed.UE.Device] = placed.UE
	}
	w.announce(placed.Procedure, findings)
}

func (w *Watch) announce(e *callflow.Procedure, findings []verdict.Finding) {
	for _, f := range findings {
		w.meter.Finding(f)
		if f.Level == verdict.Info {
			continue // it stays with its call, where it cannot crowd out a failure
		}
		w.findings.add(web.Finding{Case: w.index.Entry(e).ID, Finding: f})
		if !w.feed.offer(f) {
			w.lose(LostConsole, 1)
		}
	}
}

func (w *Watch) settle(now time.Time) {
	defer w.catchUp().Unlock()
	w.conclude(w.judge.Settle(now))
	maps.DeleteFunc(w.registered, func(_ trace.Device, u *callflow.UE) bool { return !isRegistered(u, now) })
	w.feed.refill(now)
}

func isRegistered(u *callflow.UE, now time.Time) bool {
	return u.Normal.InForce(now) || u.Emergency.InForce(now)
}

func (w *Watch) conclude(outcomes []check.Outcome) {
	for _, o := range outcomes {
		w.announce(o.Procedure, o.Late)
		w.meter.Outcome(o)
		w.verdicts[o.Verdict]++
		brief := briefOf(w.index.Entry(o.Procedure))
		brief.Verdict, brief.Reason = o.Verdict, o.Reason
		if brief.State.Active() {
			brief.State = web.Ended
		}
		if w.history.add(brief, w.index.Close(o)) {
			w.lose(LostHistory, 1)
		}
		select {
		case w.ended <- struct{}{}:
		default:
		}
	}
}

// Ended yields once after any number of calls and registrations have been concluded.
func (w *Watch) Ended() <-chan struct{} { return w.ended }

// SoFar returns a copy of an empty report, filled in with what has been concluded.
func (w *Watch) SoFar(r report.Report) *report.Report {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.fill(&r)
	return &r
}

func (w *Watch) lose(what Loss, n int) {
	w.lost[what] += n
	w.meter.Dropped(what, n)
}

// Finish concludes whatever is open, and fills in the report.
func (w *Watch) Finish(r *report.Report) {
	defer w.catchUp().Unlock()
	r.Finished = time.Now()
	w.conclude(w.judge.Finish(r.Finished))
	w.feed.close()
	w.fill(r)
	r.Conclude()
}

func (w *Watch) fill(r *report.Report) {
	for c := range w.history.all {
		r.Cases = append(r.Cases, c.whole())
	}
	if n := w.lost[LostEvents]; n > 0 {
		// A fault may have been among them, so the whole cannot pass.
		r.Cases = append(r.Cases, report.Result{
			ID: "trace.complete", Title: "every message was judged", Started: r.Started,
			Verdict: verdict.Inconclusive, Reason: fmt.Sprintf("the checks fell behind and missed %d events", n),
		})
	}
	r.Warnings = w.warnings()
	w.index.Complete(r)
}

func (w *Watch) warnings() []string {
	warnings := w.overloadWarnings()
	if n := w.lost[LostEvents]; n > 0 {
		warnings = append(warnings, fmt.Sprintf("The checks fell behind and missed %d events, so a fault from that time may have gone unseen. Lower the load.", n))
	}
	if n := w.lost[LostHistory]; n > 0 {
		warnings = append(warnings, fmt.Sprintf("Calls and registrations that were judged but not kept: %d (%s). Raise limits.history to keep more than %d.",
			n, w.history.losses(), w.history.limit))
	}
	if n := w.lost[LostConsole]; n > 0 {
		warnings = append(warnings, fmt.Sprintf("Findings that came too fast for the console: %d. They count in the verdicts and the metrics.", n))
	}
	return warnings
}
