package capture

import (
	"hash/maphash"
	"slices"
	"time"

	"github.com/imssim/imssim/internal/lru"
)

const (
	// copyWindow is longer than a packet takes to pass one capture point twice, and shorter than any SIP timer.
	copyWindow = 15 * time.Millisecond
	// copyLifetime is 64*T1, within which a transaction ends (RFC 3261 17.1.1.2).
	copyLifetime = 32 * time.Second
	maxCopies    = 8192
	maxPoints    = 16
)

// A capturePoint is one place on a packet's way where it was captured.
type capturePoint struct {
	lane      int
	device    int
	subdevice uint32
	path      uint64 // a hash of the tunnels and mirrors that it came through
}

// copies tells a retransmission from a second sight of one transmission. It counts a
// message at each capture point, and takes the highest count for how often it was sent.
// So neither a delay nor a skewed clock between two points makes a retransmission.
type copies struct {
	seed maphash.Seed
	seen *lru.Map[fingerprint, history]
}

// A fingerprint is a message's digest plus its leg. It has no addresses, since a NAT changes them. It has
// the leg, since the copy beyond a NAT may seem to be off the UE's leg, and must not hide the one on it.
type fingerprint uint64

type history struct {
	sent    tally
	tallies []tally // nil while the message has been seen once
}

type tally struct {
	point capturePoint
	count int
	last  time.Time
}

func newCopies() copies {
	return copies{maphash.MakeSeed(), lru.New[fingerprint, history](maxCopies)}
}

func (c copies) digest(wire []byte) uint64 { return maphash.Bytes(c.seed, wire) }

// repeats reports whether a message is a transmission that has been seen already.
func (c copies) repeats(m message, placed leg) bool {
	switch placed {
	case doubtful:
		placed = core
	case unanswered:
		placed = downlink
	default:
	}
	at, key := m.arrival, fingerprint(m.digest)+fingerprint(placed)
	h, ok := c.seen.Get(key)
	if !ok || at.time.Sub(h.sent.last).Abs() > copyLifetime || len(h.tallies) > maxPoints {
		c.seen.Put(key, history{sent: tally{at.point, 1, at.time}})
		return false
	}
	repeats := h.add(at)
	c.seen.Put(key, h)
	return repeats
}

// add counts a further sight, and reports whether it is of a transmission that has been counted.
func (h *history) add(at arrival) bool {
	if h.tallies == nil {
		h.tallies = []tally{h.sent}
	}
	i := slices.IndexFunc(h.tallies, func(t tally) bool { return t.point == at.point })
	if i < 0 {
		i, h.tallies = len(h.tallies), append(h.tallies, tally{point: at.point})
	}
	here := &h.tallies[i]
	if here.count == 0 || at.time.Sub(here.last).Abs() > copyWindow {
		here.count, here.last = here.count+1, at.time
	}
	if here.count <= h.sent.count {
		return true
	}
	h.sent = *here
	return false
}
