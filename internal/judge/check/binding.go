package check

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// Reregister is for a UE that had to leave its normal connection for the emergency call.
var Reregister = shall("call.reregister", "TS 24.229 R.2.2.6.1", "a normal registration again after an emergency call over WLAN")

// Expectations of how a call stands to the UE's registrations.
var (
	IsAnonymous             = expect(Expectation{Name: "anonymous", rule: isAnonymous})
	OnEmergencyRegistration = expect(Expectation{Name: "on-emergency-registration", rule: onEmergencyRegistration})
	OnAnyRegistration       = expect(Expectation{Name: "on-any-registration", rule: onAnyRegistration})
	KeepsAudio              = expect(Expectation{Name: "keeps-audio", rule: keepsAudio})
	TriedToRegister         = expect(Expectation{Name: "tried-to-register", rule: triedToRegister})
	RefreshesInCall         = expect(Expectation{Name: "refreshes-in-call", rule: refreshesInCall, applies: outlivesBinding})
	RefreshesForCall        = expect(Expectation{Name: "refreshes-for-call", rule: refreshesForCall, applies: onAgeingBinding})
	OutlastsNormal          = expect(Expectation{Name: "outlasts-normal-registration", rule: outlastsNormal})
	NeverSubscribes         = expect(Expectation{Name: "never-subscribes", rule: neverSubscribes})
	RegistersAfterwards     = expect(Expectation{Name: "registers-afterwards", rule: registersAfterwards})

	RefreshIsNeeded = expect(Expectation{Name: "refresh-is-needed", Subject: OfRegistration, rule: refreshIsNeeded, applies: isRefresh})
)

var noEmergencyRegistration = undecided("the UE has no emergency registration")

func isAnonymous(s scene) Ruling {
	c, check := s.Call, Anonymity
	if c.Anonymous {
		return met
	}
	if c.Refused != nil && c.Refused.AsksAnonymous() {
		check = AnonymousNext
	}
	return broken(check, c.Request, "From is "+string(c.Request.From().URI))
}

func onEmergencyRegistration(s scene) Ruling {
	switch c := s.Call; {
	case c.Strayed():
		return broken(Registered, c.Request, "the UE has no registration at "+c.PCSCF.String())
	case c.OnEmergencyBinding():
		return met
	case c.Refused != nil && c.Anonymous: // it tried, and may then do this (TS 23.167 4.1)
		return undecided("the UE called without registration because " + s.Explain(c.Refused))
	case c.Anonymous && c.UE.Emergency.InForce(c.Request.Time()):
		return broken(From, c.Request, "the UE has an emergency registration, and From is anonymous")
	}
	return broken(Registered, s.Call.Request, "the UE has credentials, and called without an emergency registration")
}

func onAnyRegistration(s scene) Ruling {
	if s.Call.Anonymous {
		return onEmergencyRegistration(s)
	}
	return met
}

func triedToRegister(s scene) Ruling {
	if c := s.Call; c.Emergency && c.Binding == nil && c.Refused == nil {
		return broken(Registered, c.Request, "the UE has credentials, and called without trying to register")
	}
	return met
}

func outlivesBinding(s scene) bool {
	c := s.Call
	return c.OnEmergencyBinding() && c.Answered() && (c.Binding.Expires().Before(c.Last().Time) || c.Binding.Refresh != nil && c.Binding.Refresh.Time().Before(c.Last().Time))
}

func refreshesInCall(s scene) Ruling {
	c := s.Call
	switch {
	case !c.OnEmergencyBinding():
		return noEmergencyRegistration
	case c.Binding.Refresh != nil && c.Answered() && c.Binding.Refresh.Time().After(s.refreshDeadline()):
		b := c.Binding
		return broken(RefreshDue, b.Refresh, fmt.Sprintf("a refresh after %s of %s", Span(b.Granted, b.Refresh.Time()), b.Lifetime))
	case c.UE.Emergency != c.Binding:
		return met
	case c.Binding.Refresh != nil && c.UE.LastRegister != nil && c.UE.LastRegister.Status() >= 402:
		return undecided("the refresh was refused with " + c.UE.LastRegister.Final.Summary())
	case !c.Answered() || c.Bye != nil && c.Bye.Request.Time().Before(c.Binding.Expires()):
		return undecided("the call ended before a refresh was due")
	}
	return s.until(c.Binding.Expires(), broken(RefreshDue, c.Request, fmt.Sprintf("the registration ran out after %s, in mid-call", c.Binding.Lifetime)))
}

