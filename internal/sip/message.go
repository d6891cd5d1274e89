// Package sip reads and writes SIP messages without tidying them, because a
// verdict must rest on what the UE sent and not on what a parser made of it.
package sip

import (
	"crypto/rand"
	"slices"
	"strconv"
	"strings"

	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/trace"
)

// Method is a request method.
type Method string

// The methods of an IMS emergency call.
const (
	Ack         Method = "ACK"
	Bye         Method = "BYE"
	Cancel      Method = "CANCEL"
	Info        Method = "INFO"
	Invite      Method = "INVITE"
	Notify      Method = "NOTIFY"
	Options     Method = "OPTIONS"
	PageMessage Method = "MESSAGE" // RFC 3428
	Prack       Method = "PRACK"
	Publish     Method = "PUBLISH"
	Register    Method = "REGISTER"
	Subscribe   Method = "SUBSCRIBE"
	Update      Method = "UPDATE"
)

// Message is a request or a response. Once it has been sent or received it is
// shared with the trace and must not change: edit a Clone.
type Message struct {
	Method Method // of a request
	URI    URI
	Status Status // of a response
	Reason string
	Header Header
	Body   []byte

	wire []byte // the exact bytes, for a message that crossed a socket
	text string // the same in place of wire, for one from ParseCopy
}

// In returns the message of a trace event, or nil if the event has none.
func In(e trace.Event) *Message {
	if m, ok := e.Message.(*packed); ok {
		return m.unpack()
	}
	m, _ := e.Message.(*Message)
	return m
}

// IsRequest tells a request from a response.
func (m *Message) IsRequest() bool { return m.Status == 0 }

// Clone returns a copy whose start line and header may be edited.
func (m *Message) Clone() *Message {
	c := *m
	c.Header = append(make(Header, 0, len(m.Header)+3), m.Header...)
	c.wire, c.text = nil, ""
	return &c
}

// Response starts the response to a request (RFC 3261 8.2.6.2).
func (m *Message) Response(status Status) *Message {
	res := &Message{Status: status, Reason: status.Reason(), Header: make(Header, 0, 12)}
	makesDialog := status > 100 && status < 300 && m.Method != Register
	for _, f := range m.Header {
		switch f.Name {
		case Via, From, To, CallID, CSeq:
			res.Header = append(res.Header, f)
		case RecordRoute:
			if makesDialog {
				res.Header = append(res.Header, f)
			}
		default:
		}
	}
	return res
}

// Tag gives a response's To header field a tag, unless it has one.
func (m *Message) Tag(tag string) *Message {
	if m.To().Tag() == "" {
		m.Header.Set(To, m.Header.Get(To)+";tag="+tag)
	}
	return m
}

// With adds a header field and returns the message.
func (m *Message) With(name Name, value string) *Message {
	m.Header.Add(name, value)
	return m
}

// Carry sets the body and its Content-Type from the parts that have any content,
// and returns the message.
func (m *Message) Carry(parts ...body.Part) *Message {
	if parts = slices.DeleteFunc(slices.Clone(parts), func(p body.Part) bool { return len(p.Content) == 0 }); len(parts) == 0 {
		return m
	}
	contentType, content := body.Compose(parts...)
	m.Header.Set(ContentType, contentType)
	m.Body = content
	return m
}

// Parts splits the body. With an error it still returns what could be read.
func (m *Message) Parts() (body.Parts, error) {
	if len(m.Body) == 0 {
		return nil, nil
	}
	parts, err := body.Parse(m.Header.Get(ContentType), m.Body)
	if len(parts) == 1 && parts[0].ID == "" {
		// A lone body is named in the SIP header (RFC 8262).
		parts[0].ID = strings.Trim(m.Header.Get(ContentID), "<>")
	}
	return parts, err
}

// Part returns the first body part of a type.
func (m *Message) Part(t body.MediaType) (body.Part, bool) {
	parts, _ := m.Parts()
	return parts.Find(t)
}

// CallID returns the Call-ID unparsed, since handsets put IPv6 addresses without brackets in it.
func (m *Message) CallID() string { return m.Header.Get(CallID) }

// From returns the From header field.
func (m *Message) From() Address { return ParseAddress(m.Header.Get(From)) }

