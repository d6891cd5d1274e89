package capture

import (
	"bytes"
	"net/netip"
	"slices"
	"time"

	"github.com/gopacket/gopacket/layers"
)

const (
	maxDatagrams     = 1024
	maxDatagramSize  = 65535
	fragmentUnit     = 8
	fragmentLifetime = 60 * time.Second // RFC 8200 4.5
)

type datagramID struct {
	source, destination netip.Addr
	id                  uint32
	protocol            layers.IPProtocol
}

type fragment struct {
	offset int
	data   []byte
	last   bool
}

// A datagram is an IP payload being put together.
type datagram struct {
	began time.Time
	data  []byte
	have  [maxDatagramSize/fragmentUnit/64 + 1]uint64 // a bit for each unit
	units int                                         // how many bits are set
	size  int                                         // zero until the last fragment comes
	// whole means that data has been complete once. Fragments that agree with
	// it are copies, and it is no loss if they never add up again.
	whole bool
}

type fragments struct {
	table *table[datagramID, datagram]
}

func newFragments(summary *Summary) *fragments {
	return &fragments{newTable[datagramID](maxDatagrams, func(d *datagram) {
		if d.units > 0 && !d.whole {
			summary.Fragmented++
		}
		*d = datagram{data: d.data[:0]}
	})}
}

// add returns the payload that a fragment completes, or nil.
func (fs *fragments) add(id datagramID, f fragment, now time.Time) []byte {
	if f.offset+len(f.data) > maxDatagramSize {
		return nil
	}
	d := fs.table.get(id)
	if d == nil {
		d = fs.table.add(id)
	} else if now.Sub(d.began).Abs() > fragmentLifetime || d.contradicts(f) {
		fs.table.retire(d) // the identification has come round again
	}
	if d.units == 0 {
		d.began = now
	}
	d.fill(f)
	if d.size == 0 || d.units < unitsIn(d.size) || d.units < unitsIn(len(d.data)) {
		return nil
	}
	whole := d.data[:d.size]
	*d = datagram{began: now, data: whole, whole: true}
	return whole
}

func unitsIn(size int) int { return (size + fragmentUnit - 1) / fragmentUnit }

func (d *datagram) has(unit int) bool { return d.have[unit/64]&(1<<(unit%64)) != 0 }

// contradicts reports whether a fragment starts otherwise than what is already in its place.
func (d *datagram) contradicts(f fragment) bool {
	known := after(d.data, f.offset)
	if d.whole {
		return !bytes.HasPrefix(known, f.data)
	}
	n := min(fragmentUnit, len(f.data))
	return d.has(f.offset/fragmentUnit) && !bytes.HasPrefix(known, f.data[:n])
}

func (d *datagram) fill(f fragment) {
	end := f.offset + len(f.data)
	if more := end - len(d.data); more > 0 {
		d.data = slices.Grow(d.data, more)[:end]
	}
	copy(d.data[f.offset:], f.data)
	filled := end / fragmentUnit
	if f.last {
		d.size, filled = end, unitsIn(end)
	}
	for unit := f.offset / fragmentUnit; unit < filled; unit++ {
		if !d.has(unit) {
			d.have[unit/64] |= 1 << (unit % 64)
			d.units++
		}
	}
}
