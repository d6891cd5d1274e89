// Package metrics counts what serve sees, for Prometheus. Every label comes from
// a fixed set, so that a UE can neither write into a series nor add one.
package metrics

import (
	"hash/maphash"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/judge/check"
	"github.com/imssim/imssim/internal/judge/outcome"
	"github.com/imssim/imssim/internal/lru"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/rules"
	"github.com/imssim/imssim/trace"
)

// Loss is something that serve gives up rather than fall behind or grow.
type Loss string

// The losses.
const (
	Events    Loss = "events"    // that were never judged
	Datagrams Loss = "datagrams" // that a socket had no room for
	History   Loss = "history"   // concluded calls and registrations
	Console   Loss = "console"   // findings that were not printed
)

// rememberedAnswers bounds the memory that it takes to know a retransmission.
const rememberedAnswers = 1 << 15

// Metrics has a registry of its own. Only its Handler is safe for concurrent use.
type Metrics struct {
	registry *prometheus.Registry
	urns     map[rules.URN]bool

	requests, calls, behaviours, findings, verdicts, dropped *prometheus.CounterVec

	refusals      prometheus.Counter
	setUp         prometheus.Histogram
	active        prometheus.Gauge
	registrations *prometheus.GaugeVec
	bearers       bearers

	seed     maphash.Seed
	answered *lru.Map[uint64, struct{}] // hashes, which keep no message alive
}

// New returns Metrics at zero.
func New(settings *config.Settings) *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	with := promauto.With(registry)
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return with.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	m := &Metrics{
		registry: registry, urns: knownURNs(settings), bearers: newBearers(registry, settings.Network.PCRF != nil),
		seed: maphash.MakeSeed(), answered: lru.New[uint64, struct{}](rememberedAnswers),

		requests:   counter("imssim_requests_total", "Requests that a role answered, by final status.", "role", "method", "status"),
		calls:      counter("imssim_calls_total", "Calls that UEs began, by service URN; none is a call to a number.", "urn"),
		behaviours: counter("imssim_behaviours_fired_total", "Scripted behaviours that fired.", "role"),
		findings:   counter("imssim_findings_total", "Findings; a waived one has the level waived.", "check", "level"),
		verdicts:   counter("imssim_verdicts_total", "Calls, registrations and faulty messages that were concluded.", "kind", "verdict"),
		dropped:    counter("imssim_dropped_total", "Events, datagrams, history and console lines that were given up.", "what"),
		refusals: with.NewCounter(prometheus.CounterOpts{
			Name: "imssim_overload_refusals_total", Help: "Requests that got a 503 because imssim was overloaded or at a limit.",
		}),
		setUp: with.NewHistogram(prometheus.HistogramOpts{
			Name: "imssim_call_setup_seconds", Help: "Time from a UE's INVITE to its 2xx.",
			Buckets: []float64{.0005, .001, .002, .005, .01, .025, .05, .1, .25, .5, 1, 2.5, 5, 10, 30},
		}),
		active: with.NewGauge(prometheus.GaugeOpts{Name: "imssim_calls_active", Help: "Calls that are being set up or are up."}),
		registrations: with.NewGaugeVec(prometheus.GaugeOpts{
			Name: "imssim_registrations_active", Help: "Registrations in force.",
		}, []string{"kind"}),
	}
	// A series that starts at zero lets an alert see its first step.
	for _, loss := range []Loss{Events, Datagrams, History, Console} {
		m.Dropped(loss, 0)
	}
	m.calls.WithLabelValues(string(rules.SOS))
	return m
}

// Handler serves the metrics.
func (m *Metrics) Handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
}

// Event counts an event, and what it added to the UE's leg.
func (m *Metrics) Event(e trace.Event, n callflow.Placement) {
	switch e.Kind {
	case trace.Behaviour:
		m.behaviours.WithLabelValues(roleLabel(e.From)).Inc()
	case trace.Overload:
		m.refusals.Inc()
	case trace.SIP:
		if res := sip.In(e); res.Status.Final() && e.From != trace.UE {
			if e.Transport == trace.Memory && !res.Answers(sip.Invite) || !m.repeats(e.From, res) { // on a link, only a 2xx to an INVITE is repeated
				m.answer(e.From, res)
			}
		}
	default:
		m.bearers.event(e)
	}
	if n.Step == nil || n.Procedure == nil || n.Procedure.Call == nil || !n.Procedure.Call.FromUE() {
		return
	}
	switch c := n.Procedure.Call; {
	case n.Begins:
		m.calls.WithLabelValues(m.urnLabel(c.Request.URI, c.URN)).Inc()
	case n.Step == c.Final && c.Answered():
		m.setUp.Observe(c.Final.Time().Sub(c.Request.Time()).Seconds())
	}
}

func (m *Metrics) repeats(role trace.Party, res *sip.Message) bool {
	type answer struct {
		trace.Party
		sip.TransactionID
	}
	key := maphash.Comparable(m.seed, answer{role, res.TransactionID()})
	_, repeated := m.answered.Get(key)
	m.answered.Put(key, struct{}{})
	return repeated
}

func (m *Metrics) answer(role trace.Party, res *sip.Message) {
	_, method := res.CSeq()
	m.requests.WithLabelValues(roleLabel(role), methodLabel(method), statusLabel(res.Status)).Inc()
}

// Finding counts a finding.
func (m *Metrics) Finding(f verdict.Finding) {
	level := string(f.Level)
	if f.Waived != "" {
		level = "waived"
	}
	m.findings.WithLabelValues(string(f.Check), level).Inc()
}

// Outcome counts a verdict.
func (m *Metrics) Outcome(o check.Outcome) {
	m.verdicts.WithLabelValues(string(outcome.KindOf(o.Procedure)), string(o.Verdict)).Inc()
}

// Dropped counts what was given up.
func (m *Metrics) Dropped(what Loss, n int) { m.dropped.WithLabelValues(string(what)).Add(float64(n)) }

// Load is what the network holds at one time.
type Load struct {
	Calls             int
	Normal, Emergency int // registrations
}

// SetLoad sets the gauges.
func (m *Metrics) SetLoad(l Load) {
	m.active.Set(float64(l.Calls))
	m.registrations.WithLabelValues("normal").Set(float64(l.Normal))
	m.registrations.WithLabelValues("emergency").Set(float64(l.Emergency))
}
