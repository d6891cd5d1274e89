package proxy

import (
	"cmp"
	"slices"
	"time"

	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/node"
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
	calleeTags     []string  // of the present target's dialogs
	routes         []sip.URI // the proxy's own Record-Route entries
	caller, callee side
	timer          *node.Timer
	ending         bool // a BYE is on its way
	overdue        bool // the proxy wanted to release the call while that BYE was pending
}

// side is one end of a call, seen from the proxy.
type side struct {
	flow     node.Flow
	sequence uint32         // of its latest request
	target   sip.URI        // its Contact, if that has changed
	invite   *node.Incoming // its latest INVITE
	branch   string         // the Via branch with which that INVITE was forwarded
}

// maxDialogs bounds the early dialogs of one call, which a next hop may fork.
const maxDialogs = 16

// noteDialog records the dialog that a response creates. A 2xx ends the early dialogs.
func (c *call) noteDialog(res *sip.Message) {
	if res.Status.Success() {
		c.calleeTags = nil
	}
	if tag := res.To().Tag(); len(c.calleeTags) < maxDialogs && !slices.Contains(c.calleeTags, tag) {
		c.calleeTags = append(c.calleeTags, tag)
	}
}

// refresh updates the remote target from a message that may carry a new Contact (RFC 3261 12.2).
func (s *side) refresh(m *sip.Message) {
	if _, method := m.CSeq(); method == sip.Invite || method == sip.Update {
		s.target = cmp.Or(m.Contact().URI, s.target)
	}
}

func (c *call) relay(in *node.Incoming, from, to *side) {
	req := in.Request.Clone()
	if !decrementMaxForwards(req) {
		in.Reply(483)
		return
	}
	for range c.routes {
		if slices.ContainsFunc(c.routes, sip.ParseAddress(req.Header.Get(sip.Route)).URI.Same) {
			req.Header.Pop(sip.Route)
		}
	}
	if in.Flow.Peer == trace.UE {
		Admit(req)
	}
	sequence, _ := req.CSeq()
	from.flow, from.sequence = from.flow.Following(in), max(from.sequence, sequence)
	from.refresh(req)
	if c.plan.Watcher != nil {
		c.plan.Watcher.Request(in.Request, in.Flow.Peer)
	}
	req.Header.Push(sip.Via, in.Onward(to.flow))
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
			res = req.Response(408)
		}
		if res.Status > 100 {
			c.show(in, res, to)
			in.Respond(upstream(res))
		}
		if res.Status.Success() {
			to.refresh(res)
		}
		if req.Method == sip.Bye && res.Status.Final() && c.ending {
			c.byeAnswered(res.Status)
		}
	})
	if req.Method == sip.Invite {
		from.invite, from.branch = in, req.Via().Branch()
		in.Reply(100)
		in.OnCancel(out.Cancel)
		in.Postpone(node.TimerC, func() {
			in.Reply(408)
			out.Cancel()
		})
	}
}

// byeAnswered ends the call, unless the BYE was refused. The side that refused it still has the
// dialog (RFC 3261 15.1.1), so either side must be able to send another BYE.
func (c *call) byeAnswered(status sip.Status) {
	if status.Success() || status == 408 || status == 481 || c.overdue {
		c.forget()
	}
	c.ending = false
}

// show gives a response to the watcher, if there is one.
func (c *call) show(in *node.Incoming, res *sip.Message, from *side) {
	if c.plan.Watcher != nil {
		c.plan.Watcher.Response(in.Request, res, from.flow.Peer)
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
		c.overdue = true
		return
	}
	c.forget()
	back := sip.CalleeDialog(c.invite.Request, c.answer)
	back.Sequence, back.Target = c.callee.sequence, cmp.Or(c.caller.target, back.Target)
	c.proxy.node.Send(back.Request(sip.Bye), c.caller.flow, c.invite.Device, nil)

	onward := towardsCallee(c.branch.request, c.answer)
	onward.Sequence, onward.Target = max(onward.Sequence, c.caller.sequence), cmp.Or(c.callee.target, onward.Target)
	c.proxy.node.Send(onward.Request(sip.Bye), c.callee.flow, c.invite.Device, nil)
}

func (c *call) forget() {
	c.timer.Stop()
	if c.proxy.calls[c.key] == c {
		delete(c.proxy.calls, c.key)
	}
	if c.plan.Watcher != nil {
		c.plan.Watcher.Ended()
	}
}
