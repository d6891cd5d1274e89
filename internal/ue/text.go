package ue

import (
	"errors"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/driver"
	"github.com/imssim/imssim/internal/media"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/internal/sip/node"
)

// openMedia starts the media of a call, with text at hand if the handset has the capability.
func (h *handset) openMedia(b bearer) (*media.Session, error) {
	session, err := h.media.Open(b.flow.Local.Addr(), b.pcscf.Addr())
	if err == nil && h.settings.UE.Can(config.Text) {
		options := media.TextOptions{Format: media.RedundantText}
		for _, change := range h.texts {
			change(&options)
		}
		session.UseText(options)
	}
	return session, err
}

// features are the media feature tags of a Contact (IR.92 2.2.1, B.2).
func (h *handset) features() string {
	if h.settings.UE.Can(config.Text) {
		return ";audio;text"
	}
	return ";audio"
}

// typeText types in the call that is up, an emergency call before any other. It adds text to one that has none.
func (h *handset) typeText(text string) error {
	if !h.settings.UE.Can(config.Text) {
		return driver.ErrUnsupported
	}
	var c *call
	for _, each := range h.calls {
		if each.dialog != nil && (c == nil || each.intent != nil && each.intent.urn != "") {
			c = each
		}
	}
	if c == nil {
		return errors.New("there is no call to type in")
	}
	h.begin(func() {
		if !c.session.HasText() {
			c.addText()
		}
		_ = c.session.Type(h.keyboard(text)) // if the far end takes no text, the call is a voice call still
	})
	return nil
}

func (c *call) addText() {
	// No offer while another is unanswered (RFC 3264 4), as an UPDATE whose 200 was lost may be.
	c.handset.until(c.handset.settings.Patience.Respond, func() bool { return c.asking == 0 })
	offer := body.Part{Type: body.SDP, Content: c.session.Offer(media.OfferOptions{Text: true})}
	extensions := supported
	if !c.reserves { // TS 24.229 5.1.4A.1
		extensions = "100rel, timer"
	}
	res := c.ask(c.request(sip.Invite).With(sip.Contact, c.contact()).With(sip.Allow, allowed).With(sip.Supported, extensions).Carry(offer))
	if res != nil && res.Status.Success() {
		c.takeAnswer(res)
		c.acknowledge(c.dialog, res)
	}
}

// reinvited answers a new offer in a call (RFC 3261 14.2).
func (c *call) reinvited(in *node.Incoming) {
	if !c.accept(in) {
		c.reply(in, 488)
	}
}
