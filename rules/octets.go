package rules

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// parseHex reads hex in either case. Spaces and colons may stand between octets, and 0x before them.
func parseHex(text []byte) ([]byte, error) {
	s, out := string(text), []byte{}
	for {
		s = strings.TrimLeftFunc(s, func(r rune) bool { return unicode.IsSpace(r) || r == ':' })
		if s == "" {
			return out, nil
		}
		s = strings.TrimPrefix(s, "0x")
		pair := s[:min(2, len(s))]
		octet, err := strconv.ParseUint(pair, 16, 8)
		if err != nil || len(pair) < 2 {
			return nil, fmt.Errorf("offset %d: %q is not an octet: write two hex digits for each", len(out), pair)
		}
		out, s = append(out, byte(octet)), s[2:]
	}
}

func formatHex(octets []byte) string { return fmt.Sprintf("% X", octets) }

// reader walks the octets of an element. Its errors give an offset from the element's first octet.
type reader struct {
	octets []byte
	offset int
}

func (r *reader) left() int { return len(r.octets) - r.offset }

func (r *reader) take(n int, field string) ([]byte, error) {
	if n > r.left() {
		return nil, fmt.Errorf("offset %d: truncated: %s needs %d octet(s), and %d remain", r.offset, field, n, r.left())
	}
	r.offset += n
	return r.octets[r.offset-n : r.offset], nil
}

// takeLV reads a length octet and then that many octets.
func (r *reader) takeLV(field string) ([]byte, error) {
	length, err := r.take(1, "the length of "+field)
	if err != nil {
		return nil, err
	}
	return r.take(int(length[0]), field)
}

// header reads the identifier and the length of an information element, which must cover the rest exactly.
func (r *reader) header(iei byte, lengthOctets int) error {
	if r.left() > 0 && r.octets[0] != iei {
		return fmt.Errorf("offset 0: the identifier is %02X, not %02X: give the whole element", r.octets[0], iei)
	}
	header, err := r.take(1+lengthOctets, "the header")
	if err != nil {
		return err
	}
	length := 0
	for _, octet := range header[1:] {
		length = length<<8 | int(octet)
	}
	switch {
	case length > r.left():
		return fmt.Errorf("offset 1: truncated: the length says %d octet(s), and %d follow", length, r.left())
	case length < r.left():
		return fmt.Errorf("offset %d: %d octet(s) follow the end that the length gives", r.offset+length, r.left()-length)
	}
	return nil
}
