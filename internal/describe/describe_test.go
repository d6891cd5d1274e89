package describe

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/imssim/imssim/internal/assert"
	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/run"
	"github.com/imssim/imssim/suites"
	_ "github.com/imssim/imssim/suites/yamlcases"
)

var goSyntax = regexp.MustCompile(`[{}\[\]]|\w\(|[=!]=|&&|\btime\.|\bnil\b`)

func TestEveryCaseHasSteps(t *testing.T) {
	text := parse(suites.Source())
	for _, c := range assert.Must(run.Catalogue(assert.Must(config.Load("", config.Run)))) {
		lines := steps(c, text)
		if !slices.ContainsFunc(lines, func(line string) bool { return strings.Contains(line, "UE: ") }) {
			t.Errorf("the steps of %s, at %s, show no action of the user: %q", c.ID, c.Written.Place, lines)
		}
		if i := slices.IndexFunc(lines, goSyntax.MatchString); i >= 0 {
			t.Errorf("a step of %s is in Go: %s", c.ID, lines[i])
		}
	}
}

func TestShow(t *testing.T) {
	settings := assert.Must(config.Parse("../../examples/yaml-cases/lab.yaml",
		[]byte("cases: acme/*.yaml\nwaive: [{check: invite.accept, reason: agreed}]"), config.Inspect))
	for id, want := range map[string][]string{
		"redirect.contact-urn":   {"TS 24.229 5.1.6.8.1", "PCSCF: once on invite, alternative service (contact: police)", "UE: dial undetected number", "expect it to target: police"},
		"retry.486":              {"reject (status: 486)"},
		"ecall.603-manual":       {"answer eCall (status: 603, received: true)"},
		"urn.number-911":         {"UE: dial 911"},
		"callback.lost-messages": {"PSAP: lose ACKs 2"},
		"retry.tcp-reset":        {"the case needs TCP"},
		"call.anonymous":         {`"sim":false`, "expect it to be anonymous"},
		"ecall.manual":           {"skipped: ue.capabilities lacks ecall", "ecall.update: "},
		"acme.fire":              {"The UE follows a 380 to the fire brigade.", "invite: {acknowledged: true}", "fire.yaml:2"},
		"callback.answered":      {"Case callback.answered", "Check callback.answered"},
		"invite.accept":          {"Requirements   TS 24.229", "(shall): ", "fails the case", "waiver: agreed"},
		"retry.468":              {"the nearest are", "retry.408"},
		"next-pcscf":             {"the nearest are retry.next-pcscf"},
	} {
		var page strings.Builder
		err := Show(&page, settings, id)
		assert.Contains(t, page.String()+fmt.Sprint(err), want...)
	}
}
