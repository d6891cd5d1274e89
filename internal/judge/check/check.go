// Package check holds every rule about a UE, each beside its clause. A rule is a
// function of the trace and the lab's settings, so the same one serves a case,
// the live server and a capture.
//
// A rule on one message is a method of review. A rule on what must follow in
// time is an Expectation. Either kind reports under the id of a Check.
package check

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/evidence"
	"github.com/imssim/imssim/internal/payload/rtt"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

// Check is one requirement on a UE.
type Check struct {
	ID       verdict.CheckID
	Level    verdict.Level
	Clause   string
	Expected string
	// Standard, if set, is the profile that alone demands it. The check then warns,
	// and fails only where the lab lists that profile under standards.
	Standard config.Standard
}

// Assertion stands for any Gomega matcher that is not one of package lab's.
var Assertion = shall("case.assertion", "the case", "what a lab's own case asserts")

var all []*Check

func define(level verdict.Level, id verdict.CheckID, clause, expected string) *Check {
	c := &Check{ID: id, Level: level, Clause: clause, Expected: expected}
	all = append(all, c)
	return c
}

func shall(id verdict.CheckID, clause, expected string) *Check {
	return define(verdict.Failure, id, clause, expected)
}

func should(id verdict.CheckID, clause, expected string) *Check {
	return define(verdict.Warning, id, clause, expected)
}

func demandedBy(standard config.Standard, id verdict.CheckID, clause, expected string) *Check {
	c := should(id, clause, expected)
	c.Standard = standard
	return c
}

// fact reports something that the reader will want to know, and requires nothing.
func fact(id verdict.CheckID, clause, subject string) *Check {
	return define(verdict.Info, id, clause, subject)
}

// All lists every check by id.
func All() []*Check {
	return slices.SortedFunc(slices.Values(all), func(a, b *Check) int { return cmp.Compare(a.ID, b.ID) })
}

// IDs lists the id of every check.
func IDs() []verdict.CheckID {
	ids := make([]verdict.CheckID, len(all))
	for i, c := range All() {
		ids[i] = c.ID
	}
	return ids
}

// Found is the finding that the check was broken at an event.
func (c *Check) Found(at trace.Event, observed string) verdict.Finding {
	f := verdict.Finding{
		Check: c.ID, Level: c.Level, Clause: c.Clause, Expected: c.Expected, Observed: observed,
		Time: at.Time, Event: at.Seq, Device: at.Device, CallID: at.CallID,
	}
	if p := rtt.In(at); p != nil {
		f.Message = p.Dump()
	} else if at.Message != nil && c.Level != verdict.Info {
		f.Message = string(at.Message.Bytes())
	}
	return f
}

// review collects the findings on one event.
type review struct {
	lacks    evidence.Set // what the UE's trace has not shown so far
	at       trace.Event
	settings *config.Settings
	// served says that imssim was the network, so that the trace lacks nothing and its addresses are the lab's.
	served   bool
	findings []verdict.Finding
}

// flag returns the finding, so that a caller can sharpen it.
func (r *review) flag(c *Check, observed string) *verdict.Finding {
	r.findings = append(r.findings, c.Found(r.at, observed))
	return &r.findings[len(r.findings)-1]
}

// doubt flags what breaks a "shall", but could come from a legal UE too. It says why it only warns.
func (r *review) doubt(c *Check, observed, because string) *verdict.Finding {
	f := r.flag(c, observed)
	*f = doubted(*f, because)
	return f
}

func (r *review) has(c *Check) bool {
	return slices.ContainsFunc(r.findings, func(f verdict.Finding) bool { return f.Check == c.ID })
}

// failed leaves out what the lab has waived, so that a waiver hides no other fault.
func (r *review) failed() bool {
	return slices.ContainsFunc(r.findings, func(f verdict.Finding) bool { return Weigh(r.settings, f).Fails() })
}

func doubted(f verdict.Finding, because string) verdict.Finding {
	f.Level, f.Doubt = verdict.Warning, because
	f.Observed += " (only a warning: " + because + ")"
	return f
}

// clip keeps a UE's text from drowning a finding.
func clip(text string) string {
	const most = 200
	if len(text) > most {
		return fmt.Sprintf("%.*s…", most, text)
	}
	return text
}
