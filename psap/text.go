package psap

import (
	"fmt"
	"sync"
	"time"

	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/media"
	"github.com/imssim/imssim/internal/payload/rtt"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/trace"
)

const (
	greeting = "Test PSAP. I read you.\n"
	maxLine  = 100 // characters that are read back
)

// typist is the call taker at the keyboard. It greets the first text, and reads each ended line back.
type typist struct {
	call *call

	// Only the goroutine that reads the packets uses these.
	receiver rtt.Receiver
	greeted  bool
	line     []rune

	mu       sync.Mutex
	recorded map[trace.Party]int
}

// useText lets the call take as much text as an action leaves it.
func (c *call) useText(action behaviours.Action) {
	t := &typist{call: c, recorded: map[trace.Party]int{}}
	options := media.TextOptions{Format: media.RedundantText, Observe: t.observe}
	switch text, _ := action.(behaviours.Text); text {
	case behaviours.DeclineText:
		return
	case behaviours.TextWithoutRedundancy:
		options.Format = media.PlainText
	}
	c.session.UseText(options)
	c.showsText = c.psap.settings().UE.Can(config.Text)
}

// features tells a UE that it may add text (RFC 3840 10.6).
func (c *call) features() string {
	if c.showsText || c.session.HasText() {
		return ";audio;text"
	}
	return ""
}

func (t *typist) observe(p media.TextPacket) {
	if t.record(p); p.Sent {
		return
	}
	for _, c := range t.receiver.Take(p.Packet) {
		t.read(c)
	}
}

func (t *typist) read(c rune) {
	session := t.call.session
	t.greeted = t.greeted || session.Type(greeting) == nil
	switch {
	case c == rtt.Backspace:
		t.line = t.line[:max(len(t.line)-1, 0)]
	case c == '\n' && len(t.line) > 0:
		_ = session.Type("Read: " + string(t.line) + "\n") // a UE that only sends gets nothing
		t.line = nil
	case c != '\n' && len(t.line) < maxLine:
		t.line = append(t.line, c)
	}
}

func (t *typist) record(p media.TextPacket) {
	c := t.call
	e := trace.Event{
		Time: time.Now(), Kind: trace.Text, Device: c.device, CallID: c.id.callID, From: trace.UE, To: c.psap.Node.Party,
		Source: p.Source, Destination: p.Destination, Transport: trace.UDP, Message: p.Packet,
	}
	if p.Sent {
		e.From, e.To = e.To, e.From
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	switch t.recorded[e.From]++; {
	case t.recorded[e.From] <= rtt.MaxPackets:
		c.psap.Node.Recorder.Record(e)
	case t.recorded[e.From] == rtt.MaxPackets+1:
		c.note(trace.Note, fmt.Sprintf("the text of the %s goes on, but only its first %d packets are kept and judged", e.From, rtt.MaxPackets))
	}
}

// AddText offers real-time text in a re-INVITE, and reports whether the call is here and free for one.
func (p *PSAP) AddText(callID string) bool {
	return p.withCall(callID, (*call).mayReinvite, func(c *call) {
		c.useText(nil)
		c.reinvite(media.OfferOptions{Text: true})
	})
}

func (c *call) mayReinvite() bool { return c.answered() && !c.unacked && !c.reoffering }

// reinvite follows RFC 3261 14.1. If the offer is refused, the call goes on as it was.
func (c *call) reinvite(o media.OfferOptions) {
	invite := c.dialog.Request(sip.Invite).With(sip.Contact, c.contact()).With(sip.Allow, allowed).
		Carry(body.Part{Type: body.SDP, Content: c.session.Offer(o)})
	c.offered, c.reoffering = true, true
	c.psap.Node.Send(invite, c.flow, c.device, func(res *sip.Message, err error) {
		if err == nil && !res.Status.Final() {
			return
		}
		if err == nil && res.Status.Success() {
			c.refresh.Stop() // the re-INVITE asked for no session timer (RFC 4028 7.2)
			c.dialog.Refresh(res)
			c.takeAnswer(res)
			c.acknowledge(res)
		}
		c.offered, c.reoffering = false, false
	})
}
