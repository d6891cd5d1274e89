package check

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
)

// Checks on what a UE sends later in a call.
var (
	Dialog       = shall("sip.dialog", "RFC 3261 8.1.1.2, 12.2.1.1, 15", "the dialog's URIs and tags in each later message, and a CSeq that rises by one")
	DialogRoute  = shall("sip.route", "RFC 3261 12.2.1.1", "the remote target as Request-URI, and the route set in Route")
	ReleaseCause = shall("call.release-cause", "TS 24.229 5.1.5, 5.1.3.1", "Reason: RELEASE_CAUSE with a cause, in a BYE or a CANCEL")

	Cause = fact("call.reason", "TS 24.229 5.1.5", "why the UE says that it ended the call")
)

// onlyInDialog has PUBLISH by TS 24.229 5.1.6.12.3.
var onlyInDialog = []sip.Method{sip.Ack, sip.Bye, sip.Update, sip.Prack, sip.Info, sip.Publish}

// later judges a request that follows a call's INVITE.
func (j *Judge) later(r *review, c *callflow.Call, req *callflow.Step) {
	// A retry may keep its Call-ID while the earlier dialog is still being ended.
	if c.After != nil && c.After.CallID == c.CallID && c.After.Answered() && c.After.Holds(req.Message) {
		return
	}
	if req == c.Leaving() {
		r.releaseCause(c, req, j.Driver.HungUp)
	}
	switch strict := concernsEmergency(c); {
	case req.Method == sip.Cancel:
		if strict && c.FromUE() && !c.Answered() {
			r.cancel(c, req)
		}
	case req.Initial() && !slices.Contains(onlyInDialog, req.Method):
	case !strict:
		r.dialog(c, req)
	case req.Method == sip.Ack && !r.ack(c.Acknowledged(req), req):
	case r.dialog(c, req):
		r.dialogStrictly(c, req)
	}
	if c.Emergency {
		r.samePort(c, req)
	}
	if c.Emergency || c.TestECall || c.Callback() || c.Marked || req.Header.Has(sip.Geolocation) {
		r.inEmergencyDialog(j.Settings, c, req)
	}
}

// concernsEmergency is false for an ordinary call that only happens to be in the trace.
func concernsEmergency(c *callflow.Call) bool {
	return c.Emergency || c.TestECall || c.Callback() || c.Marked || c.Dial != nil || c.Status() == 380
}

func (r *review) releaseCause(c *callflow.Call, req *callflow.Step, hungUp time.Time) {
	if req.Header.Has(sip.ReleaseReason) {
		r.flag(Cause, describe(req.Message, sip.ReleaseReason))
	}
	reasons := req.Header.List(sip.ReleaseReason)
	i := slices.IndexFunc(reasons, func(reason string) bool {
		protocol, _ := sip.CutParams(reason)
		return strings.EqualFold(protocol, "RELEASE_CAUSE")
	})
	switch {
	case !c.Emergency:
	case i < 0:
		r.doubt(ReleaseCause, string(req.Method)+" with "+describe(req.Message, sip.ReleaseReason), "the clause wants it \"when applicable\", and does not say when")
	default:
		const highest = 7 // TS 24.229 7.2A.18.11.2
		_, params := sip.CutParams(reasons[i])
		switch cause, err := strconv.ParseUint(params.Get("cause"), 10, 32); {
		case err != nil || cause == 0:
			r.flag(ReleaseCause, describe(req.Message, sip.ReleaseReason))
		case cause > highest && hungUp.After(c.Request.Time()):
			r.flag(ReleaseCause, describe(req.Message, sip.ReleaseReason)).Expected = "cause=1, since the user hung up"
		case cause > highest:
			r.doubt(ReleaseCause, describe(req.Message, sip.ReleaseReason), "a later release may define that cause")
		}
	}
}

// dialog judges whether the far end can tie a request to its call, and reports whether it can.
func (r *review) dialog(c *callflow.Call, req *callflow.Step) bool {
	sequence, _ := req.CSeq()
	invited, _ := c.Request.CSeq()
	switch {
	case !c.Holds(req.Message):
		r.flag(Dialog, string(req.Method)+" with "+tags(req)+", which name no dialog of this call")
		return false
	case req.Method == sip.Ack:
	case c.FromUE() && sequence <= invited:
		r.flag(Dialog, fmt.Sprintf("%s with CSeq %d, after an INVITE with %d", req.Method, sequence, invited))
	default:
		r.sequence(c, req)
	}
	return true
}

