package check

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	pion "github.com/pion/sdp/v3"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
)

// Checks on the extensions that a callback offers. A UE may ignore each, and is judged on those that it takes up.
var (
	Reliable            = shall("callback.reliable", "TS 24.229 5.1.4.1, RFC 3262 3", "an RSeq that rises by one in each reliable 18x, and a 2xx to its PRACK")
	CalledPreconditions = shall("callback.preconditions", "TS 24.229 5.1.4.1, 6.1.3, RFC 3312 5.2",
		"from a called UE that uses preconditions: Require: precondition with its SDP, the status of both segments, and a=conf for the caller's")
	CalledTimer = shall("callback.session-timer", "TS 24.229 5.1.4.1, RFC 4028 9", "from a called UE that supports session timers: the INVITE's Session-Expires in the 200, with a refresher")

	TakenUp = fact("callback.taken-up", "TS 24.229 5.1.4.1", "the extensions of a callback that the UE used")
)

// calledResponse judges any response of a UE that is being called back.
func (r *review) calledResponse(c *callflow.Call, x *callflow.Transaction, res *callflow.Step) {
	switch {
	case x.Request.Method == sip.Prack && res.Status.Failure() && c.Final == nil && r.served && !c.Broke(Reliable.ID):
		r.flag(Reliable, clip(res.Summary())+" to "+describe(x.Request.Message, sip.RAck))
	case res.Status.Failure():
	case x != c.Transaction:
		if c.Final == nil {
			r.calledPreconditions(c, x, res)
		}
	case res.Status.Provisional():
		r.reliability(c, res)
		r.calledPreconditions(c, x, res)
	default:
		r.calledPreconditions(c, x, res)
		r.calledTimer(c.Request, res)
		r.takenUp(c)
	}
}

func isReliable(res *callflow.Step) bool {
	return res.Status.Provisional() && res.Header.Lists(sip.Require, "100rel")
}

func rseqOf(res *callflow.Step) uint64 {
	rseq, _ := strconv.ParseUint(res.Header.Get(sip.RSeq), 10, 32)
	return rseq
}

func (r *review) reliability(c *callflow.Call, res *callflow.Step) {
	const highestFirst = 1<<31 - 1
	earlier := slices.DeleteFunc(slices.Clone(c.Responses), func(s *callflow.Step) bool { return s == res || !isReliable(s) })
	switch observed := clip(res.Summary()) + " with " + describe(res.Message, sip.RSeq); {
	case !c.Request.Supports("100rel"):
	case !isReliable(res) && res.Header.Has(sip.RSeq):
		r.doubt(Reliable, observed+", and "+describe(res.Message, sip.Require), "the UE may not have meant it to be reliable")
	case !isReliable(res):
		if res.Status != 183 && len(sdpOf(res)) > 0 && res.Supports("100rel") {
			r.doubt(Reliable, clip(res.Summary())+" with SDP is not sent reliably", "the operator's policy may demand that").Expected = "a reliable 18x if it has SDP"
		}
	case rseqOf(res) == 0 || len(earlier) == 0 && rseqOf(res) > highestFirst:
		r.flag(Reliable, observed).Expected = fmt.Sprintf("an RSeq, and at first one from 1 to %d", highestFirst)
	// Only the second must wait for a PRACK, so later ones may overtake each other.
	case len(earlier) == 1 && r.served && rseqOf(res) != rseqOf(earlier[0])+1:
		r.flag(Reliable, observed+", after "+describe(earlier[0].Message, sip.RSeq))
	}
}

// takesUpPreconditions reports whether a UE's answer to a callback shows that it uses them.
func takesUpPreconditions(res *callflow.Step) bool {
	return len(sdpOf(res)) > 0 && (res.Header.Lists(sip.Require, "precondition") || slices.ContainsFunc(streamsOf(res.Message), usesPreconditions))
}

// unreserved reports whether the author of a stream still lacks resources that it insists on.
func unreserved(m *pion.MediaDescription) bool {
	return says(attributes(m, "des"), "mandatory", "local") && says(attributes(m, "curr"), "local", "none")
}

func (r *review) calledPreconditions(c *callflow.Call, x *callflow.Transaction, res *callflow.Step) {
	if len(sdpOf(res)) == 0 || !x.Request.Supports("precondition") || !slices.ContainsFunc(c.Responses, takesUpPreconditions) || c.Broke(CalledPreconditions.ID) {
		return
	}
	if !res.Header.Lists(sip.Require, "precondition") {
		r.flag(CalledPreconditions, clip(res.Summary())+" with SDP, and "+describe(res.Message, sip.Require))
		return
	}
	if firstAnswer(x) != res {
		return
	}
	offer, _ := streams(sdpOf(x.Request))
	answer, _ := streams(sdpOf(res))
	for i, m := range answer.MediaDescriptions[:min(len(answer.MediaDescriptions), len(offer.MediaDescriptions))] {
		if fault := unlikeAnswerTo(offer.MediaDescriptions[i], m); fault != "" && m.MediaName.Port.Value != 0 {
			r.flag(CalledPreconditions, clip(res.Summary()+": "+fault))
			return
		}
	}
}