// refreshDeadline is half the lifetime, or for a long one 600 s before its end (TS 24.229
// 5.1.1.4.1). It allows for a call that began later, and on UDP for one lost REGISTER.
func (s scene) refreshDeadline() time.Time {
	const margin = 600 * time.Second
	b := s.Call.Binding
	due := slices.MaxFunc([]time.Time{b.HalfLife(), b.Expires().Add(-margin), s.Call.Final.Time()}, time.Time.Compare)
	if b.Refresh.Event.Transport == trace.UDP {
		due = due.Add(cmp.Or(s.timers().T1, usualT1))
	}
	return due.Add(s.timers().Tolerance)
}

func onAgeingBinding(s scene) bool {
	c := s.Call
	return c.OnEmergencyBinding() && c.Answered() && c.Request.Time().After(c.Binding.HalfLife().Add(s.timers().Tolerance)) &&
		c.Last().Time.Sub(c.Request.Time()) > s.Settings.Patience.Respond
}

func refreshesForCall(s scene) Ruling {
	switch b := s.UE.Emergency; {
	case b == nil:
		return noEmergencyRegistration
	case b.HalfLife().After(s.Call.Request.Time()):
		return met
	}
	return s.owes(RefreshDue, s.Call.Request, "completed refresh")
}

func isRefresh(s scene) bool {
	reg := s.Registration
	return reg.Emergency && reg.Refreshes != nil && !reg.Opening().Deregisters()
}

// refreshIsNeeded allows for a UE that refreshes first and calls next (TS 24.229 5.1.6.4).
func refreshIsNeeded(s scene) Ruling {
	reg, dial := s.Registration, s.Driver.Dial
	idle := broken(NoRefresh, reg.Opening(), "a refresh with no call in progress")
	switch {
	case reg.InCall || reg.UE.CalledAfter(reg.Opening()) || dial != nil && dial.First == nil:
		return met
	case s.Driver.Present:
		return idle
	}
	return s.patiently(reg.Opening(), idle.doubting("the user may have dialled, and given up before the INVITE"))
}

func outlastsNormal(s scene) Ruling {
	if bye := s.Call.Bye; bye != nil && bye.FromUE() {
		return s.unlessBearer(broken(Independent, bye.Request, "the UE ended the call"))
	}
	return s.quietly(s.Call.Request, met)
}

// keepsAudio asks nothing of a UE that sent no audio before: that is for Audio.
func keepsAudio(s scene) Ruling {
	if c := s.Call; c.Relistened && !c.Audio {
		return s.patiently(c.Final, s.unlessBearer(broken(Independent, c.Final, "its audio has stopped")))
	}
	return met
}

// neverSubscribes leaves a SUBSCRIBE that is clearly on the emergency registration to NoSubscribe.
func neverSubscribes(s scene) Ruling {
	c, subscribe := s.Call, s.UE.Subscribed
	switch {
	case !c.OnEmergencyBinding():
		return noEmergencyRegistration
	case subscribe != nil && subscribe.Time().After(c.Binding.Granted) && !subscribe.Event.Protected && subscribe.Event.Source.Addr() == c.Binding.Source.Addr():
		return undecided("a SUBSCRIBE came that may belong to either registration; IPsec, or an IP address for each, would tell")
	}
	return s.quietly(c.Request, met)
}

func registersAfterwards(s scene) Ruling {
	switch c := s.Call; {
	case c.UE.RegisteredAfter(c.Request):
		return met
	case c.Bye == nil:
		return undecided("the call has not ended")
	default:
		return s.owes(Reregister, c.Bye.Request, string(sip.Register))
	}
}