// dialogStrictly reads what imssim's own proxy routes without, and a real one would not.
func (r *review) dialogStrictly(c *callflow.Call, req *callflow.Step) {
	r.parties(c, req)
	r.routeSet(c, req)
	switch {
	case req.Method != sip.Update || req.Header.Has(sip.Contact):
	case c.Marked && req.Header.Has(sip.Geolocation):
		r.flag(Update, "UPDATE without Contact")
	default:
		r.flag(Mandatory, "UPDATE without Contact").Expected = "a Contact in an UPDATE (RFC 3311 7)"
	}
	if req.Method == sip.Prack && r.served {
		r.prack(c, req)
	}
	if req.Method == sip.Bye && !c.FromUE() && !c.Answered() {
		r.flag(Dialog, "a BYE from the called UE before it has answered").Expected = "a final response to the INVITE"
	} else if req.Method == sip.Bye && !c.FromUE() && c.Ack == nil && r.served && Span(c.Final.Time(), req.Time()) < 64*r.settings.UE.Timers.T1 {
		r.flag(Dialog, "a BYE from the called UE before the ACK was sent").Expected = "no BYE until the ACK comes or is given up (RFC 3261 15)"
	}
}

func (r *review) parties(c *callflow.Call, req *callflow.Step) {
	local, remote := c.Request.From().URI, c.Request.To().URI
	if !c.FromUE() {
		local, remote = remote, local
	}
	if req.From().URI.Matches(local) && req.To().URI.Matches(remote) {
		return
	}
	observed := fmt.Sprintf("%s from %s to %s, in a dialog of %s and %s", req.Method, req.From().URI, req.To().URI, local, remote)
	if c.Request.Supports("from-change") {
		r.doubt(Dialog, clip(observed), "from-change lets a party's URI change")
	} else {
		r.flag(Dialog, clip(observed))
	}
}

// routeSet leaves out a set that begins with a strict router, which moves the Request-URI.
func (r *review) routeSet(c *callflow.Call, req *callflow.Step) {
	sets, targets, routes := c.RouteSets(req), c.Targets(req), req.Addresses(sip.Route)
	if len(sets) == 0 || len(sets[0]) > 0 && !sets[0][0].URI.Params().Has("lr") {
		return
	}
	switch {
	case len(targets) > 0 && !slices.ContainsFunc(targets, req.URI.Matches):
		r.flag(DialogRoute, clip(req.Summary())).Expected = "the remote target, " + clip(string(targets[len(targets)-1]))
	case !slices.ContainsFunc(sets, func(set []sip.Address) bool { return sameRoute(set, routes) }):
		r.flag(DialogRoute, string(req.Method)+" with "+describe(req.Message, sip.Route)).Expected = clip(fmt.Sprint("the route set ", sets[len(sets)-1]))
	case len(routes) > 0 && r.served && !req.Event.Protected && sentDirectly(req):
		if hop, literal := routes[0].URI.AddrPort(); literal && hop != unzoned(req.Event.Destination) && !r.failed() {
			r.doubt(DialogRoute, fmt.Sprintf("%s went to %s, and its first Route is %s", req.Method, req.Event.Destination, hop), "RFC 3261 8.1.2 lets local policy choose another").
				Expected = "the first hop of the route set as the destination"
		}
	}
}

func tags(s *callflow.Step) string {
	return fmt.Sprintf("the tags %q and %q", clip(s.From().Tag()), clip(s.To().Tag()))
}

// inEmergencyDialog judges what TS 24.229 adds to a later request.
func (r *review) inEmergencyDialog(settings *config.Settings, c *callflow.Call, req *callflow.Step) {
	if settings.Network.Security == config.AKAIPsec && c.Request.Event.Protected {
		if !req.Event.Protected {
			r.flag(Protected, string(req.Method)+" in the clear, in a protected call")
		} else if c.Binding != nil {
			r.pairing(req, c.Binding.Server)
		}
	}
	if req.Method != sip.Ack && req.Method != sip.Cancel {
		r.accessNetworkAgain(c, req)
		r.laterContact(c, req)
		r.laterExtensions(c, req)
		r.securityFields(c, req)
		r.withoutAgreement(c, req)
	}
	if c.Marked && req.Method == sip.Update && req.Header.Has(sip.Geolocation) {
		r.locationAsDeclared(settings, req.Message)
	}
	r.earlyMedia(c, req)
	if req.Method == sip.Info {
		r.info(c, req)
	}
	r.laterSDP(c, req)
	r.bodiesInDialog(settings, c, req)
}

// accessNetworkAgain wants P-Access-Network-Info in a later message too (TS 24.229
// 5.1.2A.1.1, 5.1.6.8.2). A call that has been faulted for it is not faulted again.
func (r *review) accessNetworkAgain(c *callflow.Call, m *callflow.Step) {
	if !c.Broke(AccessNetwork.ID) {
		r.accessNetwork(m.Message)
	}
}
