package watch

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/judge/outcome"
	"github.com/imssim/imssim/internal/serve/web"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// This file is the reading half of web.Lab. What it returns shares nothing that still changes.

// Status is the head of the page.
func (w *Watch) Status() web.Status {
	defer w.catchUp().Unlock()
	verdicts := maps.Clone(w.verdicts)
	for _, e := range w.judge.Open {
		verdicts[web.Open.Given(e.Findings)]++
	}
	return web.Status{
		Country: w.settings.Profile.Code, Security: w.settings.Network.Security, PCSCF: w.pcscf,
		Verdicts: verdicts, Cursor: w.findings.last, Warnings: w.warnings(),
	}
}

// UEs lists those that are registered or have a call in progress, by id.
func (w *Watch) UEs() []web.UE {
	defer w.catchUp().Unlock()
	now := time.Now()
	present := maps.Clone(w.registered)
	maps.DeleteFunc(present, func(_ trace.Device, u *callflow.UE) bool { return !isRegistered(u, now) })
	for _, e := range w.judge.Open {
		if e.Call != nil && stateOf(e.Call).Active() {
			present[e.UE.Device] = e.UE
		}
	}
	ues := make([]web.UE, 0, len(present))
	for _, device := range slices.Sorted(maps.Keys(present)) {
		ues = append(ues, describeUE(present[device], now))
	}
	return ues
}

func describeUE(u *callflow.UE, now time.Time) web.UE {
	ue := web.UE{ID: u.Device, IMEI: u.IMEI, UserAgent: u.UserAgent}
	for _, b := range []*callflow.Binding{u.Normal, u.Emergency} {
		if b.InForce(now) {
			ue.Registrations = append(ue.Registrations, web.Registration{
				Emergency: b.Emergency, Identities: distinct(b.Identities), Address: b.Source, PCSCF: b.PCSCF, Expires: b.Granted.Add(b.Lifetime),
			})
		}
	}
	return ue
}

// distinct keeps the first of each. The registered identity is mostly an associated one too.
func distinct(identities []sip.URI) (first []sip.URI) {
	for _, uri := range identities {
		if !slices.Contains(first, uri) {
			first = append(first, uri)
		}
	}
	return first
}

// Procedures lists the latest that match, newest first, and counts all that do.
func (w *Watch) Procedures(f web.Filter) (latest []web.Procedure, total int) {
	defer w.catchUp().Unlock()
	matches := func(kind outcome.Kind, ue trace.Device) bool {
		return (f.Kind == "" || kind == f.Kind) && (f.UE == "" || ue == f.UE)
	}
	for _, e := range slices.Backward(w.judge.Open) {
		if matches(outcome.KindOf(e), e.UE.Device) {
			if total++; total <= f.Limit {
				latest = append(latest, briefOf(w.index.Entry(e)))
			}
		}
	}
	for c := range w.history.all {
		if matches(c.brief.Kind, c.brief.UE) {
			total++
			latest = append(latest, c.brief)
		}
	}
	slices.SortFunc(latest, func(a, b web.Procedure) int { return cmp.Compare(b.First, a.First) })
	return latest[:min(len(latest), f.Limit)], total
}

// Procedure returns one with its evidence.
func (w *Watch) Procedure(id string) (web.Detail, error) {
	defer w.catchUp().Unlock()
	for _, e := range slices.Backward(w.judge.Open) {
		if entry := w.index.Entry(e); entry.ID == id {
			return web.Detail{Procedure: briefOf(entry), Findings: slices.Clone(e.Findings), Events: slices.Clone(entry.Ladder())}, nil
		}
	}
	for c := range w.history.all {
		if c.brief.ID == id {
			return web.Detail{Procedure: c.brief, Findings: c.result.Findings, Events: c.ladder.Events()}, nil
		}
	}
	return web.Detail{}, fmt.Errorf("%w call %.40q: use an id from the list of calls, such as call.1; limits.history bounds how many are kept", web.ErrUnknown, id)
}

// Findings lists the failures and warnings after a cursor, oldest first.
func (w *Watch) Findings(after web.Cursor, limit int) web.Findings {
	defer w.catchUp().Unlock()
	return w.findings.after(after, limit)
}

// briefOf gives a procedure that is still open a verdict only if it has failed already.
func briefOf(e outcome.Entry) web.Procedure {
	brief := web.Procedure{
		ID: e.ID, Kind: outcome.KindOf(e.Procedure), CallID: e.CallID, UE: e.UE.Device, Direction: web.FromUE,
		First: e.First().Seq, Started: e.First().Time, Verdict: web.Open.Given(e.Findings),
	}
	if c := e.Call; c != nil {
		brief.URI, brief.Emergency, brief.State, brief.Status = c.Request.URI, c.Emergency, stateOf(c), c.Status()
		if !c.FromUE() {
			brief.Direction = web.ToUE
		}
	}
	if reg := e.Registration; reg != nil {
		brief.Emergency, brief.Status = reg.Emergency, reg.Latest().Status()
	}
	if m := e.SMS; m != nil {
		brief.Emergency, brief.Status = m.Emergency, m.Latest().Status()
	}
	return brief
}

func stateOf(c *callflow.Call) web.State {
	switch {
	case c.Bye != nil:
		return web.Ended
	case c.Answered():
		return web.Answered
	case c.Cancel != nil && !c.Rejected():
		return web.Cancelled
	case c.Final != nil:
		return web.Rejected
	case c.Progress != nil:
		return web.Ringing
	}
	return web.Trying
}

// Load counts the calls and registrations.
func (w *Watch) Load(now time.Time) Load {
	defer w.catchUp().Unlock()
	var load Load
	for _, e := range w.judge.Open {
		if e.Call != nil && stateOf(e.Call).Active() {
			load.Calls++
		}
	}
	for _, u := range w.registered {
		if u.Normal.InForce(now) {
			load.Normal++
		}
		if u.Emergency.InForce(now) {
			load.Emergency++
		}
	}
	return load
}
