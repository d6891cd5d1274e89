package lab

import (
	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/internal/run/match"
	"github.com/imssim/imssim/internal/run/trial"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

// Role is a node of the network at which behaviours can be armed. A behaviour
// that never fires makes the case inconclusive, and one that a lab file could not
// hold makes it an error.
type Role struct {
	trial *trial.Trial
	at    behaviours.Role
}

// Once acts on the UE's first request that matches.
func (r Role) Once(when behaviours.When, do behaviours.Action) {
	r.trial.Arm(behaviours.Rule{At: r.at, When: when, Times: 1, Do: do})
}

// Always acts on every one.
func (r Role) Always(when behaviours.When, do behaviours.Action) {
	r.trial.Arm(behaviours.Rule{At: r.at, When: when, Do: do})
}

// PSAP is the answering point.
type PSAP struct {
	Role
	within *match.Case
}

// HangUp sends BYE.
func (p PSAP) HangUp(c *Call) { p.did(p.trial.Network.HangUp(c.call().CallID)) }

// RequestData asks a vehicle for a block of data, such as "eCall.MSD".
func (p PSAP) RequestData(c *Call, datatype string) {
	p.did(p.trial.Network.RequestData(c.call().CallID, datatype))
}

// RequestLocation asks the UE where it is now.
func (p PSAP) RequestLocation(c *Call) { p.did(p.trial.Network.RequestLocation(c.call().CallID)) }

// CallBack calls the UE over its normal registration, with Priority: psap-callback.
func (p PSAP) CallBack() *Call { return p.callBack(p.trial.Network.CallBack) }

// CallBackWithExtensions is [PSAP.CallBack] as an IMS core delivers it: it offers reliable provisional
// responses, a session timer and, unless network.preconditions is off, preconditions.
func (p PSAP) CallBackWithExtensions() *Call {
	return p.callBack(p.trial.Network.CallBackWithExtensions)
}

// CallBackWithUnknownCodec is [PSAP.CallBack] with an offer of only a codec that no UE has.
func (p PSAP) CallBackWithUnknownCodec() *Call {
	return p.callBack(p.trial.Network.CallBackWithUnknownCodec)
}

func (p PSAP) callBack(call func(trace.Device) (callID string, err error)) *Call {
	t := p.trial
	if t.UE() == nil {
		t.Undecided("the UE has not been heard, so it cannot be called back")
	}
	if t.Pause(); !t.RegisteredSinceReset() {
		t.Undecided("the UE has no normal registration since its reset, so it cannot be called back")
	}
	callID, err := call(t.UE().Device)
	p.did(err)
	return p.placed(callID)
}

// placed waits until a call to the UE shows in the trace.
func (p PSAP) placed(callID string) *Call {
	t := p.trial
	if !t.Expect(func() bool { return len(t.Calls) > 0 && t.Calls[len(t.Calls)-1].CallID == callID }) {
		t.Stop(verdict.Error, "the callback did not leave the P-CSCF")
	}
	return newCall(p.within, t.Calls[len(t.Calls)-1])
}

func (p PSAP) did(err error) {
	if err != nil {
		p.trial.Undecided(err.Error())
	}
}
