package capture

import (
	"bytes"
	"strings"

	"github.com/imssim/imssim/internal/sip"
)

// A WebSocket puts a header before each message (RFC 7118 4.2). Unless the message is masked, the stream
// looks like SIP over TCP with stray bytes in it, for which the UE must not be blamed.

// The header of a frame that is long enough to hold SIP, without and with a masking key (RFC 6455 5.2).
const frameHeaderSize, maskedHeaderSize = 4, 8

// opensFrame reports whether data starts with the header of a text or binary frame, and then with SIP.
func opensFrame(data []byte) bool {
	const final, text, binary, masked, extendedLength = 0x80, 1, 2, 0x80, 126
	if len(data) < frameHeaderSize || data[0]&^final != text && data[0]&^final != binary || data[1]&^masked != extendedLength {
		return false
	}
	if data[1]&masked != 0 { // a key of zeros leaves the message readable
		return opensLikeSIP(after(data, maskedHeaderSize))
	}
	return opensLikeSIP(data[frameHeaderSize:])
}

// inFrame reports whether the message at an offset of data has the header of a frame before it.
func inFrame(data []byte, start int) bool {
	return start >= frameHeaderSize && opensFrame(data[start-frameHeaderSize:]) ||
		start >= maskedHeaderSize && opensFrame(data[start-maskedHeaderSize:])
}

// saysWebSocket reports whether a message's own hop is WS or WSS (RFC 7118 5.1).
func saysWebSocket(wire []byte) bool {
	if !bytes.Contains(wire, []byte("SIP/2.0/WS")) {
		return false
	}
	m, _ := sip.Parse(wire)
	return strings.HasPrefix(m.Via().Transport, "WS")
}

// giveUpWebSocket has the stream pass over all that it holds, and all that will come.
func (s *stream) giveUpWebSocket() {
	s.isWebSocket, s.isSIP, s.inStep, s.head, s.text = true, false, false, nil, nil
	s.summary.WebSockets++
}