// firstAnswer is the first response of a transaction that has SDP, or nil. Later ones only repeat it (RFC 3261 13.2.1).
func firstAnswer(x *callflow.Transaction) *callflow.Step {
	if i := slices.IndexFunc(x.Responses, func(res *callflow.Step) bool { return len(sdpOf(res)) > 0 }); i >= 0 {
		return x.Responses[i]
	}
	return nil
}

// unlikeAnswerTo judges the answer to an offer whose author still lacks its resources.
func unlikeAnswerTo(offer, m *pion.MediaDescription) string {
	switch desired, fault := attributes(m, "des"), unlikeStatusTable(m); {
	case !unreserved(offer):
		return ""
	case fault != "":
		return fault
	case !says(desired, "local") || !says(desired, "remote", "mandatory"):
		return "a=des:" + strings.Join(desired, ", a=des:") + ", though the caller's segment is mandatory"
	case !says(attributes(m, "conf"), "remote"):
		return "no a=conf for the caller's segment, whose resources are not reserved"
	}
	return ""
}

// calledOffer judges SDP that a called UE sends in a request before it answers.
func (r *review) calledOffer(c *callflow.Call, req *callflow.Step) {
	if c.Final != nil || !slices.ContainsFunc(c.Responses, takesUpPreconditions) || c.Broke(CalledPreconditions.ID) {
		return
	}
	has := func(m *callflow.Step, wanted func(*pion.MediaDescription) bool) bool {
		return m != nil && slices.ContainsFunc(streamsOf(m.Message), wanted)
	}
	asked := slices.ContainsFunc(c.Descriptions(), func(m *callflow.Step) bool {
		return m.Event.From != req.Event.From && has(m, func(m *pion.MediaDescription) bool { return len(attributes(m, "conf")) > 0 })
	})
	switch previous, _ := previousSDP(c, req); {
	case !req.Header.Lists(sip.Require, "precondition"):
		r.flag(CalledPreconditions, string(req.Method)+" with SDP, and "+describe(req.Message, sip.Require))
	case !asked && has(previous, unreserved) && !has(req, unreserved):
		r.doubt(CalledPreconditions, string(req.Method)+" confirms the UE's resources", "the UE may have sent it for another reason").
			Expected = "no confirmation unless the caller asks for one"
	}
}

// calledTimer takes only the 200 itself as the UE's word that it supports session timers in this call.
func (r *review) calledTimer(invite, res *callflow.Step) {
	asked, limited := sip.Seconds(invite.Header.Get(sip.SessionExpires))
	given, timed := sip.Seconds(res.Header.Get(sip.SessionExpires))
	observed := describe(res.Message, sip.SessionExpires) + ", in answer to " + describe(invite.Message, sip.SessionExpires)
	switch {
	case !invite.Supports("timer") || !timed && !res.Supports("timer"):
	case !timed:
		r.flag(CalledTimer, "a 200 with the option tag timer, and no Session-Expires")
	case limited && given > asked, refresherOf(invite.Message) != "" && refresherOf(res.Message) != refresherOf(invite.Message):
		r.flag(CalledTimer, observed)
	case refresherOf(res.Message) == "uac" && !res.Header.Lists(sip.Require, "timer"):
		r.flag(CalledTimer, "refresher=uac, and "+describe(res.Message, sip.Require)).Expected = "Require: timer, when the caller is to refresh"
	case limited && given < asked:
		r.doubt(CalledTimer, observed, "RFC 4028 9 alone would let the UE lower it")
	}
}

// takenUp shows what a pass rests on, since a UE that ignores every extension passes too.
func (r *review) takenUp(c *callflow.Call) {
	var used, ignored []string
	for _, extension := range []struct {
		tag  string
		used bool
	}{
		{"100rel", slices.ContainsFunc(c.Responses, isReliable)},
		{"precondition", slices.ContainsFunc(c.Responses, takesUpPreconditions)},
		{"timer", c.Final.Header.Has(sip.SessionExpires)},
	} {
		switch {
		case !c.Request.Supports(extension.tag):
		case extension.used:
			used = append(used, extension.tag)
		default:
			ignored = append(ignored, extension.tag)
		}
	}
	if len(used)+len(ignored) > 0 {
		r.flag(TakenUp, "used: "+cmp.Or(strings.Join(used, ", "), "none")+"; ignored: "+cmp.Or(strings.Join(ignored, ", "), "none"))
	}
}
