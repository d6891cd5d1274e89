package check

import (
	"slices"
	"strings"

	pion "github.com/pion/sdp/v3"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/payload/sdp"
	"github.com/imssim/imssim/internal/security/esp"
	"github.com/imssim/imssim/internal/security/secagree"
	"github.com/imssim/imssim/internal/sip"
)

// What the default messages of TS 34.229-1 V14.7.0 ask beyond TS 24.229.
var (
	RegisterContents = demandedBy(config.TS34229, "register.contents", "TS 34.229-1 A.1.1", "a REGISTER as the default message has it")
	RegisterFeatures = demandedBy(config.TS34229, "register.features", "TS 34.229-1 A.1.1", "gruu in Supported, and the MMTel ICSI in Contact")
	InviteContents   = demandedBy(config.TS34229, "invite.contents", "TS 34.229-1 A.2.1, A.2.8", "an INVITE and a BYE as the default messages have them")
	InviteFeatures   = demandedBy(config.TS34229, "invite.features", "TS 34.229-1 A.2.1", "the MMTel ICSI in P-Preferred-Service, Contact and Accept-Contact")
	Speech           = demandedBy(config.TS34229, "sdp.speech", "TS 34.229-1 C.22", "an offer of AMR or AMR-WB")
)

const mmtel = "urn:urn-7:3gpp-service.ims.icsi.mmtel"

func namesMMTel(m *sip.Message, name sip.Name) bool {
	return slices.ContainsFunc(m.Addresses(name), func(a sip.Address) bool { return namesService(a.Params, mmtel) })
}

// withoutMMTel flags a missing ICSI. Only the maker's declaration says that a UE that shows none supports MTSI.
func (r *review) withoutMMTel(c *Check, shown bool, observed string) {
	if shown {
		r.flag(c, observed)
	} else {
		r.doubt(c, observed, "it is due only from a UE that supports MTSI")
	}
}

// plainIMEI reports whether an instance has none of the IMEI URN's optional parameters.
func plainIMEI(m *sip.Message) bool { return !strings.Contains(m.Contact().Instance(), ";") }

func (r *review) defaultRegister(reg *callflow.Registration) {
	req := reg.Opening().Message
	client, _ := secagree.Parse(req.Header.Values(sip.SecurityClient)...)
	contact, _ := req.Contact().URI.AddrPort()
	switch {
	case req.Header.Has(sip.Route):
		r.flag(RegisterContents, describe(req, sip.Route)).Expected = "no Route"
	case !plainIMEI(req):
		r.flag(RegisterContents, describe(req, sip.Contact)).Expected = "an IMEI URN without parameters"
	case r.seemsProtected(reg.Opening()):
	case req.Header.Has(sip.SecurityVerify):
		r.flag(RegisterContents, describe(req, sip.SecurityVerify)).Expected = "no Security-Verify in an unprotected REGISTER"
	case len(client) > 0 && (contact.Port() == client[0].PortS || contact.Port() == client[0].PortC):
		r.flag(RegisterContents, describe(req, sip.Contact)).Expected = "an unprotected port in the first REGISTER's Contact"
	case len(client.Suites()) > 0 && !r.has(WeakOffer) && !slices.ContainsFunc(client, func(m secagree.Mechanism) bool { return m.Suite.Integrity == esp.HMACSHA1 }):
		r.flag(RegisterContents, describe(req, sip.SecurityClient)).Expected = "hmac-sha-1-96 among the offers, although later releases of TS 33.203 discourage it"
	}
	switch {
	case !req.Supports("gruu") && req.Supports("path"):
		r.flag(RegisterFeatures, describe(req, sip.Supported))
	case !namesMMTel(req, sip.Contact):
		r.withoutMMTel(RegisterFeatures, reg.UE.Normal != nil && strings.Contains(reg.UE.Normal.Features, "mmtel"), describe(req, sip.Contact))
	}
}

func (r *review) defaultInvite(c *callflow.Call) {
	req := c.Request.Message
	switch {
	case !req.Supports("100rel"):
		r.flag(InviteContents, describe(req, sip.Supported)).Expected = "100rel in Supported"
	case c.Anonymous && !strings.EqualFold(req.From().Display, "anonymous"):
		r.flag(InviteContents, describe(req, sip.From)).Expected = "the display name Anonymous"
	case c.Anonymous && !plainIMEI(req):
		r.flag(InviteContents, describe(req, sip.Contact)).Expected = "an IMEI URN without parameters"
	default:
		r.securityFields(c, c.Request)
	}
	shown := []bool{namesMMTel(req, sip.Contact), namesMMTel(req, sip.AcceptContact), req.Header.Lists(sip.PreferredService, mmtel)}
	if i := slices.Index(shown, false); i >= 0 {
		r.withoutMMTel(InviteFeatures, slices.Contains(shown, true), describe(req, []sip.Name{sip.Contact, sip.AcceptContact, sip.PreferredService}[i]))
	}
}

// securityFields judges sec-agree in an INVITE or a BYE: all of it under IPsec, and none without registration.
func (r *review) securityFields(c *callflow.Call, req *callflow.Step) {
	if req != c.Request && req.Method != sip.Bye || !c.Emergency || c.Broke(InviteContents.ID) {
		return
	}
	present := []bool{req.Header.Lists(sip.Require, "sec-agree"), req.Header.Lists(sip.ProxyRequire, "sec-agree"), req.Header.Has(sip.SecurityVerify)}
	switch {
	case c.Anonymous && slices.Contains(present, true):
		r.flag(InviteContents, string(req.Method)+" with sec-agree or Security-Verify").Expected = "neither, in a call without registration"
	case req.Event.Protected && slices.Contains(present, false) && !r.has(SecurityVerify):
		r.flag(InviteContents, string(req.Method)+" without one of them").Expected = "sec-agree in Require and Proxy-Require, and Security-Verify"
	}
}

func (r *review) speech(used []*pion.MediaDescription) {
	if !slices.ContainsFunc(used, func(m *pion.MediaDescription) bool {
		return slices.ContainsFunc(sdp.Formats(m), func(f sdp.Format) bool {
			return f.Codec == "AMR" && f.ClockRate == 8000 || f.Codec == "AMR-WB" && f.ClockRate == 16000
		})
	}) {
		r.flag(Speech, "neither AMR/8000 nor AMR-WB/16000")
	}
}
