package watch

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/imssim/imssim/internal/capture/capturetest"
	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/inbox"
	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/serve/web"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

var uplink = capturetest.Between("198.51.100.7:5060", "198.51.100.1:5060")

func idleWatch(t testing.TB) (*Watch, *trace.Recorder) {
	events := inbox.New()
	settings, err := config.Load("", config.Serve)
	if err != nil {
		t.Fatal(err)
	}
	return New(settings, events, []netip.AddrPort{uplink.Destination}, noMeter{}), trace.NewRecorder(events.Put)
}

// soundCall is a registration and a call that pass.
func soundCall(t testing.TB, n int) []trace.Event {
	var events []trace.Event
	for _, m := range capturetest.Call(uplink, n) {
		parsed, err := sip.Parse(m.Wire)
		if err != nil {
			t.Fatal(err)
		}
		e := trace.Event{
			Kind: trace.SIP, Device: "ue", CallID: parsed.CallID(), From: trace.UE, To: trace.PCSCF, Message: parsed,
			Source: m.Flow.Source, Destination: m.Flow.Destination, Transport: trace.UDP,
		}
		if m.Flow != uplink {
			e.From, e.To = e.To, e.From
		}
		events = append(events, e)
	}
	return events
}

func contains(t *testing.T, text, part string) {
	t.Helper()
	if !strings.Contains(text, part) {
		t.Errorf("%q lacks %q", text, part)
	}
}

func TestLostEventsForbidAPass(t *testing.T) {
	w, recorder := idleWatch(t)
	for _, e := range soundCall(t, 1) {
		recorder.Record(e)
	}
	for range 1 << 18 {
		recorder.Record(trace.Event{Kind: trace.Note})
	}
	var r report.Report
	w.Finish(&r)
	var results []string
	for _, c := range r.Cases {
		results = append(results, c.ID+" "+string(c.Verdict))
	}
	if got := strings.Join(results, "; "); got != "trace.complete inconclusive; registration.1 pass; call.1 pass" || r.Verdict != verdict.Inconclusive {
		t.Errorf("%s: %s", r.Verdict, got)
	}
	contains(t, strings.Join(r.Warnings, "\n"), "missed 8 events")
}

func TestAFloodOfFindings(t *testing.T) {
	const flood = keptFindings + 4
	w, recorder := idleWatch(t)
	for range flood {
		recorder.Record(trace.Event{Kind: trace.Malformed, Device: "ue", From: trace.UE, Text: "garbage"})
	}
	for _, tt := range []struct {
		after, next    web.Cursor
		missed, listed int
	}{{0, 14, 4, 10}, {4, 14, 0, 10}, {flood - 1, flood, 0, 1}, {flood, flood, 0, 0}} {
		got := w.Findings(tt.after, 10)
		if got.Next != tt.next || got.Missed != tt.missed || len(got.Findings) != tt.listed {
			t.Errorf("after %d: next %d, missed %d, listed %d", tt.after, got.Next, got.Missed, len(got.Findings))
		} else if tt.listed > 0 && got.Findings[tt.listed-1].Event != trace.Seq(tt.next) {
			t.Errorf("after %d: the last is that of event %d", tt.after, got.Findings[tt.listed-1].Event)
		}
	}
	contains(t, strings.Join(w.Status().Warnings, "\n"), "too fast for the console: 4000.")
}

func TestHistoryKeepsTheOverallVerdict(t *testing.T) {
	some := expendable[:4]
	for limit := range 4 {
		for pattern := range 1 << 10 {
			h := newHistory(limit)
			var all, kept []verdict.Verdict
			for i := range 5 {
				all = append(all, some[pattern>>(2*i)&3])
				h.add(web.Procedure{}, report.Result{Verdict: all[i]})
			}
			for c := range h.all {
				kept = append(kept, c.result.Verdict)
			}
			if len(kept) != max(limit, 1) || verdict.Overall(kept) != verdict.Overall(all) {
				t.Fatalf("of %v, a history of %d kept %v", all, limit, kept)
			}
		}
	}
}

// BenchmarkWatch judges and keeps one registration and call in each round.
func BenchmarkWatch(b *testing.B) {
	w, recorder := idleWatch(b)
	calls := make([][]trace.Event, 1<<16) // more than the judge remembers
	for i := range calls {
		calls[i] = soundCall(b, i)
	}
	now := time.Now()
	for i := 0; b.Loop(); i++ {
		now = now.Add(time.Second / 2000)
		for _, e := range calls[i%len(calls)] {
			e.Time = now
			recorder.Record(e)
		}
		if i%500 == 0 {
			w.settle(now)
		}
	}
}