// To returns the To header field.
func (m *Message) To() Address { return ParseAddress(m.Header.Get(To)) }

// Contact returns the first Contact; its URI is empty if there is none.
func (m *Message) Contact() Address {
	first, _ := cut(m.Header.Get(Contact), ',')
	return ParseAddress(first)
}

// Addresses returns every address in the header fields of one name.
func (m *Message) Addresses(name Name) []Address {
	var all []Address
	for item := range m.Header.items(name) {
		all = append(all, ParseAddress(item))
	}
	return all
}

// Via returns the topmost Via.
func (m *Message) Via() Hop { return ParseHop(m.Header.Get(Via)) }

// CSeq returns the sequence number and the method, which is empty if the
// header field is missing or unreadable.
func (m *Message) CSeq() (uint32, Method) {
	value := m.Header.Get(CSeq)
	i := indexBlank(value)
	if i < 0 {
		return 0, ""
	}
	n, err := strconv.ParseUint(value[:i], 10, 32)
	if err != nil {
		return 0, ""
	}
	return uint32(n), Method(strings.TrimSpace(value[i:]))
}

// Answers reports whether m is a response to a request of this method.
func (m *Message) Answers(method Method) bool {
	if m.IsRequest() {
		return false
	}
	_, answered := m.CSeq()
	return answered == method
}

// Initial reports whether m is a request outside any dialog.
func (m *Message) Initial() bool { return m.IsRequest() && m.To().Tag() == "" }

// Anonymous reports whether From has the display name or the URI of an anonymous caller (RFC 3261 8.1.1.3).
func (m *Message) Anonymous() bool {
	from := m.From()
	return strings.EqualFold(from.Display, "anonymous") || from.URI.namesNobody()
}

// WithholdsIdentity reports whether the URI in From names nobody (RFC 3323 4.1.1.3).
func (m *Message) WithholdsIdentity() bool { return m.From().URI.namesNobody() }

// Supports reports whether Supported or Require names an option tag.
func (m *Message) Supports(option string) bool {
	return m.Header.Lists(Supported, option) || m.Header.Lists(Require, option)
}

// Summary is the start line without the protocol version.
func (m *Message) Summary() string {
	if m.IsRequest() {
		return string(m.Method) + " " + string(m.URI)
	}
	summary := strconv.Itoa(int(m.Status)) + " " + m.Reason
	if _, method := m.CSeq(); method != Invite {
		summary += " (" + string(method) + ")"
	}
	return summary
}

// Bytes returns the message as it is on the wire.
func (m *Message) Bytes() []byte {
	if m.wire != nil {
		return m.wire
	}
	if m.text != "" {
		return []byte(m.text)
	}
	size := 64 + len(m.URI) + len(m.Reason) + len(m.Body)
	for _, f := range m.Header {
		size += len(f.Name) + len(f.Value) + 4
	}
	return m.appendTo(make([]byte, 0, size))
}

func (m *Message) appendTo(b []byte) []byte {
	b = m.appendStartLine(b)
	for _, f := range m.Header {
		if f.Name != ContentLength {
			b = append(append(append(append(b, f.Name...), ": "...), f.Value...), "\r\n"...)
		}
	}
	b = strconv.AppendInt(append(b, "Content-Length: "...), int64(len(m.Body)), 10)
	return append(append(b, "\r\n\r\n"...), m.Body...)
}

// Freeze serialises a message that is about to be sent. From then on Bytes returns those same
// bytes.
func (m *Message) Freeze() []byte {
	if m.wire == nil {
		m.wire = slices.Clip(m.Bytes())
	}
	return m.wire
}

func (m *Message) appendStartLine(b []byte) []byte {
	if m.IsRequest() {
		return append(append(append(append(b, m.Method...), ' '), m.URI...), " SIP/2.0\r\n"...)
	}
	b = strconv.AppendInt(append(b, "SIP/2.0 "...), int64(m.Status), 10)
	return append(append(append(b, ' '), m.Reason...), "\r\n"...)
}

// NewToken returns a fresh value for a tag, a branch or a Call-ID.
func NewToken() string { return rand.Text()[:16] }
