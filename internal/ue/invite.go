package ue

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/media"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
)

// invite makes one attempt, up to its final response or until it is given up.
func (h *handset) invite(i *intent, b bearer) *call {
	session, err := h.openMedia(b)
	if err != nil {
		return nil
	}
	c := &call{handset: h, intent: i, via: i.via, bearer: b, session: session}
	i.call = c
	h.at(inviting, i)
	req := c.inviteRequest()
	c.id, h.calls[req.CallID()] = req.CallID(), c
	c.exchange = h.send(req, c.bearer)

	expires := time.Now().Add(forever)
	if i.urn != "" { // TS 24.229 5.1.6.8.1
		expires = time.Now().Add(cmp.Or(h.settings.UE.Timers.EmergRequest, 10*time.Second))
	}
	for x := c.exchange; !x.over() || len(x.provisional) > 0; {
		if !h.until(time.Until(expires), func() bool { return x.over() || len(x.provisional) > 0 || i.hungUp }) || i.hungUp && !x.over() {
			c.abandon()
			return c
		}
		if len(x.provisional) > 0 {
			res := x.provisional[0]
			if x.provisional = x.provisional[1:]; res.Status > 100 {
				expires = time.Now().Add(forever)
				c.progress(res)
			}
		}
	}
	if res := c.exchange.final; res != nil && res.Status.Success() {
		c.confirm(res)
	}
	return c
}

func (c *call) inviteRequest() *sip.Message {
	h, i := c.handset, c.intent
	target := sip.URI(i.urn)
	switch {
	case i.urn == "" && i.test != "":
		target = i.test
	case i.urn == "":
		target = sip.URI("tel:" + string(i.number) + ";phone-context=" + h.subscriber.Domain())
	case i.vehicle && c.wlan && isECall(i.urn): // TS 24.229 R.2.2.6.2
		target = sos
	}
	var req *sip.Message
	if c.via != nil {
		req = c.via.request(sip.Invite, target)
	} else { // TS 24.229 5.1.6.8.2
		d := sip.Dialog{
			CallID: sip.NewToken(), Target: target, Routes: []string{c.flow.PeerURI().Bracketed()},
			Local: `"Anonymous" <sip:anonymous@anonymous.invalid>;tag=` + sip.NewToken(), Remote: target.Bracketed(),
		}
		req = d.Request(sip.Invite)
	}
	req.With(sip.Contact, c.contact()).With(sip.Supported, supported).With(sip.Accept, "application/sdp, application/3gpp-ims+xml").
		With(sip.PreferredService, mmtel).With(sip.AcceptContact, "*;"+mmtelTag).
		With(sip.SessionExpires, sip.FormatSeconds(max(i.minSE, 1800*time.Second))+";refresher=uas")
	if i.minSE > 0 { // RFC 4028 7.4
		req.With(sip.MinSE, sip.FormatSeconds(i.minSE))
	}
	qos := h.qos
	if i.preconditions {
		qos = media.QoSPending
	}
	c.reserves = qos != media.NoQoS
	parts := []body.Part{{Type: body.SDP, Content: c.session.Offer(media.OfferOptions{Codecs: i.codecs, QoS: qos, Text: h.settings.UE.Text})}}
	if i.urn != "" {
		parts = append(parts, c.location(req))
		if c.wlan && h.settings.UE.Can(config.LocationDiscovery) {
			req.With(sip.RecvInfo, sip.PackageLocation).With(sip.Accept, string(body.LocationDiscovery))
		}
	}
	if i.vehicle && !c.wlan { // TS 24.229 5.1.6.11.2
		req.With(sip.RecvInfo, sip.PackageMSD).With(sip.Accept, body.Control.Registered())
		parts = append(parts, c.msd(req, "by-reference;handling=optional"))
	}
	return req.Carry(parts...)
}

// abandon gives up an unanswered INVITE, and lets a late answer go again.
func (c *call) abandon() {
	h, x := c.handset, c.exchange
	if x.out == nil {
		return
	}
	x.out.CancelWith(sip.Field{Name: sip.ReleaseReason, Value: userEndsCall})
	c.exchange = &exchange{request: x.request, failed: true}
	h.begin(func() {
		if h.until(forever, x.over) && x.final != nil && x.final.Status.Success() {
			c.confirm(x.final)
			c.leave()
		}
	})
}

// progress takes an 18x: PRACK if it is reliable (RFC 3262 4), and UPDATE once
// the resources are there (RFC 3312 5).
func (c *call) progress(res *sip.Message) {
	c.follow(res)
	rseq, _ := strconv.Atoi(res.Header.Get(sip.RSeq))
	if !res.Header.Lists(sip.Require, "100rel") || rseq <= c.rseq {
		return
	}
	c.rseq = rseq
	sequence, _ := res.CSeq()
	c.ask(c.request(sip.Prack).With(sip.RAck, strconv.Itoa(rseq)+" "+strconv.Itoa(int(sequence))+" INVITE"))
	if res.Header.Lists(sip.Require, "precondition") && !c.ended {
		offer := body.Part{Type: body.SDP, Content: c.session.Offer(media.OfferOptions{QoS: media.QoSMet})}
		answer := c.ask(c.request(sip.Update).With(sip.Contact, c.contact()).With(sip.Require, "precondition").Carry(offer))
		if !c.answered { // or else it was lost at first, and a later offer has overtaken it
			c.takeAnswer(answer)
		}
	}
}

// follow keeps the dialog in step with a response to the INVITE.
func (c *call) follow(res *sip.Message) {
	if c.dialog == nil || c.dialog.Remote != res.Header.Get(sip.To) {
		c.dialog, c.rseq = sip.CallerDialog(c.exchange.request, res), 0
	}
	c.takeAnswer(res)
	c.marked = c.marked || slices.ContainsFunc(res.Addresses(sip.AssertedIdentity), func(a sip.Address) bool {
		return a.URI.Digits() == "112" || a.URI.Digits() == "911"
	})
}

func (c *call) confirm(res *sip.Message) {
	c.follow(res)
	c.acknowledge(c.dialog, res)
}

func (c *call) acknowledge(d *sip.Dialog, res *sip.Message) {
	h := c.handset
	h.node.Post(h.finish(d.Ack(res), c.current()), c.current().flow, "")
}
