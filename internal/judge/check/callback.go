package check

import (
	"cmp"
	"slices"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/payload/sdp"
	"github.com/imssim/imssim/internal/sip"
)

// Callback is about the course of a call from the PSAP.
var Callback = shall("callback.answered", "TS 24.229 5.1.4.1, RFC 3261 13.3.1", "a callback that rings, and a 200 when the user answers")

// Expectations of the course of a callback.
var (
	Alerts       = expect(Expectation{Name: "alerts", rule: alerts, applies: isCallback})
	Answered     = expect(Expectation{Name: "answered", rule: answered})
	RefusesCodec = expect(Expectation{Name: "refuses-codec", rule: refusesCodec})
)

func isCallback(s scene) bool {
	return s.Call.Callback() && s.Call.Cancel == nil
}

func alerts(s scene) Ruling {
	switch c := s.Call; {
	case c.Final != nil || rang(c) || c.Progress != nil && !c.Request.Supports("100rel"):
		return met
	case c.Responded.IsZero():
		return s.owes(Callback, c.Request, "response")
	case c.Progress != nil:
		return s.beforeRinging()
	default: // an 18x is not due (RFC 3261 13.3.1.1), but one may yet come
		return s.patiently(c.Request, met)
	}
}

func rang(c *callflow.Call) bool {
	return slices.ContainsFunc(c.Responses, func(res *callflow.Step) bool { return res.Status == 180 })
}

// beforeRinging follows the PRACK and the UPDATE that come between a 183 and the alerting.
// The UE has all its patience for each step.
func (s scene) beforeRinging() Ruling {
	c, latest := s.Call, s.Call.Progress
	if r := s.answersEarlyRequests(); r.Status != Met {
		return r
	}
	for _, x := range c.Dialog {
		latest = cmp.Or(x.Final, latest)
	}
	if awaitsResources(c) {
		return s.patiently(latest, undecided("the UE did not ring, and last said that it had no bearer for the callback: give it one, or turn network.preconditions off"))
	}
	return s.patiently(latest, met)
}

func (s scene) answersEarlyRequests() Ruling {
	for _, x := range s.Call.Dialog {
		if method := x.Request.Method; !x.FromUE() && x.Final == nil && (method == sip.Prack || method == sip.Update) {
			return s.owes(Callback, x.Request, "response to the "+string(method)).expecting("a response to each PRACK and UPDATE (RFC 3262 3, RFC 3311 5.2)")
		}
	}
	return met
}

// awaitsResources reports whether the UE's latest SDP leaves its own preconditions unmet.
func awaitsResources(c *callflow.Call) bool {
	var latest *callflow.Step
	for _, m := range c.Descriptions() {
		if m.Event.From == c.Progress.Event.From && (latest == nil || m.Event.Seq > latest.Event.Seq) {
			latest = m
		}
	}
	return latest != nil && slices.ContainsFunc(streamsOf(latest.Message), unreserved)
}

func answered(s scene) Ruling {
	switch c := s.Call; {
	case c.Final == nil:
		return s.owes(Callback, c.Request, "final response")
	case !c.Answered():
		return undecided("the UE refused the callback with " + c.Final.Summary() + ", which no clause forbids")
	}
	return s.answersEarlyRequests()
}

// refusesCodec is for a callback that offers nothing that the UE can decode (TS 24.229 6.1.3).
func refusesCodec(s scene) Ruling {
	const expected = "a 488 with SDP that lists the UE's codecs"
	switch c := s.Call; {
	case c.Final == nil:
		return s.owes(Answer, c.Request, "final response").expecting(expected)
	case c.Answered() || c.Status() == 415 || c.Status() == 606:
		return broken(Answer, c.Final, c.Final.Summary()+" to an offer of no codec that the UE has").expecting(expected)
	case c.Status() != 488:
		return undecided("the UE refused the callback with " + c.Final.Summary() + ", perhaps before it read the offer")
	case slices.ContainsFunc(listedCodecs(c.Final), func(own sdp.Codec) bool { return slices.Contains(listedCodecs(c.Request), own) }):
		return broken(Answer, c.Final, "a 488 that lists the codec which it refuses").expecting(expected)
	case len(listedCodecs(c.Final)) > 0:
		return met
	case c.Broke(Answer.ID):
		return s.asFound(Answer)
	default:
		return broken(Answer, c.Final, "a 488 that names no codec").expecting(expected)
	}
}

// listedCodecs reads streams with the port 0 too, as a list of capabilities has them (RFC 3264 9).
func listedCodecs(m *callflow.Step) (listed []sdp.Codec) {
	session, _ := streams(sdpOf(m))
	for _, stream := range session.MediaDescriptions {
		listed = append(listed, codecsOf(stream)...)
	}
	return listed
}
