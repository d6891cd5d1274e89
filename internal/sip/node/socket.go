package node

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"syscall"
)

// Socket is one local port on both UDP and TCP: a plain one, or one behind ESP.
type Socket interface {
	Addr() netip.AddrPort
	ReadFromUDPAddrPort([]byte) (int, netip.AddrPort, error)
	WriteToUDPAddrPort([]byte, netip.AddrPort) (int, error)
	Accept() (net.Conn, error)
	Dial(context.Context, netip.AddrPort) (net.Conn, error)
	Close() error
}

// receiveBuffer is large enough that no datagram is lost when the process pauses under load.
const receiveBuffer = 4 << 20

type plainSocket struct {
	*net.UDPConn
	raw syscall.RawConn // of the UDP socket
	tcp *net.TCPListener
}

// Bind opens a plain Socket. Port 0 picks one that is free on both transports.
// It may be called off the loop.
func Bind(addr netip.AddrPort) (Socket, error) {
	s, err := bind(addr)
	for tries := 0; addr.Port() == 0 && errors.Is(err, syscall.EADDRINUSE) && tries < 20; tries++ {
		s, err = bind(addr)
	}
	if err != nil {
		return nil, ListenError(addr, err)
	}
	return s, nil
}

// ListenError says why an address cannot be listened on, and what to do.
func ListenError(addr netip.AddrPort, err error) error {
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return fmt.Errorf("%s is already in use: stop the program that holds port %d, or choose another in the lab file", addr, addr.Port())
	case errors.Is(err, syscall.EADDRNOTAVAIL):
		return fmt.Errorf("%s is not an address of this machine: give it to an interface, or choose another in the lab file", addr)
	}
	return fmt.Errorf("cannot listen on %s: %w", addr, err)
}

func bind(addr netip.AddrPort) (*plainSocket, error) {
	family := "6"
	if addr.Addr().Is4() {
		family = "4"
	}
	tcp, err := net.ListenTCP("tcp"+family, net.TCPAddrFromAddrPort(addr))
	if err != nil {
		return nil, err
	}
	udp, err := net.ListenUDP("udp"+family, net.UDPAddrFromAddrPort(netip.AddrPortFrom(addr.Addr(), addrOf(tcp.Addr()).Port())))
	if err != nil {
		return nil, errors.Join(err, tcp.Close())
	}
	_ = udp.SetReadBuffer(receiveBuffer) // the system's own limit is good enough
	raw, _ := udp.SyscallConn()          // fails only for a nil socket
	return &plainSocket{udp, raw, tcp}, nil
}

func (s *plainSocket) Addr() netip.AddrPort      { return addrOf(s.tcp.Addr()) }
func (s *plainSocket) Accept() (net.Conn, error) { return s.tcp.Accept() }
func (s *plainSocket) Close() error              { return errors.Join(s.UDPConn.Close(), s.tcp.Close()) }

func (s *plainSocket) Dial(ctx context.Context, to netip.AddrPort) (net.Conn, error) {
	dialer := net.Dialer{LocalAddr: net.TCPAddrFromAddrPort(netip.AddrPortFrom(s.Addr().Addr(), 0))}
	return dialer.DialContext(ctx, "tcp", to.String())
}

func addrOf(a net.Addr) netip.AddrPort {
	tcp, _ := a.(*net.TCPAddr)
	return unmap(tcp.AddrPort())
}

func unmap(a netip.AddrPort) netip.AddrPort { return netip.AddrPortFrom(a.Addr().Unmap(), a.Port()) }

// SourceFor returns the local address from which a peer is reached. It sends
// nothing, and may be called off the loop.
func SourceFor(peer netip.Addr) (netip.Addr, error) {
	conn, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(netip.AddrPortFrom(peer, 9)))
	if err != nil {
		return netip.Addr{}, fmt.Errorf("no route to %s: %w", peer, err)
	}
	defer conn.Close()
	local, _ := conn.LocalAddr().(*net.UDPAddr)
	return local.AddrPort().Addr().Unmap(), nil
}
