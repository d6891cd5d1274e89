package serve

import (
	"io"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/imssim/imssim/internal/offline"
	"github.com/imssim/imssim/internal/sip"
)

// overloadable returns a switch that stands in for checks that have fallen behind.
func (r *rig) overloadable() *atomic.Bool {
	var behind atomic.Bool
	r.network.RefuseOverload(behind.Load)
	return &behind
}

func TestOverloadRefusesOnlyNewCalls(t *testing.T) {
	r := start(t, freePorts)
	overloaded, early, late := r.overloadable(), r.phone("early"), r.phone("late")
	early.register(sos)
	bye := early.connect(police).Request(sip.Bye)

	overloaded.Store(true)
	late.register(sos)
	invite := late.invite(police)
	first := late.transact(invite, 503)
	bye.Header.Push(sip.Via, early.via())
	early.transact(bye.With(sip.AccessNetworkInfo, "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010019B01"), 200)

	overloaded.Store(false)
	if again := late.transact(invite, 503); string(again.Bytes()) != string(first.Bytes()) || !first.Header.Has(sip.RetryAfter) {
		t.Errorf("the INVITE got\n%s\nand its repeat\n%s", first.Bytes(), again.Bytes())
	}
	late.call(police) // with no ACK before it, and sooner than Retry-After allows
	contains(t, r.get("/metrics"), "imssim_overload_refusals_total 1\n", `imssim_dropped_total{what="datagrams"} 0`)
	written := r.stop()
	if got, want := verdicts(written), "registration.1 pass; call.1 pass; registration.2 pass; call.2 pass"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	contains(t, strings.Join(written.Warnings, "\n"), "overloaded or at a limit: 1.")
}

func TestA503OfOverloadBlamesNoUE(t *testing.T) {
	r := start(t, freePorts+"behaviours: ["+redirect+"]")
	overloaded, refused, other := r.overloadable(), r.phone("refused"), r.phone("other")
	for _, p := range []*phone{refused, other} {
		p.register(normal)
		p.refused("tel:5550199", 380)
		p.register(sos)
	}
	overloaded.Store(true)
	refused.refused(police, 503)
	overloaded.Store(false)
	refused.call("urn:service:sos") // its second choice, though the trace has no first
	other.call("urn:service:sos")
	contains(t, verdicts(r.stop()), "call.3 inconclusive; call.4 fail redirect.target")
}

func TestA503OfALimitBlamesNoUE(t *testing.T) {
	r := start(t, freePorts+"limits: {calls: 1}")
	first, second := r.phone("first"), r.phone("second")
	first.register(sos)
	bye := first.connect(police).Request(sip.Bye)
	second.register(sos)
	second.refused(police, 503)
	second.refused(police, 503) // before Retry-After has passed
	bye.Header.Push(sip.Via, first.via())
	first.transact(bye, 200)
	contains(t, r.get("/metrics"), "imssim_overload_refusals_total 2\n")
	written := r.stop()
	if got := verdicts(written); strings.Contains(got, "retry.") || !strings.Contains(got, "call.3 inconclusive") {
		t.Errorf("got %s", got)
	}

	capture := filepath.Join(r.out, written.Cases[len(written.Cases)-1].Capture)
	var console strings.Builder
	_, err := offline.Check(t.Context(), offline.Options{
		Settings: labOf(t, freePorts), Capture: capture, Out: filepath.Join(t.TempDir(), "out"), Console: &console, Status: io.Discard,
	})
	must(t, err)
	if strings.Contains(console.String(), "FAIL") {
		t.Errorf("check blames the UE:\n%s", &console)
	}
}
