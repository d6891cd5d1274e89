package proxy

import (
	"slices"
	"time"

	"github.com/imssim/imssim/internal/node"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// call is a forwarded request and, for an INVITE, the dialog that it makes.
type call struct {
	proxy          *Proxy
	key            callKey
	invite         *node.Incoming
	plan           Plan
	branch         *branch
	answer         *sip.Message
	routes         []sip.URI // the proxy's own Record-Route entries
	caller, callee side
	timer          *node.Timer
	ending         bool // a BYE is on its way
}

// side is one end of a call, seen from the proxy.
type side struct {
	flow     node.Flow
	sequence uint32         // of its latest request
	invite   *node.Incoming // its latest INVITE
}

func (c *call) relay(in *node.Incoming, from, to *side) {
	req := in.Request.Clone()
	if !spendHop(req) {
		in.Reply(483)
		return
	}
	for slices.ContainsFunc(c.routes, sip.ParseAddress(req.Header.Get(sip.Route)).URI.Same) {
		req.Header.Pop(sip.Route)
	}
	if in.Flow.Peer == trace.UE {
		req.Header.Remove(sip.SecurityVerify, sip.ProxyRequire)
	}
	sequence, _ := req.CSeq()
	from.flow, from.sequence = from.flow.Following(in), max(from.sequence, sequence)
	req.Header.Push(sip.Via, to.flow.Via())
	if req.Method == sip.Ack {
		c.proxy.node.Post(req, to.flow, in.Device)
		if after := c.plan.hangUp; after != nil && c.answer != nil {
			c.plan.hangUp = nil
			c.releaseAfter(*after)
		}
		return
	}
	c.ending = c.ending || req.Method == sip.Bye && c.answer != nil
	out := c.proxy.node.Send(req, to.flow, in.Device, func(res *sip.Message, err error) {
		if err != nil {
			in.Reply(408)
		} else if res.Status > 100 {
			in.Respond(upstream(res))
		}
		if req.Method == sip.Bye && !in.Pending() && c.ending {
			c.forget()
		}
	})
	if req.Method == sip.Invite {
		from.invite = in
		in.Reply(100)
		in.OnCancel(out.Cancel)
	}
}

func (c *call) releaseAfter(d time.Duration) {
	c.timer.Stop()
	c.timer = c.proxy.node.Loop.After(d, c.release)
}

// release ends the call, with a BYE to each side if it was answered (TS 24.229 5.2.8.1.2).
func (c *call) release() {
	if c.answer == nil {
		c.refuse(480)
		return
	}
	if c.ending {
		return
	}
	c.forget()
	back := sip.CalleeDialog(c.invite.Request, c.answer)
	back.Sequence = c.callee.sequence
	c.proxy.node.Send(back.Request(sip.Bye), c.caller.flow, c.invite.Device, nil)

	onward := towardsCallee(c.branch.request, c.answer)
	onward.Sequence = max(onward.Sequence, c.caller.sequence)
	c.proxy.node.Send(onward.Request(sip.Bye), c.callee.flow, c.invite.Device, nil)
}

func (c *call) forget() {
	c.timer.Stop()
	if c.proxy.calls[c.key] == c {
		delete(c.proxy.calls, c.key)
	}
}
