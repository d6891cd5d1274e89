package psap

import (
	"cmp"
	"errors"
	"net/netip"

	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/internal/media"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/internal/sip/node"
	"github.com/imssim/imssim/internal/sip/proxy"
	"github.com/imssim/imssim/trace"
)

// minAudioPackets is how many packets show that audio flows: 100 ms of it.
const minAudioPackets = 5

// call is one dialog and its media.
type call struct {
	psap          *PSAP
	id            dialogID
	device        trace.Device
	flow          node.Flow
	dialog        *sip.Dialog
	session       *media.Session
	preconditions media.Preconditions

	setup          *setup             // until the INVITE is answered
	callback       *node.Outgoing     // until our own INVITE is answered
	scriptedHangUp *behaviours.HangUp // nil unless a behaviour asks for it
	offered        bool               // the caller owes an answer to our offer
	unacked        bool               // a 2xx awaits its ACK
	accepted       uint32             // the CSeq of that 2xx
	lingers        bool               // listen on after the end
	withoutMSD     bool               // it is a callback, and the UE has not offered the MSD's INFO package
	reoffering     bool               // our re-INVITE or UPDATE awaits its final response
	showsText      bool               // our Contact has the text tag, even before there is text
	byeWanted      bool               // send BYE as soon as the dialog allows it

	repeat, lifetime, refresh *node.Timer
}

func (p *PSAP) open(id dialogID, device trace.Device, flow node.Flow, local, peer netip.Addr) (*call, error) {
	if len(p.calls) >= p.settings().Limits.Calls {
		return nil, errors.New("limits.calls is reached")
	}
	session, err := p.media.Open(local, peer)
	if err != nil {
		return nil, err
	}
	c := &call{psap: p, id: id, device: device, flow: flow, session: session, preconditions: media.IgnorePreconditions}
	session.OnAudio(minAudioPackets, func(s media.Stats) { c.note(trace.Media, "audio flows: "+s.Codec) })
	c.lifetime = p.Node.Loop.After(p.settings().Limits.CallLength, c.hangUp)
	p.calls[id] = c
	return c, nil
}

func (c *call) answered() bool { return c.setup == nil && c.callback == nil }

func (c *call) note(kind trace.Kind, text string) {
	c.psap.Node.Note(kind, c.device, c.id.callID, text)
}

func (c *call) contact() string {
	return "<sip:" + c.psap.name + "@" + c.flow.SentBy() + ">" + c.features()
}

func (c *call) response(req *sip.Message, status sip.Status) *sip.Message {
	res := req.Response(status).Tag(c.id.localTag)
	if !status.Failure() && (req.Method == sip.Invite || req.Method == sip.Update) {
		res.With(sip.Contact, c.contact()).With(sip.Allow, allowed)
	}
	return res
}

// accept sends a 2xx to an INVITE, and repeats it until the ACK (RFC 3261 13.3.1.4).
func (c *call) accept(in *node.Incoming, res *sip.Message) {
	c.startSessionTimer(in.Request, res)
	in.Respond(res)
	c.unacked = true
	c.accepted, _ = res.CSeq()
	c.repeat.Stop()
	c.repeat = c.psap.Node.Loop.Repeat(func() { in.Again(res) }, func() {
		c.note(trace.Note, "no ACK came")
		c.bye()
	})
}

func (c *call) decline(status sip.Status) { c.refuse(c.response(c.setup.invite.Request, status)) }

// refuse ends the set-up with a failure. Once this PSAP has sent a provisional response, the caller
// has an early dialog with it, so the E-CSCF must not try another.
func (c *call) refuse(res *sip.Message) {
	if s := c.setup; s.rung || s.rseq > 0 {
		proxy.ForbidFailover(s.invite, res)
	}
	c.setup.invite.Respond(res)
	c.end()
}

