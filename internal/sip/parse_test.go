package sip

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/imssim/imssim/internal/assert"
	"github.com/imssim/imssim/internal/sip/siptest"
)

const options = "OPTIONS sip:a@b SIP/2.0\r\nVia: SIP/2.0/UDP h;branch=z9hG4bK1\r\nFrom: <sip:c@d>;tag=1\r\n" +
	"To: <sip:a@b>\r\nCall-ID: x\r\nCSeq: 1 OPTIONS\r\nContent-Length: 2\r\n\r\nhi"

func TestParseErrors(t *testing.T) {
	const line = "OPTIONS sip:a@b SIP/2.0"
	for _, tc := range []struct{ old, new, want string }{
		{"SIP/2.0\r\n", "SIP/3.0\r\n", "neither a request line"},
		{"sip:a@b SIP", "sip:a\nb SIP", "neither a request line"},
		{line, "SIP/2.0 99 Low", "not a status line"},
		{line, "SIP/2.0 +200 OK", "not a status line"},
		{line, "SIP/2.0 200 OK\nVia: forged", "not a status line"},
		{"Call-ID: x\r\n", "", "no Call-ID"},
		{"Call-ID: x", "Call-ID x", "unreadable header"},
		{"Call-ID: x", "Call-ID: x\ny", "LF without CR"},
		{"1 OPTIONS", "1 INVITE", "CSeq"},
		{"1 OPTIONS", "4294967296 OPTIONS", "CSeq"},
		{"UDP h", "UDP", "unreadable Via"},
		{"z9hG4bK1", `z9hG4bK1;a="`, "unreadable Via"},
		{"z9hG4bK1", `z9hG4bK1;a=<`, "unreadable Via"},
		{"Length: 2", "Length: 3", "shorter than Content-Length"},
		{"Length: 2", "Length: -1", "unreadable header"},
		{"Length: 2", "Length: 2\r\nl: 1", "two Content-Length"},
		{"Length: 2", "Length: 70000", "too large"},
		{"Call-ID: x\r\n", strings.Repeat("i: x\r\n", MaxFields), "too large"},
	} {
		_, err := Parse([]byte(strings.Replace(options, tc.old, tc.new, 1)))
		if err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("with %.40q the error is %v, want %q", tc.new, err, tc.want)
		}
	}
}

func tokens(r io.Reader) ([]string, error) {
	scanner := bufio.NewScanner(r)
	scanner.Buffer(nil, 2*MaxSize)
	scanner.Split(new(Framer).Scan)
	var all []string
	for scanner.Scan() {
		all = append(all, scanner.Text())
	}
	return all, scanner.Err()
}

func TestScan(t *testing.T) {
	compact := strings.Replace(options, "Content-Length:", "L :", 1)
	folded := strings.Replace(options, "Length: 2", "Length:\r\n 2", 1)
	stream := options + Ping + compact + "\r\n" + folded + "\x00\x00" + options + "INV"
	want := []string{options, Ping, compact, folded, options, "INV"}
	for _, r := range []io.Reader{strings.NewReader(stream), iotest.OneByteReader(strings.NewReader(stream))} {
		if got, err := tokens(r); err != nil || !slices.Equal(got, want) {
			t.Errorf("got %q, %v", got, err)
		}
	}
	for _, long := range []string{strings.Repeat("x", MaxSize+1), strings.Replace(options, "Length: 2", "Length: 99999999999999999999", 1)} {
		if _, err := tokens(strings.NewReader(long)); !errors.Is(err, ErrTooLarge) {
			t.Errorf("%.20q gives %v", long, err)
		}
	}
}

// The addresses and their masked forms are those of RFC 5769 2.2 and 2.3.
func TestAnswerSTUN(t *testing.T) {
	const id = "\x21\x12\xa4\x42\xb7\xe7\xa7\x01\xbc\x34\xd6\x86\xfa\x87\xdf\xae"
	request := []byte("\x00\x01\x00\x00" + id)
	for source, want := range map[string]string{
		"192.0.2.1:32853": "\x01\x01\x00\x0c" + id + "\x00\x20\x00\x08\x00\x01\xa1\x47\xe1\x12\xa6\x43",
		"[2001:db8:1234:5678:11:2233:4455:6677]:32853": "\x01\x01\x00\x18" + id +
			"\x00\x20\x00\x14\x00\x02\xa1\x47\x01\x13\xa9\xfa\xa5\xd3\xf1\x79\xbc\x25\xf4\xb5\xbe\xd2\xb9\xd9",
	} {
		answer := AnswerSTUN(request, netip.MustParseAddrPort(source))
		assert.Equal(t, "the answer to "+source, string(answer), want)
		assert.Equal(t, "the answer to an answer", len(AnswerSTUN(answer, netip.MustParseAddrPort(source))), 0)
	}
	assert.Equal(t, "STUN is a keep-alive", IsKeepAlive(request), true)
	assert.Equal(t, "SIP is a keep-alive", IsKeepAlive([]byte("\r\n"+options)), false)
}

func seed(f *testing.F) {
	f.Add([]byte(options))
	f.Add([]byte(Ping + options + options))
	f.Add([]byte("ping" + options + binding + " \x00" + options))
	for _, wire := range siptest.Unusual() {
		f.Add([]byte(wire))
	}
}

// FuzzParse holds that what is accepted can be passed on and answered.
func FuzzParse(f *testing.F) {
	seed(f)
	f.Fuzz(func(t *testing.T, wire []byte) {
		m, err := Parse(wire)
		_, _, _ = m.Summary(), m.Anonymous(), m.Contact()
		if err != nil {
			return
		}
		for _, next := range []*Message{m.Clone(), m.Response(200)} {
			again, err := Parse(next.Bytes())
			if errors.Is(err, ErrTooLarge) {
				continue
			}
			if err != nil || again.TransactionID() != m.TransactionID() || !bytes.Equal(again.Body, next.Body) {
				t.Fatalf("%q is read differently once written: %v", next.Bytes(), err)
			}
		}
	})
}

func FuzzParseCopyAgreesWithParse(f *testing.F) {
	seed(f)
	f.Fuzz(func(t *testing.T, wire []byte) {
		want, wantErr := Parse(append([]byte{}, wire...))
		buffer := bytes.Clone(wire)
		got, err := ParseCopy(buffer)
		clear(buffer)
		if fmt.Sprint(err) != fmt.Sprint(wantErr) || !bytes.Equal(got.Bytes(), wire) || !bytes.Equal(got.Clone().Bytes(), want.Clone().Bytes()) {
			t.Errorf("%q\nParse: %q, %v\nParseCopy: %q, %v", wire, want.Clone().Bytes(), wantErr, got.Clone().Bytes(), err)
		}
	})
}

// FuzzScan holds that messages do not depend on how the stream is cut up.
func FuzzScan(f *testing.F) {
	seed(f)
	f.Fuzz(func(t *testing.T, stream []byte) {
		stream = stream[:min(len(stream), 4000)]
		whole, _ := tokens(bytes.NewReader(stream))
		pieces, _ := tokens(iotest.OneByteReader(bytes.NewReader(stream)))
		if !slices.Equal(whole, pieces) {
			t.Fatalf("%q at once, %q in pieces", whole, pieces)
		}
	})
}
