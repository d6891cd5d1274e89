package check

import (
	"slices"

	pion "github.com/pion/sdp/v3"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
)

// Extensions is about the option tags of a call.
var Extensions = shall("invite.extensions", "TS 24.229 5.1.3.1, 5.1.2A.1.1", "the option tags of the extensions in use, with precondition supported and not required")

func (r *review) extensions(c *callflow.Call, used []*pion.MediaDescription) {
	req := c.Request.Message
	switch preconditions := slices.ContainsFunc(used, usesPreconditions); {
	case req.Header.Lists(sip.Require, "precondition") && c.After != nil && c.After.Status() == 421:
		r.doubt(Extensions, describe(req, sip.Require), "a 421 required it")
	case req.Header.Lists(sip.Require, "precondition"):
		r.flag(Extensions, describe(req, sip.Require))
	case preconditions && (!req.Header.Lists(sip.Supported, "precondition") || !req.Header.Lists(sip.Supported, "100rel")):
		r.flag(Extensions, "an offer with preconditions, and "+describe(req, sip.Supported))
	case (req.Header.Has(sip.SessionExpires) || req.Supports("timer")) && !req.Header.Lists(sip.Supported, "timer"):
		r.flag(Extensions, "session timers, and "+describe(req, sip.Supported))
	}
}

// laterExtensions follows the far end's choice on preconditions.
func (r *review) laterExtensions(c *callflow.Call, req *callflow.Step) {
	hasSDP := func(s *callflow.Step) bool {
		_, ok := s.Part(body.SDP)
		return ok
	}
	if !c.FromUE() || !hasSDP(req) {
		return
	}
	if c.Final != nil {
		if req.Supports("precondition") && !slices.ContainsFunc(streamsOf(c.Request.Message), usesPreconditions) {
			f := r.flag(Extensions, string(req.Method)+" with the option tag precondition")
			f.Clause, f.Expected = "TS 24.229 5.1.4A.1", "no such tag, as the call was set up without them"
		}
		return
	}
	i := slices.IndexFunc(c.Responses, func(res *callflow.Step) bool { return res.To().Tag() == req.To().Tag() && hasSDP(res) })
	switch {
	case i < 0:
	case c.Responses[i].Header.Lists(sip.Require, "precondition"):
		if !req.Header.Lists(sip.Require, "precondition") {
			r.flag(Extensions, string(req.Method)+" with SDP, and "+describe(req.Message, sip.Require)).Expected = "Require: precondition, as the far end uses them"
		}
	case req.Supports("precondition"):
		r.flag(Extensions, string(req.Method)+" with the option tag precondition").Expected = "no such tag, as the far end does not use them"
	}
}
