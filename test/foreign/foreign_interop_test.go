//go:build interop

package foreign

import (
	"encoding/json"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/run/trial"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/test/internal/e2e"
	"github.com/imssim/imssim/trace"
)

func TestMain(m *testing.M) { e2e.Main(m) }

// atOnce is above the number of cores, since a run mostly waits.
const atOnce = 12

// trait is a row of the table that ue/main.py prints.
type trait struct {
	Name, Clause string
	Cases        []string
	Verdict      verdict.Verdict
	Check        verdict.CheckID
	Missed       string          // why imssim does not give the verdict yet
	Lab          json.RawMessage // the lab file, since JSON is YAML too
}

func TestInteropForeignUE(t *testing.T) {
	var runs sync.WaitGroup
	slots, ue := make(chan struct{}, atOnce), findUE(t)
	for _, tr := range ue.traits(t) {
		for _, id := range tr.Cases {
			slots <- struct{}{}
			runs.Go(func() {
				defer func() { <-slots }()
				t.Run(tr.Name+"/"+id, func(t *testing.T) { tr.try(t, ue, id) })
			})
		}
	}
	runs.Wait()
}

// program is the command that runs ue/main.py.
type program []string

// findUE spares each of the many starts a version manager's wrapper, the site's packages and a new compilation.
func findUE(t *testing.T) program {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("python3 is not installed")
	}
	python, err := exec.Command("python3", "-c", "import sys; print(sys.executable, end='')").Output()
	if err != nil {
		t.Fatal(err)
	}
	return program{string(python), "-E", "-S", "-X", "pycache_prefix=" + t.TempDir(), "ue/main.py"}
}

func (p program) command(args ...string) *exec.Cmd {
	return exec.Command(p[0], slices.Concat(p[1:], args)...)
}

func (p program) traits(t *testing.T) (table []trait) {
	listing := e2e.Start(t, p.command()).Wait()
	if err := json.Unmarshal([]byte(listing.Output), &table); err != nil || len(table) == 0 {
		t.Fatalf("no table of traits: %v\n%s", err, listing.Output)
	}
	return table
}

// run runs a case, and again with a new UE if imssim saw the machine stall, since it then judges no times.
func (tr trait) run(t *testing.T, p program, id string) (ue *e2e.Process, run e2e.Result, result report.Result) {
	for range 3 {
		ue = p.start(t, tr.Name)
		url := ue.Await(`(http://\S+)\s`)[1]
		lab := e2e.Lab(t, strings.Replace(string(tr.Lab), "{url}", url, 1))
		run = e2e.Run(t, lab, "run", "-c", "lab.yaml", "--out", "out", "--case", id)
		result = run.Report(t).Cases[0]
		if !slices.ContainsFunc(result.Events, func(e trace.Event) bool { return strings.HasPrefix(e.Text, trial.Stalled) }) {
			break
		}
	}
	return ue, run, result
}

func (tr trait) try(t *testing.T, p program, id string) {
	ue, run, result := tr.run(t, p, id)
	failed := e2e.Checks(result, verdict.Failure)
	objected := failed
	if tr.Verdict == verdict.Pass {
		objected = e2e.Checks(result, verdict.Warning)
	}
	right := result.Verdict == tr.Verdict && (tr.Check == "" && tr.Verdict == verdict.Pass || slices.Contains(objected, tr.Check))
	switch {
	case strings.Contains(ue.Output.String(), "Traceback"):
		t.Errorf("the UE itself broke:\n%s", ue.Output)
	case tr.Missed != "" && result.Verdict == tr.Verdict:
		t.Errorf("it now fails %v: name its check, and remove missed=", failed)
	case tr.Missed != "":
		t.Skipf("a known miss of %s: %s", tr.Clause, tr.Missed)
	case !right:
		t.Errorf("got %s %v, and by %s want %s %s\n%s", result.Verdict, failed, tr.Clause, tr.Verdict, tr.Check, run.Output)
	}
}

func (p program) start(t *testing.T, trait string) *e2e.Process {
	cmd := p.command(trait)
	if _, err := cmd.StdinPipe(); err != nil { // the UE lives while that is open
		t.Fatal(err)
	}
	return e2e.Start(t, cmd)
}
