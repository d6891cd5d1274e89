package capture

import (
	"net/netip"

	"github.com/imssim/imssim/internal/capture/packet"
	"github.com/imssim/imssim/internal/lru"
	"github.com/imssim/imssim/internal/sip"
)

// lookahead is for how many later messages one waits, to see whether its receiver ever sends anything.
const lookahead = 32

// directions finds the captures whose addresses do not show two parties that talk to each other. One kind
// holds a single direction. In the other, a converter has given both directions the same addresses.
type directions struct {
	senders  *lru.Map[netip.AddrPort, struct{}] // by party
	flows    *lru.Map[packet.Endpoints, bool]   // true if it holds both directions
	requests *lru.Map[sending, struct{}]
}

// A sending is a transaction's message on one flow.
type sending struct {
	id   sip.TransactionID
	vias int
	ends packet.Endpoints
}

func newDirections() directions {
	return directions{
		lru.New[netip.AddrPort, struct{}](maxRemembered), lru.New[packet.Endpoints, bool](maxRemembered), lru.New[sending, struct{}](4 * lookahead),
	}
}

// party is the host of a socket, since a party may send from any port, or the socket itself if both ends share a host.
func party(socket, other netip.AddrPort) netip.AddrPort {
	if socket.Addr() == other.Addr() {
		return socket
	}
	return netip.AddrPortFrom(socket.Addr(), 0)
}

func (d directions) observe(m message) {
	if !m.ends.Source.IsValid() {
		return
	}
	d.senders.Put(party(m.ends.Source, m.ends.Destination), struct{}{})
	was, seen := d.flows.Get(m.ends)
	mixed := was
	if !mixed && m.fault == nil && (d.silent(m.ends) || m.ends.Source == m.ends.Destination) {
		if key := (sending{m.TransactionID(), vias(m.Message), m.ends}); m.IsRequest() {
			d.requests.Put(key, struct{}{})
		} else {
			_, mixed = d.requests.Get(key) // the response travels the same way as its request
		}
	}
	if !seen || mixed != was {
		d.flows.Put(m.ends, mixed)
	}
}

// carriesSIP reports whether a message has been seen on a flow.
func (d directions) carriesSIP(f packet.Endpoints) bool {
	_, seen := d.flows.Get(f)
	return seen
}

// mixed reports whether a flow holds both directions.
func (d directions) mixed(f packet.Endpoints) bool {
	mixed, _ := d.flows.Get(f)
	return mixed
}

// silent reports whether a flow's receiver has sent nothing.
func (d directions) silent(f packet.Endpoints) bool {
	_, heard := d.senders.Get(party(f.Destination, f.Source))
	return !heard
}

// unsettled reports whether later messages may yet change what a flow is taken for.
func (d directions) unsettled(f packet.Endpoints) bool {
	return f.Source.IsValid() && d.silent(f) && !d.mixed(f)
}
