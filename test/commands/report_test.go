package commands

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"github.com/imssim/imssim/internal/assert"
	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/test/internal/e2e"
)

func TestRequireAll(t *testing.T) {
	t.Parallel()
	const lab = "ue: {capabilities: [giba], driver: {type: reference}}\nnetwork: {pcscf: [\"127.0.0.1:0\"]}"
	expect(t, e2e.Cases(t, lab, "--require-all", "--case", "call.registered", "--case", "ecall.manual"), 0, "1 not applicable")
	untested := []string{"--case", "call.registered", "--case", "retry.next-pcscf"}
	expect(t, e2e.Cases(t, lab, untested...), 0, "with 1 of 2 applicable cases not tested")
	expect(t, e2e.Cases(t, lab, append(untested, "--require-all")...), 3)
}

func TestAWaiverForSomeCases(t *testing.T) {
	t.Parallel()
	lab := "waive: [{check: invite.to, cases: [call.reg*], reason: x}, {check: sip.ack, reason: y}]\n" + defective("stale-to")
	expect(t, e2e.Cases(t, lab, "--case", "call.registered", "--case", "call.roaming"), 1,
		"PASS          call.registered", "FAIL          call.roaming", "matched nothing: sip.ack")
}

func TestMeasurementsOnAPassAndOnAFail(t *testing.T) {
	t.Parallel()
	for _, tc := range []struct {
		defect, id, name string
		exit             int
	}{
		{"", "timer.emerg-request", "emerg-request", 0},
		{"hasty-emerg-request", "timer.emerg-request", "emerg-request", 1},
		{"", "retry.486", "next-attempt", 0},
		{"", "location.known", "distance", 0},
	} {
		result := e2e.Cases(t, defective(tc.defect), "--case", tc.id)
		expect(t, result, tc.exit)
		all := result.Report(t).Cases[0].Measurements
		i := slices.IndexFunc(all, func(m verdict.Measurement) bool { return string(m.Name) == tc.name })
		if i < 0 || all[i].Limit == nil {
			t.Fatalf("%s has no %s with a limit: %v", tc.id, tc.name, all)
		}
		if within := (all[i].Value <= *all[i].Limit) == (all[i].Bound == verdict.AtMost); within != (tc.exit == 0) {
			t.Errorf("%s exits %d with %s", tc.id, tc.exit, all[i])
		}
	}
}

// The kind of a skip is read from its reason, so a new wording must not change it.
func TestWhatTheUELacksIsNotApplicable(t *testing.T) {
	t.Parallel()
	result := e2e.Cases(t, "ue: {reattempt: cs}", "--case", "redirect.twice")
	assert.Equal(t, "the skip", result.Report(t).Cases[0].Skip, report.NotApplicable)
}

func TestServeAndCheckMeasureAlike(t *testing.T) {
	t.Parallel()
	dir := e2e.Lab(t, `network: {pcscf: ["127.0.0.1:0"], http: "127.0.0.1:0"}`+"\nbehaviours: [{when: {method: INVITE}, do: {delay: 300ms}}]")
	serve := e2e.Start(t, e2e.Command(t, dir, "serve", "-c", "lab.yaml", "--out", "out"))
	phone := fmt.Sprintf("network: {pcscf: [%q]}", serve.Await(`P-CSCF (\S+),`)[1])
	e2e.Run(t, e2e.Lab(t, phone), "ue", "-c", "lab.yaml", "--dial", "112", "--hold", "100ms")
	setUp := func(result e2e.Result) float64 {
		for _, c := range result.Report(t).Cases {
			if len(c.Measurements) > 0 && c.Measurements[0].Name == "call-setup" {
				return c.Measurements[0].Value
			}
		}
		t.Fatalf("no call-setup was measured:\n%s", result.Output)
		return 0
	}
	served := setUp(serve.Signal(syscall.SIGTERM))
	checked := setUp(e2e.Run(t, t.TempDir(), "check", filepath.Join(dir, "out", "call.1.pcapng"), "--out", "out"))
	if served < 0.3 || math.Abs(served-checked) > 0.002 {
		t.Errorf("a call that was held up for 0.3 s took %v s under serve, and %v s under check", served, checked)
	}
}
