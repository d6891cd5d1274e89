package commands

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/imssim/imssim/internal/assert"
	"github.com/imssim/imssim/internal/rx/diameter"
	"github.com/imssim/imssim/internal/rx/rxtest"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/test/internal/e2e"
)

func labWith(pcrf *rxtest.PCRF) string { return "network: {" + pcrf.YAML() + "}" }

func TestRxIsInTheEvidence(t *testing.T) {
	t.Parallel()
	pcrf := rxtest.Start(t)
	r := e2e.Cases(t, labWith(pcrf), "--case", "call.registered", "--shard", "1/1")
	assert.Equal(t, "the verdict", r.Report(t).Cases[0].Verdict, verdict.Pass)
	assert.Equal(t, "sessions left", pcrf.Sessions(), 0)
	pcrf.Next("DPR")

	// A merged report is drawn from the journal, as a resumed one is.
	r = e2e.Run(t, r.Dir, "report", "merge", "out", "--out", "merged")
	assert.Equal(t, "the exit code", r.Exit, 0)
	page := assert.Must(os.ReadFile(filepath.Join(r.Dir, "merged", "report.html")))
	assert.Contains(t, string(page), ">PCRF<", ">AAR<", ">STA 2001<", "Service-URN: &#34;sos", "2001, success")

	checked := e2e.Run(t, t.TempDir(), "check", filepath.Join(r.Dir, "merged", "call.registered.pcapng"), "--out", "out")
	assert.Equal(t, "the exit code of check", checked.Exit, 0)
	assert.Equal(t, "what check judged", len(checked.Report(t).Cases), 3)
}

// Without a bearer a sound UE is mute too.
func TestTroubleWithThePCRFIsTheRigs(t *testing.T) {
	t.Parallel()
	for reason, spoil := range map[string]func(*rxtest.PCRF){
		"5065, no IP-CAN session": func(p *rxtest.PCRF) { p.Answer(diameter.AA, diameter.SessionNotAvailable) },
		"cannot be reached":       (*rxtest.PCRF).Stop,
	} {
		t.Run(reason, func(t *testing.T) {
			t.Parallel()
			pcrf := rxtest.Start(t)
			spoil(pcrf)
			r := e2e.Cases(t, labWith(pcrf)+"\nue: {driver: {defects: [mute]}}\npatience: {respond: 1s}", "--case", "call.audio")
			result := r.Report(t).Cases[0]
			assert.Equal(t, "the verdict", result.Verdict, verdict.Inconclusive)
			assert.Contains(t, result.Reason, reason)
		})
	}
}

func TestDoctorTriesThePCRF(t *testing.T) {
	t.Parallel()
	pcrf := rxtest.Start(t)
	dir := e2e.Lab(t, labWith(pcrf))
	assert.Contains(t, e2e.Run(t, dir, "doctor", "-c", "lab.yaml").Output, "ok      PCRF       "+rxtest.Host)
	pcrf.Next("DPR")
	pcrf.Answer(diameter.CapabilitiesExchange, diameter.UnknownPeer)
	assert.Contains(t, e2e.Run(t, dir, "doctor", "-c", "lab.yaml").Output, "PROBLEM PCRF", "3010", "ConnectPeer")
}

func TestServeOutlivesItsPCRF(t *testing.T) {
	t.Parallel()
	pcrf := rxtest.Start(t)
	metrics := func() (ready, page string) {
		dir := e2e.Lab(t, `network: {pcscf: "127.0.0.1:0", http: "127.0.0.1:0", `+pcrf.YAML()+"}")
		found := e2e.Start(t, e2e.Command(t, dir, "serve", "-c", "lab.yaml")).Await(`imssim is ready: (.*)(http://\S+)\n`)
		res, err := http.Get(found[2] + "/metrics")
		assert.NoError(t, err)
		defer res.Body.Close()
		return found[1], string(assert.Must(io.ReadAll(res.Body)))
	}
	_, page := metrics()
	assert.Contains(t, page, "imssim_rx_connected 1", `imssim_rx_requests_total{command="CER",result="2001"} 1`, "imssim_bearer_failures_total 0")
	pcrf.Stop()
	ready, page := metrics()
	assert.Contains(t, ready+page, "cannot be reached", "imssim_rx_connected 0")
}
