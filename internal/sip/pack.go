package sip

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"slices"
	"strings"
	"time"

	"github.com/imssim/imssim/trace"
)

// A Packer makes the events of a call small enough to keep by the thousand. Its messages
// repeat the same lines at every hop, so each line is stored once, and so is each hop.
// The zero value is ready. It is not safe for concurrent use.
type Packer struct {
	text, wire, coded []byte
	hops              []trace.Event
	seen              [512]span // a line by its hash; a clash only stores it twice
}

// span is a part of the text.
type span struct{ start, end uint32 }

// Pack is the events of one call. It keeps none of their SIP messages alive, and holds
// few pointers for the garbage collector to follow.
type Pack struct {
	began time.Time
	hops  []trace.Event // what events have in common: all but the fields of a step
	steps []step
	text  []byte
	spans []byte // the start and the length of each, as varints
}

// step is what is an event's own.
type step struct {
	seq      trace.Seq
	after    time.Duration
	hop      int32
	isSIP    bool
	from, to uint32 // the part of the spans that makes its message
}

// packed is a message that In reads anew whenever it is asked for.
type packed struct {
	pack *Pack
	step *step
}

var lineSeed = maphash.MakeSeed()

// Pack returns the events in a form that never changes.
func (p *Packer) Pack(events []trace.Event) *Pack {
	p.text, p.coded, p.hops, p.seen = p.text[:0], p.coded[:0], p.hops[:0], [len(p.seen)]span{}
	pack, callID := &Pack{steps: make([]step, len(events))}, ""
	for i, e := range events {
		if i == 0 {
			pack.began = e.Time.Round(0) // by the wall clock, as reports show it
		}
		if e.CallID != callID {
			callID = strings.Clone(e.CallID) // it is a part of its message
		}
		s := step{seq: e.Seq, after: e.Time.Sub(pack.began), from: uint32(len(p.coded))}
		if m, ok := e.Message.(*Message); ok {
			p.add(m)
			s.isSIP, s.to, e.Message = true, uint32(len(p.coded)), nil
		}
		e.Seq, e.Time, e.CallID = 0, time.Time{}, callID
		s.hop = int32(p.hopOf(e))
		pack.steps[i] = s
	}
	pack.hops, pack.text, pack.spans = slices.Clone(p.hops), bytes.Clone(p.text), bytes.Clone(p.coded)
	return pack
}

// hopOf finds a hop, or adds it. One with a message of another protocol is never the same as another.
func (p *Packer) hopOf(e trace.Event) int {
	if e.Message == nil {
		if i := slices.Index(p.hops, e); i >= 0 {
			return i
		}
	}
	p.hops = append(p.hops, e)
	return len(p.hops) - 1
}

// add codes the spans of a message, and joins those that are adjacent in the text.
func (p *Packer) add(m *Message) {
	switch {
	case m.wire != nil:
		p.wire = append(p.wire[:0], m.wire...)
	case m.text != "":
		p.wire = append(p.wire[:0], m.text...)
	default:
		p.wire = m.appendTo(p.wire[:0])
	}
	var run span
	for line := range bytes.Lines(p.wire) {
		if at := p.place(line); at.start == run.end {
			run.end = at.end
		} else {
			p.coded, run = run.appendTo(p.coded), at
		}
	}
	p.coded = run.appendTo(p.coded)
}

func (s span) appendTo(coded []byte) []byte {
	return binary.AppendUvarint(binary.AppendUvarint(coded, uint64(s.start)), uint64(s.end-s.start))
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

// Events returns the events as they were packed.
func (p *Pack) Events() []trace.Event {
	events, messages := make([]trace.Event, len(p.steps)), make([]packed, len(p.steps))
	for i, s := range p.steps {
		e := p.hops[s.hop]
		if e.Seq, e.Time = s.seq, p.began.Add(s.after); s.isSIP {
			messages[i] = packed{p, &p.steps[i]}
			e.Message = &messages[i]
		}
		events[i] = e
	}
	return events
}

// Bytes returns the message as it was on the wire.
func (m *packed) Bytes() []byte {
	wire := []byte{} // to Parse, nil would be no bytes to keep
	for spans := m.pack.spans[m.step.from:m.step.to]; len(spans) > 0; {
		start, i := binary.Uvarint(spans)
		length, j := binary.Uvarint(spans[i:])
		wire, spans = append(wire, m.pack.text[start:][:length]...), spans[i+j:]
	}
	return wire
}

// Summary is that of the message.
func (m *packed) Summary() string { return m.unpack().Summary() }

func (m *packed) unpack() *Message {
	whole, _ := Parse(m.Bytes()) // its event says whether it is malformed
	return whole
}
