package sip

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

// Limits on one message, far above what handsets send.
const (
	MaxSize   = 65535
	MaxFields = 256
)

// ErrTooLarge marks a message past MaxSize or MaxFields.
var ErrTooLarge = errors.New("message too large")

// parser leaves every value as text. sipgo's own header types would add
// brackets, drop the parameters of a Via with spaces, and so hide faults.
var parser = sipgo.NewParser(sipgo.WithHeadersParsers(map[string]sipgo.HeaderParser{
	"content-length": sipgo.DefaultHeadersParser()["content-length"],
	"l":              sipgo.DefaultHeadersParser()["l"],
}))

// Parse reads one message and keeps wire, which must not change afterwards.
// With an error it still returns the fields that it could read, so that the
// sender can be told.
func Parse(wire []byte) (*Message, error) {
	m := &Message{wire: wire}
	wire = bytes.TrimLeft(wire, "\r\n")
	_, content, _ := bytes.Cut(wire, []byte(Ping))
	return m, m.read(wire, string(wire[:len(wire)-len(content)]))
}

// ParseCopy is Parse for a buffer that will be used again. The fields share one copy of it, so the
// message takes less memory than Parse would on a clone, but each call of Bytes makes another.
func ParseCopy(buffer []byte) (*Message, error) {
	if len(buffer) == 0 {
		return Parse([]byte{})
	}
	m := &Message{text: string(buffer)}
	text := strings.TrimLeft(m.text, "\r\n")
	err := m.read(buffer[len(buffer)-len(text):], text)
	m.Body = slices.Clip(bytes.Clone(m.Body))
	return m, err
}

// read takes a message from its start line on. Text is the same as wire, but may lack the body.
func (m *Message) read(wire []byte, text string) error {
	startLine, fields, _ := strings.Cut(text, "\r\n")
	rest := wire[len(text)-len(fields):]
	lineErr := m.readStartLine(startLine)
	var err error
	if !m.readPlain(rest, fields) {
		err = m.readAny(rest)
	}
	switch {
	case lineErr != nil:
		return lineErr
	case len(wire) > MaxSize || errors.Is(err, sipgo.ErrMessageTooLarge):
		return fmt.Errorf("%w: the limit is %d bytes", ErrTooLarge, MaxSize)
	case errors.Is(err, sipgo.ErrParseReadBodyIncomplete):
		return errors.New("the body is shorter than Content-Length says")
	case err != nil:
		return fmt.Errorf("unreadable header: %w", err)
	}
	return m.validate()
}

func (m *Message) readStartLine(line string) error {
	first, rest, _ := strings.Cut(line, " ")
	second, third, _ := strings.Cut(rest, " ")
	if strings.EqualFold(first, "SIP/2.0") {
		code, err := strconv.Atoi(second)
		if err != nil || len(second) != 3 || code < 100 || code > 699 || breaksLine(third) {
			m.Status = -1
			return fmt.Errorf("%.80q is not a status line with a code from 100 to 699", line)
		}
		m.Status, m.Reason = Status(code), third
		return nil
	}
	m.Method, m.URI = Method(first), URI(second)
	if first == "" || !strings.EqualFold(third, "SIP/2.0") || !strings.Contains(second, ":") || breaksLine(line) {
		return fmt.Errorf("%.80q is neither a request line nor a status line", line)
	}
	return nil
}

func breaksLine(s string) bool { return strings.Contains(s, "\r") || strings.Contains(s, "\n") }

// readAny reads what follows the start line, as far as it can.
func (m *Message) readAny(rest []byte) error {
	// sipgo gets a start line of its own, since it refuses some valid Request-URIs.
	wire := append([]byte("SIP/2.0 200 \r\n"), rest...)
	parsed, _, err := parser.Parse(wire, false)
	if whole, ok := parsed.(*sipgo.Response); ok && len(whole.Body()) > 0 {
		m.Body = whole.Body()
		parsed, _, _ = parser.ParseHeaders(wire, false) // with a body, sipgo adds a Content-Length that the sender left out
	}
	if parsed, ok := parsed.(*sipgo.Response); ok {
		m.Header = make(Header, 0, len(parsed.Headers()))
		for _, f := range parsed.Headers() {
			m.Header.addValues(NameOf(f.Name()), f.Value())
		}
	}
	return err
}

func (h *Header) addValues(name Name, value string) {
	switch name {
	case Via, Route, RecordRoute:
		for item := range split(value, ',') {
			h.Add(name, item)
		}
	default:
		h.Add(name, value)
	}
}

// validate demands what every transaction needs (RFC 3261 8.1.1).
func (m *Message) validate() error {
	if len(m.Header) > MaxFields {
		return fmt.Errorf("%w: the limit is %d header fields", ErrTooLarge, MaxFields)
	}
	for _, name := range []Name{Via, From, To, CallID, CSeq} {
		if m.Header.Get(name) == "" {
			return fmt.Errorf("no %s header field", name)
		}
	}
	for _, f := range m.Header {
		if strings.IndexByte(f.Value, '\n') >= 0 || strings.IndexByte(string(f.Name), '\n') >= 0 {
			return fmt.Errorf("a line of %.40q ends in LF without CR", f.Name)
		}
		if f.Name == ContentLength && f.Value != m.Header.Get(ContentLength) {
			return errors.New("two Content-Length header fields differ")
		}
	}
	if !m.Via().wellFormed() {
		return fmt.Errorf("unreadable Via %.80q", m.Header.Get(Via))
	}
	if _, method := m.CSeq(); method == "" || m.IsRequest() && method != m.Method {
		return fmt.Errorf("CSeq %.40q is not a number and the request's method", m.Header.Get(CSeq))
	}
	return nil
}
