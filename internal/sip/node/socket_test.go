package node

import (
	"errors"
	"net"
	"net/netip"
	"testing"
	"time"

	"github.com/imssim/imssim/internal/assert"
)

func TestASocketAnswersTheSenderOfADatagram(t *testing.T) {
	for _, host := range []string{"127.0.0.1", "::1"} {
		t.Run(host, func(t *testing.T) {
			anyPort := netip.AddrPortFrom(netip.MustParseAddr(host), 0)
			peer, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(anyPort))
			if err != nil {
				t.Skip("this machine lacks the address:", err)
			}
			defer peer.Close()
			socket, buffer := assert.Must(Bind(anyPort)), make([]byte, 16)
			assert.NoError(t, peer.SetDeadline(time.Now().Add(time.Minute)))

			assert.Must(peer.WriteToUDPAddrPort([]byte("ping"), socket.Addr()))
			size, source, err := socket.ReadFromUDPAddrPort(buffer)
			assert.NoError(t, err)
			assert.Equal(t, "what came", string(buffer[:size])+" from "+source.String(), "ping from "+peer.LocalAddr().String())

			assert.Must(socket.WriteToUDPAddrPort([]byte("pong"), source))
			assert.Equal(t, "the answer", string(buffer[:assert.Must(peer.Read(buffer))]), "pong")
			if _, err := socket.WriteToUDPAddrPort(make([]byte, 1<<16), source); err == nil {
				t.Error("a datagram that is too long gives no error")
			}

			assert.NoError(t, socket.Close())
			if _, _, err := socket.ReadFromUDPAddrPort(buffer); !errors.Is(err, net.ErrClosed) {
				t.Errorf("a closed socket gives %v", err)
			}
		})
	}
}
