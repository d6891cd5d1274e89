// Package proof shows that each verdict can be trusted: every case catches a
// defect, passes every legal UE, and gives nothing to a UE that does nothing.
package proof

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/check"
	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/ue"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/test/internal/e2e"
)

func TestMain(m *testing.M) {
	// As in a job, a run has little to do at once, and idle threads would spin on the cores of other runs.
	if err := os.Setenv("GOMAXPROCS", "1"); err != nil {
		panic(err)
	}
	e2e.Overlap(8)
	e2e.MainWithoutRace(m)
}

type row struct {
	id, defect string
	check      verdict.CheckID
	level      verdict.Level
	standard   string // that the lab must list for the check to fail
}

// privileged cases need IPsec. Their rows run with the interop tests.
var privileged = []string{"security.sec-agree", "security.protected-ports", "security.unprotected"}

func matrix(t *testing.T) (rows []row) {
	t.Helper()
	var text []byte
	files, _ := filepath.Glob("testdata/matrix/*.txt") // with none, no case has a row
	for _, file := range files {
		group, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		text = append(text, group...)
	}
	for line := range strings.Lines(string(text)) {
		if f := strings.Fields(line); len(f) == 4 && !strings.HasPrefix(line, "#") {
			r := row{id: f[0], defect: f[1], check: verdict.CheckID(f[2]), level: verdict.Level(f[3])}
			if slices.Contains(config.IR92.Values(), f[3]) {
				r.level, r.standard = verdict.Failure, f[3]
			}
			rows = append(rows, r)
		} else if !strings.HasPrefix(line, "#") {
			t.Fatalf("the matrix has a broken line: %q", line)
		}
	}
	return rows
}

func caseIDs(t *testing.T) (ids []string) {
	t.Helper()
	var cases []struct{ ID string }
	if err := json.Unmarshal([]byte(e2e.Run(t, t.TempDir(), "list", "--json").Output), &cases); err != nil {
		t.Fatal(err)
	}
	for _, c := range cases {
		ids = append(ids, c.ID)
	}
	return ids
}

func TestMatrixIsComplete(t *testing.T) {
	rows := matrix(t)
	for _, id := range caseIDs(t) {
		if !slices.ContainsFunc(rows, func(r row) bool { return r.id == id }) {
			t.Errorf("no defect is caught by the case %s", id)
		}
	}
	for _, c := range check.All() {
		// Only a lab's own case can break Assertion; test/commands has one that does.
		if c.Level != verdict.Info && c != check.Assertion && !slices.ContainsFunc(rows, func(r row) bool { return r.check == c.ID }) {
			t.Errorf("no defect trips the check %s", c.ID)
		}
	}
	for _, defect := range ue.Defects() {
		if defect.Name != "dead" && !slices.ContainsFunc(rows, func(r row) bool { return r.defect == defect.Name }) {
			t.Errorf("no case catches the defect %s", defect.Name)
		}
	}
}

func TestDefectsAreCaught(t *testing.T) {
	t.Parallel()
	catch(t, slices.DeleteFunc(matrix(t), func(r row) bool { return slices.Contains(privileged, r.id) }))
}

func catch(t *testing.T, rows []row) {
	byDefect := map[string][]row{}
	for _, r := range rows {
		byDefect[r.defect] = append(byDefect[r.defect], r)
	}
	for _, defect := range slices.Sorted(maps.Keys(byDefect)) {
		for batch := range slices.Chunk(byDefect[defect], 5) {
			t.Run(defect, func(t *testing.T) {
				t.Parallel()
				args := []string{"--jobs", "1"} // one network for several cases, as a real device has
				for _, r := range batch {
					args = append(args, "--case", r.id)
				}
				result := e2e.Cases(t, fmt.Sprintf("{standards: [%s], ue: {driver: {defects: [%s]}}}", batch[0].standard, defect), args...)
				cases := result.Report(t).Cases
				for _, r := range batch {
					c := cases[slices.IndexFunc(cases, func(c report.Result) bool { return c.ID == r.id })]
					r.verify(t, c)
					recheck(t, result.Dir, c)
				}
				if t.Failed() {
					t.Log(result.Output)
				}
			})
		}
	}
}

func (r row) verify(t *testing.T, c report.Result) {
	t.Helper()
	want := verdict.Fail
	if r.level == verdict.Warning {
		want = verdict.Pass
	}
	all, atLevel := e2e.Checks(c, verdict.Failure, verdict.Warning), e2e.Checks(c, r.level)
	if only := []verdict.CheckID{r.check}; c.Verdict != want || !slices.Equal(all, only) || !slices.Equal(atLevel, only) {
		t.Errorf("%s is %s with %v; want %s with only %s at level %s", c.ID, c.Verdict, all, want, r.check, r.level)
	}
	for _, f := range c.Findings {
		if f.Level != verdict.Info && (f.Clause == "" || f.Expected == "" || f.Observed == "" || f.Time.IsZero() || f.Event == 0) {
			t.Errorf("%s has an incomplete finding: %+v", c.ID, f)
		}
	}
}
