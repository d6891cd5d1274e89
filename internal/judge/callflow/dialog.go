package callflow

import (
	"slices"

	"github.com/imssim/imssim/internal/sip"
)

// What the UE must know of a call's dialogs (RFC 3261 12).

// Holds reports whether a request from the UE has the tags of one of the call's
// dialogs (RFC 3261 12.2.1.1), or whether no response was seen that would tell.
func (c *Call) Holds(req *sip.Message) bool {
	caller, callee := req.From().Tag(), req.To().Tag()
	if !c.FromUE() {
		caller, callee = callee, caller
	}
	return len(c.Responses) == 0 || caller == c.Request.From().Tag() &&
		slices.ContainsFunc(c.Responses, func(res *Step) bool { return res.To().Tag() == callee })
}

// RouteSets lists the route sets that a request from the UE may follow. The 2xx
// replaces that of an early dialog (RFC 3261 13.2.2.4), once the UE has seen it.
func (c *Call) RouteSets(req *Step) (sets [][]sip.Address) {
	if !c.FromUE() {
		return append(sets, c.Request.Addresses(sip.RecordRoute))
	}
	for _, res := range c.establishing(req) {
		routes := res.Addresses(sip.RecordRoute)
		slices.Reverse(routes)
		sets = append(sets, routes)
	}
	return sets
}

// establishing returns the responses that can have set up a request's dialog at the UE.
func (c *Call) establishing(req *Step) (responses []*Step) {
	confirmed := c.Ack != nil && c.Ack.To().Tag() == req.To().Tag()
	for _, res := range c.Responses {
		if res.To().Tag() == req.To().Tag() && (res.Status.Success() || res.Status.Provisional() && !confirmed) {
			responses = append(responses, res)
		}
	}
	return responses
}

// Targets lists the remote targets that the UE may hold for a request's dialog: the
// latest that it is known to have taken in, and any later one (RFC 3261 12.2).
func (c *Call) Targets(req *Step) (targets []sip.URI) {
	add := func(m *Step) {
		if uri := m.Contact().URI; uri != "" {
			targets = append(targets, uri)
		}
	}
	if !c.FromUE() {
		add(c.Request)
	} else {
		for _, res := range c.establishing(req) {
			add(res)
		}
	}
	for _, x := range c.Dialog {
		switch refreshes := x.Request.Method == sip.Invite || x.Request.Method == sip.Update; {
		case !refreshes || x.Status().Failure():
		case x.FromUE() && x.Final != nil:
			add(x.Final)
		case !x.FromUE():
			// A request that the UE sent before its 200 may arrive after it, but an ACK cannot.
			if x.Ack != nil && x.Request.Header.Has(sip.Contact) {
				targets = nil
			}
			add(x.Request)
		}
	}
	return targets
}

// Acknowledged returns the INVITE of the call that an ACK is numbered for, or nil.
func (c *Call) Acknowledged(ack *Step) *Transaction {
	acked, _ := ack.CSeq()
	fits := func(x *Transaction) bool {
		invited, method := x.Request.CSeq()
		return method == sip.Invite && invited == acked && ack.Event.From == x.Request.Event.From
	}
	if fits(c.Transaction) {
		return c.Transaction
	}
	if i := slices.IndexFunc(c.Dialog, fits); i >= 0 {
		return c.Dialog[i]
	}
	return nil
}

// awaits reports whether an ACK is for the call, which may be nil, or for an attempt before it. Retries may share a Call-ID.
func (c *Call) awaits(ack *Step) bool {
	return c != nil && (c.Acknowledged(ack) != nil || c.After.awaits(ack))
}

// acknowledge takes an ACK, and reports whether it is one to judge: the first for
// its INVITE, or the first for another dialog of a fork.
func (c *Call) acknowledge(ack *Step) bool {
	x := c.Acknowledged(ack)
	if x == nil || len(c.Acks) >= chainLength || slices.ContainsFunc(c.Acks, func(earlier *Step) bool {
		return c.Acknowledged(earlier) == x && earlier.To().Tag() == ack.To().Tag() && (x.Ack != nil || earlier.Via().Branch() == ack.Via().Branch() && x.Final == nil)
	}) {
		return false
	}
	c.Acks = append(c.Acks, ack)
	// The ACK of a failure is part of the INVITE's transaction (RFC 3261 17.1.1.3).
	if x.Ack == nil && x.Final != nil && (!x.Status().Failure() || ack.Via().Branch() == x.Request.Via().Branch()) {
		x.Ack = ack
	}
	return true
}

// Sent returns the requests of one method that the UE sent in the dialog.
func (c *Call) Sent(method sip.Method) []*Transaction {
	var sent []*Transaction
	for _, x := range c.Dialog {
		if x.FromUE() && x.Request.Method == method {
			sent = append(sent, x)
		}
	}
	return sent
}
