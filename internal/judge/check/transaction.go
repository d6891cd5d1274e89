package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// Checks on the requests that belong to an INVITE.
var (
	Ack        = shall("sip.ack", "RFC 3261 17.1.1.3, 13.2.2.4", "an ACK for the final response to an INVITE, built as the INVITE was")
	CancelForm = shall("sip.cancel", "RFC 3261 9.1", "a CANCEL that repeats its INVITE, after a provisional response")
	Prack      = shall("sip.prack", "RFC 3262 4, 7.2", "a PRACK that names each reliable provisional response")
)

// SendsPrack is due in every call.
var SendsPrack = expect(Expectation{Name: "sends-prack", rule: sendsPrack, applies: func(s scene) bool { return s.Call.FromUE() }, inEveryCase: true})

// AcknowledgesProgress is SendsPrack for a case that is about it, and so needs a PRACK to be seen.
var AcknowledgesProgress = expect(Expectation{Name: "acknowledges-progress", rule: acknowledgesProgress})

func (r *review) cancel(c *callflow.Call, cancel *callflow.Step) {
	fault := unlikeItsInvite(c.Request, cancel, c.Request.To())
	switch {
	case fault != "":
		r.flag(CancelForm, "the CANCEL "+fault)
	case c.Responded.IsZero() && r.served:
		r.flag(CancelForm, "a CANCEL before any response")
	case c.Responded.IsZero():
		r.doubt(CancelForm, "a CANCEL before any response", "the capture may have missed one")
	case c.Ack != nil && c.Ack.Event.Transport == trace.TCP:
		r.advise("9.1", "no CANCEL once the INVITE has its final response", "a CANCEL after the ACK")
	}
}

// unlikeItsInvite says how a CANCEL, or the ACK of a failure, differs from the INVITE
// whose transaction it shares (RFC 3261 9.1, 17.1.1.3, 8.2.2.3), or returns "".
func unlikeItsInvite(invite, req *callflow.Step, to sip.Address) string {
	invited, _ := invite.CSeq()
	sequence, _ := req.CSeq()
	via, first := req.Via(), invite.Via()
	differs := func(name sip.Name) string { return "has " + describe(req.Message, name) }
	switch {
	case !req.URI.Equal(invite.URI):
		return "goes to " + clip(string(req.URI)) + ", and the INVITE to " + clip(string(invite.URI))
	case sequence != invited:
		return differs(sip.CSeq)
	case !sameParty(req.From(), invite.From()):
		return differs(sip.From)
	case !sameParty(req.To(), to):
		return differs(sip.To)
	case len(req.Header.Values(sip.Via)) != 1 || via.Branch() != first.Branch() || !strings.EqualFold(via.SentBy, first.SentBy) || via.Transport != first.Transport:
		return differs(sip.Via) + ", which is not the INVITE's"
	case !sameRoute(req.Addresses(sip.Route), invite.Addresses(sip.Route)):
		return differs(sip.Route) + ", and the INVITE " + describe(invite.Message, sip.Route)
	case req.Header.Has(sip.Require):
		return differs(sip.Require)
	case req.Header.Has(sip.ProxyRequire):
		return differs(sip.ProxyRequire)
	case !req.Event.Destination.IsValid() || !invite.Event.Destination.IsValid():
	case req.Event.Destination != invite.Event.Destination && !req.Event.Protected || req.Event.Transport != invite.Event.Transport:
		return fmt.Sprintf("went to %s on %s, and the INVITE to %s on %s", req.Event.Destination, req.Event.Transport, invite.Event.Destination, invite.Event.Transport)
	}
	return ""
}

func sameParty(a, b sip.Address) bool { return a.Tag() == b.Tag() && a.URI.Matches(b.URI) }

func sameRoute(a, b []sip.Address) bool {
	return slices.EqualFunc(a, b, func(x, y sip.Address) bool { return x.URI.Equal(y.URI) })
}

// ack judges an ACK, and reports whether it is a request of the dialog, as that of a 2xx is.
func (r *review) ack(x *callflow.Transaction, ack *callflow.Step) (inDialog bool) {
	switch {
	case x.Final == nil && r.served:
		r.flag(Ack, "an ACK before any final response")
	case x.Final == nil:
	case x.Status().Failure():
		if fault := unlikeItsInvite(x.Request, ack, x.Final.To()); fault != "" {
			r.flag(Ack, "the ACK of "+x.Final.Summary()+" "+fault)
		} else if len(ack.Body) > 0 {
			r.advise("17.1.1.3", "no body in the ACK of a failure", describe(ack.Message, sip.ContentType))
		}
	default:
		r.ackOfSuccess(x.Request, ack)
		return true
	}
	return false
}

