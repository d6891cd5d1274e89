// Package psap answers calls: it rings, agrees on audio and echoes it, reads and types
// real-time text, takes an eCall's data, hangs up, and calls back. The same code
// stands in for the far end of an ordinary call.
//
// A Go test starts one with lab.StartNetwork, as the example shows.
package psap

import (
	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/media"
	"github.com/imssim/imssim/internal/network/act"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/node"
	"github.com/imssim/imssim/trace"
)

const allowed = "INVITE, ACK, CANCEL, BYE, PRACK, UPDATE, INFO, PUBLISH, OPTIONS"

// PSAP is one answering point. Call it on its node's loop.
type PSAP struct {
	Node *node.Node

	name     string
	settings func() *config.Settings
	script   *behaviours.Script
	media    *media.Pool
	calls    map[dialogID]*call
}

type dialogID struct{ callID, localTag string }

// New returns an answering point that plays a party: trace.PSAP or trace.Callee.
func New(host node.Host, party trace.Party, name string, settings func() *config.Settings, script *behaviours.Script, pool *media.Pool) *PSAP {
	p := &PSAP{name: name, settings: settings, script: script, media: pool, calls: map[dialogID]*call{}}
	p.Node = node.New(host, party, name, (*handler)(p))
	return p
}

// withCall calls do for a call that has the Call-ID and is ready for it, and reports whether there is one.
func (p *PSAP) withCall(callID string, ready func(*call) bool, do func(*call)) bool {
	for id, c := range p.calls {
		if id.callID == callID && ready(c) {
			do(c)
			return true
		}
	}
	return false
}

func always(*call) bool { return true }

// HangUp ends a call, and reports whether it is here.
func (p *PSAP) HangUp(callID string) bool { return p.withCall(callID, always, (*call).hangUp) }

// ListenAnew has the next audio of a call noted in the trace, if any has come so
// far, and reports whether the call is here.
func (p *PSAP) ListenAnew(callID string) bool {
	return p.withCall(callID, always, func(c *call) {
		if received := c.session.Stats().Received; received >= minAudioPackets {
			c.note(trace.Listening, "listening for more audio")
			c.session.OnAudio(received+minAudioPackets, func(media.Stats) { c.note(trace.Media, "audio still flows") })
		}
	})
}

// HangUpAll ends every call.
func (p *PSAP) HangUpAll() {
	for _, c := range p.calls {
		c.hangUp()
	}
}

// Close frees every socket and timer. Call it off the loop.
func (p *PSAP) Close() {
	p.Node.Close()
	p.Node.Loop.Run(func() {
		for _, c := range p.calls {
			c.end()
		}
	})
}

type handler PSAP

func (h *handler) Repeated(res *sip.Message) {
	if c, ok := h.calls[dialogID{res.CallID(), res.From().Tag()}]; ok && c.dialog != nil {
		c.acknowledge(res)
	}
}

func (h *handler) Request(in *node.Incoming) {
	p := (*PSAP)(h)
	if p.Node.Party != trace.PSAP {
		p.serve(in, nil)
		return
	}
	act.On(p.script, behaviours.PSAP, in, func(action behaviours.Action) { p.serve(in, action) })
}

func (p *PSAP) serve(in *node.Incoming, action behaviours.Action) {
	req := in.Request
	if c, ok := p.calls[dialogID{req.CallID(), req.To().Tag()}]; ok && c.dialog != nil {
		c.serve(in)
		return
	}
	switch {
	case !req.Initial(), req.Method == sip.Bye, req.Method == sip.Prack, req.Method == sip.Update, req.Method == sip.Info:
		in.Reply(481)
	case req.Method == sip.Invite:
		p.serveInvite(in, action)
	case req.Method == sip.Options:
		in.Respond(req.Response(200).With(sip.Allow, allowed))
	default:
		in.Respond(req.Response(405).With(sip.Allow, allowed))
	}
}
