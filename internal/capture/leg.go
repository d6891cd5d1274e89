package capture

import (
	"hash/maphash"
	"net/netip"

	"github.com/imssim/imssim/internal/capture/packet"
	"github.com/imssim/imssim/internal/lru"
	"github.com/imssim/imssim/internal/sip"
)

const maxRemembered = 16384

// A leg is where a message travelled.
type leg uint8

const (
	core     leg = iota // between two nodes of the network
	doubtful            // taken for core, on little evidence
	uplink              // from a UE
	downlink            // to a UE
	// unanswered is taken for downlink because its receiver never sends, as in a capture of one direction.
	unanswered
)

// legs finds the UE's leg. One Via shows only that a request comes from its
// originator, which may as well be a proxy, a B2BUA or a PSAP. So legs learns
// who is who, and trusts what it has learnt above any header field, which a
// faulty UE may add or omit.
type legs struct {
	roles  roles
	served [1 << 16]bool // the ports that UEs have sent to

	// These hold hashes, so that they keep no message alive.
	seed         maphash.Seed
	transactions *lru.Map[hash, leg]
	dialogs      *lru.Map[hash, hash] // the tag of the UE that first used a Call-ID
	users        *lru.Map[hash, struct{}]
}

type hash uint64

func (l *legs) hash(text string) hash { return hash(maphash.String(l.seed, text)) }

// A transaction is one hop's. It has no ports, as a response need not return to the request's (TS 33.203 7.1).
type transaction struct {
	id             sip.TransactionID
	vias           int
	client, server netip.Addr
}

func (l *legs) transaction(m message, client, server netip.AddrPort) hash {
	return hash(maphash.Comparable(l.seed, transaction{m.TransactionID(), vias(m.Message), client.Addr(), server.Addr()}))
}

func newLegs() *legs {
	return &legs{
		roles:        newRoles(),
		seed:         maphash.MakeSeed(),
		transactions: lru.New[hash, leg](maxRemembered),
		dialogs:      lru.New[hash, hash](maxRemembered),
		users:        lru.New[hash, struct{}](maxRemembered),
	}
}

// isUplink reports whether a flow runs from a UE's SIP socket to the network's. It is quick to say no.
func (l *legs) isUplink(f packet.Endpoints) bool {
	return l.served[f.Destination.Port()] && l.roles.socket(f.Source) == device && l.roles.socket(f.Destination) == node
}

func (l *legs) place(m message) leg {
	if !m.IsRequest() {
		return l.response(m)
	}
	return l.request(m)
}

// learn notes what a request has shown of its two ends.
func (l *legs) learn(m message, placed leg) {
	if !m.IsRequest() {
		return
	}
	l.transactions.Put(l.transaction(m, m.ends.Source, m.ends.Destination), placed)
	switch placed {
	case uplink:
		l.learnUplink(m)
	case downlink:
		l.roles.meet(m.ends.Source, node)
		l.roles.meet(m.ends.Destination, device)
	case core:
		l.learnCore(m)
	case doubtful, unanswered:
	}
}

func (l *legs) response(m message) leg {
	switch sender, receiver := l.roles.ends(m.ends); {
	case sender == device && receiver != device:
		return uplink
	case receiver == device && sender != device:
		return downlink
	}
	switch request, known := l.transactions.Get(l.transaction(m, m.ends.Destination, m.ends.Source)); {
	case known && request == downlink && l.roles.socket(m.ends.Source) != node:
		return uplink
	case known && request == uplink && l.roles.socket(m.ends.Destination) != node:
		return downlink
	}
	return core
}

func (l *legs) request(m message) leg {
	sender, receiver := l.roles.ends(m.ends)
	original := vias(m.Message) <= 1
	switch {
	case sender == device && (original || l.roles.socket(m.ends.Source) == device):
		return uplink
	case original && agreesSecurity(m.Message) && l.roles.socket(m.ends.Source) != node:
		return uplink
	case !boundForNetwork(m.Message) && (receiver == device || receiver == stranger && reachesUE(m)):
		return downlink
	case !original || sender == node || l.sentByNode(m):
		return core
	case m.Initial():
		return l.opening(m)
	}
	return l.withinDialog(m)
}

