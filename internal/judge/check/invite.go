package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/internal/sip/identity"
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
	Accept     = shall("invite.accept", "TS 24.229 5.1.3.1", "application/sdp and application/3gpp-ims+xml in Accept")

	Anonymity   = shall("anonymous.from", "TS 24.229 5.1.6.8.2", "an anonymous From when there are no credentials")
	Credentials = should("anonymous.credentials", "TS 24.229 5.1.6.1", "a call under the UE's identity, unless an emergency registration has failed")

	Caller    = fact("anonymous.imei", "TS 23.167 H.2", "the equipment that called without registration")
	Admission = fact("urn.country", "TS 24.229 5.1.6.8.1 note 2", "the country's profile does not accept the URN; that alone is no fault of the UE's")
)

func (j *Judge) invite(r *review, c *callflow.Call) {
	if !c.FromUE() {
		return
	}
	if !c.Request.Initial() {
		r.flag(Dialog, "an INVITE that begins a call has a To tag")
	}
	r.reaction(c)
	if c.TestECall {
		j.testECall(r, c)
	}
	if !c.Emergency {
		r.ordinaryInvite(c)
		return
	}
	req := c.Request
	r.target(j.Settings, c)
	if req.URI.Digits() != "" && !c.Anonymous && (c.Binding == nil || !c.Binding.Emergency) && !waived(j.Settings, RequestURI) {
		return // it took the number for an ordinary one, and all else follows from that
	}
	if c.Anonymous {
		r.anonymous(c)
	} else if !j.unknowable(c) {
		r.registered(j.Settings, c)
	}
	r.route(c)
	if c.ReusesCallID {
		r.flag(Unique, "an INVITE with the Call-ID of a registration or of an earlier call")
	} else if c.ReusesTag && req.From().Tag() != "" {
		r.flag(Unique, "an INVITE with the From tag of an earlier call").Expected = "a new tag for each call (RFC 3261 8.1.1.3, 19.3)"
	}
	r.accepts(Accept, req.Message, body.SDP, body.IMS)
	r.defaultInvite(c)
	r.accessNetwork(req.Message)
	r.declaredAccess(c)
	r.discoveryOffer(j.Settings, req.Message)
	parts, ok := r.parts(j.Settings, req.Message)
	if !ok {
		return
	}
	r.initialOffer(c, parts)
	r.locationAsDeclared(j.Settings, req.Message)
	r.location(j.Settings, c, req.Message, parts)
	r.eCall(j.Settings, c, parts)
}

// unknowable reports whether a call's registration may lie before the trace. An
// emergency bearer has an IP address of its own, and its own security associations.
func (j *Judge) unknowable(c *callflow.Call) bool {
	if j.coverage == Whole || c.Anonymous {
		return false
	}
	b, e := c.Binding, c.Request.Event
	elsewhere := b != nil && c.UE.Emergency == nil && c.Refused == nil &&
		(!e.Source.IsValid() || b.Source.Addr() != e.Source.Addr() || e.Protected && b.Source != e.Source)
	return !c.UE.Registers || elsewhere
}

// parts reports whether the body is fit to be judged further. A waiver for a
// broken one must not hide what else is wrong.
func (r *review) parts(settings *config.Settings, m *sip.Message) (body.Parts, bool) {
	parts, err := m.Parts()
	if err != nil {
		r.flag(Body, clip(err.Error()))
	}
	return parts, err == nil || waived(settings, Body)
}

func (r *review) anonymous(c *callflow.Call) {
	const observed = "an anonymous INVITE after one on a registration"
	switch {
	case c.After == nil || c.After.Binding == nil || c.Refused != nil || r.has(NextPCSCF):
	case c.After.Status() == 380:
		r.doubt(Registered, observed, "domain selection may have taken it to a cell with limited service")
	default:
		r.flag(Credentials, observed) // only a warning, for the same reason
	}
	if from := c.Request.From(); !strings.EqualFold(from.Display, "anonymous") && !strings.EqualFold(from.URI.User(), "anonymous") {
		r.flag(Anonymity, describe(c.Request.Message, sip.From))
	} else if c.Refused != nil && namesSubscriber(from.URI, c.Refused.Opening()) {
		r.doubt(Anonymity, describe(c.Request.Message, sip.From), "RFC 3261 8.1.1.3 asks for a meaningless URI with a SHOULD")
	}
	r.anonymousAddresses(c.Request)
}

