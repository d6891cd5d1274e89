package yamlcase

import (
	"github.com/imssim/imssim/suites/lab"
)

// What a step or a key may rest on.
const (
	aBehaviour      fact = "an arm step"
	aDial           fact = "a dial or ecall step"
	anECall         fact = "an ecall step"
	anInvite        fact = "an invite step"
	aCall           fact = "an invite or callback step"
	aCallback       fact = "a callback step"
	aRegistration   fact = "a register step"
	aDataRequest    fact = "a request_data step"
	aLocationQuery  fact = "a request_location step"
	aDeregistration fact = "a deregister step"
	aTextOffer      fact = "an add_text or callback_with_text step"
	anUnknownCodec  fact = "a callback_with_unknown_codec step"
	aTyping         fact = "a type step"
	someAudio       fact = "the key audio"
	aLinger         fact = "a linger step"
	lostACKs        fact = "a lose_acks step"
	halfALifetime   fact = "a wait of more than 50%"
)

// What tells whether a case has seen its own actions through.
const (
	aRequest   fact = "a step that waits for a request"
	unanswered fact = "a dial that no step has waited for"
	unjudged   fact = "an action with no expectation after it"
	watched    fact = "a step that watches for what need not come"
)

var steps = table[action]{
	// The network.
	taking("arm", "Arms a behaviour, written as in the lab file. If it fires less often than `times`, or never, the case is inconclusive.", arm).
		making(aBehaviour, unjudged),
	act("disarm", "Takes back the behaviours that have fired.", func(p *play) { p.Disarm() }).following(aBehaviour),
	act("psap_hang_up", "The PSAP sends BYE.", func(p *play) { p.PSAP.HangUp(p.theCall()) }).
		following(aCall).given(lab.OwnPSAP()).making(unjudged),
	actWith("request_data", "The PSAP asks a vehicle for a block of data, such as `eCall.MSD`.", func(p *play, datatype string) { p.PSAP.RequestData(p.theCall(), datatype) }).
		following(anECall, anInvite).given(lab.OwnPSAP()).making(aDataRequest, unjudged),
	act("request_location", "The PSAP asks the UE where it is now.", func(p *play) { p.PSAP.RequestLocation(p.theCall()) }).
		following(anInvite).given(lab.OwnPSAP(), lab.Capable(lab.CanDiscoverLocation)).making(aLocationQuery, unjudged),
	act("deregister", "The network ends the normal registration with a NOTIFY.", deregister).making(aDeregistration, unjudged),
	holding("callback", "The PSAP calls the UE back.", callbackKeys, callingBack(func(p *play) *lab.Call { return p.PSAP.CallBack() })).given(lab.OwnPSAP()).making(aCall, aCallback, unjudged),
	holding("callback_with_text", "The PSAP calls the UE back, with real-time text.", callbackKeys, callingBack(func(p *play) *lab.Call { return p.PSAP.CallBackWithText() })).
		given(lab.OwnPSAP(), lab.Capable(lab.CanText)).making(aCall, aCallback, aTextOffer, unjudged),
	holding("callback_with_extensions", "The PSAP calls the UE back, and offers reliable responses, preconditions and a session timer.", callbackKeys,
		callingBack(func(p *play) *lab.Call { return p.PSAP.CallBackWithExtensions() })).given(lab.OwnPSAP()).making(aCall, aCallback, unjudged),
	holding("callback_with_unknown_codec", "The PSAP calls the UE back, and offers only a codec that no UE has.", callbackKeys,
		callingBack(func(p *play) *lab.Call { return p.PSAP.CallBackWithUnknownCodec() })).given(lab.OwnPSAP()).making(aCall, aCallback, anUnknownCodec, unjudged),
	act("add_text", "The PSAP offers real-time text in a re-INVITE.", func(p *play) { p.PSAP.AddText(p.theCall()) }).
		following(aCall).given(lab.OwnPSAP(), lab.Capable(lab.CanText)).making(aTextOffer, unjudged),
	actWith("lose_acks", "This many of the next ACKs to the UE go missing.", func(p *play, count int) { p.PSAP.LoseACKs(count) }).
		given(lab.OwnPSAP()).making(lostACKs, unjudged),
	act("linger", "The PSAP will listen for audio after the call has ended.", func(p *play) { p.PSAP.Linger(p.theCall()) }).
		following(someAudio).making(aLinger, unjudged),
	act("intrude", "Sends another INVITE into an anonymous call, which the UE must refuse or ignore.", intrude).
		following(anInvite).given(lab.OwnPSAP()).expecting(),

	// The user.
	taking("dial", "Dials `emergency` or `undetected`, as under `ue.dial`, or the digits given.", dial).making(aDial),
	taking("ecall", "Starts a `manual`, an `automatic` or a `test` eCall.", eCall).given(lab.Capable(lab.CanECall)).making(aDial, anECall),
	sendSMS("sms", "Sends a short message, and waits for its first MESSAGE.").given(lab.Capable(lab.CanSMS)).making(aRequest),
	act("answer", "Answers the callback.", func(p *play) { p.UE.Answer(p.theCall()) }).following(aCallback).making(unjudged),
	taking("type", "Types this line in the call, as real-time text. The UE adds text to a call that has none.", typeText).
		following(aCall).given(lab.OwnPSAP(), lab.Capable(lab.CanText)).making(aTyping, unjudged),
	act("hang_up", "Ends the call, or gives it up once it rings.", func(p *play) { p.UE.HangUp(p.theCall()) }).following(aCall).making(unjudged),
	act("power_cycle", "Switches the UE off and on.", func(p *play) { p.UE.PowerCycle() }).making(unjudged),
	act("reconnect", "Gives the UE a new IP address for emergency signalling.", func(p *play) { p.UE.Reconnect() }).making(unjudged),
	prepare("prepare", "Changes the UE, with those keys of `given` that are about the UE.").making(unjudged),

	// Waits.
	holding("invite", "Waits for the UE's next INVITE.", inviteKeys, takeInvite((*lab.Lab).NextInvite)).following(aDial).making(aCall, anInvite, aRequest),
	optional(holding("maybe_invite", "Waits for an INVITE that the UE need not send. Its keys apply only if one comes.", inviteKeys,
		takeInvite((*lab.Lab).MaybeInvite))).following(aDial).making(aCall, anInvite, watched),
	act("reattempt", "Holds the UE to `ue.reattempt` after the call has failed. The new attempt, if it is over IMS, becomes the call.",
		func(p *play) { p.call = p.Reattempt(p.theCall()) }).following(anInvite).expecting(),
	sameCall("call", "Expects more of the call that the last `invite`, `reattempt` or `callback` took.").following(aCall),
	holding("register", "Waits for the UE's next emergency registration.", registrationKeys, takeRegistration).following(aDial).making(aRegistration, aRequest),
	optional(maybeRegister("maybe_register", "Waits as long as its key `for` says, as in `wait`, for an emergency registration after the call. Its other keys apply only if one comes.")).
		following(anInvite).making(aRegistration, watched),
	holding("registration", "Expects more of the registration that the last `register` took.", registrationKeys, sameRegistration).following(aRegistration),
	taking("wait", "Lets time pass while the checks go on judging: a time, `quiet` for `patience.quiet`, or until a part of the emergency registration's lifetime is over, as `60%`.", wait),
}
