package media

import (
	"errors"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pion/sdp/v3"
)

// ErrNoAudio means that a description has no audio stream that a session can carry. SIP's word for it is 488.
var ErrNoAudio = errors.New("the SDP has no usable audio stream")

// audio is the peer's description of one audio stream.
type audio struct {
	address        netip.Addr // invalid if it is a name, which is never resolved
	port, rtcpPort uint16
	direction      direction
	formats        []format
	bandwidths     []sdp.Bandwidth
	packetTime     int // ptime in ms, or 0
	qos            qosTable
}

// layout is the m= lines of a session, which each later description must repeat (RFC 3264 sections 6 and 8).
type layout struct {
	media []sdp.MediaName
	audio int // the index of the one that we accept
}

// Codecs returns the audio codecs of a description in its order of preference, each once.
func Codecs(description []byte) ([]Codec, error) {
	d, err := parse(description)
	if err != nil {
		return nil, err
	}
	var codecs []Codec
	for _, m := range d.MediaDescriptions {
		for _, f := range readFormats(m) {
			if f.isCodec() && !slices.Contains(codecs, f.codec) {
				codecs = append(codecs, f.codec)
			}
		}
	}
	return codecs, nil
}

// readAudio returns the first live stream of plain RTP that has an audio codec.
func readAudio(description []byte) (audio, layout, error) {
	d, err := parse(description)
	if err != nil {
		return audio{}, layout{}, err
	}
	for i, m := range d.MediaDescriptions {
		if m.MediaName.Port.Value == 0 || !isPlainRTP(m.MediaName.Protos) {
			continue
		}
		if formats := readFormats(m); slices.ContainsFunc(formats, format.isCodec) {
			l := layout{audio: i}
			for _, each := range d.MediaDescriptions {
				l.media = append(l.media, each.MediaName)
			}
			return readStream(d, m, formats), l, nil
		}
	}
	return audio{}, layout{}, ErrNoAudio
}

func isPlainRTP(protocol []string) bool {
	return len(protocol) == 2 && protocol[0] == "RTP" && (protocol[1] == "AVP" || protocol[1] == "AVPF")
}

func readStream(d *sdp.SessionDescription, m *sdp.MediaDescription, formats []format) audio {
	port := uint16(m.MediaName.Port.Value)
	a := audio{port: port, rtcpPort: port + 1, direction: sendrecv, formats: formats, bandwidths: m.Bandwidth}
	// What the stream says overrides what the session says.
	for _, c := range []*sdp.ConnectionInformation{d.ConnectionInformation, m.ConnectionInformation} {
		if c != nil {
			address, _ := netip.ParseAddr(c.Address.Address)
			a.address = plain(address)
		}
	}
	for _, attribute := range d.Attributes {
		a.readAttribute(attribute)
	}
	for _, attribute := range m.Attributes {
		a.readAttribute(attribute)
	}
	return a
}

func (a *audio) readAttribute(attribute sdp.Attribute) {
	switch attribute.Key {
	case "curr":
		a.qos.readCurrent(attribute.Value)
	case "des":
		a.qos.readDesired(attribute.Value)
	case "ptime":
		a.packetTime, _ = strconv.Atoi(attribute.Value)
	case "rtcp": // RFC 3605; an address after the port is not followed
		text, _, _ := strings.Cut(attribute.Value, " ")
		if port, err := strconv.ParseUint(text, 10, 16); err == nil {
			a.rtcpPort = uint16(port)
		}
	default:
		if d, ok := parseDirection(streamDirections, attribute.Key); ok {
			a.direction = d
		}
	}
}

// readFormats returns the formats of an audio stream, leaving out those that it does not explain.
func readFormats(m *sdp.MediaDescription) []format {
	if m.MediaName.Media != "audio" {
		return nil
	}
	formats := make([]format, 0, len(m.MediaName.Formats))
	var seen [128]bool
	for _, number := range m.MediaName.Formats {
		payloadType, err := strconv.ParseUint(number, 10, 7)
		if err != nil || seen[payloadType] {
			continue
		}
		seen[payloadType] = true
		f := format{payloadType: uint8(payloadType), parameters: formatAttribute(m, "fmtp", number)}
		if f.readMap(formatAttribute(m, "rtpmap", number)) {
			formats = append(formats, f)
		}
	}
	return formats
}

// formatAttribute returns what follows the payload type in an rtpmap or fmtp. An answer repeats it,
// so one with a control character is ignored.
func formatAttribute(m *sdp.MediaDescription, key, payloadType string) string {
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
func (f *format) readMap(rtpmap string) bool {
	if rtpmap == "" {
		f.codec, f.clockRate = staticCodecs[f.payloadType], 8000
		return f.codec != ""
	}
	name, rest, _ := strings.Cut(rtpmap, "/")
	rate, channels, _ := strings.Cut(rest, "/")
	clockRate, err := strconv.ParseUint(rate, 10, 24)
	f.codec, f.clockRate, f.channels = telephoneEvent, int(clockRate), channels
	if !strings.EqualFold(name, string(telephoneEvent)) {
		f.codec = Codec(strings.ToUpper(name))
	}
	return err == nil && clockRate > 0 && name != ""
}

// listens is false on hold, which older phones signal with the address 0.0.0.0 (RFC 3264 8.4).
func (a *audio) listens() bool { return a.direction&recv != 0 && !a.address.IsUnspecified() }

// wantsRTCP is false when both RTCP bandwidths are zero (RFC 3556 section 2).
func (a *audio) wantsRTCP() bool {
	off := slices.Contains(a.bandwidths, sdp.Bandwidth{Type: "RS"}) && slices.Contains(a.bandwidths, sdp.Bandwidth{Type: "RR"})
	return !off && !a.address.IsUnspecified()
}
