package psap

import (
	"github.com/imssim/imssim/internal/media"
	"github.com/imssim/imssim/trace"
)

// Linger has the PSAP note whether audio still comes once a call has ended, and
// reports whether the call is here.
func (p *PSAP) Linger(callID string) bool {
	return p.withCall(callID, always, func(c *call) { c.lingers = true })
}

// listenOn lets patience.quiet pass for packets that are under way, and then listens for twice that.
func (c *call) listenOn() {
	loop, quiet := c.psap.Node.Loop, c.psap.settings().Patience.Quiet
	loop.After(quiet, func() {
		c.note(trace.Listening, "listening for audio after the call")
		c.session.OnAudio(c.session.Stats().Received+minAudioPackets, func(media.Stats) { c.note(trace.Media, "audio still flows") })
		loop.After(2*quiet, func() { c.session.Close() })
	})
}
