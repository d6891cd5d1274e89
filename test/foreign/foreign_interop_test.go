//go:build interop

package foreign

import (
	"encoding/json"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/test/internal/e2e"
)

func TestMain(m *testing.M) { e2e.Main(m) }

// atOnce is above the number of cores, since a run mostly waits.
const atOnce = 6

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
	slots := make(chan struct{}, atOnce)
	for _, tr := range traits(t) {
		for _, id := range tr.Cases {
			slots <- struct{}{}
			runs.Go(func() {
				defer func() { <-slots }()
				t.Run(tr.Name+"/"+id, func(t *testing.T) { tr.try(t, id) })
			})
		}
	}
	runs.Wait()
}

func traits(t *testing.T) (table []trait) {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("python3 is not installed")
	}
	listing := e2e.Start(t, exec.Command("python3", "ue/main.py")).Wait()
	if err := json.Unmarshal([]byte(listing.Output), &table); err != nil || len(table) == 0 {
		t.Fatalf("no table of traits: %v\n%s", err, listing.Output)
	}
	return table
}

func (tr trait) try(t *testing.T, id string) {
	ue := startUE(t, tr.Name)
	url := ue.Await(`(http://\S+)\s`)[1]
	run := e2e.Cases(t, strings.Replace(string(tr.Lab), "{url}", url, 1), "--case", id)
	result := run.Report(t).Cases[0]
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

func startUE(t *testing.T, name string) *e2e.Process {
	cmd := exec.Command("python3", "ue/main.py", name)
	if _, err := cmd.StdinPipe(); err != nil { // the UE lives while that is open
		t.Fatal(err)
	}
	return e2e.Start(t, cmd)
}
