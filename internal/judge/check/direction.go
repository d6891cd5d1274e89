package check

import (
	"bytes"
	"slices"

	pion "github.com/pion/sdp/v3"

	"github.com/imssim/imssim/internal/payload/sdp"
	"github.com/imssim/imssim/trace"
)

// Direction is about the audio stream of a call that has been answered.
var Direction = shall("sdp.direction", "RFC 3264 5.1, 6.1, TS 24.229 6.1.3", "audio that is open both ways, and no RTP on a stream that is not")

var _ = expect(Expectation{Name: "opens-audio", rule: opensAudio, applies: audioIsShut, inEveryCase: true})

// audioDirections lists those that the UE has given its audio, or none if the network has asked for less than both ways.
func audioDirections(s scene) (given []pion.Direction) {
	for _, m := range s.Call.Descriptions() {
		session, used := streams(sdpOf(m))
		i := slices.IndexFunc(used, func(m *pion.MediaDescription) bool { return m.MediaName.Media == "audio" })
		if i < 0 {
			continue
		}
		switch direction := sdp.DirectionOf(session, used[i]); {
		case m.Event.From == trace.UE && direction == pion.DirectionSendRecv:
			return nil
		case m.Event.From == trace.UE:
			given = append(given, direction)
		case m.IsRequest() && direction != pion.DirectionSendRecv:
			return nil
		}
	}
	return given
}

// audioIsShut reports whether the UE has never opened its audio both ways. It may begin so, and hold the call later.
func audioIsShut(s scene) bool {
	c := s.Call
	return c.Answered() && concernsEmergency(c) && (!c.FromUE() || mayBeShut(c.Request.Body)) && len(audioDirections(s)) > 0
}

// mayBeShut spares nearly every call the reading of its SDP.
func mayBeShut(offer []byte) bool {
	return bytes.Contains(offer, []byte("only")) || bytes.Contains(offer, []byte("inactive"))
}

func opensAudio(s scene) Ruling {
	c, given := s.Call, audioDirections(s)
	if len(given) == 0 {
		return met
	}
	shut := broken(Direction, c.Final, "the UE has left its audio at a="+given[len(given)-1].String())
	switch {
	case c.Audio && !slices.ContainsFunc(given, sends):
		shut.Finding.Observed += ", and sends RTP"
	case s.endedSoonAfter(c.Final) || c.LacksBearer():
		return met
	default:
		shut = shut.doubting("it may still lack its bearer")
	}
	return s.until(c.Final.Time().Add(s.ackPatience()), shut)
}
