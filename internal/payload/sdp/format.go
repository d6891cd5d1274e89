package sdp

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	pion "github.com/pion/sdp/v3"
)

// Codec is the encoding name of a codec, in upper case.
type Codec string

// TelephoneEvent carries DTMF beside a codec (RFC 4733).
const TelephoneEvent Codec = "telephone-event"

// Format is one payload type of a stream.
type Format struct {
	PayloadType uint8
	Codec       Codec
	ClockRate   int
	Channels    string // as rtpmap gives them, if it does
	Parameters  string // of fmtp
}

// Codecs returns the audio codecs of a description in its order of preference, each once.
func Codecs(description []byte) ([]Codec, error) {
	d, err := Parse(description)
	if err != nil {
		return nil, err
	}
	var codecs []Codec
	for _, m := range d.MediaDescriptions {
		for _, f := range Formats(m) {
			if f.IsCodec() && !slices.Contains(codecs, f.Codec) {
				codecs = append(codecs, f.Codec)
			}
		}
	}
	return codecs, nil
}

// Formats returns the formats of an audio stream. It leaves out a payload type that is not static
// and has no readable rtpmap.
func Formats(m *pion.MediaDescription) []Format {
	if m.MediaName.Media != "audio" {
		return nil
	}
	return formatsOf(m)
}

func formatsOf(m *pion.MediaDescription) []Format {
	formats := make([]Format, 0, len(m.MediaName.Formats))
	var seen [128]bool
	for _, number := range m.MediaName.Formats {
		payloadType, err := strconv.ParseUint(number, 10, 7)
		if err != nil || seen[payloadType] {
			continue
		}
		seen[payloadType] = true
		f := Format{PayloadType: uint8(payloadType), Parameters: formatAttribute(m, "fmtp", number)}
		if f.readMap(formatAttribute(m, "rtpmap", number)) {
			formats = append(formats, f)
		}
	}
	return formats
}

// formatAttribute returns what follows the payload type in an rtpmap or fmtp. An answer repeats it,
// so one with a control character is ignored.
func formatAttribute(m *pion.MediaDescription, key, payloadType string) string {
	for _, attribute := range m.Attributes {
		if attribute.Key != key {
			continue
		}
		number, value, _ := strings.Cut(attribute.Value, " ")
		if number == payloadType && !strings.ContainsFunc(value, unicode.IsControl) {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// readMap reads "name/rate[/channels]" (RFC 8866 6.6) and reports whether the format is now known.
func (f *Format) readMap(rtpmap string) bool {
	if rtpmap == "" {
		f.Codec, f.ClockRate = staticCodecs[f.PayloadType], 8000
		return f.Codec != ""
	}
	name, rest, _ := strings.Cut(rtpmap, "/")
	rate, channels, _ := strings.Cut(rest, "/")
	clockRate, err := strconv.ParseUint(rate, 10, 24)
	f.Codec, f.ClockRate, f.Channels = TelephoneEvent, int(clockRate), channels
	if !strings.EqualFold(name, string(TelephoneEvent)) {
		f.Codec = Codec(strings.ToUpper(name))
	}
	return err == nil && clockRate > 0 && name != ""
}

// staticCodecs need no rtpmap. All have a clock of 8 kHz (RFC 3551 table 4).
var staticCodecs = map[uint8]Codec{0: "PCMU", 3: "GSM", 4: "G723", 8: "PCMA", 9: "G722", 15: "G728", 18: "G729"}

// IsCodec is false for formats that only accompany a codec.
func (f Format) IsCodec() bool {
	return !slices.Contains([]Codec{TelephoneEvent, "TONE", "CN", "RED", "RTX", "ULPFEC"}, f.Codec)
}

// Matches reports whether two formats are one, whatever their payload types. AMR's two packings are not (RFC 4867 8.3.1).
func (f Format) Matches(g Format) bool {
	return f.Codec == g.Codec && f.ClockRate == g.ClockRate && f.octetAligned() == g.octetAligned()
}

func (f Format) octetAligned() bool { return f.Parameter("octet-align") == "1" }
