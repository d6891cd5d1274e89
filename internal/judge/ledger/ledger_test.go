package ledger_test

import (
	"cmp"
	"regexp"
	"slices"
	"testing"

	"github.com/imssim/imssim/internal/assert"
	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/check"
	"github.com/imssim/imssim/internal/judge/ledger"
	"github.com/imssim/imssim/internal/run"
	"github.com/imssim/imssim/internal/verdict"
	_ "github.com/imssim/imssim/suites"
)

var excuse = regexp.MustCompile(`(?i)not (done|built|written|implemented)|not yet|to ?do\b`)

func TestEachRowHasAJudgeOrAReason(t *testing.T) {
	for _, r := range ledger.All() {
		switch {
		case r.Clause == "" || r.Text == "" || !slices.Contains([]ledger.Level{ledger.Shall, ledger.Should, ledger.May}, r.Level):
			t.Errorf("a row lacks its clause, its text or a level: %+v", r)
		case (len(r.JudgedBy) == 0) == (r.WhyNot == ""):
			t.Errorf("%s needs either judged_by or why_not: %s", r.Clause, r.Text)
		case excuse.MatchString(r.WhyNot):
			t.Errorf("%s: %q is no reason", r.Clause, r.WhyNot)
		}
	}
}

func TestEachJudgeExists(t *testing.T) {
	settings, err := config.Load("", config.Inspect)
	assert.NoError(t, err)
	cases, err := run.Catalogue(settings)
	assert.NoError(t, err)
	for _, r := range ledger.All() {
		for _, id := range r.JudgedBy {
			if !slices.Contains(check.IDs(), verdict.CheckID(id)) && !slices.ContainsFunc(cases, func(c run.Case) bool { return c.ID == id }) {
				t.Errorf("%s names %s, which is no case and no check: %s", r.Clause, id, r.Text)
			}
		}
	}
}

func TestEachCheckIsAskedFor(t *testing.T) {
	for _, c := range check.All() {
		if c.Level != verdict.Info && c != check.Assertion && len(ledger.JudgedBy(string(c.ID))) == 0 {
			t.Errorf("no row of the ledger asks for the check %s (%s)", c.ID, c.Clause)
		}
	}
}

func TestClausesSortAsInTheirDocument(t *testing.T) {
	want := []ledger.Clause{"TS 24.229 5.1.6.2", "TS 24.229 5.1.6.2A", "TS 24.229 5.1.6.10", "TS 24.229 L.2.2.6.1", "IR.92 5.2.1", "RFC 3261 8.1", "RFC 3261 17.1"}
	got := slices.Clone(want)
	slices.Reverse(got)
	slices.SortFunc(got, func(a, b ledger.Clause) int { return cmp.Compare(a.Order(), b.Order()) })
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
