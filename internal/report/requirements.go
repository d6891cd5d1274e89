package report

import (
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/judge/check"
	"github.com/imssim/imssim/internal/judge/ledger"
	"github.com/imssim/imssim/internal/verdict"
)

// standing is what a run shows of one requirement.
type standing int

const (
	met standing = iota
	broken
	warned
	notTested
	standings // how many there are
)

// assessor sets requirements against the cases of a run.
type assessor struct {
	cases  []Result
	checks []verdict.CheckID
}

// assess also returns the check or case that broke the requirement.
func (a assessor) assess(req ledger.Requirement) (s standing, by string) {
	isCheck := func(id string) bool { return slices.Contains(a.checks, verdict.CheckID(id)) }
	judges := func(id verdict.CheckID) bool { return slices.Contains(req.JudgedBy, string(id)) }
	namesCheck := slices.ContainsFunc(req.JudgedBy, isCheck)
	namesCase := slices.ContainsFunc(req.JudgedBy, func(id string) bool { return !isCheck(id) })
	s, situation := notTested, situationOf(req.Clause)
	for _, c := range a.cases {
		if !situation.onAccessOf(c) {
			continue
		}
		named := slices.Contains(req.JudgedBy, c.ID)
		for _, f := range c.Findings {
			// A fault may hide the situation, and is then taken to bear on the clause.
			bears := judges(f.Check) && (named || situation.arose(c) || !c.exercised(f.Check))
			// Where only cases judge it, the checks of a case's own group speak for that case.
			own := named && !namesCheck && groupOf(c.ID) == groupOf(string(f.Check))
			switch {
			case bears && f.Level == verdict.Failure: // waived or not
				return broken, string(f.Check)
			case (bears || own) && f.Level == verdict.Warning:
				s = warned
			case own && f.Level == verdict.Failure && c.Purpose == verdict.Fail:
				return broken, c.ID
			}
		}
		// Where the ledger names a case, only that brings the requirement's occasion about.
		exercised := !namesCase && situation.arose(c) && slices.ContainsFunc(c.Exercised, judges)
		// An id may be both a check's and a case's. Beside another case it means the check.
		occasion := named && (!namesCase || !isCheck(c.ID))
		if s == notTested && (exercised || occasion && c.upholdsPurpose()) {
			s = met
		}
	}
	return s, ""
}

func groupOf(id string) string {
	group, _, _ := strings.Cut(id, ".")
	return group
}

// upholdsPurpose is false for a pass that rests on a waiver.
func (c Result) upholdsPurpose() bool {
	return (c.Purpose == verdict.Pass || c.Verdict == verdict.Pass) && c.countFindings(waived) == 0
}

// requirements is the ledger as a run leaves it.
type requirements struct {
	Total    [standings]int
	Beyond   int // of those not tested, how many imssim cannot judge
	Clauses  []clauseCount
	Breaches []breach
}

type clauseCount struct {
	Clause string
	Counts [standings]int
}

// breach is the requirements that one failed check or case judges.
type breach struct {
	By           string
	Requirements []ledger.Requirement
}

// requirements is nil but for a run, since only a case records what it exercised.
func (r *Report) requirements(rows func() []ledger.Requirement) *requirements {
	if r.Command != Run {
		return nil
	}
	table, a := &requirements{}, assessor{r.Cases, check.IDs()}
	for _, req := range rows() {
		s, by := a.assess(req)
		table.add(req, s)
		if s == broken {
			i := slices.IndexFunc(table.Breaches, func(b breach) bool { return b.By == by })
			if i < 0 {
				i, table.Breaches = len(table.Breaches), append(table.Breaches, breach{By: by})
			}
			table.Breaches[i].Requirements = append(table.Breaches[i].Requirements, req)
		}
	}
	return table
}

func (t *requirements) add(req ledger.Requirement, s standing) {
	heading := headingOf(req.Clause)
	i := slices.IndexFunc(t.Clauses, func(c clauseCount) bool { return c.Clause == heading })
	if i < 0 {
		i, t.Clauses = len(t.Clauses), append(t.Clauses, clauseCount{Clause: heading})
	}
	t.Clauses[i].Counts[s]++
	t.Total[s]++
	if len(req.JudgedBy) == 0 {
		t.Beyond++
	}
}

// headingOf is the first clause that is named and, in an RFC, only its section.
func headingOf(clause ledger.Clause) string {
	heading, _, _ := strings.Cut(string(clause), ",")
	if strings.HasPrefix(heading, "RFC ") {
		heading, _, _ = strings.Cut(heading, ".")
	}
	return heading
}
