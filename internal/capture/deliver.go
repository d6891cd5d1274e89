package capture

import (
	"fmt"
	"net/netip"
	"slices"

	"github.com/imssim/imssim/internal/capture/packet"
	"github.com/imssim/imssim/internal/judge/evidence"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// maxQueue is how many messages may wait for a gap in a TCP stream to fill.
const maxQueue = 4096

// tunAddresses are those on imssim's own TUN device, where the plaintext of its ESP passes.
var tunAddresses = netip.MustParsePrefix("240.0.0.0/4")

// arrive takes one message off the wire.
func (r *reader) arrive(at arrival, transport trace.Transport, wire []byte) {
	if tunAddresses.Contains(at.ends.Source.Addr()) && tunAddresses.Contains(at.ends.Destination.Addr()) {
		r.summary.Duplicates++
		return
	}
	m := message{arrival: at, transport: transport, digest: r.copies.digest(wire)}
	m.Message, m.fault = sip.ParseCopy(wire)
	r.keyring.observe(m) // at once: the very next packet may need the keys
	if m.stray = transport == trace.UDP && at.line == 0 && at.ends.Source.IsValid() && !opensLikeSIP(wire); !m.stray {
		r.directions.observe(m)
	}
	if m.fault != nil && at.line > 0 {
		m.fault = fmt.Errorf("the message at line %d: %w", at.line, m.fault)
		r.summary.garbled(m.fault)
	}
	r.messages.include(at.time)

	i := len(r.queue)
	for i > 0 && r.queue[i-1].number > m.number {
		i--
	}
	r.queue = slices.Insert(r.queue, i, m)
}

// release delivers the messages whose place is settled. The latest few may wait for later ones to settle it.
func (r *reader) release(latest int) {
	if len(r.queue) == 0 {
		return
	}
	ready, horizon := 0, r.streams.horizon()
	for _, m := range r.queue {
		if m.number >= horizon || len(r.queue)-ready <= latest && r.directions.unsettled(m.ends) {
			break
		}
		r.deliver(m)
		ready++
	}
	r.queue = slices.Delete(r.queue, 0, ready)
}

// place finds a message's leg. It takes away addresses that a converter invented.
func (r *reader) place(m *message) leg {
	toItself := m.ends.Source.IsValid() && m.ends.Source == m.ends.Destination
	if (toItself || r.directions.mixed(m.ends)) && r.legs.roles.socket(m.ends.Source) != node {
		m.ends, m.transport, m.lacks = packet.Endpoints{}, "", m.lacks|evidence.Packets
	}
	if m.lacks.HasAny(evidence.Addresses) {
		return r.sides.place(m.Message)
	}
	placed := r.legs.place(*m)
	if placed == core && r.directions.silent(m.ends) && r.legs.endsAtUE(*m) {
		return unanswered
	}
	return placed
}

func (r *reader) deliver(m message) {
	if m.stray && !r.legs.isUplink(m.ends) {
		return
	}
	placed := r.place(&m)
	if r.copies.repeats(m, placed) {
		r.summary.Duplicates++
		return
	}
	if !m.lacks.HasAny(evidence.Addresses) {
		r.legs.learn(m, placed)
	}
	e := m.event()
	switch placed {
	case uplink:
		e.From, e.To = trace.UE, trace.PCSCF
	case downlink, unanswered:
		e.From, e.To = trace.PCSCF, trace.UE
	case doubtful:
		r.summary.Doubtful++
	case core:
	}
	r.offer(e, m.lacks)
}

// offer counts a message, and emits it if it is on the UE's leg.
func (r *reader) offer(e trace.Event, lacks evidence.Set) {
	if e.From != trace.UE && e.To != trace.UE {
		r.summary.OtherHops++
		return
	}
	r.summary.Messages++
	r.texts.follow(e)
	r.emit(e, lacks)
}

func (m message) event() trace.Event {
	e := trace.Event{
		Time: m.time, Kind: trace.SIP, CallID: m.CallID(), Message: m.Message,
		Source: m.ends.Source, Destination: m.ends.Destination, Transport: m.transport, Protected: m.protected,
	}
	if m.fault != nil {
		e.Kind, e.Text = trace.Malformed, m.fault.Error()
	}
	return e
}

// replay emits what the marks on a packet from Write describe. Nothing needs
// guessing there, and nothing is a copy.
func (r *reader) replay(payload []byte) {
	for _, k := range r.marks {
		switch {
		case isIncident(k.Kind), isJudged(k.Kind):
			r.emit(k.event(), evidence.None)
		case k.Kind == trace.Text:
			r.replayText(k, payload)
		case !isMessage(k.Kind):
		case r.snapped || len(r.marked) > 2*sip.MaxSize:
			r.marked = nil
			r.summary.SnappedSIP++
		case k.Continues:
			r.marked = append(r.marked, payload...)
		default:
			m, _ := sip.Parse(append(r.marked, payload...)) // the mark says what is wrong with it
			r.marked = nil
			e := k.event()
			e.Time, e.Source, e.Destination = r.at.time, r.at.ends.Source, r.at.ends.Destination
			e.Message, e.CallID = m, m.CallID()
			var lacks evidence.Set
			if e.Transport == "" { // it came from a log, and Write invented its packet
				e.Source, e.Destination, lacks = netip.AddrPort{}, netip.AddrPort{}, evidence.Packets|evidence.Bytes|evidence.Times
			}
			r.offer(e, lacks)
		}
	}
}
