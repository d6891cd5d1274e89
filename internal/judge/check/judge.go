package check

import (
	"slices"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

// Coverage says how much of a UE's life a trace holds.
type Coverage int

// A network knows every registration that it granted; a capture may start late.
const (
	Whole Coverage = iota
	Excerpt
)

// maxFindings bounds a procedure whose UE repeats one fault for ever.
const maxFindings = 100

// Judge runs the checks over a trace. It is not safe for concurrent use.
type Judge struct {
	*callflow.Reader
	coverage  Coverage
	incidents []trace.Event // the latest of IPsec
	gaps      gaps
	lapses    lapses
}

// NewJudge returns a Judge that has seen nothing.
func NewJudge(settings *config.Settings, coverage Coverage) *Judge {
	return &Judge{Reader: callflow.NewReader(settings), coverage: coverage}
}

// Observe takes the next event, and returns what it added and what is wrong with it.
func (j *Judge) Observe(e trace.Event) (callflow.Placement, []verdict.Finding) {
	n := j.Read(e)
	if e.Kind == trace.Expectation {
		p, findings := j.reapply(e)
		return n, j.file(p, findings)
	}
	if e.Kind == trace.Driver {
		return n, j.reviewState(e)
	}
	if n.UE == nil {
		return n, nil
	}
	if e.Kind == trace.Overload {
		j.lapses.note(n.UE.Device, e.Time)
		return n, nil
	}
	if e.Kind == trace.Text {
		e.Device = n.UE.Device
	} else if e.Device == "" && e.Kind != trace.Note {
		j.incidents = append(j.incidents[max(len(j.incidents)-maxFindings, 0):], e)
	}
	r := review{at: e, lacks: j.gaps.of(e.Device), settings: j.Settings, served: j.served()}
	switch {
	case e.Kind == trace.Malformed && e.From == trace.UE:
		r.flag(Syntax, clip(e.Text))
	case e.Kind == trace.Cleartext:
		r.cleartext()
	case n.Text:
		r.textPacket(n.Procedure.Call)
	case n.Echo != nil && e.From == trace.UE && aboutEmergency(n.Procedure):
		r.echo(n.Procedure, n.Answers, n.Echo)
	case n.Stray != nil && e.From == trace.UE && aboutEmergency(n.Procedure):
		r.stray(n.Procedure, n.Stray)
	case n.Step == nil || e.From != trace.UE:
	case n.Procedure != nil && n.Procedure.SMS != nil:
		r.shortMessage(n.Procedure.SMS, n)
	case n.Step.IsRequest():
		j.request(&r, n)
		r.textMessage(n)
	default:
		r.response(n.Procedure.Call, n.Answers, n.Step)
		r.textMessage(n)
	}
	if n.Step != nil && e.From == trace.UE && aboutEmergency(n.Procedure) {
		r.form(n)
	}
	if len(r.findings) > 0 && n.Procedure == nil {
		j.Begin(&n, e)
	}
	return n, j.file(n.Procedure, r.findings)
}

// served reports whether imssim was the network.
func (j *Judge) served() bool { return j.coverage == Whole || j.Driver.Present }

func (j *Judge) request(r *review, n callflow.Placement) {
	s := n.Step
	r.mandatory(s.Message)
	switch {
	case s.Method == sip.Register:
		r.register(n.Procedure.Registration, j.Driver.Dial)
	case s.Method == sip.Subscribe:
		r.subscribe(n.UE, s)
	case s.Method == sip.Cancel && n.Procedure != nil && n.Procedure.Registration != nil:
		r.advise("9.1", "a CANCEL only for an INVITE", "a CANCEL for a REGISTER")
	case n.Procedure == nil || n.Procedure.Call == nil:
	case n.Begins:
		j.invite(r, n.Procedure.Call)
		r.dialled(j.Settings, n.Procedure.Call)
		r.earlierAML(n.Procedure.Call)
	default:
		j.later(r, n.Procedure.Call, s)
	}
	if aboutEmergency(n.Procedure) {
		r.anyRequest(s)
	}
}

func aboutEmergency(p *callflow.Procedure) bool {
	return p != nil && (p.Call != nil && concernsEmergency(p.Call) || p.Registration != nil && p.Registration.Emergency)
}

// file adds findings to their procedure, with any waiver, and returns them.
func (j *Judge) file(p *callflow.Procedure, findings []verdict.Finding) (weighed []verdict.Finding) {
	for _, f := range findings {
		if f = Weigh(j.Settings, f); j.excuses(p, f) {
			p.Excused = p.Excused || f.Fails()
			continue
		}
		weighed = append(weighed, f)
		if len(p.Findings) < maxFindings || !slices.ContainsFunc(p.Findings, func(g verdict.Finding) bool { return g.Check == f.Check }) {
			p.Findings = append(p.Findings, f)
		}
	}
	return weighed
}

// Explain says why a registration was not granted.
func (j *Judge) Explain(reg *callflow.Registration) string { return reg.Diagnose(j.incidents) }

// Weigh applies the lab's standards and waivers to a finding.
func Weigh(settings *config.Settings, f verdict.Finding) verdict.Finding {
	if f.Level == verdict.Warning && f.Doubt == "" && slices.ContainsFunc(all, func(c *Check) bool {
		return c.ID == f.Check && slices.Contains(settings.Standards, c.Standard)
	}) {
		f.Level = verdict.Failure
	}
	if f.Level != verdict.Info {
		f.Waived = settings.Waiver(f.Check)
	}
	return f
}

func waived(settings *config.Settings, c *Check) bool { return settings.Waiver(c.ID) != "" }
