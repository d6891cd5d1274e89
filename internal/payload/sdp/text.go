package sdp

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"

	pion "github.com/pion/sdp/v3"

	"github.com/imssim/imssim/internal/payload/rtt"
)

// The encodings of a text stream (RFC 4103 10, RFC 4102).
const (
	T140 Codec = "T140"
	Red  Codec = "RED"
)

// Text is a text stream that is in use.
type Text struct {
	*pion.MediaDescription
	Index   int            // among the m= lines
	Address netip.AddrPort // its address is invalid if it is a name
	Formats []Format
	Format  rtt.Format // with no T140 if the stream has no text of RFC 4103
	Rate    int        // cps, or 0

	Direction pion.Direction // as its author sees it
}

// TextOf returns the first stream that has the text of RFC 4103, or else any text stream in use.
func TextOf(d *pion.SessionDescription) (text Text, found bool) {
	for i, m := range d.MediaDescriptions {
		if m.MediaName.Media != "text" || m.MediaName.Port.Value == 0 {
			continue
		}
		if next := readText(d, i); !found || text.Format.T140 == 0 && next.Format.T140 != 0 {
			text, found = next, true
		}
	}
	return text, found
}

func readText(d *pion.SessionDescription, index int) Text {
	m := d.MediaDescriptions[index]
	t := Text{MediaDescription: m, Index: index, Address: AddressOf(d, m), Formats: formatsOf(m), Direction: DirectionOf(d, m)}
	if i := slices.IndexFunc(t.Formats, func(f Format) bool { return f.Codec == T140 }); i >= 0 {
		t.Format.T140 = t.Formats[i].PayloadType
		t.Rate, _ = strconv.Atoi(t.Formats[i].Parameter("cps"))
	}
	if i := slices.IndexFunc(t.Formats, func(f Format) bool { return f.Codec == Red && f.Repeats(t.Format.T140) }); i >= 0 {
		t.Format.Red = t.Formats[i].PayloadType
	}
	return t
}

// Repeats reports whether the fmtp of red, such as "98/98/98", names no other payload type (RFC 2198 5).
func (f Format) Repeats(payloadType uint8) bool {
	list, _, _ := strings.Cut(f.Parameters, ";")
	return !slices.ContainsFunc(strings.FieldsFunc(list, func(r rune) bool { return r == '/' || r == ' ' }), func(named string) bool {
		return named != strconv.Itoa(int(payloadType))
	})
}

// Parameter returns the value of one fmtp parameter, or "".
func (f Format) Parameter(name string) string {
	for parameter := range strings.SplitSeq(f.Parameters, ";") {
		if key, value, _ := strings.Cut(parameter, "="); strings.EqualFold(strings.TrimSpace(key), name) {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
