package psap

import (
	"fmt"
	"strconv"
	"time"

	"github.com/imssim/imssim/internal/media"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
)

// glareWait is the least that the owner of the Call-ID waits before it offers again (RFC 3311 5.3).
const glareWait = 2100 * time.Millisecond

// earlyDialog is a callback from its INVITE to its final response.
type earlyDialog struct {
	call     *call
	invite   *sip.Message
	rseq     uint64 // of the latest response that got a PRACK
	reported bool   // the UPDATE on our resources has been sent
}

// progress sends the PRACK for a reliable provisional response (RFC 3262 4).
func (e *earlyDialog) progress(res *sip.Message) {
	c := e.call
	rseq, err := strconv.ParseUint(res.Header.Get(sip.RSeq), 10, 32)
	if err != nil || !e.invite.Supports("100rel") || !res.Header.Lists(sip.Require, "100rel") || c.dialog != nil && rseq <= e.rseq {
		return
	}
	e.rseq = rseq
	c.follow(e.invite, res)
	sequence, _ := e.invite.CSeq()
	prack := e.request(sip.Prack).With(sip.RAck, fmt.Sprintf("%d %d %s", rseq, sequence, sip.Invite))
	if e.invite.Supports("precondition") && c.session.PeerUsesPreconditions() {
		c.preconditions = media.UsePreconditions
	}
	c.psap.Node.Send(prack, c.flow, c.device, func(res *sip.Message, err error) {
		if err == nil && res.Status.Success() && c.preconditions == media.UsePreconditions && !e.reported {
			e.reported = true
			e.reportResources()
		}
	})
}

// reportResources tells the UE that our preconditions are met, so that it may ring (RFC 3312 7).
func (e *earlyDialog) reportResources() {
	c := e.call
	if c.psap.calls[c.id] != c || c.answered() || c.byeWanted {
		return
	}
	update := e.request(sip.Update).With(sip.Contact, c.contact()).With(sip.Require, "precondition").
		Carry(body.Part{Type: body.SDP, Content: c.session.Offer(media.OfferOptions{QoS: media.QoSMet})})
	c.offered, c.reoffering = true, true
	c.psap.Node.Send(update, c.flow, c.device, func(res *sip.Message, err error) {
		switch {
		case err != nil:
		case !res.Status.Final():
			return
		case res.Status.Success():
			c.dialog.Refresh(res)
			c.takeAnswer(res)
		case res.Status == 491, res.Status == 500 && res.Header.Has(sip.RetryAfter): // RFC 3311 5.2
			wait, _ := sip.Seconds(res.Header.Get(sip.RetryAfter))
			c.psap.Node.Loop.After(max(glareWait, wait), e.reportResources)
		}
		c.offered, c.reoffering = false, false
	})
}

func (e *earlyDialog) request(method sip.Method) *sip.Message {
	return e.call.dialog.Request(method).With(sip.Supported, e.invite.Header.Get(sip.Supported))
}
