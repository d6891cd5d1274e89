// Package commands tests the command line: exit codes, flags, files and messages.
package commands

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/test/internal/e2e"
)

func TestMain(m *testing.M) {
	e2e.Overlap(4)
	e2e.Main(m)
}

func expect(t *testing.T, r e2e.Result, exit int, phrases ...string) {
	t.Helper()
	if r.Exit != exit {
		t.Errorf("exit %d, want %d:\n%s", r.Exit, exit, r.Output)
	}
	for _, phrase := range phrases {
		if !strings.Contains(r.Output, phrase) {
			t.Errorf("the output lacks %q:\n%s", phrase, r.Output)
		}
	}
}

func defective(name string) string { return "ue: {driver: {defects: [" + name + "]}}" }

// script is a lab whose exec driver is a shell script, with the verb as $1.
func script(body string) string {
	command, _ := json.Marshal([]string{"sh", "-c", body, "driver"})
	return fmt.Sprintf(`{network: {pcscf: ["127.0.0.1:0"]}, patience: {respond: 100ms, quiet: 50ms}, ue: {driver: {type: exec, command: %s}}}`, command)
}

func TestExitCodes(t *testing.T) {
	t.Parallel()
	for _, tt := range []struct {
		name, lab, id string
		exit          int
		says          []string
	}{
		{"pass", "", "call.registered", 0, []string{"1 of 1", "PASS", "reference UE"}},
		{"fail", defective("stale-to"), "call.registered", 1, []string{"invite.to", "TS 24.229 5.1.6.8.2", "To is tel:112", "P-CSCF", "INVITE urn:service:sos"}},
		{"the typo is named", defective("services-typo"), "call.registered", 1, []string{"is a typo"}},
		{"a warning passes", defective("few-hops"), "call.registered", 0, []string{"sip.recommended"}},
		{"a silent UE", script("true"), "call.registered", 3, []string{"INCONCLUSIVE", "no SIP at all"}},
		{"all skipped", script(`[ "$1" != prepare ] || exit 3`), "call.anonymous", 3, []string{"SKIPPED", `cannot prepare {"sim":false}`}},
		{"a broken driver", script(`[ "$1" != dial ] || { echo no modem; exit 1; }`), "call.registered", 2, []string{"ERROR", "no modem"}},
		{"a wrong lab file", "netvork: {}", "call.registered", 2, []string{"lab.yaml:1:1", "network"}},
		{"an unknown defect", defective("no-akc"), "call.registered", 2, []string{`"no-ack"`}},
		{"an unknown waiver", "waive: [{check: invite.too, reason: x}]", "call.registered", 2, []string{"invite.to"}},
		{"an unknown case", "", "call.registerd", 2, []string{"the nearest is call.registered"}},
		{"unshielded", "ue: {driver: {type: manual}}\nnetwork: {pcscf: ['127.0.0.1:0']}", "call.registered", 2, []string{"shielded: true"}},
	} {
		t.Run(tt.name, func(t *testing.T) {
			t.Parallel()
			expect(t, e2e.Cases(t, tt.lab, "--case", tt.id), tt.exit, tt.says...)
		})
	}
}

func TestAPortInUseIsNamed(t *testing.T) {
	t.Parallel()
	taken, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	lab := fmt.Sprintf("network: {pcscf: [%q]}", taken.LocalAddr())
	result := e2e.Cases(t, lab)
	expect(t, result, 2, taken.LocalAddr().String()+" is already in use")
	if _, err := os.Stat(filepath.Join(result.Dir, "out")); err == nil {
		t.Error("a run that never began left a folder")
	}
	expect(t, e2e.Run(t, result.Dir, "doctor", "-c", "lab.yaml"), 1, "PROBLEM", "already in use")
}

func TestResultsAreWrittenAndNeverOverwritten(t *testing.T) {
	t.Parallel()
	result := e2e.Cases(t, defective("no-route"), "--case", "call.anonymous", "--case", "urn.wlan-empty")
	for _, c := range result.Report(t).Cases {
		if _, err := os.Stat(filepath.Join(result.Dir, "out", c.Capture)); err != nil || c.Capture == "" {
			t.Errorf("%s has no capture: %v", c.ID, err)
		}
	}
	var junit struct {
		Cases []struct {
			Failure *struct{} `xml:"failure"`
		} `xml:"testsuite>testcase"`
	}
	text, _ := os.ReadFile(filepath.Join(result.Dir, "out", "junit.xml"))
	if err := xml.Unmarshal(text, &junit); err != nil || len(junit.Cases) != 2 || junit.Cases[0].Failure == nil || junit.Cases[1].Failure != nil {
		t.Errorf("junit.xml should have a failure and a pass (%v):\n%s", err, text)
	}
	expect(t, e2e.Run(t, result.Dir, "run", "--case", "call.anonymous", "--out", "out"), 2)
	if got := result.Report(t).Verdict; got != verdict.Fail {
		t.Errorf("the earlier result became %s", got)
	}
}

