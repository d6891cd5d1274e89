package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
)

// Checks on the UE's responses.
var (
	Response         = shall("sip.response", "RFC 3261 8.2.6.2, 12.1.1, 13.3.1.4", "a response that repeats its request's header fields, and sets up a usable dialog")
	CallbackResponse = shall("callback.response", "TS 24.229 5.1.4.1, 5.1.2A.2", "the registered contact address with the audio feature tag, in an 18x or 2xx to a callback")
)

func (r *review) response(c *callflow.Call, x *callflow.Transaction, res *callflow.Step) {
	req := x.Request
	if res.From().Tag() != req.From().Tag() || !req.Initial() && res.To().Tag() != req.To().Tag() {
		r.flag(Dialog, clip(res.Summary())+" with "+tags(res)+", to a request with "+tags(req))
		return
	}
	if c == nil || !concernsEmergency(c) {
		return
	}
	if fault := unlikeItsRequest(x, res); fault != "" {
		r.flag(Response, clip(res.Summary())+" "+fault)
	}
	r.responseAdvice(res)
	r.earlyMedia(c, res)
	if c.Anonymous {
		r.samePort(c, res)
	}
	r.answerToOffer(req, res)
	if len(sdpOf(res)) > 0 && !res.Status.Failure() && req.Method != sip.Options {
		r.modification(c, res)
	}
	if c.Callback() {
		r.calledResponse(c, x, res)
	}
	switch {
	case x == c.Transaction && res.Status < 300:
		r.acceptance(c, res)
		r.eCallCallback(c, res)
	case x == c.Transaction && res.Status == 488:
		r.unacceptable(res)
	case req.Method == sip.Info:
		r.infoResponse(res)
	}
	// A 481 denies that there is a dialog.
	if req.Method != sip.Cancel && res.Status != 481 && (c.Emergency || c.Callback() || c.Marked) {
		r.accessNetworkAgain(c, res)
	}
}

// earlyMedia judges any message of a called UE (TS 24.229 5.1.2A.2).
func (r *review) earlyMedia(c *callflow.Call, m *callflow.Step) {
	const name = "P-Early-Media"
	if c.Callback() && m.Header.Has(name) {
		r.flag(CallbackResponse, describe(m.Message, name)).Expected = "no P-Early-Media from a called UE"
	}
}

// explainedBy names the header field that some refusals must carry (RFC 3261 8.2.1, 8.2.2.3).
var explainedBy = map[sip.Status]sip.Name{405: sip.Allow, 420: sip.Unsupported}

func unlikeItsRequest(x *callflow.Transaction, res *callflow.Step) string {
	req := x.Request
	sameHop := func(a, b string) bool {
		x, y := sip.ParseHop(a), sip.ParseHop(b)
		// The UE notes in the top one where the request came from (RFC 3261 18.2.1).
		kept := func(name string) bool {
			return x.Branch() == req.Via().Branch() || x.Params.Get(name) == y.Params.Get(name)
		}
		return x.Branch() == y.Branch() && strings.EqualFold(x.SentBy, y.SentBy) && x.Transport == y.Transport && kept("received") && kept("rport")
	}
	unoffered := func(tag string) bool { return !req.Supports(tag) && !strings.EqualFold(tag, "timer") }
	switch name := explainedBy[res.Status]; {
	case !slices.EqualFunc(res.Header.Values(sip.Via), req.Header.Values(sip.Via), sameHop):
		return "has " + describe(res.Message, sip.Via) + ", which are not the request's"
	case !res.From().URI.Matches(req.From().URI) || !res.To().URI.Matches(req.To().URI):
		return "changes the URI in From or To"
	case res.To().Tag() == "":
		return "has no To tag"
	case res.To().Tag() != x.Responses[0].To().Tag():
		return "has another To tag than " + x.Responses[0].Summary()
	case req.Method == sip.Update && res.Status.Success() && !res.Header.Has(sip.Contact): // RFC 3311 7
		return "has no Contact"
	case name != "" && !res.Header.Has(name):
		return "has no " + string(name)
	case res.Status < 300 && slices.ContainsFunc(res.Header.List(sip.Require), unoffered): // RFC 3261 8.2.4
		return "has " + describe(res.Message, sip.Require) + ", which the request did not support"
	}
	return ""
}

func (r *review) responseAdvice(res *callflow.Step) {
	switch invited := res.Answers(sip.Invite); {
	case res.Status.Provisional() && !invited:
		r.advise("8.2.6.1", "no provisional response to a request other than INVITE", clip(res.Summary()))
	case res.Status == 421:
		r.advise("8.2.4", "service without the extension, rather than a 421", clip(res.Summary()))
	case res.Status.Success() && invited && (!res.Header.Has(sip.Allow) || !res.Header.Has(sip.Supported)):
		r.advise("13.3.1.4", "Allow and Supported in the 2xx to an INVITE", describe(res.Message, sip.Allow)+"; "+describe(res.Message, sip.Supported))
	}
}

// acceptance judges an 18x or a 2xx to a callback.
func (r *review) acceptance(c *callflow.Call, res *callflow.Step) {
	contact := res.Contact()
	switch fault := unfitForDialog(c.Request, res); {
	case fault != "": // an 18x sets up a dialog too (RFC 3261 12.1)
		r.flag(Response, clip(res.Summary())+" "+fault)
	case !c.Callback():
	case forRegistration(contact):
		r.flag(CallbackResponse, describe(res.Message, sip.Contact)).Expected = noRegistrationParams
	case !claims(contact.Params, "audio"):
		r.flag(CallbackResponse, "no audio tag in "+describe(res.Message, sip.Contact))
	case c.UE.Normal != nil && !c.UE.Normal.Reaches(contact.URI):
		r.flag(CallbackResponse, describe(res.Message, sip.Contact)).Expected = "the registered " + clip(string(c.UE.Normal.Contact))
	}
	if answer, ok := res.Part(body.SDP); ok {
		r.answer(c.Request, answer)
	} else if _, offered := c.Request.Part(body.SDP); offered && res.Status.Success() {
		r.answeredEarlier(c)
	}
}

func unfitForDialog(req, res *callflow.Step) string {
	switch {
	case !res.Contact().URI.IsSIP() || len(res.Addresses(sip.Contact)) > 1:
		return "has " + describe(res.Message, sip.Contact)
	case !sameRoute(res.Addresses(sip.RecordRoute), req.Addresses(sip.RecordRoute)):
		return fmt.Sprintf("has %s, and the INVITE %s", describe(res.Message, sip.RecordRoute), describe(req.Message, sip.RecordRoute))
	}
	return ""
}

// answeredEarlier judges a 2xx that has no answer to the INVITE's offer.
func (r *review) answeredEarlier(c *callflow.Call) {
	answersReliably := func(res *callflow.Step) bool { return isReliable(res) && len(sdpOf(res)) > 0 }
	if firstAnswer(c.Transaction) == nil {
		r.flag(Response, "the 2xx has no answer to the offer")
	} else if !slices.ContainsFunc(c.Responses, answersReliably) {
		r.doubt(Response, "the 2xx has no answer to the offer", "an unreliable 18x had one")
	}
}