func namesSubscriber(uri sip.URI, register *callflow.Step) bool {
	return uri.Same(register.To().URI) || uri.Same(sip.URI("sip:"+identity.PrivateIdentity(register.Message)))
}

func (r *review) registered(settings *config.Settings, c *callflow.Call) {
	req, b := c.Request, c.Binding
	needed := settings.UE.Bearers || settings.UE.HomePLMN != settings.Network.PLMN
	switch {
	case !settings.UE.SIM:
		r.flag(Anonymity, "From is "+clip(string(req.From().URI)))
		return
	case c.Refused != nil && c.Refused.AsksAnonymous(): // judged as a reaction
		return
	case b == nil:
		r.flag(Registered, "the UE has no registration in force, and From is not anonymous")
		return
	case !b.Emergency && needed:
		r.flag(Registered, "the call uses the normal registration")
	case b.Emergency && b.Source.Addr() != req.Event.Source.Addr() && sentDirectly(req) && r.served: // TS 24.229 5.1.6.2A
		r.flag(Registered, fmt.Sprintf("the INVITE came from %s, and the emergency registration from %s", req.Event.Source.Addr(), b.Source.Addr()))
		return
	}
	r.identities(req.Message, b)
	r.withoutAgreement(c, req)
	if settings.Network.Security == config.AKAIPsec && b.Server != nil {
		r.protected(req, b.Server, b.ServerPort)
	}
	if !r.has(NextPCSCF) && !r.has(Registered) { // or else it is not clear which registration the UE means
		r.registeredContact(req, b)
		r.sentBy(Contact, req)
		if b.Emergency && req.Event.Transport == trace.UDP && !r.failed() && onNormalFlow(c, req) {
			r.doubt(Independent, "an INVITE from the port of the normal registration", sharedPort).Expected = "the port of the emergency registration"
		}
		r.services(req.Message, b)
		r.signallingAddress(req, b)
	}
}

func (r *review) identities(req *sip.Message, b *callflow.Binding) {
	stranger := func(a sip.Address) bool { return !registers(b, a.URI) }
	associated := b.Identities[1:]
	switch from := req.From(); {
	case stranger(from):
		r.flag(From, "From is "+clip(string(from.URI))).Expected = clip(fmt.Sprint("one of ", b.Identities))
	case len(associated) > 0 && from.URI.Same(b.Identities[0]) && !slices.ContainsFunc(associated, from.URI.Same):
		r.doubt(From, "From is "+clip(string(from.URI))+", which P-Associated-URI leaves out",
			"5.1.1.1A keeps a barred identity for REGISTER, but 5.1.6.8.3 asks for the one that was registered")
	}
	preferred := req.Addresses(sip.PreferredIdentity)
	if len(preferred) == 0 || len(preferred) > 2 || slices.ContainsFunc(preferred, stranger) {
		r.flag(Preferred, describe(req, sip.PreferredIdentity))
	} else if len(preferred) == 2 && preferred[0].URI.IsSIP() == preferred[1].URI.IsSIP() {
		r.flag(Preferred, describe(req, sip.PreferredIdentity)).Expected = "of two identities, one SIP URI and one tel URI (RFC 3325 9.2)"
	}
}

// registers reports whether a URI is an identity of a binding. A number is one as a
// tel URI, or as a SIP URI in one of the binding's own domains.
func registers(b *callflow.Binding, uri sip.URI) bool {
	atHome := !uri.IsSIP() || strings.EqualFold(uri.Host(), b.Registrar.Host()) ||
		slices.ContainsFunc(b.Identities, func(own sip.URI) bool { return strings.EqualFold(own.Host(), uri.Host()) })
	// Where the network named no number, it cannot say that the UE's own is wrong.
	return atHome && (slices.ContainsFunc(b.Identities, uri.Same) || isNumber(uri) && !slices.ContainsFunc(b.Identities, isNumber))
}

func isNumber(u sip.URI) bool { return strings.HasPrefix(u.Key(), "tel:") }
