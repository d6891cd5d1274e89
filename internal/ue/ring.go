package ue

import (
	"slices"
	"strconv"
	"strings"

	"github.com/imssim/imssim/internal/media"
	"github.com/imssim/imssim/internal/payload/sdp"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/internal/sip/node"
)

// alerting is how far a call to the UE has got before the user answers.
type alerting struct {
	early   bool // the offer has been answered in a 183, with preconditions
	waiting bool // the caller's preconditions are not met yet
	unacked bool // a reliable response awaits its PRACK
	rung    bool
}

func (h *handset) ring(in *node.Incoming) {
	b, req := h.normal.bearer, in.Request
	session, err := h.openMedia(b)
	if err != nil {
		in.Reply(486)
		return
	}
	c := &call{handset: h, id: req.CallID(), via: h.normal, bearer: b, session: session, ringing: in}
	h.calls[c.id] = c
	in.OnCancel(func() { c.refuse(req.Response(487)) })

	offer, _ := req.Part(body.SDP)
	switch codecs, _ := sdp.Codecs(offer.Content); {
	case len(codecs) > 0 && !slices.ContainsFunc(codecs, h.decodes): // TS 24.229 6.1.3
		c.refuse(req.Response(488).Carry(body.Part{Type: body.SDP, Content: session.Offer(media.OfferOptions{})}))
	case h.qos != media.NoQoS && req.Supports("precondition") && req.Supports("100rel"): // TS 24.229 5.1.4.1
		c.answerEarly(offer)
	default:
		c.alert()
	}
}

func (c *call) refuse(res *sip.Message) {
	c.handset.respond(c.ringing, res, c.bearer)
	c.end()
}

func (c *call) answerEarly(offer body.Part) {
	req := c.ringing.Request
	answer, err := c.session.Answer(offer.Content, media.UsePreconditions)
	if err != nil {
		c.refuse(req.Response(488))
		return
	}
	c.early, c.waiting = true, answer.Waiting
	c.provisional(req.Response(183).With(sip.Require, "precondition").Carry(body.Part{Type: body.SDP, Content: answer.SDP}))
}

// alert rings, once nothing stands in the way (RFC 3312 6).
func (c *call) alert() {
	if c.ringing != nil && !c.rung && !c.waiting && !c.unacked {
		c.rung = true
		c.provisional(c.ringing.Request.Response(180))
	}
}

// provisional sends an 18x, and does so reliably if the caller supports that (RFC 3262 3).
func (c *call) provisional(res *sip.Message) {
	in := c.ringing
	if in.Request.Supports("100rel") {
		c.rseq++
		c.unacked = true
		res.With(sip.Require, "100rel").With(sip.RSeq, strconv.Itoa(c.rseq))
		c.repeat = c.handset.loop.Repeat(func() { in.Again(res) }, func() { c.refuse(in.Request.Response(500)) })
	}
	c.handset.respond(in, res.With(sip.Contact, c.contact()), c.bearer)
}

func (c *call) takePRACK(in *node.Incoming) {
	if !c.unacked || !strings.HasPrefix(in.Request.Header.Get(sip.RAck), strconv.Itoa(c.rseq)+" ") {
		c.reply(in, 481)
		return
	}
	if c.unacked = false; c.ringing != nil {
		c.repeat.Stop()
	}
	c.reply(in, 200)
	c.alert()
}

// takeUpdate answers an UPDATE, whose offer may say that the caller's preconditions are met.
func (c *call) takeUpdate(in *node.Incoming) {
	res := in.Request.Response(200).With(sip.Contact, c.contact())
	if offer, ok := in.Request.Part(body.SDP); ok {
		answer, err := c.session.Answer(offer.Content, media.UsePreconditions)
		if err != nil {
			c.reply(in, 488)
			return
		}
		if c.waiting = answer.Waiting; in.Request.Supports("precondition") {
			res.With(sip.Require, "precondition")
		}
		res.Carry(body.Part{Type: body.SDP, Content: answer.SDP})
	}
	c.handset.respond(in, res, c.bearer)
	c.alert()
}

// pickUp answers whatever is ringing.
func (h *handset) pickUp() {
	for _, c := range h.calls {
		switch in := c.ringing; {
		case in == nil || !c.rung:
		case c.accept(in):
			c.ringing = nil
			h.speak(c.session)
		default:
			c.refuse(in.Request.Response(488))
		}
	}
}
