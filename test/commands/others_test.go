package commands

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/imssim/imssim/test/internal/e2e"
)

func listed(t *testing.T, args ...string) (ids []string) {
	t.Helper()
	var cases []struct{ ID, Title, Clause string }
	result := e2e.Run(t, t.TempDir(), append([]string{"list", "--json"}, args...)...)
	if err := json.Unmarshal([]byte(result.Output), &cases); err != nil {
		t.Fatalf("%v:\n%s", err, result.Output)
	}
	for _, c := range cases {
		if c.Title == "" || c.Clause == "" {
			t.Errorf("%s lacks a title or a clause", c.ID)
		}
		ids = append(ids, c.ID)
	}
	return ids
}

// Ids are permanent. A line may be added to the file, and never taken away.
func TestReleasedIDsRemain(t *testing.T) {
	t.Parallel()
	now := slices.Concat(listed(t), listed(t, "--checks"))
	released, err := os.ReadFile("testdata/released-ids.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, id := range strings.Fields(string(released)) {
		if !slices.Contains(now, id) {
			t.Errorf("the id %s is gone", id)
		}
	}
}

func TestLabels(t *testing.T) {
	t.Parallel()
	for expression, tt := range map[string]struct{ has, lacks string }{
		"callback || security":            {"security.aka", "call.registered"},
		"clause:TS24.229-5.1.6.8":         {"redirect.contact-urn", "register.423"},
		"clause:TS24.229-R.2.2.6.1":       {"redirect.wlan", "retry.486"},
		"clause:RFC3261":                  {"timer.retransmission", "call.audio"},
		"access:5gs":                      {"location.nr", "location.lte"},
		"access:wlan-epc && !access:gprs": {"redirect.wlan", "call.registered"},
	} {
		if ids := listed(t, "--label", expression); !slices.Contains(ids, tt.has) || slices.Contains(ids, tt.lacks) {
			t.Errorf("%s picks %v; want %s and not %s", expression, ids, tt.has, tt.lacks)
		}
	}
	expect(t, e2e.Run(t, t.TempDir(), "run", "--label", "retry &&"), 2, "label expression")
	expect(t, e2e.Run(t, t.TempDir(), "run", "--label", "rerty"), 2, "no case")
}

func TestURN(t *testing.T) {
	t.Parallel()
	dir := e2e.Lab(t, "country: jp\nue: {numbers: {usim: {119: [Ambulance, fire]}}, dial: {emergency: 119}}")
	var answer struct {
		Emergency bool
		URNs      []string
	}
	result := e2e.Run(t, dir, "urn", "-c", "lab.yaml", "--json", "119")
	if err := json.Unmarshal([]byte(result.Output), &answer); err != nil || !answer.Emergency ||
		!slices.Equal(answer.URNs, []string{"urn:service:sos.ambulance", "urn:service:sos.fire"}) {
		t.Errorf("%v:\n%s", err, result.Output)
	}
	expect(t, e2e.Run(t, dir, "urn", "5550199"), 0, "not an emergency number")
	expect(t, e2e.Run(t, dir, "urn", "-c", "lab.yaml"), 0, "11 F9 FF")
}

func TestAProfileCanBePrintedAndUsed(t *testing.T) {
	t.Parallel()
	dir := e2e.Lab(t, "country: ./mine.yaml")
	own := strings.ReplaceAll(e2e.Run(t, dir, "country", "no").Output, "113", "114")
	if err := os.WriteFile(filepath.Join(dir, "mine.yaml"), []byte(own), 0o644); err != nil {
		t.Fatal(err)
	}
	expect(t, e2e.Run(t, dir, "run", "-c", "lab.yaml", "--case", "urn.number-114"), 0)
}

func TestInitWritesALabThatRuns(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	expect(t, e2e.Run(t, dir, "init", "--country", "gb"), 0, "lab.yaml")
	expect(t, e2e.Run(t, dir, "init"), 2, "exists already")
	expect(t, e2e.Run(t, dir, "doctor", "-c", "lab.yaml"), 0, "reference UE")
	expect(t, e2e.Run(t, dir, "run", "-c", "lab.yaml", "--case", "call.registered"), 0)
	expect(t, e2e.Run(t, dir, "completion", "bash"), 0, "complete")
	expect(t, e2e.Run(t, dir, "__complete", "run", "--case", ""), 0, "retry.486")
	expect(t, e2e.Run(t, dir, "version"), 0, "imssim ")
	expect(t, e2e.Run(t, dir, "nonsense"), 2, "unknown command")
}

func dial(t *testing.T, pcscf, lab string) e2e.Result {
	t.Helper()
	dir := e2e.Lab(t, fmt.Sprintf("patience: {respond: 20s}\n"+lab, pcscf))
	return e2e.Run(t, dir, "ue", "-c", "lab.yaml", "--dial", "112", "--hold", "10ms")
}

