package pcscf

import (
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/identity"
	"github.com/imssim/imssim/internal/sip/node"
	"github.com/imssim/imssim/trace"
)

// defaultExpiry is for a REGISTER that asks for none (RFC 3261 10.2.1.1).
const defaultExpiry = time.Hour

func (p *PCSCF) register(in *node.Incoming, action behaviours.Action) {
	contact := in.Request.Contact()
	key := registration{in.Device, behaviours.Ordinary}
	if contact.MarksEmergency() {
		key.purpose = behaviours.Emergency
	}
	expiry, ok := in.Request.Expiry(contact)
	if !ok {
		expiry = defaultExpiry
	}
	grant, _ := action.(behaviours.Grant)
	switch {
	case contact.URI == "*" && expiry > 0: // RFC 3261 10.3 step 6
		refuse(in, 400, "Contact: * needs Expires: 0")
	case expiry > 0 && expiry < grant.MinExpires:
		in.Respond(in.Request.Response(423).With(sip.MinExpires, sip.FormatSeconds(grant.MinExpires)))
	case expiry == 0 && key.purpose == behaviours.Emergency: // TS 24.229 5.4.8.3
		refuse(in, 501, "an emergency registration cannot be ended; it expires")
	case p.ues >= p.settings().Limits.UEs && !p.registered(key.device):
		overloaded(in, "limits.ues")
	default:
		if grant.Expires > 0 {
			expiry = min(expiry, grant.Expires)
		}
		if proof, ok := p.authenticate(in, key, action); ok {
			p.accept(in, key, proof, expiry, action)
		}
	}
}

func (p *PCSCF) accept(in *node.Incoming, key registration, proof *challenge, expiry time.Duration, action behaviours.Action) {
	grant, _ := action.(behaviours.Grant)
	res := in.Request.Response(200)
	switch contact := in.Request.Contact(); {
	case contact.URI == "": // only a query (RFC 3261 10.2.3)
	case expiry == 0:
		// The contact may be an earlier one of the UE's, which is gone already (RFC 3261 10.3 step 7).
		if b, ok := p.bindings[key]; ok && (contact.URI == "*" || contact.URI.Same(b.contact.URI)) {
			p.unbind(key)
		}
	default:
		p.bind(in, key, proof, expiry)
	}
	if b, ok := p.bindings[key]; ok {
		contact := b.contact
		contact.Params = contact.Params.With("expires", sip.FormatSeconds(time.Until(b.expires)))
		if _, assigns := action.(behaviours.AssignGRUU); assigns && in.Request.Supports("gruu") && contact.Instance() != "" {
			b.gruu = b.identities[0] + sip.URI(";gr="+url.PathEscape(contact.Instance())) // RFC 5627 3.1.1
		}
		if b.gruu != "" {
			contact.Params = contact.Params.With("pub-gruu", `"`+string(b.gruu)+`"`)
		}
		res.Header.Add(sip.Contact, contact.String())
		if firstPath := sip.URI(grant.FirstPath); firstPath != "" {
			res.Header.Add(sip.Path, firstPath.Bracketed()+", "+in.EdgeURI().Bracketed())
		} else {
			res.Header.Add(sip.Path, in.EdgeURI().Bracketed())
		}
		if b.serviceRoute != "" {
			res.Header.Add(sip.ServiceRoute, b.serviceRoute.Bracketed())
		}
		var uris []string
		for _, uri := range b.identities {
			uris = append(uris, uri.Bracketed())
		}
		res.Header.Add(sip.AssociatedURI, strings.Join(uris, ", "))
	}
	in.Respond(res)
}

func (p *PCSCF) bind(in *node.Incoming, key registration, proof *challenge, expiry time.Duration) {
	b, ok := p.bindings[key]
	if !ok {
		if !p.registered(key.device) {
			p.ues++
		}
		b = &binding{registration: key}
		p.bindings[key] = b
	}
	moved := !b.contact.URI.Same(in.Request.Contact().URI)
	if moved {
		b.gruu = ""
	}
	if moved || b.callID != in.Request.CallID() {
		b.callID, b.serviceRoute = in.Request.CallID(), newServiceRoute(key.purpose)
	}
	var next *association
	if proof != nil {
		next = proof.association
	}
	if old := b.association; old != nil && old != next {
		old.expire(64 * node.T1()) // TS 24.229 5.2.2.2
		p.proxy.Reroute(old.flow(), in.Back())
		if b.subscription != nil {
			b.subscription.flow = in.Back()
		}
	}
	next.expire(expiry + graceSA)
	b.contact, b.identities, b.flow = in.Request.Contact(), p.identities(in.Request), in.Back()
	b.challenge, b.association, b.expires = proof, next, time.Now().Add(expiry)
	b.timer.Stop()
	b.timer = p.Node.Loop.After(expiry, func() {
		p.Node.Note(trace.Note, key.device, "", "the "+string(key.purpose)+" registration expired")
		p.unbind(key)
	})
}

// newServiceRoute names the S-CSCF by a URI that differs for each registration (TS 24.229 5.4.1.2.2F).
// An emergency registration gets none, since emergency requests do not pass the S-CSCF (5.4.8.2).
func newServiceRoute(purpose behaviours.Purpose) sip.URI {
	if purpose == behaviours.Emergency {
		return ""
	}
	return sip.URI("sip:orig-" + sip.NewToken() + "@scscf.invalid;lr")
}

// identities puts a sip: identity first: given a tel: default, some handsets use
// their own number as the host of what they dial.
func (p *PCSCF) identities(req *sip.Message) []sip.URI {
	registered := req.To().URI
	subscriber, ok := p.subscriber(req)
	if !ok || subscriber.MSISDN == "" {
		return []sip.URI{registered}
	}
	uris := []sip.URI{sip.URI("sip:" + subscriber.MSISDN + "@" + subscriber.Domain()), sip.URI("tel:" + subscriber.MSISDN)}
	if !slices.ContainsFunc(uris, registered.Same) {
		uris = append(uris, registered)
	}
	return uris
}

func (p *PCSCF) subscriber(req *sip.Message) (config.Subscriber, bool) {
	if private := identity.PrivateIdentity(req); private != "" {
		return p.settings().SubscriberFor(private)
	}
	return p.settings().SubscriberFor(req.To().URI.User())
}
