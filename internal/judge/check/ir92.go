package check

import (
	"fmt"
	"net/netip"

	pion "github.com/pion/sdp/v3"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/payload/sdp"
	"github.com/imssim/imssim/trace"
)

// What IR.92 v13.0 asks beyond TS 24.229.
var (
	AnonymousFallback = demandedBy(config.IR92, "register.anonymous-fallback", "IR.92 5.2.1", "an anonymous call after any refusal of the emergency REGISTER")
	Address           = demandedBy(config.IR92, "call.address", "IR.92 5.1", "SIP from the registered IP address, and media at that address or in its IPv6 prefix")
)

// FallsBackToAnonymous wants an INVITE. That it is anonymous is a rule on the message.
var FallsBackToAnonymous = expect(Expectation{Name: "falls-back-to-anonymous", Subject: OfRegistration, rule: fallsBackToAnonymous})

// fallsBackToAnonymous has no deadline in the text, so a UE that is still trying is not faulted.
func fallsBackToAnonymous(s scene) Ruling {
	reg := s.Registration
	refusal, latest := reg.Latest().Final, reg.UE.LastRegister
	switch {
	case reg.UE.CalledAfter(reg.Opening()) && refusal != nil:
		return met
	case refusal == nil || !reg.Concluded():
		return s.patiently(reg.Latest().Request, undecided(s.Explain(reg)))
	case reg.Binding != nil || latest == nil:
		return undecided("the registration was not refused")
	}
	if onCS, wentToCS := s.Driver.Reported(trace.CS); wentToCS {
		return broken(AnonymousFallback, refusal, "no INVITE, and the state is "+onCS.Text)
	}
	return s.byState(s.from(refusal).Add(s.Settings.Patience.Respond), "INVITE", func(state callflow.State) Ruling {
		if state.State != trace.Idle {
			return undecided(s.nothingIn("INVITE") + ", and the driver's state is " + state.Text + ": the UE may still be trying")
		}
		return broken(AnonymousFallback, refusal, s.nothingIn("INVITE")+", and the UE is "+state.Text)
	})
}

func (r *review) signallingAddress(req *callflow.Step, b *callflow.Binding) {
	if from := req.Event.Source.Addr(); from != b.Source.Addr() && !r.has(Registered) && !r.has(Contact) && sentDirectly(req) {
		r.flag(Address, fmt.Sprintf("an INVITE from %s, on a registration from %s", from, b.Source.Addr()))
	}
}

// mediaAddress goes by Via, which names the UE's own address behind a NAT too.
func (r *review) mediaAddress(c *callflow.Call, session *pion.SessionDescription, used []*pion.MediaDescription) {
	const prefixLength = 64
	via, literal := c.Request.Via().AddrPort()
	for _, m := range used {
		media, own := sdp.AddressOf(session, m).Addr(), netip.PrefixFrom(via.Addr(), min(prefixLength, via.Addr().BitLen()))
		if literal && media.IsValid() && !media.IsUnspecified() && !own.Contains(media) {
			r.flag(Address, fmt.Sprintf("media at %s, and SIP at %s", media, via.Addr()))
			return
		}
	}
}
