package check

import (
	"fmt"
	"net/netip"
	"strings"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/identity"
	"github.com/imssim/imssim/trace"
)

// Checks on the addresses in an emergency INVITE.
var (
	Route = shall("invite.route", "TS 24.229 5.1.6.8.2, 5.1.2A.1.1", "a Route to the P-CSCF, and without registration no other")

	AnonymousContact = shall("anonymous.contact", "TS 24.229 5.1.6.8.2", "a Contact with the UE's IP address and port and +sip.instance, and no GRUU")
	AnonymousVia     = shall("anonymous.via", "TS 24.229 5.1.6.8.2", "the UE's IP address in Via, and on UDP its port and rport with no value")
)

const behindNAT = "a NAT may lie between"

// sentDirectly reports whether a request came from the address that its Via names.
func sentDirectly(s *callflow.Step) bool {
	via, _ := s.Via().AddrPort()
	return via.IsValid() && via.Addr() == s.Event.Source.Addr().WithZone("")
}

func (r *review) route(c *callflow.Call) {
	req := c.Request
	routes := req.Addresses(sip.Route)
	if len(routes) == 0 || c.Anonymous && len(routes) > 1 || !routes[0].URI.IsSIP() {
		r.flag(Route, describe(req.Message, sip.Route))
		return
	}
	named, literal := routes[0].URI.AddrPort()
	switch reached := req.Event.Destination; {
	case !routes[0].URI.Params().Has("lr"): // or else that URI would have to be the Request-URI (RFC 3261 12.2.1.1)
		r.flag(Route, describe(req.Message, sip.Route)).Expected = "lr in the P-CSCF's URI"
	case !literal: // a name from discovery is resolved then (TS 24.229 5.1.6.8.2 note 5)
		r.flag(Route, "Route names "+clip(routes[0].URI.Host())).Expected = "the P-CSCF's IP address"
	case reached.IsValid() && sip.HostPort(named) != sip.HostPort(reached):
		r.misrouted(req, fmt.Sprintf("Route names %s, and the INVITE went to %s", named, reached))
	case c.Strayed() && !r.has(NextPCSCF):
		r.misrouted(req, fmt.Sprintf("the UE registered at %s, and called through %s", c.Binding.PCSCF, c.PCSCF))
	case r.has(Registered) || r.has(Anonymity): // it is not clear which registration the UE means
	case c.Binding != nil && !sameRoute(routes[1:], c.Binding.ServiceRoute) && (len(c.Binding.ServiceRoute) > 0 || r.served):
		r.flag(Route, describe(req.Message, sip.Route)).Expected = clip(fmt.Sprint("the P-CSCF, then the Service-Route ", c.Binding.ServiceRoute))
	case c.Binding != nil && !sameRoute(routes[1:], c.Binding.ServiceRoute):
		r.doubt(Route, describe(req.Message, sip.Route)+", and no Service-Route was given", "an earlier registration may have given one")
	}
}

func (r *review) misrouted(req *callflow.Step, observed string) {
	switch {
	case !r.served:
		r.doubt(Route, observed, "one P-CSCF may have several addresses")
	case !sentDirectly(req):
		r.doubt(Route, observed, behindNAT)
	default:
		r.flag(Route, observed)
	}
}

// anonymousAddresses wants one address and port for sending, Via and Contact (TS 24.229 5.1.6.8.2).
func (r *review) anonymousAddresses(req *callflow.Step) {
	via, viaLiteral := req.Via().AddrPort()
	contact, literal := req.Contact().URI.AddrPort()
	udp := req.Event.Transport == trace.UDP
	rport, hasRport := req.Via().Params.Lookup("rport")
	switch {
	case !viaLiteral || via.Addr().IsUnspecified() || udp && (!hasRport || rport != "") || req.Via().Params.Get("keep") != "":
		r.flag(AnonymousVia, describe(req.Message, sip.Via))
	case !req.Event.Source.IsValid():
	case !sentDirectly(req):
		r.doubt(AnonymousVia, fmt.Sprintf("Via names %s, and the INVITE came from %s", via, req.Event.Source), behindNAT)
	case udp && via.Port() != req.Event.Source.Port():
		r.flag(AnonymousVia, fmt.Sprintf("Via names %s, and the INVITE came from %s", via, req.Event.Source))
	}
	switch instance := req.Contact().Instance(); {
	case !literal || instance == "" || req.Contact().URI.Params().Has("gr"):
		r.flag(AnonymousContact, describe(req.Message, sip.Contact))
	case viaLiteral && (contact.Addr() != via.Addr() || udp && contact.Port() != via.Port()) && (!r.has(AnonymousVia) || contact != unzoned(req.Event.Source)):
		r.flag(AnonymousContact, fmt.Sprintf("Contact names %s, and Via %s", contact, via))
	default:
		r.equipment(AnonymousContact, req.Message)
	}
}

