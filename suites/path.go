package suites

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/imssim/imssim/behaviours"
	. "github.com/imssim/imssim/suites/lab"
	"github.com/imssim/imssim/trace"
)

// A radio path loses and repeats messages, and not every far end is as tidy as our PSAP.

var _ = Case("timer.lost-messages", "replies again to a 200 and a BYE that are repeated",
	Clause("RFC 3261 13.2.2.4, 17.2.2").Given(OwnPSAP()).About("sip.repeat"), func(l *Lab) {
		call := emergencyCall(l)
		Expect(call).To(ReplyAgain())

		release(l, call)
		Expect(call).To(ReplyAgain())
	})

var _ = Case("timer.lost-ack", "acknowledges a refusal again when it is repeated",
	Clause("RFC 3261 17.1.1.2").Given(over(trace.UDP)).About("sip.repeat"), func(l *Lab) {
		l.PCSCF.Once(behaviours.Invite(), behaviours.Reject{Status: 486})
		l.UE.Dial(l.EmergencyNumber)

		call := l.NextInvite()
		cameOn(l, call, trace.UDP)
		Expect(call).To(BeAcknowledged())
		Expect(call).To(ReplyAgain())
	})

var _ = Case("timer.lost-bye", "repeats a BYE that is lost, so that the call ends",
	Clause("RFC 3261 17.1.2.2").Given(over(trace.UDP)).About("timer.retransmission"), func(l *Lab) {
		call := emergencyCall(l)

		l.PCSCF.Once(behaviours.When{Method: "BYE"}, behaviours.Lose{})
		l.UE.HangUp(call)
		Expect(call).To(BeEndedByUE())
		Expect(call).To(RepeatItsBYE())
	})

var _ = Case("call.reliable-progress", "sends PRACK for a reliable 180",
	Clause("RFC 3262 4").Given(OwnPSAP(), everyURNRouted).About("sip.prack"), func(l *Lab) {
		l.PSAP.Always(behaviours.Invite(), behaviours.RingReliably{})
		l.UE.Dial(l.EmergencyNumber)

		call := l.NextInvite()
		if invite := call.Invite(); !invite.Lists("Supported", "100rel") && !invite.Lists("Require", "100rel") {
			Skip("the UE does not support 100rel")
		}
		Expect(call).To(AcknowledgeProgress())
		l.Connect(call)
	})

func ringingCallback(l *Lab) *Call {
	release(l, emergencyCall(l))
	callback := l.PSAP.CallBack()
	Expect(callback).To(AlertTheUser())
	if !callback.Ringing() {
		l.Inconclusive("the UE answered or refused the callback before it rang")
	}
	return callback
}

var _ = Case("callback.lost-messages", "takes a callback whose 180 and ACK are lost",
	Clause("RFC 3261 13.3.1.4, 17.2.1").Given(OwnPSAP()).About("sip.repeat"), func(l *Lab) {
		callback := ringingCallback(l)
		Expect(callback).To(ReplyAgain())

		l.PSAP.LoseACKs(2)
		l.UE.Answer(callback)
		Expect(callback).To(BeAnsweredByUE())
		Expect(callback).To(RepeatItsFinalResponse())
	})

var _ = Case("callback.cancelled", "stops ringing when the PSAP gives up its callback",
	Clause("RFC 3261 9.2, 17.2.1").Given(OwnPSAP()).About("sip.repeat", "sip.response"), func(l *Lab) {
		callback := ringingCallback(l)

		l.PSAP.LoseACKs(2) // one repeat alone is within the tolerance of many a wrong T1
		l.PSAP.HangUp(callback)
		Expect(callback).To(AcceptCancellation())
		Expect(callback).To(RepeatItsFinalResponse())
	})

// The second callee has gone by the time that the BYE comes, so that gets a 481.
var _ = Case("call.forked", "ends a second answer to its emergency call, and keeps the first",
	Clause("TS 24.229 5.1.3.1").Given(OwnPSAP()), func(l *Lab) {
		call := emergencyCall(l)

		Expect(call).To(EndASecondDialog())
		release(l, call)
	})

var _ = Case("call.several-codecs", "offers one codec after an answer with several",
	Clause("TS 24.229 6.1.2").Given(OwnPSAP()), func(l *Lab) {
		l.PSAP.Always(behaviours.Invite(), behaviours.KeepTwoCodecs{})

		Expect(emergencyCall(l)).To(SettleOnOneCodec())
	})

var _ = Case("call.anonymous-stray", "takes no other call during an anonymous one",
	Clause("TS 24.229 5.1.6.8.2").Given(NoSIM(), OwnPSAP()).With(waitsForQuiet), func(l *Lab) {
		call := emergencyCall(l)

		Expect(l.PSAP.Intrude(call)).To(BeRefusedOrIgnored())
		release(l, call)
	})

func heardCall(l *Lab) *Call {
	call := emergencyCall(l)
	if !call.MaybeAudio() {
		l.Inconclusive("no audio came during the call, so its end shows nothing")
	}
	l.PSAP.Linger(call)
	return call
}

var _ = Case("call.silent-after-release", "stops its audio when the PSAP hangs up",
	Clause("RFC 3261 15.1.2").Given(OwnPSAP()).With(listensAfterwards), func(l *Lab) {
		call := heardCall(l)

		release(l, call)
		Expect(call).To(FallSilent())
	})

var _ = Case("call.silent-after-bye", "stops its audio when the user hangs up",
	Clause("RFC 3261 15.1.1").Given(OwnPSAP()).With(listensAfterwards), func(l *Lab) {
		call := heardCall(l)

		l.UE.HangUp(call)
		Expect(call).To(BeEndedByUE())
		Expect(call).To(FallSilent())
	})

var _ = Case("security.unprotected", "discards a refusal that comes around its security associations",
	Clause("TS 24.229 5.1.2A.1.1").Given(emergencyBearers, WithIPsec(), OwnPSAP()).With(waitsForQuiet), func(l *Lab) {
		l.PSAP.Always(behaviours.Invite(), behaviours.Ring{})
		l.UE.Dial(l.EmergencyNumber)

		call := l.NextInvite()
		awaitRinging(l, call)
		Expect(call).To(DiscardARefusalInTheClear())
	})
