package node

import (
	"net"
	"net/netip"
	"testing"
	"time"
)

func TestTheGateClosesBeforeTheSocketDrops(t *testing.T) {
	socket, err := bind(netip.MustParseAddrPort("127.0.0.1:0"))
	if err != nil {
		t.Fatal(err)
	}
	defer socket.Close()
	sender, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(socket.Addr()))
	if err != nil {
		t.Fatal(err)
	}
	defer sender.Close()
	gate, from, datagram := &Gate{}, Flow{port: &Port{socket: socket}}, make([]byte, 1000)
	gate.Guard(func() bool { return false })
	gate.watch(socket)

	taken, refused := 0, 0
	for gate.Dropped() == 0 && taken+refused < 100_000 {
		if gate.overloaded(from) {
			refused++
		} else {
			taken++
		}
		_, _ = sender.Write(datagram)
	}
	if gate.Dropped() == 0 || taken == 0 || refused < taken*9/10 {
		t.Fatalf("%d datagrams came while the gate was open, and %d more until %d were dropped", taken, refused, gate.Dropped())
	}
	_ = socket.SetReadDeadline(time.Now().Add(time.Minute))
	for gate.overloaded(from) {
		if _, err := socket.Read(datagram); err != nil {
			t.Fatal("the gate stays closed on an empty queue:", err)
		}
	}
}

func TestTheGateClosesBeforeAConnectionIsFull(t *testing.T) {
	socket, err := bind(netip.MustParseAddrPort("127.0.0.1:0"))
	if err != nil {
		t.Fatal(err)
	}
	defer socket.Close()
	sender, err := net.DialTCP("tcp", nil, net.TCPAddrFromAddrPort(socket.Addr()))
	if err != nil {
		t.Fatal(err)
	}
	defer sender.Close()
	conn, err := socket.Accept()
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	gate, from, message := &Gate{}, Flow{port: &Port{socket: socket}, stream: &stream{raw: watchable(conn)}}, make([]byte, 1000)
	gate.Guard(func() bool { return false })

	_ = sender.SetDeadline(time.Now().Add(time.Minute))
	taken := 0
	for ; !gate.overloaded(from); taken++ {
		if _, err := sender.Write(message); err != nil {
			t.Fatalf("the gate is still open with %d messages unread: %v", taken, err)
		}
	}
	if taken < 30 {
		t.Fatalf("a burst of %d messages closed the gate", taken)
	}
	_ = conn.SetDeadline(time.Now().Add(time.Minute))
	for gate.overloaded(from) {
		if _, err := conn.Read(message); err != nil {
			t.Fatal("the gate stays closed on an empty queue:", err)
		}
	}
}
