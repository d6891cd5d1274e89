package capturetest

import (
	"io"
	"math/rand/v2"
	"net/netip"
	"slices"
	"time"

	"github.com/gopacket/gopacket/pcapgo"
)

// Bulk writes a pcapng file of at least size bytes, always the same, and returns
// how many calls it holds. Each is a Call from a UE of its own, seen inside
// GTP-U, outside it, and beyond the P-CSCF, amid about half a megabyte of RTP,
// Diameter and user data.
func Bulk(w io.Writer, size int64) (calls int, err error) {
	b := &bulk{tcp: TCP{}, random: rand.NewChaCha8([32]byte{})}
	if b.file, b.err = pcapgo.NewNgWriter(w, Ethernet.Type); b.err != nil {
		return 0, b.err
	}
	for ; b.size < size && b.err == nil; calls++ {
		b.call(calls + 1)
	}
	if b.err != nil {
		return calls, b.err
	}
	return calls, b.file.Flush()
}

var (
	radio  = Between("198.51.100.10:2152", "198.51.100.11:2152")
	onward = Between("198.51.100.1:5070", "198.51.100.2:5060")
	rx     = Between("198.51.100.1:38680", "198.51.100.3:3868")
	pcscf  = netip.MustParseAddrPort("[2001:db8::1]:5060")
	media  = netip.MustParseAddrPort("[2001:db8::1]:40000")
	web    = netip.MustParseAddrPort("[2001:db8::80]:443")
)

type bulk struct {
	file   *pcapgo.NgWriter
	size   int64
	now    time.Duration
	tcp    TCP
	random *rand.ChaCha8
	ipID   uint16
	err    error
}

func (b *bulk) put(packets ...[]byte) {
	const blockOverhead = 32
	for _, ip := range packets {
		b.now += 200 * time.Microsecond
		info, frame := Packet{At: b.now, IP: ip}.on(Ethernet)
		b.size += int64(len(frame)) + blockOverhead
		if b.err == nil {
			b.err = b.file.WritePacket(info, frame)
		}
	}
}

func (b *bulk) call(n int) {
	host := [16]byte{0x20, 0x01, 0x0d, 0xb8, 0, 1}
	be.PutUint32(host[12:], uint32(n))
	ue := netip.AddrFrom16(host)
	uplink := Flow{Source: netip.AddrPortFrom(ue, 5060), Destination: pcscf}
	for i, m := range Call(uplink, n) {
		beyond := Relayed(m, uplink, onward)
		plain, relayed := UDP(m.Flow, m.Wire), UDP(beyond.Flow, beyond.Wire)
		if m.Flow == uplink {
			b.put(GTPU(radio, plain, 1), plain, relayed)
		} else {
			b.put(relayed, plain, GTPU(radio.Reverse(), plain, 1))
		}
		b.put(b.tcp.Segments(rx, Diameter(m.Wire[:100]), 1400)...)
		b.background(ue, i)
	}
}

func (b *bulk) background(ue netip.Addr, round int) {
	const voicePackets, downloads = 100, 20
	voice := Flow{Source: netip.AddrPortFrom(ue, 40000), Destination: media}
	for i := range voicePackets {
		number := round*voicePackets + i
		header := be.AppendUint32(be.AppendUint16([]byte{0x80, 96}, uint16(number)), uint32(number*320))
		rtp := UDP(voice, slices.Concat(header, []byte{0, 0, 0, 1}, b.noise(61)))
		b.put(GTPU(radio, rtp, 1), rtp)
	}
	download := Flow{Source: web, Destination: netip.AddrPortFrom(ue, 50000)}
	for range downloads {
		record := append([]byte{0x17, 3, 3, 0x05, 0x78}, b.noise(0x578)...)
		b.ipID++
		b.put(Fragments(GTPU(radio.Reverse(), b.tcp.Segments(download, record, 1440)[0], 1), b.ipID, 1480)...)
	}
}

func (b *bulk) noise(n int) []byte {
	data := make([]byte, n)
	must(b.random.Read(data))
	return data
}

// Diameter returns an Rx AA-Request whose Session-Id holds any bytes.
func Diameter(session []byte) []byte {
	const request, rxApplication, sessionID, mandatory = 0xc0<<24 | 265, 16777236, 263, 0x40 << 24
	padded := slices.Concat(session, make([]byte, -len(session)&3))
	var message []byte
	for _, word := range []uint32{1<<24 | uint32(28+len(padded)), request, rxApplication, 1, 1, sessionID, mandatory | uint32(8+len(session))} {
		message = be.AppendUint32(message, word)
	}
	return append(message, padded...)
}
