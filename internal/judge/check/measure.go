package check

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

// meter collects the measurements of one procedure. Each takes its limit from the
// function that its rule uses.
type meter struct {
	scene
	taken []verdict.Measurement
}

// Measure gives the figures of a call or a registration, as the trace stands at a time.
func (j *Judge) Measure(p *callflow.Procedure, now time.Time) []verdict.Measurement {
	m := meter{scene: scene{Judge: j, Procedure: p, now: now}}
	switch c, reg := p.Call, p.Registration; {
	case c != nil && c.FromUE():
		if c.Emergency {
			m.setUp()
			m.emergRequest()
			m.ringing()
			m.repeats()
			m.distance()
		}
		m.nextAttempt()
	case reg != nil && reg.Emergency:
		m.emergReg()
		m.emergNon3GPP()
	}
	return m.taken
}

func (m *meter) add(name verdict.Quantity, value float64, unit verdict.Unit, bound verdict.Bound, limit float64) {
	m.taken = append(m.taken, verdict.Measurement{Name: name, Value: value, Unit: unit, Bound: bound, Limit: &limit})
}

func (m *meter) timed(name verdict.Quantity, took time.Duration, bound verdict.Bound, limit time.Duration) {
	m.add(name, seconds(took), verdict.Seconds, bound, seconds(limit))
}

func seconds(d time.Duration) float64 { return float64(d.Milliseconds()) / 1000 }

// setUp is how long the caller waited for ringing, where the first attempt got through.
// No rule limits it.
func (m *meter) setUp() {
	c := m.Call
	start, end := c.Request.Time(), cmp.Or(c.Progress, c.Final)
	if c.After != nil || c.Refused != nil || end == nil || end.Status.Failure() {
		return
	}
	if c.Dial != nil && c.Dial.First == c {
		start = c.Dial.Given
	}
	m.taken = append(m.taken, verdict.Measurement{Name: "call-setup", Value: seconds(Span(start, end.Time())), Unit: verdict.Seconds})
}

func (m *meter) nextAttempt() {
	if c := m.Call; c.OwesAttempt() && c.Next != nil {
		m.timed("next-attempt", Span(c.Final.Time(), c.Next.Request.Time()), verdict.AtMost, m.reattemptPatience())
	}
}

// waited is how long the UE was seen to wait on a request before any 18x or final
// response, and the request with which it gave up. It is 0 if a response came first.
func (m *meter) waited(x *callflow.Transaction) (time.Duration, *callflow.Step) {
	switch response, sign := cmp.Or(x.Progress, x.Final), x.Successor; {
	case sign != nil && (response == nil || sign.Event.Seq < response.Event.Seq):
		return Span(x.Request.Time(), sign.Time()), sign
	case response == nil:
		return Span(x.Request.Time(), m.now), nil
	}
	return 0, nil
}

// emergRequest leaves out an attempt that ended early and broke no rule: the user may have hung up.
func (m *meter) emergRequest() {
	declared, broke := m.timers().EmergRequest, m.Broke(EmergRequest.ID)
	switch took, sign := m.waited(m.Call.Transaction); {
	case declared == 0 || took == 0 || sign == nil && !broke:
	case took >= m.earliest(declared):
		m.timed("emerg-request", took, verdict.AtMost, m.latest(declared, sign))
	case broke:
		m.timed("emerg-request", took, verdict.AtLeast, m.earliest(declared))
	}
}

// ringing is how long the UE stayed with a call that rang until emerg-request would have expired.
func (m *meter) ringing() {
	c, declared := m.Call, m.timers().EmergRequest
	if declared == 0 || c.Progress == nil || c.Final == nil && c.Cancel == nil {
		return
	}
	took := Span(c.Request.Time(), cmp.Or(c.Cancel, c.Final).Time())
	if took >= m.earliest(declared) && (c.Cancel == nil || m.Broke(EmergRequest.ID)) {
		m.timed("ringing", took, verdict.AtLeast, m.latest(declared, nil))
	}
}

func (m *meter) emergReg() {
	declared := m.timers().EmergReg
	if took, sign := m.waited(m.Registration.Transactions[0]); declared > 0 && took > 0 && (sign != nil || m.Broke(EmergReg.ID)) {
		m.timed("emerg-reg", took, verdict.AtMost, m.latest(declared, sign))
	}
}

func (m *meter) emergNon3GPP() {
	ue, dial, first := m.Settings.UE, m.Driver.Dial, m.Registration.Opening()
	if ue.Timers.EmergNon3GPP == 0 || !ue.Access.WLAN() || ue.Cellular || dial == nil || first.Time().Before(dial.Given) ||
		dial.First != nil && dial.First.Request.Event.Seq < first.Event.Seq {
		return
	}
	m.timed("emerg-non3gpp", Span(dial.Given, first.Time()), verdict.AtMost, m.latest(ue.Timers.EmergNon3GPP, first))
}

// repeats times the first three repeats of an INVITE that met with silence.
func (m *meter) repeats() {
	c, t1 := m.Call, m.timers().T1
	unanswered := metWithSilence(m.scene) || c.Responded.IsZero() && len(c.Repeats) > 0
	if t1 == 0 || c.Request.Event.Transport != trace.UDP || !unanswered && !m.Broke(Retransmission.ID) {
		return
	}
	offsets := distinct(c.Request.Time(), c.Repeats, t1)
	if len(offsets) == 0 {
		m.add("invite-repeats", 0, verdict.Messages, verdict.AtLeast, 1)
	}
	for i, at := range offsets[:min(len(offsets), 3)] {
		name, due := verdict.Quantity(fmt.Sprint("invite-repeat-", i+1)), repeatDue(i+1, t1)
		if earliest := due - m.repeatTolerance(); at < earliest {
			m.timed(name, at, verdict.AtLeast, earliest)
		} else {
			m.timed(name, at, verdict.AtMost, due+m.repeatTolerance())
		}
	}
}

// distance is the farthest from the declared position that the UE has put itself in the call.
func (m *meter) distance() {
	if m.Settings.UE.Position == nil {
		return
	}
	requests := []*sip.Message{m.Call.Request.Message}
	for _, x := range m.Call.Dialog {
		if x.FromUE() {
			requests = append(requests, x.Request.Message)
		}
	}
	farthest := -1.0
	for _, req := range requests {
		if _, off, known := displacement(m.Settings, req); known {
			farthest = max(farthest, off)
		}
	}
	if farthest >= 0 && !math.IsInf(farthest, 0) {
		m.add("distance", math.Round(farthest*10)/10, verdict.Metres, verdict.AtMost, m.Settings.UE.Position.Radius)
	}
}
