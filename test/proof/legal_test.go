package proof

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/imssim/imssim/internal/glob"
	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/ue"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/test/internal/e2e"
)

// expect runs cases, and holds each against the verdict that want gives for it.
func expect(t *testing.T, lab string, want func(report.Result) verdict.Verdict, args ...string) {
	t.Helper()
	// Several runs share the cores, so more jobs would only cost the time to start them.
	result := e2e.Cases(t, lab, append([]string{"--jobs", "3"}, args...)...)
	for _, c := range result.Verdicts(t) {
		// IPv6 has one loopback address, so the reference UE cannot get another there.
		if c.Verdict == verdict.Skipped && (slices.Contains(privileged, c.ID) || c.ID == "register.new-address" && strings.Contains(lab, "::1")) {
			continue
		}
		broken := e2e.Checks(c, verdict.Failure, verdict.Warning)
		if strings.Contains(lab, "cs-fallback") { // TS 24.229 allows CS where IR.92 wants an anonymous call
			broken = slices.DeleteFunc(broken, func(id verdict.CheckID) bool { return id == "register.anonymous-fallback" })
		}
		if c.Verdict != want(c) || len(broken) > 0 {
			t.Errorf("%s is %s with %v; want %s with no finding. %s", c.ID, c.Verdict, broken, want(c), c.Reason)
		}
	}
	if t.Failed() {
		t.Log(result.Output[strings.LastIndex(result.Output, "\n\n")+1:])
	}
}

func passes(report.Result) verdict.Verdict { return verdict.Pass }

func TestSoundUEPasses(t *testing.T) {
	t.Parallel()
	for name, lab := range map[string]string{
		"generic":         "",
		"JP, digest":      "{country: JP, network: {security: digest}}",
		"GB, AKA, IPv6":   `{country: GB, network: {security: aka, pcscf: ["[::1]:0", "[::1]:0"]}}`,
		"KR, 5GS, no CS":  "{country: KR, ue: {access: 5gs, reattempt: ims}}",
		"CA, WLAN, roams": "{country: CA, ue: {access: wlan-epc, home_plmn: 001-02}}",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			expect(t, lab, passes)
		})
	}
}

// A real device keeps one network for a whole run, so no case may leave anything behind there.
func TestSoundUEPassesOnOneNetwork(t *testing.T) {
	t.Parallel()
	for _, shard := range []string{"1/2", "2/2"} {
		t.Run(shard, func(t *testing.T) {
			t.Parallel()
			expect(t, "", passes, "--jobs", "1", "--shard", shard)
		})
	}
}

// JP refuses the URN of 112, so the case must not take that refusal for the PSAP's.
func TestAPSAPFaultIsReachedWhereTheLabsNumberIsRefused(t *testing.T) {
	t.Parallel()
	expect(t, `{country: JP, ue: {dial: {emergency: "112"}}}`, passes, "--case", "retry.psap*")
}

func TestLegalVariantsPass(t *testing.T) {
	t.Parallel()
	for _, variant := range ue.Variants() {
		var args []string
		switch name := variant.Name; {
		case name == "cs-fallback":
			continue
		case strings.HasPrefix(name, "text-"):
			args = []string{"--case", "text.*"}
		case strings.HasPrefix(name, "sms-"):
			args = []string{"--case", "sms.*"}
		case strings.HasPrefix(name, "shape-"): // no other case sends a location
			args = []string{"--case", "location.known", "--case", "location.anonymous", "--case", "location.on-request", "--case", "*-location", "--case", "call.marked-emergency"}
		}
		t.Run(variant.Name, func(t *testing.T) {
			t.Parallel()
			expect(t, "ue: {driver: {variants: ["+variant.Name+"]}}", passes, args...)
		})
	}
}

// unseen are the cases that assert something of a SIP attempt that a UE on CS never makes.
var unseen = []string{
	"redirect.action", "redirect.contact-urn", "redirect.country-specific", "redirect.generic-urn", "redirect.no-contact",
	"redirect.not-sos", "redirect.path-last", "redirect.registered", "redirect.twice", "redirect.unmapped-urn",
	"register.403", "retry.488-offer", "retry.504-restoration", "retry.keeps-*", "retry.next-pcscf", "text.after-*", "timer.emerg-reg", "timer.emerg-request",
	"redirect.wlan-back", "register.anonymous-after-*", "register.403-after-challenge", "retry.488-order", "retry.42?", "retry.503-long",
}

func TestCSFallbackFailsNothingAndPassesNothingUnseen(t *testing.T) {
	t.Parallel()
	for _, reattempt := range []string{"any", "cs"} {
		t.Run(reattempt, func(t *testing.T) {
			t.Parallel()
			expect(t, "ue: {reattempt: "+reattempt+", driver: {variants: [cs-fallback]}}", func(c report.Result) verdict.Verdict {
				if reattempt == "cs" && (c.ID == "redirect.twice" || c.ID == "redirect.wlan-back") { // the lab forbids the attempt that it would refuse
					return verdict.Skipped
				}
				if slices.ContainsFunc(unseen, func(pattern string) bool { return glob.Match(pattern, c.ID) }) {
					return verdict.Inconclusive
				}
				return verdict.Pass
			})
		})
	}
}

func TestAUEThatDoesNothingPassesNothing(t *testing.T) {
	t.Parallel()
	const shards = 3
	for i := 1; i <= shards; i++ {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Parallel()
			lab := "{patience: {respond: 60ms, quiet: 20ms}, ue: {driver: {defects: [dead]}}}"
			expect(t, lab, func(report.Result) verdict.Verdict { return verdict.Inconclusive }, "--shard", fmt.Sprint(i, "/", shards))
		})
	}
}

// The lab file decides what counts as trying again.
func TestReattemptRequirement(t *testing.T) {
	t.Parallel()
	for _, tt := range []struct {
		reattempt, driver string
		want              verdict.Verdict
	}{
		{"ims", "{}", verdict.Pass},
		{"ims", "{variants: [cs-fallback]}", verdict.Fail},
		{"ims", "{defects: [gives-up]}", verdict.Fail},
		{"cs", "{}", verdict.Pass},
		{"cs", "{defects: [gives-up]}", verdict.Fail},
		{"any", "{variants: [cs-fallback]}", verdict.Pass},
	} {
		t.Run(tt.reattempt+tt.driver, func(t *testing.T) {
			t.Parallel()
			result := e2e.Cases(t, fmt.Sprintf("ue: {reattempt: %s, driver: %s}", tt.reattempt, tt.driver), "--case", "retry.486")
			if got := result.Report(t).Verdict; got != tt.want || result.Exit != tt.want.ExitCode() {
				t.Errorf("got %s and exit %d, want %s:\n%s", got, result.Exit, tt.want, result.Output)
			}
		})
	}
}
