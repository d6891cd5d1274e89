package commands

import (
	"os"
	"testing"

	"github.com/imssim/imssim/internal/assert"
	"github.com/imssim/imssim/internal/rx/diameter"
	"github.com/imssim/imssim/internal/rx/rxtest"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/test/internal/e2e"
)

func TestACaseThatEndsBeforeThePCRFAnswers(t *testing.T) {
	t.Parallel()
	for reason, result := range map[string]diameter.Result{"5065": diameter.SessionNotAvailable, "did not answer": rxtest.Silence} {
		t.Run(reason, func(t *testing.T) {
			t.Parallel()
			pcrf := rxtest.Start(t)
			pcrf.Answer(diameter.AA, result)
			got := e2e.Cases(t, labWith(pcrf), "--case", "call.registered").Report(t).Cases[0]
			assert.Equal(t, "the verdict", got.Verdict, verdict.Inconclusive)
			assert.Contains(t, got.Reason, reason)
		})
	}
}

func TestAServedCallThatEndsBeforeThePCRFAnswers(t *testing.T) {
	t.Parallel()
	pcrf := rxtest.Start(t)
	pcrf.Answer(diameter.AA, rxtest.Silence)
	dir := e2e.Lab(t, `network: {pcscf: "127.0.0.1:0", http: "127.0.0.1:0", `+pcrf.YAML()+"}")
	server := e2e.Start(t, e2e.Command(t, dir, "serve", "-c", "lab.yaml", "--out", "out"))
	phone := e2e.Lab(t, `network: {pcscf: "`+server.Await(`P-CSCF (\S+),`)[1]+`"}`)
	assert.Equal(t, "the UE's exit code", e2e.Run(t, phone, "ue", "-c", "lab.yaml", "--dial", "112", "--hold", "100ms").Exit, 0)
	pcrf.Next("STR")
	cases := server.Signal(os.Interrupt).Report(t).Cases
	assert.Contains(t, cases[len(cases)-1].Reason, "did not answer the AAR")
}
