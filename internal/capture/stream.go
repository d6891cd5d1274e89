package capture

import (
	"bytes"
	"slices"

	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

const (
	// maxWindow is how far a segment may lie from its stream and still be part of it.
	maxWindow = 1 << 20
	// maxHeld bounds the bytes that a stream keeps out of order.
	maxHeld = 2 * sip.MaxSize
	// maxUnproven is how much of a stream is kept while it shows no start line.
	maxUnproven = 16 << 10
)

// A stream is one direction of a TCP connection, from wherever the capture joined it.
type stream struct {
	*streams
	open        bool
	isSIP       bool // it has shown a start line
	isHEP       bool // it carries a probe's reports
	isWebSocket bool
	entire      bool // the capture has its SYN
	// inStep means that text starts where a message does. Otherwise one is being sought in it.
	inStep bool

	origin, next uint32 // of the earliest byte read, and of the one due
	head         []byte // from origin to the first start line: the end of an earlier message
	text         []byte // not yet cut into messages; it ends at next
	textSeen     arrival
	framer       sip.Framer

	ack  uint32 // of the latest segment that was taken
	past []byte // the latest bytes; they end at next

	ahead  []segment // past a gap, in order
	behind []segment // before origin
	held   int       // bytes in both
}

// distance is a-b in sequence space (RFC 9293 3.4).
func distance(a, b uint32) int { return int(int32(a - b)) }

// continuedBy tells a segment of this connection from one of a later connection between the same ports.
func (s *stream) continuedBy(seg *segment) bool {
	if seg.syn {
		return s.origin == seg.seq
	}
	d := distance(seg.seq, s.next)
	return -maxWindow < d && d < maxWindow
}

func (s *stream) add(seg *segment) {
	s.entire = s.entire || seg.syn
	if early := distance(s.origin, seg.seq); early > 0 && early < maxWindow && s.held < maxHeld {
		s.behind = append(s.behind, s.hold(seg, min(early, len(seg.data))))
		s.reachBack(seg.arrival)
	}
	if distance(seg.seq, s.next) <= 0 {
		s.take(seg, seg.arrival)
		s.catchUp(seg.arrival)
	} else {
		s.park(seg)
	}
}

// segmentCost makes empty segments count towards maxHeld.
const segmentCost = 16

// hold copies the first n bytes of a segment.
func (s *stream) hold(seg *segment, n int) segment {
	kept := *seg
	kept.data = bytes.Clone(seg.data[:n])
	s.held += n + segmentCost
	return kept
}

// drop takes a held segment off its list.
func (s *stream) drop(list *[]segment, i int) segment {
	seg := (*list)[i]
	*list = slices.Delete(*list, i, i+1)
	s.held -= len(seg.data) + segmentCost
	return seg
}

// park keeps a segment until the gap before it fills.
func (s *stream) park(seg *segment) {
	i := len(s.ahead)
	for i > 0 && distance(s.ahead[i-1].seq, seg.seq) > 0 {
		i--
	}
	s.ahead = slices.Insert(s.ahead, i, s.hold(seg, len(seg.data)))
	s.isSIP = s.isSIP || !s.isWebSocket && findMessage(seg.data) >= 0
	for s.held > maxHeld && len(s.ahead) > 0 {
		s.skipGap()
	}
}

// take reads what is new in a segment that leaves no gap.
func (s *stream) take(seg *segment, at arrival) {
	if fresh := after(seg.data, distance(s.next, seg.seq)); len(fresh) > 0 {
		s.text = append(s.text, fresh...)
		s.next += uint32(len(fresh))
		s.textSeen, s.ack = at, seg.ack
		s.remember(fresh)
		s.cut()
	}
	if seg.fin && s.inStep && seg.seq+uint32(len(seg.data)) == s.next {
		s.deliver(s.textSeen, s.text) // the sender left it unfinished
		s.text = nil
	}
}

// catchUp reads the parked segments that now follow on. None was readable before the one ahead of it.
func (s *stream) catchUp(at arrival) {
	for len(s.ahead) > 0 && distance(s.ahead[0].seq, s.next) <= 0 {
		seg := s.drop(&s.ahead, 0)
		if seg.number > at.number {
			at = seg.arrival
		}
		s.take(&seg, at)
	}
}

// skipGap gives up the missing bytes, and with them the messages that they were part of.
func (s *stream) skipGap() {
	if s.isSIP {
		s.summary.TCPGaps++
	}
	s.text, s.past, s.inStep, s.next = nil, nil, false, s.ahead[0].seq
	s.catchUp(s.ahead[0].arrival)
}

// reachBack reads the segments that came late but belong before all the others.
func (s *stream) reachBack(at arrival) {
	adjoins := func(seg segment) bool { return distance(s.origin, seg.seq) <= len(seg.data) }
	for i := slices.IndexFunc(s.behind, adjoins); i >= 0; i = slices.IndexFunc(s.behind, adjoins) {
		seg := s.drop(&s.behind, i)
		n := distance(s.origin, seg.seq)
		if n <= 0 {
			continue
		}
		if s.textIsAll() {
			s.origin, s.text, s.textSeen = seg.seq, slices.Concat(seg.data[:n], s.text), at
			s.cut()
			continue
		}
		s.origin, s.head = seg.seq, slices.Concat(seg.data[:n], s.head[:min(len(s.head), sip.MaxSize)])
		if start := findMessage(s.head); start >= 0 {
			whole := s.head[start:]
			s.head = s.head[:start]
			s.messages(at, whole)
		}
	}
}

// textIsAll reports whether no start line has been found and nothing skipped.
func (s *stream) textIsAll() bool { return !s.inStep && distance(s.next, s.origin) == len(s.text) }

// cut delivers the whole messages in text.
func (s *stream) cut() {
	if s.isHEP {
		s.cutHEP()
		return
	}
	if s.isWebSocket {
		s.text = nil
		return
	}
	if !s.inStep && !s.seek() {
		return
	}
	if rest, inStep := s.messages(s.textSeen, s.text); !s.isWebSocket {
		s.text, s.inStep = append(s.text[:0], rest...), inStep
	}
}

// seek drops what stands before the first start line, and reports whether there is one.
func (s *stream) seek() bool {
	start := findMessage(s.text)
	if s.entire && s.textIsAll() && opensLikeSIP(s.text) {
		start = 0
	}
	if start < 0 {
		if len(s.text) > sip.MaxSize {
			s.text = bytes.Clone(s.text[len(s.text)-maxUnproven:])
		}
		return false
	}
	if inFrame(s.text, start) {
		s.giveUpWebSocket()
		return false
	}
	if s.textIsAll() {
		s.head = bytes.Clone(s.text[:start])
	}
	s.text, s.inStep, s.isSIP = s.text[start:], true, true
	return true
}

// messages delivers each whole message in text, and returns the rest. After one too large, the step is lost.
func (s *stream) messages(at arrival, text []byte) (rest []byte, inStep bool) {
	for {
		size, wire, err := s.framer.Scan(text, false)
		if text = text[size:]; err != nil {
			s.deliver(at, text)
			return nil, false
		}
		if wire == nil {
			return text, true
		}
		s.deliver(at, wire)
	}
}

func (s *stream) deliver(at arrival, wire []byte) {
	switch {
	case s.isWebSocket || sip.IsKeepAlive(wire):
	case opensFrame(wire) || !s.entire && saysWebSocket(wire): // the capture began between a header and its message
		s.giveUpWebSocket()
	default:
		s.arrive(at, trace.TCP, wire)
	}
}

// close reads what it still can, and counts what it cannot.
func (s *stream) close() {
	for len(s.ahead) > 0 {
		s.skipGap()
	}
	if head, _, _ := bytes.Cut(s.text, []byte("\r\n\r\n")); s.inStep && bytes.Contains(head, []byte("\n\n")) {
		s.deliver(s.textSeen, s.text) // its lines end in LF alone, so the fault is the sender's
		s.text = nil
	}
	if s.isSIP {
		if len(s.behind) > 0 {
			s.summary.TCPGaps++
		}
		if !sip.IsKeepAlive(s.head) {
			s.summary.PartialMessages++
		}
		if s.inStep && !sip.IsKeepAlive(s.text) {
			s.summary.PartialMessages++
		}
	}
	*s = stream{}
}
