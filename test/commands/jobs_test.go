package commands

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/test/internal/e2e"
)

func outline(r *report.Report) (lines []string) {
	for _, c := range r.Cases {
		lines = append(lines, fmt.Sprint(c.ID, c.Round, c.Verdict, c.Purpose, c.Skip, c.Capture, len(c.Events) > 0, e2e.Checks(c, verdict.Failure, verdict.Warning)))
	}
	return append(lines, fmt.Sprint(r.Verdict, r.Device, r.Coverage, r.Warnings))
}

func TestJobsGiveTheReportOfOneJob(t *testing.T) {
	t.Parallel()
	const lab = "ue: {capabilities: [], reattempt: ims, driver: {variants: [cs-fallback]}}"
	var outlines [][]string
	for _, jobs := range []string{"1", "3"} {
		r := e2e.Cases(t, lab, "--jobs", jobs, "--repeat", "2", "--shard", "1/1",
			"--case", "retry.486", "--case", "ecall.manual", "--case", "call.registered", "--case", "urn.wlan-only").Report(t)
		for _, v := range []verdict.Verdict{verdict.Pass, verdict.Fail, verdict.Skipped} {
			if !slices.ContainsFunc(r.Cases, func(c report.Result) bool { return c.Verdict == v }) {
				t.Errorf("with %s jobs no case is %s", jobs, v)
			}
		}
		outlines = append(outlines, outline(r))
	}
	if diff := cmp.Diff(outlines[0], outlines[1]); diff != "" {
		t.Errorf("(-one job +three):\n%s", diff)
	}
}

func TestJobsAreRefusedWhereTheyWouldShareSomething(t *testing.T) {
	t.Parallel()
	for lab, want := range map[string]string{
		"{shielded: true, ue: {driver: {type: manual}}}":                 "a real device",
		`network: {pcscf: ["127.0.0.1:25060"]}`:                          "network.pcscf",
		"network: {media_ports: 20000-20099}":                            "network.media_ports",
		`network: {pcrf: {address: "127.0.0.1:23868", realm: epc.test}}`: "network.pcrf",
		`rig: {command: ["true"]}`:                                       "rig.command",
	} {
		result := e2e.Cases(t, lab, "--jobs", "2", "--case", "call.registered")
		if _, err := os.Stat(filepath.Join(result.Dir, "out")); result.Exit != 2 || !strings.Contains(result.Output, want) || err == nil {
			t.Errorf("%s: exit %d, want 2, no folder and %q:\n%s", lab, result.Exit, want, result.Output)
		}
	}
}

// The proof's binary has no race detector. This one has it, if the test does. It is slow
// then, so a stall may leave a case inconclusive.
func TestTheCatalogueRunsWithoutARace(t *testing.T) {
	if !e2e.Race() {
		t.Skip("without the race detector, the proof makes this run and demands more of it")
	}
	result := e2e.Cases(t, "", "--jobs", "4")
	if r := result.Report(t); strings.Contains(result.Output, "DATA RACE") || r.Verdict == verdict.Fail || r.Verdict == verdict.Error {
		t.Errorf("%s:\n%s", r.Verdict, result.Output)
	}
}

func TestAJobRefusesALabThatHasChanged(t *testing.T) {
	t.Parallel()
	cmd := e2e.Command(t, t.TempDir(), "job")
	orders, err := cmd.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	job := e2e.Start(t, cmd)
	fmt.Fprintln(orders, `{"Case": "call.registered", "Lab": "the fingerprint of another"}`)
	job.Await(`"verdict":"error".*"reason":"the lab's files have changed since the run began: run it again"`)
}
