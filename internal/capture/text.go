package capture

import (
	"bytes"
	"net/netip"

	"github.com/imssim/imssim/internal/judge/evidence"
	"github.com/imssim/imssim/internal/payload/rtt"
	"github.com/imssim/imssim/internal/payload/sdp"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/trace"
)

const maxTextCalls = 1024

// texts knows from the SDP on the UE's leg which datagrams are real-time text.
type texts struct {
	calls *table[string, textCall]
	ports map[netip.AddrPort]*textCall
}

type textCall struct {
	callID     string
	signalling netip.Addr // of the UE, which is not the one that it describes if it is behind a NAT
	ue, far    textEnd
}

type textEnd struct {
	address netip.AddrPort
	format  rtt.Format
	sent    int
}

func newTexts() *texts {
	t := &texts{ports: map[netip.AddrPort]*textCall{}}
	t.calls = newTable[string](maxTextCalls, func(c *textCall) {
		t.close(c, &c.ue, &c.far)
		*c = textCall{}
	})
	return t
}

func (t *texts) close(c *textCall, ends ...*textEnd) {
	for _, end := range ends {
		if t.ports[end.address] == c {
			delete(t.ports, end.address)
		}
	}
}

// follow takes a message on the UE's leg.
func (t *texts) follow(e trace.Event) {
	m := sip.In(e)
	if e.Kind != trace.SIP || len(t.ports) == 0 && !bytes.Contains(m.Body, []byte("m=text")) {
		return
	}
	if c := t.calls.get(e.CallID); c != nil && m.Method == sip.Bye {
		t.close(c, &c.ue, &c.far)
	}
	part, _ := m.Part(body.SDP)
	description, err := sdp.Parse(part.Content)
	if err != nil || m.Status.Failure() {
		return
	}
	for _, stream := range description.MediaDescriptions { // a port that was one call's text may be another's audio
		delete(t.ports, sdp.AddressOf(description, stream))
	}
	text, _ := sdp.TextOf(description)
	t.describe(e, text)
}

func (t *texts) describe(e trace.Event, text sdp.Text) {
	c := t.calls.get(e.CallID)
	if c == nil && text.Format.T140 == 0 {
		return
	} else if c == nil {
		c = t.calls.add(e.CallID)
	}
	end, ue := &c.far, e.Destination
	if e.From == trace.UE {
		end, ue = &c.ue, e.Source
	}
	t.close(c, end)
	c.callID, c.signalling, end.address, end.format = e.CallID, ue.Addr(), text.Address, text.Format
	if text.Format.T140 != 0 {
		t.ports[text.Address] = c
	}
}

// event returns what a datagram is in a call's text, if anything.
func (t *texts) event(at arrival, payload []byte) (trace.Event, bool) {
	c := t.ports[at.ends.Destination]
	if c == nil || !rtt.IsRTP(payload) {
		return trace.Event{}, false
	}
	e := trace.Event{
		Time: at.time, Kind: trace.Text, CallID: c.callID, From: trace.UE, To: trace.PSAP,
		Source: at.ends.Source, Destination: at.ends.Destination, Transport: trace.UDP,
	}
	from, to := &c.ue, &c.far
	if source := e.Source.Addr(); e.Destination == c.ue.address {
		from, to, e.From, e.To = to, from, e.To, e.From
	} else if source != c.signalling && source != c.ue.address.Addr() {
		return trace.Event{}, false
	}
	format := to.format
	if from.format.T140 != 0 { // or else the packet has overtaken the answer
		format = format.With(from.format)
	}
	from.sent++
	e.Message = rtt.Parse(payload, format)
	return e, from.sent <= rtt.MaxPackets
}

func (r *reader) textPacket(payload []byte) {
	if e, ok := r.texts.event(r.at, payload); ok && !r.snapped {
		r.emit(e, evidence.None)
	}
}

// replayText emits a packet of text that Write has marked.
func (r *reader) replayText(k mark, payload []byte) {
	if e := k.event(); !r.snapped {
		e.Time, e.Source, e.Destination, e.Message = r.at.time, r.at.ends.Source, r.at.ends.Destination, rtt.Parse(payload, k.Format)
		r.emit(e, evidence.None)
	}
}
