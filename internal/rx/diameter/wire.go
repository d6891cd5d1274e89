package diameter

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/fiorix/go-diameter/v4/diam/avp"
)

const (
	version    = 1
	headerSize = 20
	maxSize    = 1 << 20
)

// The command flags.
const (
	requestFlag   = 0x80
	proxiableFlag = 0x40
	errorFlag     = 0x20
)

// header is what follows a message's version and length (RFC 6733 3).
type header struct {
	flags              uint8
	command            Command
	application        uint32
	hopByHop, endToEnd ID
}

// join makes a word of an octet and a 24-bit number, and split is its inverse.
func join(octet uint8, n uint32) uint32 { return uint32(octet)<<24 | n }

func split(word []byte) (octet uint8, n uint32) {
	return word[0], binary.BigEndian.Uint32(word) & 0xffffff
}

func appendWords(wire []byte, words ...uint32) []byte {
	for _, word := range words {
		wire = binary.BigEndian.AppendUint32(wire, word)
	}
	return wire
}

func compose(h header, avps AVPs) *Message {
	body := avps.appendTo(nil)
	wire := appendWords(nil, join(version, uint32(headerSize+len(body))), join(h.flags, uint32(h.command)),
		h.application, uint32(h.hopByHop), uint32(h.endToEnd))
	return &Message{avps, h, append(wire, body...)}
}

// ErrNotDiameter means that a stream holds something else, or has lost its framing.
var ErrNotDiameter = errors.New("the bytes are not Diameter")

// Read takes the next message from a stream.
func Read(r io.Reader) (*Message, error) {
	start := make([]byte, 4)
	if _, err := io.ReadFull(r, start); err != nil {
		return nil, err
	}
	v, size := split(start)
	if v != version || size < headerSize || size > maxSize {
		return nil, fmt.Errorf("%w: they start with %q", ErrNotDiameter, start)
	}
	wire := make([]byte, size)
	if _, err := io.ReadFull(r, wire[copy(wire, start):]); err != nil {
		return nil, err
	}
	word := func(at int) uint32 { return binary.BigEndian.Uint32(wire[at:]) }
	flags, command := split(wire[4:])
	avps, _ := parseAVPs(wire[headerSize:]) // with a broken AVP, the message still has to be answered, or matched
	return &Message{avps, header{flags, Command(command), word(8), ID(word(12)), ID(word(16))}, wire}, nil
}

// The size of an AVP's header (RFC 6733 4.1), without and with a Vendor-ID.
const avpHeaderSize, vendorAVPHeaderSize = 8, 12

func padding(size int) int { return -size & 3 }

func (avps AVPs) appendTo(wire []byte) []byte {
	for _, a := range avps {
		if size := uint32(len(a.Data)); a.flags&avp.Vbit == 0 {
			wire = appendWords(wire, a.Code, join(a.flags, avpHeaderSize+size))
		} else {
			wire = appendWords(wire, a.Code, join(a.flags, vendorAVPHeaderSize+size), a.vendor)
		}
		wire = append(append(wire, a.Data...), bytes.Repeat([]byte{0}, padding(len(a.Data)))...)
	}
	return wire
}

// parseAVPs returns the AVPs before any whose length is wrong, and whether those are all.
func parseAVPs(wire []byte) (avps AVPs, whole bool) {
	for len(wire) >= avpHeaderSize {
		flags, length := split(wire[4:])
		start, end := avpHeaderSize, int(length)
		if flags&avp.Vbit != 0 {
			start = vendorAVPHeaderSize
		}
		if end < start || end > len(wire) {
			break
		}
		a := &AVP{Code: binary.BigEndian.Uint32(wire), Data: wire[start:end], flags: flags}
		if start == vendorAVPHeaderSize {
			a.vendor = binary.BigEndian.Uint32(wire[avpHeaderSize:])
		}
		avps, wire = append(avps, a), wire[min(end+padding(end), len(wire)):]
	}
	return avps, len(wire) == 0
}
