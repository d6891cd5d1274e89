package ue

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/imssim/imssim/internal/media"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
)

// rewrites changes messages below the transactions, which build a CANCEL, the
// ACK of a failure and the responses by themselves.
func rewrites(which func(*sip.Message) bool, change func(*sip.Message)) func(*handset) {
	return onWire(func() filter {
		return func(m *sip.Message, wire []byte) [][]byte {
			if !which(m) {
				return [][]byte{wire}
			}
			m = m.Clone()
			change(m)
			return [][]byte{m.Bytes()}
		}
	})
}

func setting(name sip.Name, value string) func(*sip.Message) {
	return func(m *sip.Message) { m.Header.Set(name, value) }
}

func answering(method sip.Method) func(*sip.Message) bool {
	return func(m *sip.Message) bool { return m.Status.Success() && m.Answers(method) }
}

// inSDP replaces text in an offer or an answer.
func inSDP(old, next string) func(*sip.Message) {
	return inPart(body.SDP, func(p *body.Part) { p.Content = bytes.ReplaceAll(p.Content, []byte(old), []byte(next)) })
}

func transactionDefects() []Trait {
	return []Trait{
		trait("one-branch", "uses one branch for its INVITE and its BYE", says(func(m *sip.Message) bool { return emergencyInvite(m) || m.Method == sip.Bye }, func(m *sip.Message) {
			via := m.Via()
			via.Params = via.Params.With("branch", sip.BranchCookie+m.CallID())
			m.Header.Set(sip.Via, via.String())
		})),
		trait("few-hops", "sends Max-Forwards: 20", says(emergencyInvite, setting(sip.MaxForwards, "20"))),
		trait("cancel-elsewhere", "sends its CANCEL to another Request-URI", rewrites(method(sip.Cancel), func(m *sip.Message) { m.URI = "tel:112" })),
		trait("ack-without-route", "leaves Route out of the ACK of a failure", rewrites(func(m *sip.Message) bool {
			return m.Method == sip.Ack && m.URI.Scheme() == "urn"
		}, without(sip.Route))),
		trait("no-prack", "does not acknowledge a reliable 183", hears(183, without(sip.Require))),
		trait("bye-to-urn", "sends its BYE to the URN", says(method(sip.Bye), func(m *sip.Message) { m.URI = sos })),
		trait("no-route-set", "sends its BYE with no Route", says(method(sip.Bye), without(sip.Route))),
		trait("bye-without-access-info", "leaves P-Access-Network-Info out of its BYE", says(method(sip.Bye), without(sip.AccessNetworkInfo))),
		trait("bye-without-cause", "gives RELEASE_CAUSE with no cause", says(method(sip.Bye), setting(sip.ReleaseReason, "RELEASE_CAUSE"))),
		trait("wandering-contact", "changes its Contact in an UPDATE", says(method(sip.Update), replacing(sip.Contact, "sip:", "sip:other-"))),
		trait("answers-without-contact", "leaves Contact out of its 200 to a callback", rewrites(answering(sip.Invite), without(sip.Contact))),
		trait("answers-without-audio-tag", "leaves the audio tag out of its 200 to a callback", rewrites(answering(sip.Invite), replacing(sip.Contact, ";audio", ""))),
		trait("answers-with-two-codecs", "keeps two codecs in its answer to a callback", rewrites(answering(sip.Invite), inSDP("RTP/AVP 98", "RTP/AVP 98 0"))),
	}
}

