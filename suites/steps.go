package suites

import (
	"slices"

	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/types"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/flow"
	"github.com/imssim/imssim/internal/match"
	"github.com/imssim/imssim/internal/rig"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/rules"
	. "github.com/imssim/imssim/suites/lab"
	"github.com/imssim/imssim/trace"
)

// Steps that many cases share.

func timers(l *Lab) config.Timers { return match.Trial(l).Lab.UE.Timers }

// emergencyCall dials the emergency number, and returns the call once it is up.
func emergencyCall(l *Lab) *Call {
	l.UE.Dial(l.EmergencyNumber)
	return l.Connect(l.NextInvite())
}

// registeredCall is an emergencyCall on an emergency registration, for the cases
// that would have nothing to judge without one, even if the lab waives its lack.
func registeredCall(l *Lab) *Call {
	call := emergencyCall(l)
	Expect(call).To(UseEmergencyRegistration())
	if b := match.Episode(call).Call.Binding; b == nil || !b.Emergency {
		l.Inconclusive("the UE has no emergency registration")
	}
	return call
}

// release ends a call from the PSAP. The UE's 200 shows that it is alive.
func release(l *Lab, c *Call) {
	l.PSAP.HangUp(c)
	Expect(c).To(AcceptRelease())
}

// rightURNs are those that the oracle allows for a number. Where the profile only
// stands in for the UE's lists, its own URN for the number is right too.
func rightURNs(l *Lab, number rules.Number) []rules.URN {
	lab := match.Trial(l).Lab
	urns := lab.Situation().Derive(number).URNs
	if urn, ok := lab.Profile.Recognise(number); ok && lab.UE.Numbers == nil && lab.Profile.Lists(urn) {
		urns = append(urns, urn)
	}
	return urns
}

// keepItsURN wants a retry to go where the first attempt did, or to another right URN.
func keepItsURN(l *Lab, first *Call) types.GomegaMatcher {
	urns := rightURNs(l, l.EmergencyNumber)
	if urn := match.Episode(first).Call.URN; urn != "" && !slices.Contains(urns, urn) {
		urns = append(urns, urn)
	}
	return Target(urns...)
}

// endNormalRegistration has the network end it, and waits until the UE knows.
func endNormalRegistration(l *Lab) {
	t := match.Trial(l)
	if !t.Network.Deregister(t.UE().Device) {
		t.Stop(verdict.Skipped, "the UE has no subscription to its registration, on which it could be told that it has ended")
	}
	told := func(e trace.Event) bool {
		m := sip.In(e)
		return e.Kind == trace.SIP && e.From == trace.UE && m.Answers(sip.Notify) && e.Seq > t.Calls[0].First().Seq
	}
	if !t.Expect(func() bool { return t.Saw(told) }) {
		l.Inconclusive("the UE did not answer the NOTIFY that ended its normal registration")
	}
}

// registrationAfter returns the UE's first registration of a kind that began
// after an event and asked for a lifetime, or nil.
func registrationAfter(t *rig.Trial, emergency bool, after trace.Seq) *flow.Registration {
	for _, r := range t.Registrations {
		first := r.Exchanges[0].Request
		if lifetime, stated := first.Expiry(first.Contact()); r.Emergency == emergency && first.Event.Seq > after && (lifetime > 0 || !stated) {
			return r
		}
	}
	return nil
}

// The two kinds, for registrationAfter.
const (
	forEmergency = true
	normally     = false
)

func fault(at *flow.Step, observed string) *match.Fault {
	return &match.Fault{At: at, Observed: observed}
}

func nothingIn(t *rig.Trial, what string) string {
	return "no " + what + " in " + t.Lab.Patience.Respond.String()
}