func (r *review) ackOfSuccess(invite, ack *callflow.Step) {
	if ack.Via().Branch() == invite.Via().Branch() {
		r.flag(Unique, "the ACK of a 2xx has the branch of its INVITE")
	}
	for _, name := range []sip.Name{sip.Require, sip.ProxyRequire} { // RFC 3261 8.2.2.3
		if slices.ContainsFunc(ack.Header.List(name), func(tag string) bool { return !invite.Header.Lists(name, tag) }) {
			r.flag(Ack, describe(ack.Message, name)+", and the INVITE had "+describe(invite.Message, name))
		}
	}
	for _, name := range []sip.Name{sip.Authorization, "Proxy-Authorization"} {
		was, now := sip.AuthParams(invite.Header.Get(name)), sip.AuthParams(ack.Header.Get(name))
		if invite.Header.Has(name) && (!ack.Header.Has(name) || was.Get("nonce") != now.Get("nonce") || was.Get("username") != now.Get("username")) {
			r.flag(Ack, "the ACK lacks the INVITE's "+string(name))
		}
	}
}

// stray judges a message that belongs to a call, and that the far end cannot place. A capture may only lack its request.
func (r *review) stray(p *callflow.Procedure, s *callflow.Step) {
	check, observed := Dialog, clip(s.Summary())+" belongs to no request: it has "+describe(s.Message, sip.CSeq)+" and "+describe(s.Message, sip.Via)
	if !s.IsRequest() {
		check = Response
	} else if s.Method == sip.Ack {
		check = Ack
	}
	switch {
	case p.Broke(check.ID):
	case s.IsRequest() && s.CallID() != p.CallID:
		r.flag(check, string(s.Method)+" with the tags of the call, and "+describe(s.Message, sip.CallID)).Expected = "its Call-ID, " + clip(p.CallID)
	case r.served && p.Omitted == 0:
		r.flag(check, observed)
	}
}

// prack finds a PRACK for nothing, and a second one for a response that was repeated (RFC 3262 4).
func (r *review) prack(c *callflow.Call, req *callflow.Step) {
	reliable := func(x *callflow.Transaction) bool {
		return slices.ContainsFunc(x.Responses, func(res *callflow.Step) bool { return res.Header.Has(sip.RSeq) && res.To().Tag() == req.To().Tag() })
	}
	again := func(x *callflow.Transaction) bool {
		return x.Request != req && x.Status().Success() && x.Request.To().Tag() == req.To().Tag() && x.Request.Header.Get(sip.RAck) == req.Header.Get(sip.RAck)
	}
	switch {
	case !reliable(c.Transaction) && !slices.ContainsFunc(c.Dialog, reliable):
		r.flag(Prack, "a PRACK, though no response was sent reliably")
	case slices.ContainsFunc(c.Sent(sip.Prack), again):
		r.flag(Prack, "a second PRACK with "+describe(req.Message, sip.RAck)).Expected = "one PRACK for each reliable response"
	}
}

// unacknowledged returns a later INVITE of the UE whose final response has had no ACK, or nil.
func unacknowledged(c *callflow.Call) *callflow.Transaction {
	for _, x := range c.Sent(sip.Invite) {
		if x.Final != nil && x.Ack == nil {
			return x
		}
	}
	return nil
}

var _ = expect(Expectation{
	Name: "acknowledged-again", inEveryCase: true,
	applies: func(s scene) bool { return concernsEmergency(s.Call) && len(s.Call.Sent(sip.Invite)) > 0 },
	rule: func(s scene) Ruling {
		x, patience := unacknowledged(s.Call), s.ackPatience()
		if x == nil || s.Call.Bye != nil {
			return met
		}
		return s.until(x.Final.Time().Add(patience), broken(Ack, x.Final, fmt.Sprintf("no ACK for the re-INVITE's %s in %s", x.Final.Summary(), patience)))
	},
})

// sendsPrack excuses a response that the final one, a CANCEL or the user's hang-up soon overtook.
func sendsPrack(s scene) Ruling {
	c := s.Call
	invited, _ := c.Request.CSeq()
	for _, res := range c.Responses {
		if !isReliable(res) || !c.Request.Supports("100rel") {
			continue
		}
		rack := []string{res.Header.Get(sip.RSeq), fmt.Sprint(invited), string(sip.Invite)}
		due := res.Time().Add(s.usualAck())
		overtaken := c.Final != nil && c.Final.Time().Before(due) || c.Successor != nil && c.Successor.Time().Before(due) ||
			s.Driver.HungUp.After(c.Request.Time()) && s.Driver.HungUp.Before(due)
		if !overtaken && !slices.ContainsFunc(c.Sent(sip.Prack), func(x *callflow.Transaction) bool {
			return slices.Equal(strings.Fields(x.Request.Header.Get(sip.RAck)), rack)
		}) {
			return s.until(res.Time().Add(s.ackPatience()), broken(Prack, res, "no PRACK with RAck: "+strings.Join(rack, " ")))
		}
	}
	return met
}

func acknowledgesProgress(s scene) Ruling {
	switch c, r := s.Call, sendsPrack(s); {
	case r.Status != Met:
		return r
	case c.Final == nil:
		return s.patiently(c.Request, undecided(c.Diagnose()))
	case !slices.ContainsFunc(c.Responses, isReliable) || len(c.Sent(sip.Prack)) == 0:
		return undecided("the call got " + c.Final.Summary() + " before a PRACK was due")
	}
	return met
}
