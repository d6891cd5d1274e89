package sdp

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

// The order of the lines in each section (RFC 4566 5), and those that may follow one of their own type.
const (
	sessionOrder = "vosiuepcbtrzka"
	mediaOrder   = "micbka"
	repeatable   = "epbtra"
)

// clockRates are fixed by RFC 4867 8.2.1, TS 26.445 A.3.2 and RFC 3551 6.
var clockRates = map[Codec]int{"AMR": 8000, "AMR-WB": 16000, "EVS": 16000, "PCMU": 8000, "PCMA": 8000, "G722": 8000}

// Check returns the first way in which a description breaks RFC 4566, or nil. Like any
// parser it takes LF for CRLF, and a last line with no end.
func Check(description []byte) error {
	c := checker{order: sessionOrder, at: -1}
	for line := range strings.Lines(strings.TrimRight(string(description), "\r\n")) {
		if line = strings.TrimRight(line, "\r\n"); strings.HasPrefix(line, "m=") {
			if err := c.unmapped(); err != nil {
				return err
			}
			c = checker{order: mediaOrder, at: -1}
		}
		if err := c.line(line); err != nil {
			return fmt.Errorf("%.60q %w", line, err)
		}
	}
	return c.unmapped()
}

// checker is the section that is being read.
type checker struct {
	order   string
	at      int // the latest line's place in it
	media   string
	rtp     bool
	formats []string
	mapped  [128]bool
}

func (c *checker) line(line string) error {
	if len(line) < 3 || line[1] != '=' || line[2] == ' ' && line[0] != 's' {
		return errors.New(`is not a letter, "=" and a value`)
	}
	kind, value := line[0], line[2:]
	if err := c.place(kind); err != nil {
		return err
	}
	if kind == 'a' {
		return c.attribute(value)
	}
	return c.fields(kind, strings.Split(strings.TrimRight(value, " "), " "))
}

func (c *checker) place(kind byte) error {
	previous := c.at
	switch c.at = strings.IndexByte(c.order, kind); {
	case c.at < 0 && strings.IndexByte(sessionOrder, kind) < 0:
		return errors.New("is of no type that SDP has")
	case c.at < 0:
		return errors.New("belongs before the first m= line")
	case c.at < previous && (kind != 't' || c.order[previous] != 'r'):
		return fmt.Errorf("belongs before %c=", c.order[previous])
	case c.at == previous && strings.IndexByte(repeatable, kind) < 0:
		return errors.New("is the second of its type")
	}
	return nil
}

func (c *checker) fields(kind byte, f []string) error {
	switch kind {
	case 'v':
		return is(len(f) == 1 && f[0] == "0", "v=0")
	case 'o':
		return is(len(f) == 6 && isInt64(f[1]) && isInt64(f[2]) && isAddress(f[3:]), "a user, two numbers below 2^63, IN, and an address with its type")
	case 'c':
		return is(len(f) == 3 && isAddress(f), "IN, and an address with its type")
	case 't':
		return is(len(f) == 2 && isNumber(f[0]) && isNumber(f[1]), "two times")
	case 'b':
		modifier, amount, _ := strings.Cut(f[0], ":")
		return is(len(f) == 1 && modifier != "" && isNumber(amount), "a modifier, a colon and a number")
	case 'm':
		return c.mediaName(f)
	}
	return nil
}

func is(sound bool, form string) error {
	if sound {
		return nil
	}
	return errors.New("is not " + form)
}

func isNumber(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// isInt64 is RFC 3264 5.
func isInt64(text string) bool {
	_, err := strconv.ParseUint(text, 10, 63)
	return err == nil
}

// isAddress takes a name for either type.
func isAddress(f []string) bool {
	text, _, _ := strings.Cut(f[2], "/")
	address, err := netip.ParseAddr(text)
	name := err != nil && !strings.ContainsAny(text, ":[") && strings.Trim(text, "0123456789.") != ""
	return f[0] == "IN" && (f[1] == "IP4" && (name || address.Is4()) || f[1] == "IP6" && (name || address.Is6()))
}

func (c *checker) mediaName(f []string) error {
	const form = "a media type, a port, a protocol and its formats, one space apart"
	if len(f) < 4 || slices.Contains(f, "") {
		return is(false, form)
	}
	text, _, _ := strings.Cut(f[1], "/")
	port, err := strconv.ParseUint(text, 10, 16)
	// The formats of a stream that is declined are ignored (RFC 3264 6).
	c.media, c.formats, c.rtp = f[0], f[3:], strings.Contains(f[2], "RTP/") && port != 0
	for _, format := range c.formats {
		if _, err := strconv.ParseUint(format, 10, 7); c.rtp && err != nil {
			return fmt.Errorf("has %.20q, which is no RTP payload type", format)
		}
	}
	return is(err == nil, form)
}

func (c *checker) attribute(value string) error {
	name, value, _ := strings.Cut(value, ":")
	number, rest, _ := strings.Cut(value, " ")
	switch {
	case name == "" || strings.Contains(strings.TrimRight(name, " "), " "):
		return is(false, "an attribute's name, with a colon before any value")
	case name == "ptime" || name == "maxptime":
		milliseconds, err := strconv.ParseFloat(strings.TrimSpace(value), 32)
		return is(err == nil && milliseconds > 0, "a time in milliseconds")
	case name != "rtpmap" && name != "fmtp":
	case c.order == sessionOrder:
		return errors.New("belongs after its m= line")
	case !c.rtp:
	case name == "fmtp" && !slices.Contains(c.formats, number):
		return errors.New("is for a format that its m= line lacks")
	case name == "rtpmap":
		return c.rtpmap(number, strings.TrimSpace(rest))
	}
	return nil
}

func (c *checker) rtpmap(number, encoding string) error {
	var f Format
	payloadType, err := strconv.ParseUint(number, 10, 7)
	switch {
	case err != nil || encoding == "" || !f.readMap(encoding):
		return is(false, "a payload type, and an encoding with its clock rate")
	case c.mapped[payloadType]:
		return errors.New("is the second rtpmap for its payload type")
	case clockRates[f.Codec] != 0 && clockRates[f.Codec] != f.ClockRate:
		return fmt.Errorf("lacks its codec's clock rate, %d", clockRates[f.Codec])
	}
	c.mapped[payloadType] = true
	return nil
}

// unmapped finds a dynamic payload type with no rtpmap (RFC 4566 8.2.3).
func (c *checker) unmapped() error {
	const firstDynamic = 96
	for _, format := range c.formats {
		if payloadType, _ := strconv.ParseUint(format, 10, 7); c.rtp && payloadType >= firstDynamic && !c.mapped[payloadType] {
			return fmt.Errorf("m=%.20s has no rtpmap for its payload type %d", c.media, payloadType)
		}
	}
	return nil
}
