// Package e2e lets tests run the imssim binary as a user would. Ginkgo runs once
// in a process, so every run is a process of its own.
package e2e

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/run/trial"
	"github.com/imssim/imssim/internal/verdict"
)

var binary string

// Main builds imssim, with the race detector if the test has it, and runs the
// tests. Call it from TestMain.
func Main(m *testing.M) {
	if Race() {
		_ = os.Setenv("GORACE", "atexit_sleep_ms=0") // or each of the many runs ends with a pause of 1 s
		runWith(m, "-race")
	} else {
		runWith(m)
	}
}

// Race reports whether the test has the race detector.
func Race() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// MainWithoutRace is for tests that run the catalogue so often that the race
// detector would be too slow. One test in test/commands runs all of it with the detector.
func MainWithoutRace(m *testing.M) { runWith(m) }

// Overlap lets n parallel tests run at once, however few cores there are, since
// they mostly wait. Call it before Main. A -parallel overrides it.
func Overlap(n int) {
	if err := flag.Set("test.parallel", strconv.Itoa(n)); err != nil {
		panic(err)
	}
}

func runWith(m *testing.M, buildFlags ...string) {
	dir, err := os.MkdirTemp("", "imssim-e2e")
	if err == nil {
		defer os.RemoveAll(dir)
		binary = filepath.Join(dir, "imssim")
		err = build(dir, buildFlags)
	}
	if err != nil {
		panic(err)
	}
	m.Run()
}

func build(dir string, flags []string) error {
	args := append([]string{"build", "-ldflags=-w", "-o", binary}, flags...) // DWARF doubles the time to link
	if output, err := exec.Command("go", append(args, "github.com/imssim/imssim/cmd/imssim")...).CombinedOutput(); err != nil {
		return fmt.Errorf("building imssim: %w\n%s", err, output)
	}
	return os.Chmod(dir, 0o755) // some tests run it as another user
}

// Binary is the path of imssim.
func Binary() string { return binary }

// Output is what a process has printed so far. It is safe for concurrent use.
type Output struct {
	mu      sync.Mutex
	buffer  bytes.Buffer
	changed chan struct{}
}

func (o *Output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	close(o.changed)
	o.changed = make(chan struct{})
	return o.buffer.Write(p)
}

func (o *Output) snapshot() (string, <-chan struct{}) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.buffer.String(), o.changed
}

func (o *Output) String() string {
	text, _ := o.snapshot()
	return text
}

// Command prepares imssim to run in a folder. It is killed when the test ends.
func Command(t testing.TB, dir string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), binary, args...)
	cmd.Dir = dir
	// Most runs are so short that they need not collect garbage at all.
	cmd.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0 halt_on_error=1", "NO_COLOR=1", "GOGC=400")
	return cmd
}

// Result is how imssim ended.
type Result struct {
	Exit   int
	Output string // standard output and error together
	Dir    string // where it ran
}

// Run runs imssim to its end in a folder.
func Run(t testing.TB, dir string, args ...string) Result {
	t.Helper()
	return Start(t, Command(t, dir, args...)).Wait()
}

// Lab writes a lab file into a new folder, as lab.yaml, and returns the folder.
func Lab(t testing.TB, content string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "lab.yaml"), []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return dir
}

// Cases runs "imssim run" with a lab file, and puts the results in out/. It runs
// again if a stall of the machine has cost a case its verdict.
func Cases(t testing.TB, lab string, args ...string) (result Result) {
	t.Helper()
	for range 3 {
		result = Run(t, Lab(t, lab), append([]string{"run", "-c", "lab.yaml", "--out", "out"}, args...)...)
		if !strings.Contains(result.Output, trial.Stalled) {
			break
		}
	}
	return result
}

// Report loads the report in out/.
func (r Result) Report(t testing.TB) *report.Report {
	t.Helper()
	loaded, err := report.Load(filepath.Join(r.Dir, "out"))
	if err != nil {
		t.Fatalf("%v; imssim exited %d and said:\n%s", err, r.Exit, r.Output)
	}
	return loaded
}

// Verdicts reads the cases in out/ without their events, which take much longer to load.
func (r Result) Verdicts(t testing.TB) []report.Result {
	t.Helper()
	var written report.Report
	text, err := os.ReadFile(filepath.Join(r.Dir, "out", "report.json"))
	if err = cmp.Or(err, json.Unmarshal(text, &written)); err != nil || len(written.Cases) == 0 {
		t.Fatalf("no case was reported (%v); imssim exited %d and said:\n%s", err, r.Exit, r.Output)
	}
	return written.Cases
}

// Checks lists the checks that a case broke or warned of, each once and in order of id.
func Checks(c report.Result, levels ...verdict.Level) []verdict.CheckID {
	var ids []verdict.CheckID
	for _, f := range c.Findings {
		if slices.Contains(levels, f.Level) {
			ids = append(ids, f.Check)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func exitCode(err error) (int, error) {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode(), nil
	}
	return 0, err
}
