package media

import (
	"time"

	"github.com/pion/rtp"
)

// A sequence number outside these bounds means that the sender started afresh (RFC 3550 A.1).
const (
	maxDropout  = 3000
	maxMisorder = 100
)

// reception measures what we receive.
type reception struct {
	audio       int
	source      source
	lostEarlier int // by sources before this one
}

// source is one run of sequence numbers from one SSRC.
type source struct {
	ssrc           uint32
	first, highest int // sequence numbers, extended past their wrap
	packets        int

	expectedAtReport, packetsAtReport int

	jitter    time.Duration
	timestamp uint32 // of the latest audio packet
	arrival   time.Time
}

func (r *reception) count(h *rtp.Header) {
	s := &r.source
	step := int(int16(h.SequenceNumber - uint16(s.highest)))
	if s.packets == 0 || h.SSRC != s.ssrc || step > maxDropout || step < -maxMisorder {
		r.lostEarlier += s.lost()
		*s = source{ssrc: h.SSRC, first: int(h.SequenceNumber), highest: int(h.SequenceNumber), packets: 1}
		return
	}
	s.packets++
	s.first = min(s.first, s.highest+step)
	s.highest = max(s.highest, s.highest+step)
}

func (s *source) expected() int {
	if s.packets == 0 {
		return 0
	}
	return s.highest - s.first + 1
}

// lost follows RFC 3550 A.3, in which a duplicate makes up for a loss.
func (s *source) lost() int { return max(0, s.expected()-s.packets) }

// fractionLost returns the loss since it was last called, in 256ths.
func (s *source) fractionLost() uint8 {
	expected, received := s.expected()-s.expectedAtReport, s.packets-s.packetsAtReport
	s.expectedAtReport, s.packetsAtReport = s.expected(), s.packets
	if expected <= received {
		return 0
	}
	return uint8(min(255, (expected-received)*256/expected))
}

// measureJitter follows RFC 3550 A.8.
func (s *source) measureJitter(timestamp uint32, clockRate int, arrival time.Time) {
	if !s.arrival.IsZero() {
		sampled := time.Duration(int32(timestamp-s.timestamp)) * time.Second / time.Duration(clockRate)
		s.jitter += ((arrival.Sub(s.arrival) - sampled).Abs() - s.jitter) / 16
	}
	s.timestamp, s.arrival = timestamp, arrival
}