func (c *call) serve(in *node.Incoming) {
	switch req := in.Request; req.Method {
	case sip.Ack:
		c.receiveACK(req)
	case sip.Bye:
		in.Reply(200)
		if c.setup != nil {
			c.decline(487)
		}
		c.end()
	case sip.Prack:
		if c.acceptPRACK(req) != nil {
			in.Reply(481)
			return
		}
		c.renegotiate(in)
	case sip.Invite, sip.Update:
		c.renegotiate(in)
	case sip.Publish:
		in.Respond(req.Response(200).With(sip.SIPETag, sip.NewToken()).With(sip.Expires, "3600"))
	case sip.Info, sip.Options:
		in.Reply(200)
	default:
		in.Respond(req.Response(405).With(sip.Allow, allowed))
	}
}

func (c *call) receiveACK(ack *sip.Message) {
	if sequence, _ := ack.CSeq(); !c.unacked || sequence < c.accepted {
		return
	}
	c.unacked = false
	c.repeat.Stop()
	c.takeAnswer(ack)
	switch {
	case c.byeWanted:
		c.bye()
	case c.scriptedHangUp != nil:
		c.lifetime.Stop()
		c.lifetime, c.scriptedHangUp = c.psap.Node.Loop.After(c.scriptedHangUp.After, c.hangUp), nil
	}
}

// takeAnswer reports whether a message held the answer to our offer.
func (c *call) takeAnswer(m *sip.Message) bool {
	answer, ok := m.Part(body.SDP)
	if !ok || !c.offered {
		return false
	}
	c.offered = false
	if err := c.session.Accept(answer.Content); err != nil {
		c.note(trace.Note, "cannot use the SDP answer: "+err.Error())
	}
	return true
}

// checkOverlap returns the 500 or 491 for a request that overlaps an unfinished INVITE or offer, or
// nil (RFC 3261 14.2, RFC 3311 5.2).
func (c *call) checkOverlap(req *sip.Message) *sip.Message {
	_, offers := req.Part(body.SDP)
	switch updates := req.Method == sip.Update && offers; {
	case c.setup != nil && (req.Method == sip.Invite || updates && c.setup.sdp != nil):
		return req.Response(500).With(sip.RetryAfter, "1")
	case updates && c.offered && (c.unacked || !c.answered()), c.callback != nil && req.Method == sip.Invite,
		c.reoffering && (updates || req.Method == sip.Invite):
		return req.Response(491)
	}
	return nil
}

// renegotiate serves a PRACK, an UPDATE or a re-INVITE, with or without an offer.
func (c *call) renegotiate(in *node.Incoming) {
	req := in.Request
	if refusal := cmp.Or(c.checkOverlap(req), checkSessionInterval(req)); refusal != nil {
		in.Respond(refusal)
		return
	}
	res := c.response(req, 200)
	if req.Method != sip.Prack || !c.takeAnswer(req) {
		sdp, err := c.negotiate(req)
		if err != nil {
			in.Reply(488)
			return
		}
		res.Carry(body.Part{Type: body.SDP, Content: sdp})
	}
	c.dialog.Refresh(req)
	if req.Method == sip.Invite {
		c.accept(in, res)
		return
	}
	if req.Method == sip.Update && c.answered() {
		c.startSessionTimer(req, res)
	}
	in.Respond(res)
	c.advance()
}

// hangUp ends the call in whatever way its state allows.
func (c *call) hangUp() {
	switch {
	case c.setup != nil:
		c.decline(480)
	case c.callback != nil:
		c.byeWanted = true
		c.callback.Cancel()
	case c.unacked: // RFC 3261 15
		c.byeWanted = true
	default:
		c.bye()
	}
}

func (c *call) bye() {
	c.psap.Node.Send(c.dialog.Request(sip.Bye), c.flow, c.device, nil)
	c.end()
}

func (c *call) end() {
	if c.psap.calls[c.id] != c {
		return
	}
	delete(c.psap.calls, c.id)
	c.repeat.Stop()
	c.lifetime.Stop()
	c.refresh.Stop()
	if c.lingers {
		c.listenOn()
	} else if stats := c.session.Close(); stats.Received >= minAudioPackets {
		c.note(trace.Media, stats.String())
	}
}
