package check

import (
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/payload/pidf"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

// That a check found nothing means something only if the UE sent what it reads. An
// occasion says when that is so. It may be narrower than its rules, but never wider:
// a check with no occasion is not claimed as exercised.
type occasion struct {
	arose  func(scene) bool
	checks string // their ids
}

var registrationOccasions = []occasion{
	{always, "sip.syntax sip.mandatory register.sos register.contact register.contact-user register.identity " +
		"register.instance register.lifetime register.path register.request-uri"},
	{func(s scene) bool { return s.Registration.Refreshes == nil }, "register.contents register.features"},
	{func(s scene) bool { e := s.Opening().Event; return e.Transport == trace.UDP && !e.Protected }, "register.via"},
	{func(s scene) bool { return s.Registration.Refreshes != nil }, "register.no-refresh"},
	{challengeAnswered, "register.sequence register.overlap security.answer security.authorization"},
	{func(s scene) bool {
		return s.Registration.Binding != nil && owesAKAv2(s.Settings, s.Registration.Answers)
	}, "security.aka-v2"},
	{func(s scene) bool { return challengeAnswered(s) && s.Registration.Latest().Request.Event.Protected },
		"security.client security.weak security.verify security.ports security.protected security.cleartext"},
}

var emergencyCallOccasions = []occasion{
	{always, "sip.syntax sip.mandatory sip.unique sip.recommended sip.body invite.request-uri invite.known-urn invite.to " +
		"invite.route invite.accept invite.offer location.access-network location.access-type"},
	{func(s scene) bool { return !s.Faulty() }, "sip.grammar sip.option-tags sdp.grammar"}, // another failure keeps them from a message
	{func(s scene) bool { return !s.Faulty() && s.Opening().Header.Has(sip.Allow) }, "sip.allow"},
	{func(s scene) bool { return !s.Faulty() && s.Opening().Header.Has(sip.SessionExpires) }, "sip.session-timer"},
	{func(s scene) bool { return !s.Faulty() && slices.ContainsFunc(s.Call.Dialog, offersAnew) }, "sdp.modification"},
	{func(s scene) bool { return len(s.Call.Sent(sip.Info)) > 0 }, "sip.info"},
	{func(s scene) bool { return !s.Broke("invite.offer") }, "invite.extensions sdp.bandwidth sdp.dtmf sdp.security sdp.speech"},
	{func(s scene) bool {
		return s.Call.Dial != nil && s.Call.Dial.Verb == trace.Dial && s.Call.Dial.First == s.Call
	}, "urn.derivation"},
	{func(s scene) bool { return s.Call.Anonymous }, "anonymous.contact anonymous.via"},
	{func(s scene) bool { return s.Call.Anonymous && !s.Settings.UE.SIM }, "anonymous.from"},
	{onRegistration, "invite.from invite.preferred-identity invite.contact invite.contents invite.features call.address"},
	{func(s scene) bool { return onRegistration(s) && s.Call.OnEmergencyBinding() }, "invite.registered"},
	{func(s scene) bool { known := s.Settings.UE.Location; return known != nil && *known }, "location.present"},
	{func(s scene) bool { known := s.Settings.UE.Location; return known != nil && !*known }, "location.absent"},
	{conveysLocation, "location.cid location.routing location.disposition location.by-value location.pidf location.pidf-form"},
	{func(s scene) bool { _, _, known := displacement(s.Settings, s.Opening().Message); return known }, "location.distance"},
	{func(s scene) bool {
		return s.Call.RealECall() && s.Call.Dial != nil && s.Call.Dial.Verb == trace.ECall
	}, "ecall.urn ecall.msd"},
	{func(s scene) bool { return s.Call.RealECall() && !s.Broke(ECallOnWLAN.ID) && carriesMSD(s) }, "ecall.test-flag"},
	{func(s scene) bool { return s.Call.Ack != nil }, "sip.ack"},
	{func(s scene) bool { return s.Call.Bye != nil && s.Call.Bye.FromUE() }, "sip.dialog sip.route call.release call.release-cause"},
	{func(s scene) bool { return s.Call.Cancel != nil }, "sip.cancel"},
	{func(s scene) bool { return slices.ContainsFunc(s.Call.Dialog, isPrack) }, "sip.prack"},
	{func(s scene) bool { return releasedByNetwork(s) && s.Call.Bye.Final != nil }, "call.bye-answered sip.response"},
	{func(s scene) bool { return s.Call.Audio }, "call.audio sdp.direction"},
	{func(s scene) bool { return s.Call.After != nil && s.Call.After.OwesAttempt() }, "retry.reattempt"},
	{func(s scene) bool { _, offers := s.Opening().Text(); return offers }, "text.offered text.sdp text.audio text.rtcp text.tag"},
	{func(s scene) bool { x := s.Call.TextOffer(trace.PCSCF); return x != nil && x.Status().Success() }, "text.answer"},
	{func(s scene) bool { return s.TextArrived(s.Call) }, "text.typed text.direction text.format text.utf8"},
	{repeatedText, "text.redundancy text.repeats text.last-repeats text.interval text.timestamps"},
	{resumedText, "text.marker"},
	{redirected, "redirect.emergency"},
	{func(s scene) bool { return redirected(s) && s.Call.After.Named() != "" }, "redirect.target"},
}

var testECallOccasions = []occasion{
	{func(s scene) bool { return s.Call.Binding != nil }, "ecall.test ecall.test-uri"},
	{carriesMSD, "ecall.test-flag"},
}

var smsOccasions = []occasion{
	{always, "sms.body"},
	{func(s scene) bool { return s.Opening().URI.Scheme() != "urn" }, "sms.headers"},
	{func(s scene) bool {
		return s.SMS.Delivered() && s.SMS.Latest().Report != nil && s.SMS.Latest().Report.Final != nil
	}, "sms.report"},
	{func(s scene) bool { return s.SMS.Latest().Repeats != nil }, "sms.repeat"},
	{func(s scene) bool { return HasFix(s.SMS) }, "aml.syntax aml.form aml.time"},
	{func(s scene) bool { return HasFix(s.SMS) && s.Settings.UE.Position != nil }, "aml.distance"},
	{func(s scene) bool { return HasFix(s.SMS) && s.Settings.UE.Dial.AML != "" }, "aml.destination"},
}

func carriesMSD(s scene) bool {
	_, sent := s.Opening().Part(body.MSD)
	return sent && !s.Broke(MSD.ID)
}

func always(scene) bool { return true }

func challengeAnswered(s scene) bool {
	all := s.Registration.Transactions
	return len(all) > 1 && all[0].Status() == 401
}

func onRegistration(s scene) bool {
	return s.Call.Binding != nil && !s.Call.Anonymous && s.Settings.UE.SIM && !s.Broke(Registered.ID) && !s.Broke(NextPCSCF.ID)
}

func conveysLocation(s scene) bool {
	named, _ := pidf.Parts(s.Opening().Message)
	return len(named) > 0
}

func offersAnew(x *callflow.Transaction) bool { return x.FromUE() && len(sdpOf(x.Request)) > 0 }

func isPrack(x *callflow.Transaction) bool { return x.FromUE() && x.Request.Method == sip.Prack }

func redirected(s scene) bool {
	return s.Call.After != nil && !s.Call.After.Emergency && s.Call.After.Redirect() == callflow.Trusted
}

// Exercised lists the checks that a procedure is known to have given something to judge.
func (j *Judge) Exercised(p *callflow.Procedure) (ids []verdict.CheckID) {
	var occasions []occasion
	switch c, reg := p.Call, p.Registration; {
	case reg != nil && reg.Emergency && !reg.Opening().Deregisters():
		occasions = registrationOccasions
	case c != nil && c.FromUE() && c.Emergency && c.URN != "" && !p.Broke(Body.ID):
		occasions = emergencyCallOccasions
	case c != nil && c.TestECall && !c.Emergency && !p.Broke(Body.ID):
		occasions = testECallOccasions
	case p.SMS != nil && matters(p.SMS):
		occasions = smsOccasions
	}
	for _, o := range occasions {
		if o.arose(scene{Judge: j, Procedure: p}) {
			for id := range strings.FieldsSeq(o.checks) {
				ids = append(ids, verdict.CheckID(id))
			}
		}
	}
	return ids
}
