package check

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/body"
	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/flow"
	"github.com/imssim/imssim/internal/identity"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/rules"
	"github.com/imssim/imssim/trace"
)

// Checks on the emergency INVITE.
var (
	RequestURI = shall("invite.request-uri", "TS 24.229 5.1.6.8.1", "an sos service URN as Request-URI")
	KnownURN   = shall("invite.known-urn", "TS 24.229 5.1.6.8.1", "one of the eight standard URNs, or one that the network supplied")
	To         = shall("invite.to", "TS 24.229 5.1.6.8.2, 5.1.6.8.3", "the same URN in To as in the Request-URI")
	Registered = shall("invite.registered", "TS 24.229 5.1.6.1, L.2.2.6.1", "an emergency registration before the call")
	From       = shall("invite.from", "TS 24.229 5.1.6.8.3", "a registered identity in From")
	Preferred  = shall("invite.preferred-identity", "TS 24.229 5.1.6.8.3", "one or two registered identities in P-Preferred-Identity")
	Route      = shall("invite.route", "TS 24.229 5.1.6.8.2, 5.1.2A.1.1", "a Route to the P-CSCF, and without registration no other")
	Offer      = shall("invite.offer", "TS 24.229 6.1.2", "an SDP offer")
	Accept     = should("invite.accept", "TS 34.229-1 A.2.1", "application/sdp and application/3gpp-ims+xml in Accept")

	Anonymity        = shall("anonymous.from", "TS 24.229 5.1.6.8.2", "an anonymous From when there are no credentials")
	AnonymousContact = shall("anonymous.contact", "TS 24.229 5.1.6.8.2", "a Contact with +sip.instance, and no GRUU")
	AnonymousVia     = shall("anonymous.via", "TS 24.229 5.1.6.8.2", "rport with no value in Via, on UDP")

	Caller    = fact("anonymous.imei", "TS 23.167 H.2", "the equipment that called without registration")
	Admission = fact("urn.country", "TS 24.229 5.1.6.8.1 note 2", "the country's profile does not accept the URN; that alone is no fault of the UE's")
)

var standardURNs = []rules.URN{
	rules.SOS, rules.Police, rules.Ambulance, rules.Fire, rules.Marine, rules.Mountain, rules.ECallManual, rules.ECallAutomatic,
}

func (j *Judge) invite(r *review, c *flow.Call) {
	if !c.FromUE() {
		return
	}
	r.reaction(c)
	if !c.Emergency {
		return
	}
	req := c.Request
	r.target(j.Lab, c)
	if req.URI.Digits() != "" && !c.Anonymous && (c.Binding == nil || !c.Binding.Emergency) {
		return // it took the number for an ordinary one, and all else follows from that
	}
	if c.Anonymous {
		r.anonymous(req)
	} else if !j.unknowable(c) {
		r.registered(j.Lab, c)
	}
	if routes := req.Header.Values(sip.Route); len(routes) == 0 || c.Anonymous && len(routes) > 1 {
		r.flag(Route, describe(req.Message, sip.Route))
	}
	if !req.Header.Lists(sip.Accept, string(body.SDP)) || !req.Header.Lists(sip.Accept, string(body.IMS)) {
		r.flag(Accept, describe(req.Message, sip.Accept))
	}
	r.accessNetwork(req.Message)
	r.discoveryOffer(j.Lab, req.Message)
	parts, ok := r.parts(req.Message)
	if !ok {
		return
	}
	if _, ok := parts.Find(body.SDP); !ok {
		r.flag(Offer, "no application/sdp body")
	}
	r.locationAsDeclared(j.Lab, req.Message)
	r.location(j.Lab, c, req.Message, parts)
	r.eCall(j.Lab, c, parts)
}

// unknowable reports whether a call's registration may lie before the trace.
func (j *Judge) unknowable(c *flow.Call) bool {
	return j.coverage == Excerpt && !c.Anonymous && !c.UE.Registers
}

func (r *review) parts(m *sip.Message) (body.Parts, bool) {
	parts, err := m.Parts()
	if err != nil {
		r.flag(Body, clip(err.Error()))
	}
	return parts, err == nil
}

func (r *review) target(lab *config.Lab, c *flow.Call) {
	uri := c.Request.URI
	if c.URN == "" {
		observed := clip(string(uri))
		if _, err := rules.ParseURN(string(uri)); errors.Is(err, rules.ErrServicesTypo) {
			observed += ": " + rules.ErrServicesTypo.Error()
		}
		r.flag(RequestURI, observed)
		return
	}
	if to := c.Request.To().URI; !strings.EqualFold(string(to), string(uri)) {
		r.flag(To, "To is "+clip(string(to))).Expected = "To is " + clip(string(c.URN)) + ", as the Request-URI"
	}
	if !slices.Contains(standardURNs, c.URN) && !supplied(lab, c) {
		f := r.flag(KnownURN, clip(string(c.URN)))
		if lab.UE.Numbers == nil && !foreign(lab.Profile, c.URN) {
			f.Level, f.Observed = verdict.Warning, f.Observed+"; declare ue.numbers to say whether the network supplied it"
		}
	}
	if admission := lab.Profile.Admit(c.URN); admission.Outcome != rules.Accept {
		r.flag(Admission, clip(string(c.URN))+": "+admission.Because.String())
	}
}

