package psap

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/internal/media"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/internal/sip/node"
	"github.com/imssim/imssim/trace"
)

// setup is a call from its INVITE to its final response.
type setup struct {
	invite  *node.Incoming
	action  behaviours.Action
	sdp     []byte // our answer or offer, until it has been sent reliably
	rseq    uint32
	unacked bool // a reliable provisional response awaits its PRACK
	waiting bool // the caller's preconditions are not met yet
	rung    bool
	timed   bool // the answer, or the end of ringing, is scheduled
}

func (p *PSAP) serveInvite(in *node.Incoming, action behaviours.Action) {
	req := in.Request
	if refusal := p.checkInvite(req); refusal != nil {
		in.Respond(refusal)
		return
	}
	c, err := p.open(dialogID{req.CallID(), sip.NewToken()}, in.Device, in.Back(), mediaAddress(in), in.Caller())
	if err != nil {
		kind := trace.Note
		if errors.Is(err, media.ErrExhausted) {
			kind = trace.Overload
		}
		in.Record(kind, "cannot take the call: "+err.Error())
		in.Respond(req.Response(503).With(sip.RetryAfter, "1"))
		return
	}
	c.setup = &setup{invite: in, action: action}
	c.useText(action)
	c.dialog = sip.CalleeDialog(req, req.Response(200).Tag(c.id.localTag))
	if p.settings().Network.Preconditions && req.Supports("precondition") && req.Supports("100rel") {
		c.preconditions = media.UsePreconditions
	}
	if _, ok := action.(behaviours.KeepTwoCodecs); ok {
		c.session.AnswerWithTwoCodecs()
	}
	if c.setup.sdp, err = c.negotiate(req); err != nil {
		in.Record(trace.Note, "cannot answer the offer: "+err.Error())
		c.decline(488)
		return
	}
	if hangUp, ok := action.(behaviours.HangUp); ok {
		c.scriptedHangUp = &hangUp
	}
	in.OnCancel(func() { c.decline(487) })
	if c.setup.waiting { // RFC 3312 6
		c.provisional(183)
		in.Postpone(64*node.T1(), func() { c.decline(580) })
		return
	}
	c.advance()
}

// checkInvite returns the 420 or 422 for an INVITE whose extensions cannot be met, or nil.
func (p *PSAP) checkInvite(req *sip.Message) *sip.Message {
	unknown := slices.DeleteFunc(req.Header.List(sip.Require), func(tag string) bool {
		tag = strings.ToLower(tag)
		return tag == "100rel" || tag == "timer" || tag == "precondition" && p.settings().Network.Preconditions
	})
	if len(unknown) > 0 {
		return req.Response(420).With(sip.Unsupported, strings.Join(unknown, ", "))
	}
	return checkSessionInterval(req)
}

// mediaAddress returns a local address that the UE can reach: the P-CSCF's, if that runs in this
// process.
func mediaAddress(in *node.Incoming) netip.Addr {
	if edge, ok := in.EdgeURI().AddrPort(); ok && in.FromThisProcess() {
		return edge.Addr()
	}
	source, _ := node.SourceFor(in.Caller()) // without a route, no port opens and the call is refused
	return source
}

// negotiate returns the SDP answer to a request's offer, or our own offer for an INVITE that has
// none.
func (c *call) negotiate(req *sip.Message) ([]byte, error) {
	offer, ok := req.Part(body.SDP)
	if !ok {
		if c.offered = req.Method == sip.Invite; c.offered {
			return c.session.Offer(media.OfferOptions{}), nil
		}
		return nil, nil
	}
	answer, err := c.session.Answer(offer.Content, c.preconditions)
	if err == nil && c.setup != nil {
		c.setup.waiting = answer.Waiting
	}
	return answer.SDP, err
}

// advance takes the set-up as far as it can go: to ringing, then to the answer.
func (c *call) advance() {
	s := c.setup
	if s == nil || s.unacked || s.waiting || s.timed {
		return
	}
	if !s.rung {
		s.rung = true
		if c.provisional(180); s.unacked {
			return
		}
	}
	s.timed = true
	switch ring, rings := s.action.(behaviours.Ring); {
	case !rings:
		c.answer()
	case ring.For > 0:
		s.invite.Postpone(ring.For, c.answer)
	default:
		s.invite.Postpone(node.TimerC, func() { c.decline(480) })
	}
}

// provisional sends a 1xx. It is sent reliably if it is the 183 with the SDP answer, if the
// caller requires 100rel (RFC 3262 3), or if a behaviour asks for that.
func (c *call) provisional(status sip.Status) {
	s := c.setup
	res := c.response(s.invite.Request, status)
	needed := status == 183 || s.invite.Request.Header.Lists(sip.Require, "100rel")
	if _, scripted := s.action.(behaviours.RingReliably); needed || scripted && s.invite.Request.Supports("100rel") {
		s.rseq++
		s.unacked = true
		res.With(sip.Require, "100rel").With(sip.RSeq, strconv.Itoa(int(s.rseq)))
		if status == 183 {
			res.Header.Set(sip.Require, "100rel, precondition")
		}
		if needed || c.offered { // an answer can wait for the 200, but an offer cannot (RFC 3262 5)
			res.Carry(body.Part{Type: body.SDP, Content: s.sdp})
			s.sdp = nil
		}
		c.repeat = c.psap.Node.Loop.Repeat(func() { s.invite.Again(res) }, func() { c.decline(500) })
	}
	s.invite.Respond(res)
}

var errNoProvisional = errors.New("no provisional response awaits it")

// acceptPRACK checks a PRACK against the response that it names (RFC 3262 7.2).
func (c *call) acceptPRACK(prack *sip.Message) error {
	s := c.setup
	if s == nil || !s.unacked {
		return errNoProvisional
	}
	var rseq, cseq uint32
	var method sip.Method
	_, err := fmt.Sscanf(prack.Header.Get(sip.RAck), "%d %d %s", &rseq, &cseq, &method)
	if sequence, _ := s.invite.Request.CSeq(); err != nil || rseq != s.rseq || cseq != sequence || method != sip.Invite {
		return errNoProvisional
	}
	s.unacked = false
	c.repeat.Stop()
	return nil
}

func (c *call) answer() {
	s := c.setup
	req, status := s.invite.Request, answerStatus(s.action)
	res := c.response(req, status)
	ack := acknowledgeMSD(s.invite, res, s.action)
	if !status.Success() {
		c.refuse(res.Carry(ack))
		return
	}
	res.Carry(body.Part{Type: body.SDP, Content: s.sdp}, ack)
	offerLocationDiscovery(req, res)
	c.setup = nil
	c.accept(s.invite, res)
}
