package check

import (
	"net/url"
	"slices"
	"strings"

	pion "github.com/pion/sdp/v3"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
)

// Checks on the Contact of a registered UE's call.
var (
	Contact      = shall("invite.contact", "TS 24.229 5.1.2A.1.1, 5.1.3.1", "the registered contact address, with a feature tag for each medium")
	UsualContact = should("call.contact", "TS 24.229 5.1.2A.1.1", "the public GRUU as Contact if the UE has one, and the same Contact throughout a dialog")
)

const noRegistrationParams = "no parameter that is meant for registration"

// forRegistration is TS 24.229 5.1.2A.1.1, with the parameters of RFC 5626 4.2 and RFC 5627 5.2.
func forRegistration(contact sip.Address) bool {
	return slices.ContainsFunc([]string{"expires", "reg-id", "pub-gruu", "temp-gruu"}, contact.Params.Has)
}

// claims reads a boolean feature tag (RFC 3840 9).
func claims(features sip.Params, tag string) bool {
	value, has := features.Lookup(tag)
	return has && !strings.EqualFold(value, "FALSE") && !strings.EqualFold(value, "!TRUE")
}

// featureTags wants the media that an INVITE offers in its Contact (TS 24.229 5.1.3.1). Text is for TextTag.
func (r *review) featureTags(c *callflow.Call, used []*pion.MediaDescription) {
	req, contact := c.Request.Message, c.Request.Contact()
	for _, m := range used {
		switch medium := m.MediaName.Media; {
		case contact.URI == "" || medium != "audio" && medium != "video":
		case !claims(contact.Params, medium):
			r.flag(Contact, "no "+medium+" tag in "+describe(req, sip.Contact))
			return
		case medium == "video" && c.Binding != nil && !claims(sip.Params(c.Binding.Features), medium):
			r.flag(RegisterContact, "video is offered, and was not registered").Expected = "a feature tag for each medium in the registered Contact"
		}
	}
}

// services wants the service that a request prefers in its Contact (TS 24.229 5.1.2A.1.1),
// and in that of its registration, since the UE plainly means to use it (5.1.1.2.1).
func (r *review) services(req *sip.Message, b *callflow.Binding) {
	for _, service := range req.Header.List(sip.PreferredService) {
		switch {
		case !namesService(req.Contact().Params, service):
			r.flag(Contact, clip(service)+" is preferred, and is not in "+describe(req, sip.Contact)).Expected = "that ICSI in g.3gpp.icsi-ref"
		case !namesService(sip.Params(b.Features), service):
			r.flag(RegisterContact, clip(service)+" is preferred, and was not registered").Expected = "each ICSI that the UE means to use in the registered Contact"
		}
	}
}

// namesService reads the percent-encoded ICSIs in a feature tag.
func namesService(features sip.Params, icsi string) bool {
	listed, _ := url.PathUnescape(features.Get("+g.3gpp.icsi-ref"))
	return slices.ContainsFunc(strings.Split(listed, ","), func(s string) bool { return strings.EqualFold(strings.TrimSpace(s), icsi) })
}

func (r *review) registeredContact(req *callflow.Step, b *callflow.Binding) {
	contact := req.Contact()
	switch observed := describe(req.Message, sip.Contact); {
	case !contact.URI.IsSIP() || r.has(ProtectedPort) || r.has(Protected): // those say it better
	case !b.Reaches(contact.URI):
		r.flag(Contact, observed).Expected = "the registered " + clip(string(b.Contact))
	case forRegistration(contact):
		r.flag(Contact, observed).Expected = noRegistrationParams
	case b.GRUU == "" && contact.URI.User() != b.Contact.User():
		r.doubt(Contact, observed, "a contact address may be only the IP address and port").Expected = "the registered " + clip(string(b.Contact))
	case b.GRUU == "" || contact.URI.Params().Has("gr"):
	case b.Emergency:
		r.flag(UsualContact, observed)
	default: // TS 24.229 5.1.6.8.4
		r.flag(Contact, observed).Expected = "the public GRUU " + clip(string(b.GRUU))
	}
}

// laterContact lets the UPDATE of a marked call change it (TS 24.229 5.1.6.10), and so a UE that has moved.
func (r *review) laterContact(c *callflow.Call, req *callflow.Step) {
	first, now := c.Request.Contact().URI, req.Contact()
	reaches := func(b *callflow.Binding) bool { return b != nil && b.Reaches(now.URI) }
	switch observed := string(req.Method) + " with " + describe(req.Message, sip.Contact); {
	case !c.FromUE() || !first.IsSIP() || now.URI == "" || req.Event.Source.Addr() != c.Request.Event.Source.Addr():
	case slices.ContainsFunc([]*Check{Contact, Registered, Anonymity, NextPCSCF, Protected, ProtectedPort}, func(k *Check) bool { return c.Broke(k.ID) }):
	case forRegistration(now):
		r.flag(Contact, observed).Expected = noRegistrationParams
	case c.Binding != nil && !reaches(c.Binding) && !reaches(c.UE.Emergency) && !reaches(c.UE.Normal):
		r.flag(Contact, observed).Expected = "the registered " + clip(string(c.Binding.Contact))
	case !c.Marked && !now.URI.Same(first) && !c.Faulty():
		r.flag(UsualContact, observed).Expected = "the INVITE's " + clip(string(first))
	}
}