// supplied reports whether the UE can have had a URN from the network.
func supplied(lab *config.Lab, c *flow.Call) bool {
	if lab.Profile.Lists(c.URN) || c.After != nil && (c.After.Named() == c.URN || c.After.URN == c.URN) {
		return true
	}
	numbers, _ := lab.Situation().Numbers.Resolved()
	var lists []map[rules.Number]rules.SubService
	if numbers.Extended != nil {
		lists = append(lists, numbers.Extended.Entries)
	}
	if numbers.Reattach != nil {
		lists = append(lists, numbers.Reattach.Extended)
	}
	for _, list := range lists {
		for _, service := range list {
			if service.URN() == c.URN {
				return true
			}
		}
	}
	return false
}

// foreign reports whether a URN is meant for another country (TS 24.229 7.11.1).
func foreign(p *rules.Profile, urn rules.URN) bool {
	const prefix = rules.SOS + ".country-specific"
	return len(p.Code) == 2 && prefix.Covers(urn) && !(prefix + rules.URN("."+strings.ToLower(p.Code))).Covers(urn)
}

func (r *review) anonymous(req *flow.Step) {
	contact := req.Contact()
	if contact.Instance() == "" || contact.URI.Params().Has("gr") {
		r.flag(AnonymousContact, describe(req.Message, sip.Contact))
	} else if imei := identity.IMEI(identity.InstanceOf(req.Message)); imei != "" {
		r.flag(Caller, "IMEI "+imei)
	}
	if value, ok := req.Via().Params.Lookup("rport"); req.Event.Transport == trace.UDP && (!ok || value != "") {
		r.flag(AnonymousVia, describe(req.Message, sip.Via))
	}
}

func (r *review) registered(lab *config.Lab, c *flow.Call) {
	req, b := c.Request, c.Binding
	needed := lab.UE.Bearers || lab.UE.HomePLMN != lab.Network.PLMN
	switch {
	case !lab.UE.SIM:
		r.flag(Anonymity, "From is "+clip(string(req.From().URI)))
		return
	case c.Refused != nil && c.Refused.AsksAnonymous(): // judged as a reaction
		return
	case b == nil:
		r.flag(Registered, "the UE has no registration in force, and From is not anonymous")
		return
	case !b.Emergency && needed:
		r.flag(Registered, "the call uses the normal registration")
	}
	r.identities(req.Message, b)
	if lab.Network.Security == config.AKAIPsec && b.Server != nil {
		r.protected(req, b.Server, b.ServerPort)
	}
}

func (r *review) identities(req *sip.Message, b *flow.Binding) {
	hasNumber := slices.ContainsFunc(b.Identities, isNumber)
	stranger := func(a sip.Address) bool {
		// Where the network named no number, it cannot say that the UE's own is wrong.
		return !slices.ContainsFunc(b.Identities, a.URI.Same) && (hasNumber || !isNumber(a.URI))
	}
	if stranger(req.From()) {
		r.flag(From, "From is "+clip(string(req.From().URI))).Expected = clip(fmt.Sprint("one of ", b.Identities))
	}
	preferred := req.Addresses(sip.PreferredIdentity)
	if len(preferred) == 0 || len(preferred) > 2 || slices.ContainsFunc(preferred, stranger) {
		r.flag(Preferred, describe(req, sip.PreferredIdentity))
	}
}

func isNumber(u sip.URI) bool { return strings.HasPrefix(u.Key(), "tel:") }

// inDialog judges what a UE sends later in a call.
func (r *review) inDialog(lab *config.Lab, c *flow.Call, req *flow.Step) {
	if lab.Network.Security == config.AKAIPsec && c.Request.Event.Protected && !req.Event.Protected {
		r.flag(Protected, string(req.Method)+" in the clear, in a protected call")
	}
	parts, ok := r.parts(req.Message)
	if !ok {
		return
	}
	if part, ok := parts.Find(body.PIDF); ok && req.Method == sip.Publish {
		r.document(lab, part, mayBeEmpty)
	} else if req.Header.Has(sip.Geolocation) {
		r.location(lab, c, req.Message, parts)
	}
	if part, ok := parts.Find(body.MSD); ok {
		r.msd(c, part)
	}
}