func contentDefects() []Trait {
	inInvite := func(change func(*sip.Message)) func(*handset) { return says(emergencyInvite, change) }
	return []Trait{
		trait("foreign-domain", "calls from its own number in another domain", inInvite(replacing(sip.From, "@ims.", "@other."))),
		trait("routes-to-a-stranger", "names another host in Route", inInvite(setting(sip.Route, "<sip:192.0.2.1;lr>"))),
		trait("unregistered-contact", "calls with a Contact that it has not registered", inInvite(onPort(9))),
		trait("no-audio-tag", "leaves the audio tag out of its INVITE", inInvite(replacing(sip.Contact, ";audio", ""))),
		trait("requires-preconditions", "puts precondition in Require", inInvite(func(m *sip.Message) { m.With(sip.Require, "precondition") })),
		trait("no-100rel", "does not support reliable provisional responses", inInvite(replacing(sip.Supported, "100rel, ", "")), withoutQoS),
		trait("no-preferred-service", "sends no P-Preferred-Service", inInvite(without(sip.PreferredService))),
		trait("no-bandwidth", "leaves b=AS out of its offer", inInvite(inSDP("b=AS:", "b=CT:"))),
		trait("narrow-dtmf", "offers telephone-event at one clock rate of two", inInvite(inSDP("telephone-event/16000", "telephone-event/8000"))),
		trait("end-to-end-keys", "offers end-to-end media security", inInvite(inSDP("a=ptime", "a=key-mgmt:mikey AAAA\r\na=ptime"))),
		trait("optional-preconditions", "does not make its own resources a precondition", inInvite(inSDP("mandatory local", "optional local"))),
		trait("only-g711", "offers neither AMR nor AMR-WB", does(dialled, func(_ *handset, i *intent) { i.codecs = []media.Codec{media.PCMU} })),
		trait("media-elsewhere", "gives another address for its media than for SIP", inInvite(func(m *sip.Message) {
			inSDP("c=IN IP4 127.", "c=IN IP4 10.")(m)
			inSDP("c=IN IP6 ::1", "c=IN IP6 2001:db8::1")(m)
		})),
	}
}

func formDefects() []Trait {
	inInvite := func(change func(*sip.Message)) func(*handset) { return says(emergencyInvite, change) }
	return []Trait{
		trait("unescaped-icsi", "does not escape the colons in a feature tag", inInvite(replacing(sip.AcceptContact, "%3A", ":"))),
		trait("private-option-tag", "lists an extension of its own in Supported", inInvite(replacing(sip.Supported, "100rel", "x-fast, 100rel"))),
		trait("allows-no-bye", "leaves BYE out of Allow", inInvite(setting(sip.Allow, "INVITE, ACK, CANCEL, INFO, UPDATE"))),
		trait("short-min-se", "gives a Min-SE below 90 s", inInvite(setting(sip.MinSE, "30"))),
		trait("info-with-recv-info", "puts Recv-Info in an INFO", says(method(sip.Info), setting(sip.RecvInfo, sip.PackageMSD))),
		trait("no-phone-context", "dials a local number with no phone-context", says(method(sip.Invite), func(m *sip.Message) {
			if digits := m.URI.Digits(); digits != "" {
				retarget(m, sip.URI("tel:"+digits))
			}
		})),
		trait("sdp-out-of-order", "puts a b= line among the attributes", inInvite(inSDP("a=ptime", "b=TIAS:1\r\na=ptime"))),
		trait("new-origin", "begins a new session in the SDP of its UPDATE", says(method(sip.Update), inSDP("\no=", "\no=other"))),
		trait("stays-inactive", "sends audio on a stream that it calls inactive", says(func(*sip.Message) bool { return true }, inSDP("a=sendrecv", "a=inactive")),
			hears(183, inSDP("a=inactive", "a=sendrecv")), hears(200, inSDP("a=inactive", "a=sendrecv"))),
	}
}

func withoutQoS(h *handset) { h.qos = media.NoQoS }

// onPort names another port in Contact.
func onPort(port int) func(*sip.Message) {
	return func(m *sip.Message) {
		contact := m.Contact()
		contact.URI = contact.URI[:strings.LastIndexByte(string(contact.URI), ':')+1] + sip.URI(strconv.Itoa(port))
		m.Header.Set(sip.Contact, contact.String())
	}
}
