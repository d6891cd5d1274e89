package check

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/identity"
	"github.com/imssim/imssim/trace"
)

// Checks on what an emergency REGISTER holds.
var (
	SOSParameter    = shall("register.sos", "TS 24.229 5.1.6.2, 7.2A.13", "sos as a parameter of the Contact URI, inside the angle brackets")
	RegisterURI     = shall("register.request-uri", "TS 24.229 5.1.1.2.1, RFC 3261 10.2", "the home domain as a SIP URI with no user part")
	RegisterID      = shall("register.identity", "TS 24.229 5.1.6.2, 5.1.1.2.1", "the same public identity in From and To, as a SIP URI")
	RegisterPath    = shall("register.path", "TS 24.229 5.1.1.2.1", "path in Supported")
	RegisterIMEI    = shall("register.instance", "TS 24.229 5.1.1.2.1", "the IMEI URN as +sip.instance")
	RegisterContact = shall("register.contact", "TS 24.229 5.1.1.2.1, 5.1.1.4.1", "a SIP URI with the UE's address as Contact, with the audio feature tag, and the same in a refresh")
	ContactUser     = should("register.contact-user", "TS 24.229 5.1.1.2.1", "a user part in the Contact URI that reveals nothing private")
	RegisterVia     = shall("register.via", "TS 24.229 5.1.1.2.1", "rport with no value in the Via of an unprotected REGISTER on UDP")
	Lifetime        = shall("register.lifetime", "TS 24.229 5.1.1.2.1, 5.1.1.4.1", "a requested lifetime of 600000 s")
	MinExpires      = shall("register.min-expires", "TS 24.229 5.1.1.2.1", "after a 423, a lifetime of at least Min-Expires")
)

const usualLifetime = 600000 * time.Second

func (r *review) registerContents(reg *callflow.Registration, req *callflow.Step) {
	if !req.Contact().MarksEmergency() {
		r.flag(SOSParameter, "sos stands elsewhere: "+clip(req.Header.Get(sip.Contact)))
	} else if slices.ContainsFunc(req.Addresses(sip.Contact), func(a sip.Address) bool { return a.URI.IsSIP() && !a.MarksEmergency() }) {
		r.flag(SOSParameter, "another Contact lacks it: "+describe(req.Message, sip.Contact))
	}
	if !req.Header.Lists(sip.Supported, "path") {
		r.flag(RegisterPath, describe(req.Message, sip.Supported))
	}
	if value, ok := req.Via().Params.Lookup("rport"); req.Event.Transport == trace.UDP && !req.Event.Protected && reg.Refreshes == nil && (!ok || value != "") &&
		!req.Header.Has(sip.SecurityVerify) {
		r.flag(RegisterVia, describe(req.Message, sip.Via))
	}
	if req.Via().Params.Get("keep") != "" && !r.has(RegisterVia) {
		r.flag(RegisterVia, describe(req.Message, sip.Via)).Expected = "keep with no value"
	}
	r.sentBy(RegisterVia, req)
	r.registrar(reg.UE, req)
	r.registeredIdentity(reg, req)
	r.registerContact(reg, req)
	r.equipment(RegisterIMEI, req.Message)
	if b := reg.Refreshes; b != nil && !r.has(RegisterIMEI) && !r.has(RegisterContact) {
		r.renewedContact(reg, sip.Address{URI: b.Contact, Params: sip.Params(b.Features)}, req)
	}
	r.lifetime(reg.UE, req)
}

const derivedDomain = ".3gppnetwork.org" // TS 23.003 13.2

func (r *review) registrar(u *callflow.UE, req *callflow.Step) {
	host, home := strings.ToLower(req.URI.Host()), strings.ToLower(req.To().URI.Host())
	_, err := netip.ParseAddr(host)
	switch literal := err == nil; {
	case !req.URI.IsSIP() || req.URI.User() != "" || literal && host != home:
		r.flag(RegisterURI, clip(string(req.URI)))
	case host != home && strings.HasSuffix(host, derivedDomain) && strings.HasSuffix(home, derivedDomain):
		r.flag(RegisterURI, clip(string(req.URI)+", for an identity of "+home))
	case u.Normal == nil || strings.EqualFold(u.Normal.Registrar.Host(), host):
	case u.Normal.HasAuthorization == req.Header.Has(sip.Authorization): // so both or neither are GIBA
		r.flag(RegisterURI, clip(string(req.URI)+", and the normal registration is with "+string(u.Normal.Registrar)))
	default:
		r.doubt(RegisterURI, clip(string(req.URI)+", and the normal registration is with "+string(u.Normal.Registrar)),
			"with GIBA the domain comes from the IMSI, and otherwise perhaps from the ISIM")
	}
}

