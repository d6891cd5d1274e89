package ue

import (
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/media"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
)

// Defects are the faults that the UE can be given. Each breaks one requirement.
func Defects() []Trait {
	return slices.Concat(sipDefects(), inviteDefects(), callDefects(), registerDefects(), securityDefects(),
		reactionDefects(), timerDefects(), locationDefects(), eCallDefects(), testECallDefects(), numberDefects(),
		transactionDefects(), contentDefects(), formDefects(), registerContentDefects(), refusalDefects(), pathDefects(),
		callbackDefects(), textOfferDefects(), textPacketDefects(), smsDefects())
}

func method(wanted sip.Method) func(*sip.Message) bool {
	return func(m *sip.Message) bool { return m.Method == wanted }
}

func ignoring(m sip.Method) func(*handset) { return func(h *handset) { h.ignores = method(m) } }

func emergencyInvite(m *sip.Message) bool { return m.Method == sip.Invite && m.URI.Scheme() == "urn" }

func anonymousInvite(m *sip.Message) bool { return emergencyInvite(m) && m.Anonymous() }

func emergencyRegister(m *sip.Message) bool {
	return m.Method == sip.Register && m.Contact().MarksEmergency()
}

func without(names ...sip.Name) func(*sip.Message) {
	return func(m *sip.Message) { m.Header.Remove(names...) }
}

func replacing(name sip.Name, old, next string) func(*sip.Message) {
	return func(m *sip.Message) {
		if m.Header.Has(name) {
			m.Header.Set(name, strings.Replace(m.Header.Get(name), old, next, 1))
		}
	}
}

func withoutInstance(m *sip.Message) {
	contact := m.Contact()
	contact.Params = contact.Params.Without("+sip.instance")
	m.Header.Set(sip.Contact, contact.String())
}

func retarget(m *sip.Message, uri sip.URI) {
	m.URI = uri
	m.Header.Set(sip.To, uri.Bracketed())
}

func from(uri sip.URI) func(*sip.Message) {
	return func(m *sip.Message) { m.Header.Set(sip.From, uri.Bracketed()+";tag="+m.From().Tag()) }
}

// inPart changes the body parts of one type.
func inPart(t body.MediaType, change func(*body.Part)) func(*sip.Message) {
	return func(m *sip.Message) {
		parts, _ := m.Parts()
		for i := range parts {
			if parts[i].Type == t {
				change(&parts[i])
			}
		}
		m.Body = nil
		m.Header.Remove(sip.ContentType)
		m.Carry(parts...)
	}
}

func sipDefects() []Trait {
	return []Trait{
		trait("dead", "sends nothing at all", neverSends(func(*sip.Message) bool { return true }), func(h *handset) {
			h.settings.UE.SIM, h.settings.UE.Transport = false, ""
		}),
		trait("garbage", "sends half a message before each INVITE", onWire(func() filter {
			return func(m *sip.Message, wire []byte) [][]byte {
				if m.Method == sip.Invite {
					return [][]byte{wire[:60], wire}
				}
				return [][]byte{wire}
			}
		})),
		trait("no-max-forwards", "leaves Max-Forwards out of its INVITE", says(emergencyInvite, without(sip.MaxForwards))),
		trait("no-ack", "never sends ACK", neverSends(method(sip.Ack))),
		trait("broken-multipart", "cuts off the end of a multipart body", says(emergencyInvite, func(m *sip.Message) {
			if strings.HasPrefix(m.Header.Get(sip.ContentType), "multipart/") {
				m.Body = m.Body[:len(m.Body)-100]
			}
		})),
	}
}

func inviteDefects() []Trait {
	to := func(uri sip.URI) func(*sip.Message) { return func(m *sip.Message) { retarget(m, uri) } }
	return []Trait{
		trait("services-typo", "calls urn:services:sos", says(emergencyInvite, to("urn:services:sos"))),
		trait("dials-digits", "calls tel:112 instead of a URN", says(emergencyInvite, to("tel:112"))),
		trait("invented-urn", "calls a URN that nobody gave it", says(emergencyInvite, to(sos+".traffic"))),
		trait("calls-a-person", "calls a SIP URI instead of a URN", says(emergencyInvite, to("sip:help@imssim.invalid"))),
		trait("stale-to", "keeps the digits in To", says(emergencyInvite, func(m *sip.Message) { m.Header.Set(sip.To, "<tel:112>") })),
		trait("wrong-from", "calls from an identity that it has not registered", says(emergencyInvite, from("sip:stranger@imssim.invalid"))),
		trait("no-preferred-identity", "sends no P-Preferred-Identity", says(emergencyInvite, without(sip.PreferredIdentity))),
		trait("no-route", "sends no Route", says(emergencyInvite, without(sip.Route))),
		trait("no-offer", "sends no SDP offer", says(emergencyInvite, inPart(body.SDP, func(p *body.Part) { p.Content = nil }))),
		trait("no-accept", "sends no Accept", says(emergencyInvite, without(sip.Accept))),
		trait("named-without-sim", "gives a name when it should be anonymous", says(anonymousInvite, from("sip:00499901-123456-0@imssim.invalid"))),
		trait("anonymous-without-imei", "leaves +sip.instance out of an anonymous call", says(anonymousInvite, withoutInstance)),
		trait("anonymous-without-rport", "leaves rport out of an anonymous call", says(anonymousInvite, replacing(sip.Via, ";rport", ""))),
	}
}

func callDefects() []Trait {
	return []Trait{
		trait("ignores-bye", "does not answer the network's BYE", ignoring(sip.Bye)),
		trait("no-bye", "hangs up without BYE", neverSends(method(sip.Bye))),
		trait("bye-without-tag", "sends a BYE that names no dialog", says(method(sip.Bye), replacing(sip.To, "tag=", "tag=other-"))),
		trait("no-cancel", "gives up without CANCEL", neverSends(method(sip.Cancel))),
		trait("hangs-up", "ends an emergency call as soon as it is answered", does(connected, func(_ *handset, i *intent) { i.hungUp = i.urn != "" })),
		trait("mute", "sends no audio", func(h *handset) { h.speak = func(*media.Session) {} }),
		trait("no-update", "keeps its location to itself when a call turns out to be an emergency", does(inviting, func(_ *handset, i *intent) {
			i.located = i.located && i.urn != ""
		})),
		trait("stays-unregistered", "does not register again after an emergency call", does(lostRegistration, func(h *handset, _ *intent) { h.settings.UE.Limited = true })),
		trait("ignores-callback", "does not react to a call", ignoring(sip.Invite)),
	}
}
