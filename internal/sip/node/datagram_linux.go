package node

import (
	"encoding/binary"
	"net"
	"net/netip"
	"os"
	"strconv"
	"unsafe"

	"golang.org/x/sys/unix"
)

// These methods stand in for those of net.UDPConn, which tell the runtime that the system call may
// block. In an idle process that wakes the runtime's monitor thread, which then polls every 20 µs:
// about a tenth of the CPU time of a call. The socket never blocks, so a raw system call will do.

func (s *plainSocket) ReadFromUDPAddrPort(buffer []byte) (int, netip.AddrPort, error) {
	d := &datagram{bytes: buffer}
	if err := s.raw.Read(d.receive); err != nil {
		return 0, netip.AddrPort{}, err
	}
	if d.errno != 0 {
		return 0, netip.AddrPort{}, os.NewSyscallError("recvfrom", d.errno)
	}
	return d.size, d.peer.addrPort(), nil
}

func (s *plainSocket) WriteToUDPAddrPort(wire []byte, to netip.AddrPort) (int, error) {
	if to.Addr().Zone() == "" && to.Addr().BitLen() == s.Addr().Addr().BitLen() {
		d := &datagram{bytes: wire, peer: sockaddrOf(to)}
		if s.raw.Write(d.send) == nil && d.errno == 0 {
			return d.size, nil
		}
	}
	return s.UDPConn.WriteToUDPAddrPort(wire, to) // it knows the zones, and words the errors
}

// datagram is the arguments and the results of one system call.
type datagram struct {
	bytes []byte
	peer  sockaddr
	size  int
	errno unix.Errno
}

func (d *datagram) receive(fd uintptr) (done bool) {
	peerSize := uint32(len(d.peer))
	size, _, errno := unix.RawSyscall6(unix.SYS_RECVFROM, fd, uintptr(unsafe.Pointer(unsafe.SliceData(d.bytes))), uintptr(len(d.bytes)), 0,
		uintptr(unsafe.Pointer(&d.peer)), uintptr(unsafe.Pointer(&peerSize)))
	d.size, d.errno = int(size), errno
	return errno != unix.EAGAIN
}

func (d *datagram) send(fd uintptr) (done bool) {
	size, _, errno := unix.RawSyscall6(unix.SYS_SENDTO, fd, uintptr(unsafe.Pointer(unsafe.SliceData(d.bytes))), uintptr(len(d.bytes)), 0,
		uintptr(unsafe.Pointer(&d.peer)), uintptr(len(d.peer)))
	d.size, d.errno = int(size), errno
	return errno != unix.EAGAIN
}

// sockaddr is a sockaddr_in of ip(7), or a sockaddr_in6 of ipv6(7).
type sockaddr [unix.SizeofSockaddrInet6]byte

// Where its fields begin, after the family.
const portAt, ipv4At, ipv6At, scopeAt = 2, 4, 8, 24

func sockaddrOf(to netip.AddrPort) (a sockaddr) {
	family, at := uint16(unix.AF_INET6), ipv6At
	if to.Addr().Is4() {
		family, at = unix.AF_INET, ipv4At
	}
	binary.NativeEndian.PutUint16(a[:], family)
	binary.BigEndian.PutUint16(a[portAt:], to.Port())
	copy(a[at:], to.Addr().AsSlice())
	return a
}

func (a *sockaddr) addrPort() netip.AddrPort {
	port := binary.BigEndian.Uint16(a[portAt:])
	if binary.NativeEndian.Uint16(a[:]) == unix.AF_INET {
		return netip.AddrPortFrom(netip.AddrFrom4([4]byte(a[ipv4At:])), port)
	}
	zone := zoneOf(int(binary.NativeEndian.Uint32(a[scopeAt:])))
	return netip.AddrPortFrom(netip.AddrFrom16([16]byte(a[ipv6At:])).WithZone(zone), port)
}

// zoneOf names the interface of a link-local address, as package net does.
func zoneOf(scope int) string {
	if scope == 0 {
		return ""
	}
	if link, err := net.InterfaceByIndex(scope); err == nil {
		return link.Name
	}
	return strconv.Itoa(scope)
}
