package ue

import (
	"cmp"
	"time"

	"github.com/imssim/imssim/internal/media"
	"github.com/imssim/imssim/internal/payload/sdp"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/internal/sip/node"
)

// call is one INVITE and its dialog, in either direction.
type call struct {
	handset *handset
	id      string
	intent  *intent       // nil for a call to the UE
	recalls *intent       // the eCall that a call to the UE is about
	via     *registration // nil for an anonymous call
	bearer
	session  *media.Session
	exchange *exchange
	dialog   *sip.Dialog
	rseq     int
	asking   int  // requests that await their response
	marked   bool // as an emergency call, by the network
	forked   bool // a second callee has answered
	wide     bool // the latest answer has several codecs
	answered bool // an offer of the far end's
	reserves bool // it was set up with preconditions
	ended    bool
	left     bool // a BYE has been sent or received

	ringing *node.Incoming // until the user answers
	alerting
	repeat *node.Timer
}

const (
	userEndsCall = `RELEASE_CAUSE;cause=1;text="User ends call"` // TS 24.229 7.2A.18.11
	allowed      = "INVITE, ACK, CANCEL, BYE, PRACK, UPDATE, INFO, NOTIFY"
	supported    = "100rel, precondition, timer"
)

// contact is the public GRUU, if the registration has one (TS 24.229 5.1.2A.1.1).
func (c *call) contact() string {
	contact := c.handset.contact(c.bearer)
	if c.via != nil {
		contact.URI = cmp.Or(c.via.gruu, contact.URI)
	}
	return contact.String()
}

// current follows the registration, whose security associations may change in mid-call.
func (c *call) current() bearer {
	if c.via != nil && c.flow.Protected() {
		return c.via.bearer
	}
	return c.bearer
}

func (c *call) request(method sip.Method) *sip.Message { return c.requestIn(c.dialog, method) }

func (c *call) requestIn(d *sip.Dialog, method sip.Method) *sip.Message {
	req := d.Request(method)
	if c.via != nil {
		c.via.agreement.verify(req)
	}
	return req
}

func (c *call) ask(req *sip.Message) *sip.Message {
	c.asking++
	defer func() { c.asking-- }()
	return c.handset.ask(req, c.current(), c.handset.settings.Patience.Respond)
}

func (c *call) takeAnswer(m *sip.Message) {
	if m == nil {
		return
	}
	if answer, ok := m.Part(body.SDP); ok {
		_ = c.session.Accept(answer.Content) // with no usable answer the call is merely silent
		codecs, _ := sdp.Codecs(answer.Content)
		c.wide = len(codecs) > 1
	}
}

// talk holds an answered call until either side ends it.
func (c *call) talk() {
	h, i := c.handset, c.intent
	h.speak(c.session)
	if c.wide { // TS 24.229 6.1.2
		offer := body.Part{Type: body.SDP, Content: c.session.Offer(media.OfferOptions{})}
		c.takeAnswer(c.ask(c.request(sip.Update).With(sip.Contact, c.contact()).Carry(offer)))
	}
	if i.urn == "" && c.marked && i.located { // TS 24.229 5.1.6.10
		update := c.request(sip.Update).With(sip.Contact, c.contact())
		c.ask(update.Carry(c.location(update)))
	}
	h.sendAML(i, h.normal)
	h.at(connected, i)
	for over := func() bool { return c.ended || i.hungUp || h.off }; !h.until(c.untilRefresh(), over); {
		if !h.refresh(c.via) {
			h.until(forever, over)
		}
	}
	c.leave()
	h.at(released, i)
}

// untilRefresh is how long until the call's emergency registration needs one (TS 24.229 5.1.6.4).
func (c *call) untilRefresh() time.Duration {
	if c.via == nil || !c.via.emergency {
		return forever
	}
	return c.via.untilHalfLife()
}

// leave ends the call from this side.
func (c *call) leave() {
	switch {
	case c.ringing != nil:
		c.reply(c.ringing, 486)
	case c.dialog != nil && !c.left:
		c.bye(c.dialog)
	}
	c.left = true
	c.end()
}

func (c *call) bye(d *sip.Dialog) {
	c.handset.send(c.requestIn(d, sip.Bye).With(sip.ReleaseReason, userEndsCall), c.current())
}

// answeredAgain takes the repeat of a 2xx, or one from a second callee (TS 24.229 5.1.3.1).
func (c *call) answeredAgain(res *sip.Message) {
	if c.dialog.Remote == res.Header.Get(sip.To) || c.exchange == nil {
		c.acknowledge(c.dialog, res)
		return
	}
	second := sip.CallerDialog(c.exchange.request, res)
	if c.acknowledge(second, res); !c.forked {
		c.forked = true
		c.handset.endsFork(c, second)
	}
}

func (c *call) end() {
	c.ended = true
	c.repeat.Stop()
	c.handset.hush(c)
	delete(c.handset.calls, c.id)
	c.handset.wake()
}