// samePort wants all of an emergency call from one socket. TS 24.229 5.1.6.8.2 says so of a call without registration.
func (r *review) samePort(c *callflow.Call, m *callflow.Step) {
	const expected = "one address and port for the whole call"
	first, now := c.Request.Event, m.Event
	if now.Source == first.Source || first.Transport != trace.UDP || now.Transport != trace.UDP || now.Protected || !sentDirectly(c.Request) {
		return
	}
	switch observed := fmt.Sprintf("%s from %s, and the INVITE from %s", clip(m.Summary()), now.Source, first.Source); {
	case c.Anonymous && !c.Broke(AnonymousVia.ID):
		r.flag(AnonymousVia, observed).Expected = expected
	case c.OnEmergencyBinding() && onNormalFlow(c, m):
		r.doubt(Independent, observed, sharedPort).Expected = expected
	}
}

const sharedPort = "one port may serve both registrations"

// onNormalFlow reports whether a request came from the socket of the normal registration, where the emergency one has its own.
func onNormalFlow(c *callflow.Call, req *callflow.Step) bool {
	from := req.Event.Source
	return from.IsValid() && c.UE.Normal != nil && from == c.UE.Normal.Source && from != c.Binding.Source
}

// sentBy judges the Via of a UE that registers, or has. Ports under IPsec are for ProtectedPort.
func (r *review) sentBy(check *Check, req *callflow.Step) {
	switch via, literal := req.Via().AddrPort(); {
	case literal && (via.Addr().IsUnspecified() || via.Addr().IsMulticast()):
		r.flag(check, describe(req.Message, sip.Via)).Expected = "the UE's own address in Via"
	case req.Event.Transport == trace.UDP && !r.seemsProtected(req) && r.served && sentDirectly(req) && via.Port() != req.Event.Source.Port():
		r.doubt(check, fmt.Sprintf("Via names %s, and the %s came from %s", via, req.Method, req.Event.Source), "the UE may listen on both").
			Expected = "the port on which the UE awaits the response"
	}
}

func unzoned(a netip.AddrPort) netip.AddrPort {
	return netip.AddrPortFrom(a.Addr().WithZone(""), a.Port())
}

// equipment wants the IMEI as +sip.instance. Only a device with a cellular radio has one (TS 23.003 13.8).
func (r *review) equipment(check *Check, m *sip.Message) {
	info, named := sip.AccessOf(m)
	cellular := named && strings.HasPrefix(strings.ToUpper(info.Type), "3GPP-") || !named && !r.settings.UE.Access.WLAN()
	observed := "no IMEI URN as +sip.instance in " + describe(m, sip.Contact)
	switch imei := identity.IMEI(identity.InstanceOf(m)); {
	case imei != "" && !strings.HasPrefix(m.Contact().Params.Get("+sip.instance"), "<"): // RFC 5626 10
		r.flag(check, describe(m, sip.Contact)).Expected = "the instance in angle brackets"
	case imei != "" && !strings.HasSuffix(imei, "-0"):
		r.doubt(check, describe(m, sip.Contact), "RFC 7254 4.2 says so without a MUST").Expected = "0 in place of the IMEI's check digit"
		fallthrough
	case imei != "":
		if check == AnonymousContact {
			r.flag(Caller, "IMEI "+imei)
		}
	case cellular:
		r.flag(check, observed)
	default:
		r.doubt(check, observed, "a device with no cellular radio has no IMEI")
	}
}
