package ue

import (
	"cmp"
	"strings"

	"github.com/imssim/imssim/internal/media"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/internal/sip/node"
)

// receiver is the handset as the network's requests meet it.
type receiver handset

func (r *receiver) Repeated(res *sip.Message) {
	if c, ok := r.calls[res.CallID()]; ok && c.dialog != nil {
		c.answeredAgain(res)
	}
}

func (r *receiver) Request(in *node.Incoming) {
	h := (*handset)(r)
	req := in.Request
	c, known := h.calls[req.CallID()]
	switch {
	case h.ignores(req):
		in.Ignore()
	case req.Method == sip.Notify:
		in.Reply(200)
		h.notified = req.CallID()
		h.wake()
		if strings.HasPrefix(req.Header.Get(sip.SubscriptionState), "terminated") && h.normal != nil {
			h.deregistered()
		}
	case req.Method == sip.PageMessage:
		h.takeReport(in)
	case known:
		c.serve(in)
	case req.Method == sip.Invite && req.Initial() && h.normal.valid():
		h.ring(in)
	default:
		in.Reply(481)
	}
}

func (c *call) serve(in *node.Incoming) {
	switch in.Request.Method {
	case sip.Ack:
		c.repeat.Stop()
	case sip.Bye:
		c.reply(in, 200)
		c.left = true
		c.end()
	case sip.Invite:
		c.reinvited(in)
	case sip.Prack:
		c.takePRACK(in)
	case sip.Update:
		c.takeUpdate(in)
	case sip.Info:
		c.reply(in, 200)
		c.handset.begin(func() { c.inform(in.Request) })
	default:
		c.reply(in, 501)
	}
}

func (c *call) reply(in *node.Incoming, status sip.Status) {
	c.handset.respond(in, in.Request.Response(status), c.bearer)
}

// accept answers an INVITE with a 200, and reports whether it could.
func (c *call) accept(in *node.Incoming) bool {
	h, req := c.handset, in.Request
	res := req.Response(200).With(sip.Contact, c.contact()).With(sip.Allow, allowed).With(sip.Supported, supported)
	if !c.early || in != c.ringing {
		offer, _ := req.Part(body.SDP)
		answer, err := c.session.Answer(offer.Content, media.IgnorePreconditions)
		if err != nil {
			return false
		}
		c.answered = true
		res.Carry(body.Part{Type: body.SDP, Content: answer.SDP})
	}
	if interval, params := sip.CutParams(req.Header.Get(sip.SessionExpires)); req.Supports("timer") { // TS 24.229 5.1.4.1
		res.With(sip.Require, "timer").With(sip.SessionExpires, cmp.Or(interval, "1800")+";refresher="+cmp.Or(params.Get("refresher"), "uac"))
	}
	c.offerMSD(in.Request, res)
	if h.respond(in, res, c.bearer); c.dialog == nil {
		c.dialog = sip.CalleeDialog(in.Request, res)
	}
	c.repeat.Stop()
	c.repeat = h.loop.Repeat(func() { in.Again(res) }, c.leave)
	return true
}
