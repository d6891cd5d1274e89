package capture

import (
	"net/netip"

	"github.com/imssim/imssim/internal/capture/packet"
	"github.com/imssim/imssim/internal/lru"
	"github.com/imssim/imssim/internal/security/secagree"
	"github.com/imssim/imssim/internal/sip"
)

// A role is what stands at an address.
type role uint8

const (
	stranger role = 0
	device   role = 1 // a UE
	node     role = 2 // of the network
	both          = device | node
)

// roles remembers the role of each socket and each host that has been met.
type roles struct {
	sockets *lru.Map[netip.AddrPort, role]
	hosts   *lru.Map[netip.Addr, role]
}

func newRoles() roles {
	return roles{lru.New[netip.AddrPort, role](maxRemembered), lru.New[netip.Addr, role](maxRemembered)}
}

func (rs roles) meet(socket netip.AddrPort, r role) {
	rs.sockets.Put(socket, r)
	if others, _ := rs.hosts.Get(socket.Addr()); others|r != others {
		rs.hosts.Put(socket.Addr(), others|r)
	}
}

func (rs roles) socket(s netip.AddrPort) role {
	r, _ := rs.sockets.Get(s)
	return r
}

// ends returns the roles at the ends of a flow. A new socket has the role of its host, unless the host may be shared.
func (rs roles) ends(f packet.Endpoints) (sender, receiver role) {
	at := func(s netip.AddrPort) role {
		if r := rs.socket(s); r != stranger || s.Addr().IsLoopback() || f.Source.Addr() == f.Destination.Addr() {
			return r
		}
		if r, _ := rs.hosts.Get(s.Addr()); r != both {
			return r
		}
		return stranger
	}
	return at(f.Source), at(f.Destination)
}

// listeningPorts returns the ports at which a UE's request says that it can be reached.
func listeningPorts(m *sip.Message) []uint16 {
	via, _ := m.Via().AddrPort()
	ports := []uint16{via.Port()}
	if contact, ok := m.Contact().URI.AddrPort(); ok {
		ports = append(ports, contact.Port())
	}
	if client, _ := secagree.Parse(m.Header.Values(sip.SecurityClient)...); len(client) > 0 {
		ports = append(ports, client[0].PortC, client[0].PortS)
	}
	return ports
}
