// Package act carries out the behaviours of a script at a role.
package act

import (
	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/node"
	"github.com/imssim/imssim/rules"
	"github.com/imssim/imssim/trace"
)

// On is called by a role for each request. It fires the first rule that is due,
// and calls serve unless that rule deals with the request itself.
func On(script *behaviours.Script, at behaviours.Role, in *node.Incoming, serve func(behaviours.Action)) {
	var action behaviours.Action
	if in.Request.Method != sip.Ack {
		action = script.Fire(at, requestOf(in))
	}
	if action != nil {
		in.Record(trace.Behaviour, action.String())
	}
	Perform(behaviours.Unwrap(action), in, serve)
}

func requestOf(in *node.Incoming) behaviours.Request {
	m := in.Request
	req := behaviours.Request{
		Method: string(m.Method), URI: string(m.URI), Purpose: behaviours.Ordinary, Dialog: behaviours.Within,
		Device: in.Device, Names: in.DeviceNames,
	}
	if m.Initial() {
		req.Dialog = behaviours.Initial
	}
	if isSOS(m.URI) || m.Method == sip.Register && m.Contact().MarksEmergency() {
		req.Purpose = behaviours.Emergency
	}
	return req
}

func isSOS(uri sip.URI) bool {
	if uri.Scheme() != "urn" {
		return false
	}
	urn, err := rules.ParseURN(string(uri))
	return err == nil && urn.Emergency()
}

// Perform carries out an action. One that only varies the service, or nil, goes to serve.
func Perform(action behaviours.Action, in *node.Incoming, serve func(behaviours.Action)) {
	switch a := action.(type) {
	case behaviours.Reject:
		respond(in, rejection(in, a), a.Extras)
	case behaviours.AlternativeService:
		respond(in, AlternativeService(in, a), a.Extras)
	case behaviours.RefuseRegistration:
		respond(in, refusedRegistration(in, a), a.Extras)
	case behaviours.Restoration:
		respond(in, restoration(in), a.Extras)
	case behaviours.Delay:
		in.Postpone(a.For, func() { Perform(a.Then, in, serve) })
	case behaviours.Silence:
		in.Ignore()
	case behaviours.Lose:
		if in.Flow.Transport == trace.UDP {
			in.Lose()
		} else {
			serve(nil)
		}
	case behaviours.Stall:
		in.Reply(100)
		in.LeaveUnanswered()
	case behaviours.Disconnect:
		in.Disconnect()
	default:
		serve(action)
	}
}