// endsAtUE reports whether a message looks like the last hop to a UE that the capture never shows sending.
func (l *legs) endsAtUE(m message) bool {
	if _, receiver := l.roles.ends(m.ends); receiver == node || m.fault != nil || hasAny(m.Message, chargingFields...) {
		return false
	}
	if !m.IsRequest() {
		return vias(m.Message) == 1
	}
	target, _ := m.URI.AddrPort()
	return target.Addr() == m.ends.Destination.Addr() && !m.Header.Has(sip.Route) && !boundForNetwork(m.Message)
}

// sentByNode knows a node that sends from a new port by the listening port in its Via.
func (l *legs) sentByNode(m message) bool {
	listener, _ := m.Via().AddrPort()
	return listener != m.ends.Destination && listener.Addr() == m.ends.Source.Addr() && l.roles.socket(listener) == node
}

// opening places a stranger's request outside a dialog. A REGISTER or an INVITE
// is a UE's unless it shows otherwise; anything else must show that it is.
func (l *legs) opening(m message) leg {
	ownsCall := m.Method == sip.Register || m.Method == sip.Invite
	_, toUser := l.users.Get(l.hash(m.To().URI.Key()))
	switch {
	case onBehalf(m.Message) || isCallback(m.Message) || m.Method == sip.Notify:
		return core
	case showsNetwork(m.Message):
		if ownsCall && showsDevice(m.Message) {
			return doubtful
		}
		return core
	case showsDevice(m.Message) || m.Method == sip.Register:
		return uplink
	case m.Method == sip.Invite && toUser: // a callback that is not marked as one
		return core
	case m.Header.Has(sip.AssertedIdentity):
		return doubtful
	case ownsCall || isService(m.URI) || l.isCallersTag(m):
		return uplink
	}
	return core
}

// withinDialog places a stranger's request inside a dialog, whose start the capture may have missed.
func (l *legs) withinDialog(m message) leg {
	if l.isCallersTag(m) {
		return uplink
	}
	_, known := l.dialogs.Get(l.hash(m.CallID()))
	if !known && !showsNetwork(m.Message) && (showsDevice(m.Message) || isService(m.To().URI)) {
		return uplink
	}
	return core
}

func (l *legs) isCallersTag(m message) bool {
	tag, known := l.dialogs.Get(l.hash(m.CallID()))
	return known && tag == l.hash(m.From().Tag())
}

func (l *legs) learnUplink(m message) {
	l.roles.meet(m.ends.Destination, node)
	l.roles.meet(m.ends.Source, device)
	l.served[m.ends.Destination.Port()] = true
	for _, port := range listeningPorts(m.Message) {
		// A faulty UE may name the P-CSCF's own port, on a host that they share.
		if socket := netip.AddrPortFrom(m.ends.Source.Addr(), port); l.roles.socket(socket) != node {
			l.roles.meet(socket, device)
		}
	}
	from, call := m.From(), l.hash(m.CallID())
	if _, known := l.dialogs.Get(call); !known {
		l.dialogs.Put(call, l.hash(from.Tag()))
	}
	if from.URI != "" {
		l.users.Put(l.hash(from.URI.Key()), struct{}{})
	}
}

// learnCore learns only from what no UE could have sent or received, so that one wrong guess does not spread.
func (l *legs) learnCore(m message) {
	sender, _ := l.roles.ends(m.ends)
	if vias(m.Message) <= 1 && sender != node && !l.sentByNode(m) {
		return
	}
	l.roles.meet(m.ends.Source, node)
	if boundForNetwork(m.Message) || m.Header.Has(sip.Route) {
		l.roles.meet(m.ends.Destination, node)
	}
}
