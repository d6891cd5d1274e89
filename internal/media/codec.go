package media

import (
	"slices"
	"time"

	"github.com/imssim/imssim/internal/payload/sdp"
)

// Codec is the encoding name of an audio codec.
type Codec = sdp.Codec

// The codecs that a session prefers, and can offer and talk in.
const (
	AMRWB Codec = "AMR-WB"
	AMR   Codec = "AMR"
	EVS   Codec = "EVS"
	PCMU  Codec = "PCMU"
	PCMA  Codec = "PCMA"
)

// Unknown is a made-up codec, for an offer that nobody can accept.
const Unknown Codec = "X-IMSSIM"

var unknownFormat = format{payloadType: 111, codec: Unknown, clockRate: 8000}

// Knows reports whether a session can talk in a codec.
func Knows(c Codec) bool {
	_, known := ownFormats[c]
	return known
}

const telephoneEvent = sdp.TelephoneEvent

// format is one payload type of a stream.
type format struct {
	payloadType uint8
	codec       Codec
	clockRate   int
	channels    string // as rtpmap gives them, if it does
	parameters  string // of fmtp
}

// ownFormat is how we offer a codec.
type ownFormat struct {
	format
	bandwidth int // b=AS over IPv4, in kbit/s (TS 26.114 annexes K and Q)
}

const amrParameters = "mode-change-capability=2;max-red=0"

var ownFormats = map[Codec]ownFormat{
	EVS:   {format{97, EVS, 16000, "1", "br=5.9-24.4;bw=nb-swb;max-red=0"}, 42},
	AMRWB: {format{98, AMRWB, 16000, "1", amrParameters}, 41},
	AMR:   {format{99, AMR, 8000, "1", amrParameters}, 29},
	PCMU:  {format{0, PCMU, 8000, "", ""}, 80},
	PCMA:  {format{8, PCMA, 8000, "", ""}, 80},
}

var ownEvents = []format{
	{100, telephoneEvent, 16000, "", "0-15"},
	{101, telephoneEvent, 8000, "", "0-15"},
}

// formatsFor returns the formats with which we offer codecs. It leaves out any that is neither ours nor Unknown.
func formatsFor(codecs []Codec) []format {
	if len(codecs) == 0 {
		codecs = []Codec{AMRWB, AMR, PCMU}
	}
	var formats []format
	for _, c := range codecs {
		if own, known := ownFormats[c]; known && !slices.Contains(formats, own.format) {
			formats = append(formats, own.format)
		} else if c == Unknown {
			formats = append(formats, unknownFormat)
		}
	}
	for _, event := range ownEvents {
		if slices.ContainsFunc(formats, func(f format) bool { return f.clockRate == event.clockRate }) {
			formats = append(formats, event)
		}
	}
	return formats
}

// withEvents returns codec, and the telephone-event of the same clock rate if there is one (RFC 4733 2.1).
func withEvents(codec format, among []format) []format {
	for _, f := range among {
		if f.codec == telephoneEvent && f.clockRate == codec.clockRate {
			return []format{codec, f}
		}
	}
	return []format{codec}
}

func (f format) isOurs() bool { return Knows(f.codec) }

func (f format) isCodec() bool { return sdp.Format{Codec: f.codec}.IsCodec() }

// parameter returns the value of one fmtp parameter, or "".
func (f format) parameter(name string) string {
	return sdp.Format{Parameters: f.parameters}.Parameter(name)
}

// ticks converts to the units of RTP timestamps.
func (f format) ticks(d time.Duration) uint32 {
	return uint32(d.Microseconds() * int64(f.clockRate) / 1e6)
}