func TestDoctorExplainsTheFirstRegister(t *testing.T) {
	t.Parallel()
	const lab = `network: {pcscf: [%q], security: aka}` + "\n" + `subscribers: [{imsi: "%s", k: %s, opc: 000102030405060708090a0b0c0d0e0f}]`
	const imsi, k = "001010000000001", "000102030405060708090a0b0c0d0e0f"
	for name, tt := range map[string]struct {
		imsi, k string
		exit    int
		says    string
	}{
		"sound":      {imsi, k, 0, "registered"},
		"stranger":   {"001010000000002", k, 1, "missing from the lab file"},
		"wrong keys": {imsi, strings.Repeat("f", 32), 1, "MAC false"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			doctor := e2e.Start(t, e2e.Command(t, e2e.Lab(t, fmt.Sprintf(lab, "127.0.0.1:0", imsi, k)), "doctor", "-c", "lab.yaml", "--wait"))
			pcscf := doctor.Await(`waiting .* at \[(\S+)\]`)[1]
			e2e.Start(t, e2e.Command(t, e2e.Lab(t, fmt.Sprintf(lab, pcscf, tt.imsi, tt.k)), "ue", "-c", "lab.yaml", "--dial", "112"))
			expect(t, doctor.Wait(), tt.exit, tt.says, "00499901-123456-0")
		})
	}
}

func TestServeFiresBehavioursAndCounts(t *testing.T) {
	t.Parallel()
	dir := e2e.Lab(t, `
network: {pcscf: ["127.0.0.1:0"], http: "127.0.0.1:0"}
behaviours:
  - when: {method: INVITE, uri: "urn:service:sos"}
    times: 1
    do: {respond: 380, contact: "urn:service:sos.police"}`)
	serve := e2e.Start(t, e2e.Command(t, dir, "serve", "-c", "lab.yaml", "--out", "out"))
	ready := serve.Await(`P-CSCF (\S+), (http://\S+)`)

	expect(t, dial(t, ready[1], "network: {pcscf: [%q]}\n"+defective("ignores-380-contact")), 0, "answered")
	serve.Await("redirect.target")
	res, err := http.Get(ready[2] + "/metrics")
	if err != nil {
		t.Fatal(err)
	}
	defer res.Body.Close()
	if metrics, _ := io.ReadAll(res.Body); !strings.Contains(string(metrics), `check="redirect.target"`) {
		t.Errorf("the metrics lack the finding:\n%s", metrics)
	}
	result := serve.Signal(os.Interrupt)
	if written := result.Report(t); result.Exit != 0 || written.Verdict != "fail" || !written.Device.Reference {
		t.Errorf("exit %d, verdict %s, device %+v", result.Exit, written.Verdict, written.Device)
	}
}

// Another phone registers first, and keeps calling, while the UE under test does nothing.
func TestASecondPhoneIsIgnored(t *testing.T) {
	other := `printf 'network: {pcscf: ["%s"]}\nsubscribers: [{imsi: "001019999999999"}]' "$IMSSIM_PCSCF" >other.yaml; ` +
		`[ "$1" != dial ] || ` + e2e.Binary() + ` ue -c other.yaml --dial 112 --hold 10ms`
	lab := strings.Replace(script(other), "{", `{subscribers: [{imsi: "001010000000001"}], `, 1)
	expect(t, e2e.Cases(t, lab, "--case", "call.registered"), 3, "001019999999999", "ignored")
	expect(t, e2e.Cases(t, strings.Replace(lab, "001010000000001", "001019999999999", 1), "--case", "call.registered"), 0)

	listed := e2e.Cases(t, strings.Replace(lab, `"001010000000001"}`, `"001010000000001"}, {imsi: "001019999999999"}`, 1), "--case", "call.registered")
	if expect(t, listed, 3, "a subscriber of the lab file"); strings.Contains(listed.Output, "001019999999999") {
		t.Errorf("another subscriber is named:\n%s", listed.Output)
	}
}

// A lab's own case, built as its own module would build it, with matchers that are not ours.
func TestOwnCases(t *testing.T) {
	t.Parallel()
	cmd := exec.CommandContext(t.Context(), "go", "test", "-count=1", "./testdata/own")
	dir := t.TempDir()
	cmd.Env = append(os.Environ(), "IMSSIM_OUT="+filepath.Join(dir, "out"))
	result := e2e.Start(t, cmd).Wait()
	result.Dir = dir

	var got []string
	for _, c := range result.Report(t).Cases {
		got = append(got, fmt.Sprint(c.ID, " ", c.Verdict, " ", e2e.Checks(c, "fail")))
	}
	want := []string{
		"own.assertion fail [case.assertion]", "own.negated fail [case.assertion]", "own.panic error []", "own.misuse error []",
		"own.never-fired inconclusive []", "own.empty inconclusive []", "own.skip skipped []", "own.failover pass []",
	}
	if !slices.Equal(got, want) || result.Exit == 0 {
		t.Errorf("got %q and exit %d, want %q and a failed test:\n%s", got, result.Exit, want, result.Output)
	}
}
