// Package diameter is the Diameter message (RFC 6733) as Rx uses it and as the
// trace holds it. go-diameter gives the data types and the codes of AVPs.
package diameter

import (
	"fmt"

	"github.com/fiorix/go-diameter/v4/diam/avp"

	"github.com/imssim/imssim/trace"
)

// Command is a command code, which a request shares with its answer.
type Command uint32

// The commands of the base protocol (RFC 6733 5) and of Rx (TS 29.214 5.6).
const (
	CapabilitiesExchange Command = 257
	DeviceWatchdog       Command = 280
	DisconnectPeer       Command = 282
	AA                   Command = 265
	ReAuth               Command = 258
	AbortSession         Command = 274
	SessionTermination   Command = 275
)

var initials = map[Command]string{
	CapabilitiesExchange: "CE", DeviceWatchdog: "DW", DisconnectPeer: "DP",
	AA: "AA", ReAuth: "RA", AbortSession: "AS", SessionTermination: "ST",
}

// Request is the name of the command's request, such as "AAR", or "" if Rx has no such command.
func (c Command) Request() string {
	if name, ok := initials[c]; ok {
		return name + "R"
	}
	return ""
}

// Rx is the id of the application.
const Rx = 16777236

// ID pairs an answer with its request: the Hop-by-Hop Identifier.
type ID uint32

// Message does not change once it is made.
type Message struct {
	AVPs
	header header
	wire   []byte
}

// In returns the Diameter message of an event, or nil.
func In(e trace.Event) *Message {
	m, _ := e.Message.(*Message)
	return m
}

// NewRequest returns a request. Its id serves end to end as well.
func NewRequest(command Command, id ID, avps ...*AVP) *Message {
	h := header{flags: requestFlag, command: command, hopByHop: id, endToEnd: id}
	if command != CapabilitiesExchange && command != DeviceWatchdog && command != DisconnectPeer {
		h.application, h.flags = Rx, h.flags|proxiableFlag
	}
	return compose(h, avps)
}

// Answer returns the answer to a request, as RFC 6733 6.2 has it.
func (m *Message) Answer(result Result, avps ...*AVP) *Message {
	h := m.header
	if h.flags &= proxiableFlag; result.isProtocolError() {
		h.flags |= errorFlag
	}
	all := append(m.All(avp.SessionID), result.avp())
	return compose(h, append(append(all, avps...), m.All(avp.ProxyInfo)...))
}

// Command returns the command code.
func (m *Message) Command() Command { return m.header.command }

// ID returns the Hop-by-Hop Identifier.
func (m *Message) ID() ID { return m.header.hopByHop }

// IsRequest tells a request from an answer.
func (m *Message) IsRequest() bool { return m.header.flags&requestFlag != 0 }

// Session returns the Session-Id, or "".
func (m *Message) Session() string { return m.Text(avp.SessionID) }

// Bytes returns the message as it is on the wire.
func (m *Message) Bytes() []byte { return m.wire }

// Summary returns "AAR", say, or "AAA 2001".
func (m *Message) Summary() string {
	name, known := initials[m.Command()]
	switch {
	case !known && m.IsRequest():
		return fmt.Sprintf("request %d", m.Command())
	case !known:
		return fmt.Sprintf("answer %d: %d", m.Command(), m.Result())
	case m.IsRequest():
		return name + "R"
	}
	return fmt.Sprintf("%sA %d", name, m.Result())
}
