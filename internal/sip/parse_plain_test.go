package sip

import (
	"bytes"
	"slices"
	"testing"
)

func FuzzPlainReadingAgreesWithSipgo(f *testing.F) {
	for _, seed := range []string{
		"Via: SIP/2.0/UDP a;branch=1 , SIP/2.0/UDP b\r\nX-Own :\t1 \r\nl: 2\r\n\r\nabc",
		"f: a\r\n\r\nno length", "To: a\r\n b\r\n\r\n", "To: a\rb\r\n\r\n", "To: a\nFrom: b\r\n\r\n", "\r\n\r\n", ":\r\n\r\n",
		"Content-Length: 02\r\n\r\nab", "Content-Length: 3\r\n\r\nab", "l: 1\r\nL: 2\r\n\r\nab", "Content-Length: 0\r\n\r\nab",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, rest []byte) {
		var plain, general Message
		if !plain.readPlain(rest, string(rest)) {
			return
		}
		if err := general.readAny(rest); err != nil || !slices.Equal(plain.Header, general.Header) || !bytes.Equal(plain.Body, general.Body) {
			t.Errorf("%q\nplain: %q %q\nsipgo: %q %q %v", rest, plain.Header, plain.Body, general.Header, general.Body, err)
		}
	})
}
