package check

import (
	"strings"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/trace"
)

// PhoneContext is about the Request-URI of an ordinary call.
var PhoneContext = shall("invite.phone-context", "TS 24.229 5.1.2A.1.3, 5.1.2A.1.4, RFC 3966 5.1.5", "a phone-context with a local number")

// ordinaryInvite judges the call to a number that the UE does not know, since that may yet be
// an emergency. The network can tell only from the number and the cell, and say so only in a body that Accept allows.
func (r *review) ordinaryInvite(c *callflow.Call) {
	req := c.Request.Message
	if c.Dial == nil || c.Dial.Verb != trace.Dial || c.Dial.First != c || DialledAsEmergency(r.settings, c) {
		return
	}
	if lacksContext(req.URI) {
		r.flag(PhoneContext, clip(string(req.URI)))
	}
	if u, contact := c.UE, req.Contact().URI; u.Emergency.InForce(c.Request.Time()) && u.Normal != nil && u.Emergency.Reaches(contact) && !u.Normal.Reaches(contact) {
		f := r.flag(Contact, "an ordinary call with the emergency registration's "+describe(req, sip.Contact))
		f.Clause, f.Expected = "TS 24.229 5.1.6.2", "that contact address only for emergency calls"
	}
	r.route(c)
	r.accepts(Accept, req, body.SDP, body.IMS)
	r.accessNetwork(req)
	if parts, ok := r.parts(r.settings, req); ok {
		r.initialOffer(c, parts)
	}
}

// lacksContext allows a SIP URI without a user parameter, whose domain may say that it holds a dial string.
func lacksContext(u sip.URI) bool {
	kind := strings.ToLower(u.Params().Get("user"))
	telephone := u.Scheme() == "tel" || kind == "phone" || kind == "dialstring"
	return telephone && !strings.HasPrefix(u.Digits(), "+") && !strings.Contains(strings.ToLower(string(u)), ";phone-context=")
}
