package lab

import (
	"github.com/onsi/gomega/types"

	"github.com/imssim/imssim/internal/driver"
	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/judge/check"
	"github.com/imssim/imssim/internal/run/match"
	"github.com/imssim/imssim/internal/run/trial"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/rules"
)

// A matcher waits as long as the lab's patience allows. A failure is a finding
// with its clause and the offending message. Those in this file take a *Call.

func expecting(e check.Expectation) *match.Matcher {
	return &match.Matcher{Expectation: e, Open: subjectOf}
}

func subjectOf(actual any) (match.Subject, bool) {
	if c, ok := actual.(*Call); ok && c != nil {
		return c.subject, true
	}
	if r, ok := actual.(*Registration); ok && r != nil {
		return r.subject, true
	}
	if s, ok := actual.(*SMS); ok && s != nil {
		return s.subject, true
	}
	return match.Subject{}, false
}

// BeAcknowledged wants an ACK for the call's final response.
func BeAcknowledged() types.GomegaMatcher { return expecting(check.Acknowledged) }

// Target wants one of these URNs as the Request-URI, in any letter case.
func Target(urns ...rules.URN) types.GomegaMatcher { return expecting(check.Targets(urns...)) }

// BeAnOrdinaryCall wants the dialled number as the Request-URI, and no emergency call.
func BeAnOrdinaryCall() types.GomegaMatcher { return expecting(check.IsOrdinary) }

// BeAnonymous wants a call without registration (TS 24.229 5.1.6.8.2).
func BeAnonymous() types.GomegaMatcher { return expecting(check.IsAnonymous) }

// UseEmergencyRegistration wants a call that belongs to one (TS 24.229 5.1.6.8.3).
func UseEmergencyRegistration() types.GomegaMatcher { return expecting(check.OnEmergencyRegistration) }

// UseAFreshRegistration wants a retry on another registration than the failed attempt had.
func UseAFreshRegistration() types.GomegaMatcher { return expecting(check.RegisteredAfresh) }

// CarryAudio wants RTP from the UE to reach the far end.
func CarryAudio() types.GomegaMatcher {
	m := expecting(check.CarriesAudio)
	m.First = func(t *trial.Trial, p *callflow.Procedure) { t.Connect(p.Call) }
	return m
}

// StayUp wants the UE to leave the call alone for as long as patience.quiet.
func StayUp() types.GomegaMatcher { return expecting(check.StaysUp) }

// BeEndedByUE wants a BYE, or before the answer a CANCEL.
func BeEndedByUE() types.GomegaMatcher { return expecting(check.EndedByUE) }

// AcceptRelease wants a 200 to the network's BYE.
func AcceptRelease() types.GomegaMatcher { return expecting(check.ByeAccepted) }

// AlertTheUser wants a response to a callback, and waits for an 18x or a final one.
// If the callback offers extensions, it waits on through PRACK and UPDATE for the 180.
func AlertTheUser() types.GomegaMatcher { return expecting(check.Alerts) }

// BeAnsweredByUE wants a 2xx to a callback. A refusal is inconclusive.
func BeAnsweredByUE() types.GomegaMatcher { return expecting(check.Answered) }

// RefuseTheCodec wants a 488 with SDP in answer to [PSAP.CallBackWithUnknownCodec] (TS 24.229 6.1.3).
// If the UE rings instead, the user answers first.
func RefuseTheCodec() types.GomegaMatcher {
	return provoking(check.RefusesCodec, func(t *trial.Trial, c *callflow.Call) {
		final := func() bool { return c.Final != nil }
		if t.Expect(func() bool { return final() || c.Progress != nil }) && !t.Await(t.Settings.Patience.Quiet, final) {
			t.Do(driver.Command{Verb: driver.Answer}, final)
		}
	})
}

// NameRadio wants one of these families as the type in P-Access-Network-Info.
func NameRadio(radios ...Radio) types.GomegaMatcher {
	return expecting(check.NamesRadio(converted[sip.Radio](radios)...))
}

// AvoidWLAN wants a call over 3GPP access.
func AvoidWLAN() types.GomegaMatcher { return expecting(check.AvoidsWLAN) }

// UpdateAsEmergency wants the UPDATE that is due once the network has marked an
// ordinary call as an emergency call (TS 24.229 5.1.6.10).
func UpdateAsEmergency() types.GomegaMatcher { return expecting(check.SendsUpdate) }

// PublishLocation wants the PUBLISH that answers [PSAP.RequestLocation].
func PublishLocation() types.GomegaMatcher { return expecting(check.PublishesLocation) }

// BeAnECall wants this eCall URN as the Request-URI.
func BeAnECall(urn rules.URN) types.GomegaMatcher { return expecting(check.IsECallTo(urn)) }

// BeATestECall wants a test eCall with an MSD, on the normal registration.
func BeATestECall() types.GomegaMatcher { return expecting(check.IsTestECall) }

// SendNewMSD wants the INFO that answers [PSAP.RequestData] for the MSD.
func SendNewMSD() types.GomegaMatcher { return expecting(check.SendsNewMSD) }

// DeclineDataRequest wants the INFO that answers [PSAP.RequestData] for data that the vehicle lacks.
func DeclineDataRequest() types.GomegaMatcher { return expecting(check.DeclinesRequest) }

// GiveUpOnEmergRequest wants an unanswered INVITE to be given up when the declared emerg-request expires.
func GiveUpOnEmergRequest() types.GomegaMatcher { return expecting(check.GivesUpInvite) }

// RingPastEmergRequest wants a call that rings to outlast the declared emerg-request.
func RingPastEmergRequest() types.GomegaMatcher { return expecting(check.KeepsRinging) }

// BeRetransmitted wants an unanswered INVITE again after the declared T1, and then at doubling intervals.
func BeRetransmitted() types.GomegaMatcher { return expecting(check.RepeatsOnSchedule) }

// RefreshInCall wants the call's emergency registration to be refreshed before it runs out.
func RefreshInCall() types.GomegaMatcher { return expecting(check.RefreshesInCall) }

// RefreshForCall wants a refresh if the call began after half the lifetime of the emergency registration.
func RefreshForCall() types.GomegaMatcher { return expecting(check.RefreshesForCall) }

// OutlastNormalRegistration wants the call to go on after [Lab.Deregister].
func OutlastNormalRegistration() types.GomegaMatcher { return expecting(check.OutlastsNormal) }

// LeaveRegEventAlone wants no subscription to the call's emergency registration, for as long as patience.quiet.
func LeaveRegEventAlone() types.GomegaMatcher { return expecting(check.NeverSubscribes) }

// BeFollowedByRegistration wants a new normal registration once the call has ended.
func BeFollowedByRegistration() types.GomegaMatcher { return expecting(check.RegistersAfterwards) }
