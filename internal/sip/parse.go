package sip

import (
	"bytes"
	"errors"
	"fmt"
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
	text := bytes.TrimLeft(wire, "\r\n")
	startLine, rest, _ := bytes.Cut(text, []byte("\r\n"))
	lineErr := m.readStartLine(string(startLine))
	if lineErr != nil {
		text = append([]byte("SIP/2.0 400 -\r\n"), rest...)
	}
	parsed, _, err := parser.Parse(text, false)
	switch parsed := parsed.(type) {
	case *sipgo.Request:
		m.readFields(parsed.Headers(), parsed.Body())
	case *sipgo.Response:
		m.readFields(parsed.Headers(), parsed.Body())
	}
	switch {
	case lineErr != nil:
		return m, lineErr
	case errors.Is(err, sipgo.ErrMessageTooLarge):
		return m, fmt.Errorf("%w: the limit is %d bytes", ErrTooLarge, MaxSize)
	case errors.Is(err, sipgo.ErrParseReadBodyIncomplete):
		return m, errors.New("the body is shorter than Content-Length says")
	case err != nil:
		return m, fmt.Errorf("unreadable header: %w", err)
	}
	return m, m.validate()
}

func (m *Message) readStartLine(line string) error {
	first, rest, _ := strings.Cut(line, " ")
	second, third, _ := strings.Cut(rest, " ")
	if strings.EqualFold(first, "SIP/2.0") {
		code, err := strconv.Atoi(second)
		if err != nil || code < 100 || code > 699 {
			m.Status = -1
			return fmt.Errorf("status code %.20q is not between 100 and 699", second)
		}
		m.Status, m.Reason = Status(code), third
		return nil
	}
	m.Method, m.URI = Method(first), URI(second)
	if first == "" || !strings.EqualFold(third, "SIP/2.0") || !strings.Contains(second, ":") {
		return fmt.Errorf("%.80q is neither a request line nor a status line", line)
	}
	return nil
}

func (m *Message) readFields(fields []sipgo.Header, content []byte) {
	m.Header = make(Header, 0, len(fields))
	m.Body = content
	for _, f := range fields {
		switch name := NameOf(f.Name()); name {
		case Via, Route, RecordRoute:
			for item := range split(f.Value(), ',') {
				m.Header.Add(name, item)
			}
		default:
			m.Header.Add(name, f.Value())
		}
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
	}
	if m.Via().SentBy == "" {
		return fmt.Errorf("unreadable Via %.80q", m.Header.Get(Via))
	}
	if _, method := m.CSeq(); method == "" || m.IsRequest() && method != m.Method {
		return fmt.Errorf("CSeq %.40q is not a number and the request's method", m.Header.Get(CSeq))
	}
	return nil
}

// IsKeepAlive reports whether data is only line ends (RFC 5626 3.5.1), the NUL
// bytes that some stacks send instead, or a STUN request (RFC 5626 4.4.2).
func IsKeepAlive(data []byte) bool {
	const stunCookie = "\x21\x12\xa4\x42"
	return len(bytes.TrimLeft(data, "\r\n\x00")) == 0 || len(data) >= 20 && data[0] < 2 && string(data[4:8]) == stunCookie
}

// Ping is the keep-alive on a stream that asks for one CRLF in return.
const Ping = "\r\n\r\n"

// Scan is a bufio.SplitFunc for a stream. Each token is a message, a Ping, or
// at the end whatever is left. Past MaxSize it fails with ErrTooLarge.
func Scan(data []byte, atEOF bool) (advance int, token []byte, err error) {
	if bytes.HasPrefix(data, []byte(Ping)) {
		return len(Ping), data[:len(Ping)], nil
	}
	size := 0
	lead := len(data) - len(bytes.TrimLeft(data, "\r\n"))
	if end := bytes.Index(data[lead:], []byte("\r\n\r\n")); end >= 0 {
		size = lead + end + 4 + contentLength(data[lead:lead+end])
	}
	switch {
	case size > MaxSize || size == 0 && len(data) > MaxSize:
		return 0, nil, fmt.Errorf("%w: the limit is %d bytes", ErrTooLarge, MaxSize)
	case size > 0 && size <= len(data):
		return size, data[lead:size], nil
	case atEOF && len(data) > 0:
		return len(data), data, nil
	}
	return 0, nil, nil
}

func contentLength(head []byte) int {
	for line := range bytes.Lines(head) {
		name, value, _ := bytes.Cut(line, []byte(":"))
		if name = bytes.TrimRight(name, " \t"); bytes.EqualFold(name, []byte(ContentLength)) || bytes.EqualFold(name, []byte("l")) {
			n, _ := strconv.Atoi(string(bytes.TrimSpace(value)))
			return min(max(n, 0), MaxSize)
		}
	}
	return 0
}