func TestNoSecretIsShown(t *testing.T) {
	t.Parallel()
	const k, password = "465b5ce8b199b49faa5f0a2ee238a6bc", "open-sesame"
	lab := fmt.Sprintf(`{network: {security: aka}, subscribers: [{imsi: "001010000000001", k: %s, opc: %[1]s, password: %s}]}`, k, password)
	result := e2e.Cases(t, lab, "--case", "security.aka", "--case", "security.resync")
	expect(t, result, 0)
	texts := map[string]string{"the console": result.Output}
	_ = filepath.WalkDir(filepath.Join(result.Dir, "out"), func(path string, _ os.DirEntry, _ error) error {
		content, _ := os.ReadFile(path)
		texts[path] = string(content)
		return nil
	})
	for name, text := range texts {
		if strings.Contains(strings.ToLower(text), k) || strings.Contains(text, password) {
			t.Errorf("%s shows a secret", name)
		}
	}
}

func TestAWaiverShowsItsReasonAndHidesNothingElse(t *testing.T) {
	t.Parallel()
	const waiver = "waive: [{check: invite.to, reason: accepted by the operator}]\n"
	expect(t, e2e.Cases(t, waiver+defective("stale-to"), "--case", "call.registered"), 0, "accepted by the operator")
	expect(t, e2e.Cases(t, waiver+defective("stale-to, no-route"), "--case", "call.registered"), 1, "invite.route")
	// With the reaction itself waived, nothing is left that could pass.
	lab := "patience: {respond: 500ms}\nwaive: [{check: retry.reattempt, reason: x}]\n" + defective("gives-up")
	expect(t, e2e.Cases(t, lab, "--case", "retry.486"), 3)
}

func TestRepeat(t *testing.T) {
	t.Parallel()
	result := e2e.Cases(t, "", "--case", "call.registered", "--case", "retry.486", "--repeat", "3")
	expect(t, result, 0, "6 of 6")
	if last := result.Report(t).Cases[5]; last.Round != 3 {
		t.Errorf("the last case is of round %d", last.Round)
	}
}

func TestBaseline(t *testing.T) {
	t.Parallel()
	before := filepath.Join(e2e.Cases(t, defective("stale-to"), "--case", "call.registered").Dir, "out", "report.json")
	again := func(defects string) e2e.Result {
		return e2e.Cases(t, defective(defects), "--case", "call.registered", "--baseline", before)
	}
	expect(t, again("stale-to"), 0, "nchanged")
	expect(t, again(""), 0, "ixed")
	worse := again("stale-to, no-route")
	expect(t, worse, 1, "invite.route")
	expect(t, e2e.Run(t, worse.Dir, "report", "compare", before, "out"), 1, "invite.route")
}

func TestShardsMergeOnlyWhenAllAreThere(t *testing.T) {
	t.Parallel()
	var shards []string
	for _, shard := range []string{"1/3", "2/3", "3/3"} {
		shards = append(shards, filepath.Join(e2e.Cases(t, "", "--case", "retry.???", "--shard", shard).Dir, "out"))
	}
	merge := []string{"report", "merge", "--out", "out"}
	expect(t, e2e.Run(t, t.TempDir(), append(merge, shards[0], shards[2])...), 2, "2/3")
	other := filepath.Join(e2e.Cases(t, "", "--case", "call.registered", "--shard", "2/3").Dir, "out")
	expect(t, e2e.Run(t, t.TempDir(), append(merge, shards[0], other, shards[2])...), 2, "different selections")
	merged := e2e.Run(t, t.TempDir(), append(merge, shards...)...)
	expect(t, merged, 0)
	if got, want := len(merged.Report(t).Cases), len(listed(t, "--case", "retry.???")); got != want {
		t.Errorf("the merged report has %d cases, want %d", got, want)
	}
}

func TestAnInterruptedRunReportsAndResumes(t *testing.T) {
	t.Parallel()
	for _, signal := range []os.Signal{os.Interrupt, os.Kill} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			dir := e2e.Lab(t, "ue: {timers: {registration: 4s}}")
			args := []string{"run", "-c", "lab.yaml", "--out", "out"}
			run := e2e.Start(t, e2e.Command(t, dir, append(args, "--case", "call.registered", "--case", "register.refresh-in-call", "--case", "retry.486")...))
			run.Await("1 of 3")
			if result := run.Signal(signal); signal == os.Interrupt {
				expect(t, result, 3)
				if cases := result.Report(t).Cases; len(cases) != 1 {
					t.Errorf("the report so far has %d cases, want 1", len(cases))
				}
			}
			expect(t, e2e.Run(t, dir, "run", "--out", "out", "--resume"), 2, "other lab settings")
			args = append(args, "--resume")
			for _, flag := range []string{"--case=retry.486", "--label=retry", "--shard=1/2", "--repeat=2"} {
				expect(t, e2e.Run(t, dir, append(args, flag)...), 2, "another plan")
			}
			expect(t, e2e.Run(t, dir, append(args, "--dry-run")...), 0, "2 cases: 2 would run")
			resumed := e2e.Run(t, dir, append(args, "--repeat=1", "--case=retry.486", "--case=call.registered", "--case=register.refresh-in-call")...)
			expect(t, resumed, 0, "3 of 3")
			if cases := resumed.Report(t).Cases; len(cases) != 3 || len(cases[0].Events) == 0 {
				t.Errorf("the resumed report has %d cases, or has lost the first one's trace", len(cases))
			}
		})
	}
}

