package sip

import (
	"bytes"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/imssim/imssim/trace"
)

// A Packer makes the events of a call small enough to keep by the thousand. Its
// messages repeat the same lines at every hop, so each line is stored once.
// The zero value is ready. It is not safe for concurrent use.
type Packer struct {
	text, wire []byte
	spans      []span
	seen       [512]span // a line by its hash; a clash only stores it twice
}

// span is a part of the text.
type span struct{ start, end uint32 }

// pack is the messages of one call.
type pack struct {
	text  []byte
	spans []span
}

// packed is a message that In reads anew whenever it is asked for.
type packed struct {
	*pack
	first, last int32 // of its spans; the last is not included
}

var lineSeed = maphash.MakeSeed()

// Pack returns a copy of events that keeps none of their SIP messages alive.
func (p *Packer) Pack(events []trace.Event) []trace.Event {
	p.text, p.spans, p.seen = p.text[:0], p.spans[:0], [len(p.seen)]span{}
	events = slices.Clone(events)
	whole, messages, callID := &pack{}, make([]packed, 0, len(events)), ""
	for i, e := range events {
		if e.CallID != callID {
			callID = strings.Clone(e.CallID) // it is a part of its message
		}
		events[i].CallID = callID
		if m, ok := e.Message.(*Message); ok {
			first := len(p.spans)
			p.add(m)
			messages = append(messages, packed{whole, int32(first), int32(len(p.spans))})
			events[i].Message = &messages[len(messages)-1]
		}
	}
	whole.text, whole.spans = bytes.Clone(p.text), slices.Clone(p.spans)
	return events
}

func (p *Packer) add(m *Message) {
	wire, first := m.wire, len(p.spans)
	if m.text != "" {
		wire = m.Bytes()
	} else if wire == nil {
		p.wire = m.appendTo(p.wire[:0])
		wire = p.wire
	}
	for line := range bytes.Lines(wire) {
		at := p.place(line)
		if last := len(p.spans) - 1; last >= first && p.spans[last].end == at.start {
			p.spans[last].end = at.end
		} else {
			p.spans = append(p.spans, at)
		}
	}
}

// place finds a line in the text, or adds it.
func (p *Packer) place(line []byte) span {
	at := &p.seen[maphash.Bytes(lineSeed, line)%uint64(len(p.seen))]
	if !bytes.Equal(p.text[at.start:at.end], line) {
		*at = span{uint32(len(p.text)), uint32(len(p.text) + len(line))}
		p.text = append(p.text, line...)
	}
	return *at
}

// Bytes returns the message as it was on the wire.
func (m *packed) Bytes() []byte {
	wire := []byte{} // to Parse, nil would be no bytes to keep
	for _, s := range m.spans[m.first:m.last] {
		wire = append(wire, m.text[s.start:s.end]...)
	}
	return wire
}

// Summary is that of the message.
func (m *packed) Summary() string { return m.unpack().Summary() }

func (m *packed) unpack() *Message {
	whole, _ := Parse(m.Bytes()) // its event says whether it is malformed
	return whole
}
