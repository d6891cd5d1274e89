package check

import (
	"slices"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
)

// Checks on what a UE does with an answer, a call or a message that it did not ask for.
var (
	SecondAnswer = shall("call.second-answer", "TS 24.229 5.1.3.1, RFC 3261 13.2.2.4", "an ACK and a BYE for a second 200, while the first call goes on")
	OneCodec     = shall("sdp.one-codec", "TS 24.229 6.1.2", "a new offer of one codec, after an answer with several")
	Discard      = shall("security.discard", "TS 24.229 5.1.2A.1.1, 5.1.6.8.2", "no heed to an unprotected message that is no part of the UE's call")
	MediaStops   = should("call.media-stops", "RFC 3261 15.1.1, 15.1.2", "no more audio once the call has ended")
)

// The expectations that go with them.
var (
	EndsSecondDialog = expect(Expectation{Name: "ends-second-dialog", rule: endsSecondDialog, applies: isForked})
	NarrowsCodecs    = expect(Expectation{Name: "narrows-codecs", rule: narrowsCodecs})
	DiscardsForgery  = expect(Expectation{Name: "discards-forgery", rule: discardsForgery})
	IgnoresIntruder  = expect(Expectation{Name: "ignores-intruder", rule: ignoresIntruder})
	StopsMedia       = expect(Expectation{Name: "stops-media", rule: stopsMedia})
	TakesCancel      = expect(Expectation{Name: "takes-cancel", rule: takesCancel})
)

func isForked(s scene) bool { return s.Call.FromUE() && s.Call.SecondAnswer() != nil }

func endsSecondDialog(s scene) Ruling {
	c, second := s.Call, s.Call.SecondAnswer()
	ended := slices.ContainsFunc(c.Sent(sip.Bye), func(x *callflow.Transaction) bool { return c.InSecondDialog(x.Request) })
	switch {
	case second == nil:
		return undecided("no second 200 was sent: " + c.Diagnose())
	case c.Leaving() != nil && !ended:
		return broken(SecondAnswer, c.Leaving(), "it left the call with "+string(c.Leaving().Method)+", and sent no BYE in the second dialog")
	case !slices.ContainsFunc(c.Acks, c.InSecondDialog):
		return s.owes(SecondAnswer, second, "ACK for the second 200")
	case !ended:
		return s.owes(SecondAnswer, second, "BYE in the second dialog")
	}
	return met
}

func narrowsCodecs(s scene) Ruling {
	c := s.Call
	i := slices.IndexFunc(c.Responses, func(res *callflow.Step) bool { return len(codecs(res.Message)) > 1 })
	if i < 0 {
		return undecided("no answer had several codecs, since the UE offered only one")
	}
	if j := slices.IndexFunc(c.Dialog, func(x *callflow.Transaction) bool { return x.FromUE() && len(codecs(x.Request.Message)) == 1 }); j >= 0 {
		if offer := c.Dialog[j]; offer.Final == nil { // so that what follows the answer is judged too
			return s.patiently(offer.Request, met)
		}
		return met
	}
	return s.owes(OneCodec, c.Responses[i], "offer of one codec")
}

func discardsForgery(s scene) Ruling {
	c := s.Call
	i := slices.IndexFunc(c.Echoes, c.Forged)
	switch {
	case i < 0:
		return undecided("the call was not ringing on security associations")
	case c.Final == nil && len(c.Acks) > 0:
		return broken(Discard, c.Acks[0], "an ACK for a 486 that came in the clear")
	case c.Successor != nil:
		return broken(Discard, c.Successor, c.Successor.Summary()+" after a 486 that came in the clear")
	}
	return s.quietly(c.Echoes[i], met)
}

func ignoresIntruder(s scene) Ruling {
	c := s.Call
	for _, res := range c.Responses {
		if !res.Status.Failure() {
			return broken(Discard, res, res.Summary()+" to an unprotected INVITE, from a UE with no registration")
		}
	}
	if c.Final != nil {
		return met
	}
	return s.quietly(c.Request, met)
}

// stopsMedia only warns, since packets that a queue held up look the same.
func stopsMedia(s scene) Ruling {
	switch c := s.Call; {
	case c.Bye == nil:
		return undecided("the call has not been ended")
	case c.Relistened && c.Audio:
		return broken(MediaStops, c.Bye.Request, "audio for longer than "+s.Settings.Patience.Quiet.String()+" after the BYE")
	default:
		return s.until(c.Bye.Request.Time().Add(5*s.Settings.Patience.Quiet/2), met)
	}
}

// takesCancel is RFC 3261 9.2.
func takesCancel(s scene) Ruling {
	c, cancel := s.Call, s.Call.Cancellation
	switch {
	case cancel == nil || c.Final != nil && c.Final.Event.Seq < cancel.Request.Event.Seq || c.Answered():
		return s.patiently(c.Request, undecided("the UE answered or refused the call before it was cancelled"))
	case cancel.Final == nil:
		return s.owes(Response, cancel.Request, "response to the CANCEL").expecting("200 to the CANCEL of a ringing call")
	case !cancel.Status().Success():
		return broken(Response, cancel.Final, cancel.Final.Summary()).expecting("200 to the CANCEL of a ringing call")
	case c.Final == nil && len(cancel.Responses) > 1:
		return broken(Response, cancel.Responses[1], cancel.Responses[1].Summary()+" as a second response to the CANCEL").expecting("the INVITE's CSeq in its 487")
	case c.Final == nil:
		return s.owes(Recommended, cancel.Request, "final response to the INVITE").expecting("487 to the cancelled INVITE")
	case c.Status() != 487 || c.Final.To().Tag() != cancel.Final.To().Tag():
		return broken(Recommended, c.Final, c.Final.Summary()+" with the To tag "+c.Final.To().Tag()).expecting("487, with the To tag of the 200 to the CANCEL")
	}
	return met
}