func TestARunThatIsGoingIsNotResumed(t *testing.T) {
	t.Parallel()
	resume := e2e.Binary() + ` run -c lab.yaml --out out --resume`
	lab := script(`[ "$1" != dial ] || ! mkdir once || ` + resume)
	expect(t, e2e.Cases(t, lab, "--case", "call.registered"), 2, "is still going")
}

func TestAReportIsOfOneDevice(t *testing.T) {
	t.Parallel()
	// Each dial is made by the reference UE in the file "phone", which "next" then replaces.
	phone := func(imei string) string {
		return `{network: {pcscf: [PCSCF]}, ue: {sim: false, identity: "` + imei + `"}}`
	}
	const first, second = "35999999-000001-0", "35999999-000002-0"
	dir := e2e.Lab(t, `{network: {pcscf: ["127.0.0.1:0"]}, patience: {respond: 20s, quiet: 50ms}, ue: {sim: false, driver: {type: exec, command: [sh, drive.sh]}}}`)
	write := func(name, content string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	write("drive.sh", `[ "$1" = dial ] || exit 0
		sed "s/PCSCF/'$IMSSIM_PCSCF'/" phone >phone.yaml && cp next phone
		exec `+e2e.Binary()+` ue -c phone.yaml --dial 112 --hold 10ms`)
	write("phone", phone(first))
	write("next", phone(second))
	run := []string{"run", "-c", "lab.yaml", "--out", "out", "--case", "call.anonymous", "--repeat", "2"}
	for _, args := range [][]string{run, append(run, "--resume")} {
		result := e2e.Run(t, dir, args...)
		expect(t, result, 2, "the device changed", first, second)
		if r := result.Report(t); len(r.Cases) != 1 || r.Device.IMEI != first || r.Verdict == verdict.Pass {
			t.Errorf("%s after %d cases on %s", r.Verdict, len(r.Cases), r.Device)
		}
	}
	write("phone", phone(first))
	expect(t, e2e.Run(t, dir, append(run, "--resume")...), 0, "2 of 2")
}

func TestAResultThatCannotBeWrittenIsNotOffered(t *testing.T) {
	t.Parallel()
	result := e2e.Cases(t, script("rm -rf out"), "--case", "call.registered")
	if result.Exit != 2 || strings.Count(result.Output, "cannot write") != 1 || strings.Contains(result.Output, "Report:") {
		t.Errorf("exit %d, want 2 with one error and no report:\n%s", result.Exit, result.Output)
	}
}

// What --dry-run says would be dialled must be all that is dialled.
func TestDryRunIsTrueAndCheckAgreesWithRun(t *testing.T) {
	t.Parallel()
	const lab = "ue: {driver: {defects: [stale-to, no-accept, no-disposition, ignores-380-contact, no-path]}}"
	plan := map[string]string{}
	for line := range strings.Lines(e2e.Cases(t, lab, "--dry-run").Output) {
		id, rest, _ := strings.Cut(line, " ")
		plan[id], _, _ = strings.Cut(rest, ";")
	}
	result := e2e.Cases(t, lab)
	for _, c := range result.Report(t).Cases {
		for _, e := range c.Events {
			if number, ok := strings.CutPrefix(e.Text, "dial "); ok && !strings.Contains(plan[c.ID], " "+number) {
				t.Errorf("%s dialled %s, and the dry run said: %s", c.ID, number, plan[c.ID])
			}
		}
		if slices.Contains([]string{"call.registered", "redirect.contact-urn", "location.known", "retry.486"}, c.ID) {
			agrees(t, result.Dir, c)
		}
	}
}

// agrees feeds a case's own capture to check, which must make the same findings.
func agrees(t *testing.T, dir string, c report.Result) {
	t.Helper()
	checked := e2e.Run(t, t.TempDir(), "check", "-c", filepath.Join(dir, "lab.yaml"), "--out", "out", filepath.Join(dir, "out", c.Capture))
	var together report.Result
	for _, part := range checked.Report(t).Cases {
		together.Findings = append(together.Findings, part.Findings...)
	}
	got, want := e2e.Checks(together, verdict.Failure, verdict.Warning), e2e.Checks(c, verdict.Failure, verdict.Warning)
	if !slices.Equal(got, want) || len(want) == 0 {
		t.Errorf("%s: check found %v, and the run %v", c.ID, got, want)
	}
}
