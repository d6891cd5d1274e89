package report

import (
	"fmt"
	"html/template"
	"strings"

	"github.com/imssim/imssim/internal/judge/ledger"
	"github.com/imssim/imssim/internal/printable"
	"github.com/imssim/imssim/internal/verdict"
)

// editions are those of the standards whose clauses the checks cite.
const editions = "3GPP TS 24.229 V16.6.0, TS 23.167 V17.2.0, TS 24.302 V17.4.0, TS 24.341, TS 33.203 V14.1.0 and TS 34.229-1 V14.7.0, " +
	"GSMA IR.92 v13.0, and the RFCs that the findings cite"

// front is what report.html tells the customer, ahead of the list of cases.
type front struct {
	Declared   declared
	Editions   string
	Unselected int // cases of the catalogue
	Gap        string
	Faults     []cause
	Remarks    []cause // the warnings
	Tasks      []task
	Measured   []measured
	Ledger     *requirements
}

func (r *Report) front() front {
	return front{
		Declared: r.declared(), Editions: editions, Gap: r.Coverage.gap(), Tasks: r.tasks(), Measured: r.measured(),
		Unselected: max(r.Catalogue-len(union(nil, r.Planned)), 0),
		Faults:     r.causes(weight(verdict.Failure)), Remarks: r.causes(weight(verdict.Warning)), Ledger: r.requirements(ledger.All),
	}
}

// footer puts the report's number on every printed page. A page's margin takes its
// text only from CSS, so each character goes in as an escape.
func (f front) footer() template.CSS {
	if f.Declared.Report.Number == "" {
		return ""
	}
	var text strings.Builder
	for _, r := range "Test report " + printable.Short(f.Declared.Report.Number, 80) {
		fmt.Fprintf(&text, `\%06x`, r)
	}
	return template.CSS(`@page { @bottom-left { content: "` + text.String() + `"; } }`)
}

// printedLadders is how many failures get a ladder on paper.
const printedLadders = 6

// illustrated picks them: first the example of each fault, then other failures.
func (f front) illustrated(worstFirst []Result) map[caseKey]bool {
	picked := map[caseKey]bool{}
	pick := func(c Result) {
		if len(picked) < printedLadders && c.Verdict == verdict.Fail {
			picked[c.key()] = true
		}
	}
	for _, fault := range f.Faults {
		pick(fault.Case)
	}
	for _, c := range worstFirst {
		pick(c)
	}
	return picked
}