func (r *review) registeredIdentity(reg *callflow.Registration, req *callflow.Step) {
	from, to, normal := req.From().URI, req.To().URI, reg.UE.Normal
	switch observed := fmt.Sprintf("From is %s and To is %s", clip(string(from)), clip(string(to))); {
	case !from.Same(to) || req.WithholdsIdentity() || !from.IsSIP() || !to.IsSIP():
		r.flag(RegisterID, observed)
	case reg.Refreshes != nil && !to.Same(reg.Refreshes.Identities[0]):
		r.flag(RegisterID, observed).Expected = "the identity that is being refreshed, " + clip(string(reg.Refreshes.Identities[0]))
	case normal.InForce(req.Time()) && !slices.ContainsFunc(normal.Identities, to.Same) && !isTemporary(to, req):
		r.doubt(RegisterID, observed+", which the normal registration does not have", "the ISIM may list it first")
	}
}

// isTemporary reports whether an identity can be the one that comes from the UE's own IMSI (TS 23.003 13.4B).
func isTemporary(public sip.URI, req *callflow.Step) bool {
	imsi, _, _ := strings.Cut(identity.PrivateIdentity(req.Message), "@")
	return strings.HasSuffix(public.Host(), derivedDomain) && (imsi == "" || imsi == public.User())
}

func (r *review) registerContact(reg *callflow.Registration, req *callflow.Step) {
	contact, b := req.Contact(), reg.Refreshes
	address, literal := contact.URI.AddrPort()
	via, _ := req.Via().AddrPort()
	switch observed := describe(req.Message, sip.Contact); {
	case !contact.URI.IsSIP() || literal && address.Addr().IsUnspecified():
		r.flag(RegisterContact, observed)
	case b != nil && contact.URI.User() != b.Contact.User():
		r.flag(RegisterContact, observed).Expected = "the user part of the binding that is being refreshed, " + clip(string(b.Contact))
	case literal && sentDirectly(req) && address.Addr().Is4() == via.Addr().Is4() && address.Addr() != via.Addr():
		r.flag(RegisterContact, observed).Expected = "the UE's own address, " + via.Addr().String()
	case !claims(contact.Params, "audio") && b == nil:
		r.flag(RegisterContact, "no audio tag in "+observed)
	case req.Supports("outbound") && !contact.Params.Has("reg-id"):
		r.flag(RegisterContact, "outbound is supported, and "+observed).Expected = "reg-id from a UE that supports multiple registrations"
	}
	if req == reg.Opening() && b == nil && contact.URI.IsSIP() && revealing(contact.URI.User(), req) {
		r.flag(ContactUser, describe(req.Message, sip.Contact))
	}
	if contact.Params.Has("reg-id") && !req.Supports("outbound") && req == reg.Opening() {
		r.doubt(RegisterContact, "reg-id, and "+describe(req.Message, sip.Supported), "a registrar ignores reg-id without that tag (RFC 5626 6), so the UE may not mean to use it").
			Expected = "outbound in Supported beside reg-id"
	}
	if contact.Params.Has("action") {
		r.advise("10.2", "no action parameter in Contact", describe(req.Message, sip.Contact))
	}
}

// renewedContact holds the Contact of a refresh against the one that was registered (TS 24.229 5.1.1.4.1).
func (r *review) renewedContact(reg *callflow.Registration, was sip.Address, req *callflow.Step) {
	switch now, observed := req.Contact(), describe(req.Message, sip.Contact); {
	case was.Instance() != "" && !strings.EqualFold(now.Instance(), was.Instance()):
		r.flag(RegisterIMEI, observed).Expected = "the instance that was registered, " + clip(was.Instance())
	case reg.InCall && namesService(was.Params, mmtel) && !namesService(now.Params, mmtel):
		r.flag(RegisterContact, observed).Expected = "the ICSI of the call that is up"
	case !reg.Refreshes.Reaches(now.URI):
		r.doubt(RegisterContact, observed, "the UE may bind a new contact address").Expected = "the registered " + clip(string(was.URI))
	}
}

// revealing reports whether a Contact's user part is missing, or gives the subscriber or the equipment away.
func revealing(user string, req *callflow.Step) bool {
	private, _, _ := strings.Cut(identity.PrivateIdentity(req.Message), "@")
	imei := identity.IMEI(identity.InstanceOf(req.Message))
	return user == "" || slices.Contains([]string{req.To().URI.User(), private, imei, strings.ReplaceAll(imei, "-", "")}, user)
}

// lifetime lets a UE keep to a 423 in its later registrations too.
func (r *review) lifetime(u *callflow.UE, req *callflow.Step) {
	asked, stated := req.Expiry(req.Contact())
	observed := "it asks for " + sip.FormatSeconds(asked) + " s"
	switch earlier := u.EarlierRegister; {
	case earlier != nil && earlier.Status() == 423:
		if asked < u.MinExpires {
			r.flag(MinExpires, fmt.Sprintf("%s, and Min-Expires was %s", observed, sip.FormatSeconds(u.MinExpires)))
		}
	case !stated:
		r.flag(Lifetime, "it asks for none")
	case asked == usualLifetime || u.MinExpires > 0 && asked >= u.MinExpires:
	case asked > usualLifetime:
		r.doubt(Lifetime, observed, "an earlier 423 may have asked for that")
	default:
		r.flag(Lifetime, observed)
	}
}
