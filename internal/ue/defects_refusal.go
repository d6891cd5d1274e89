package ue

import (
	"slices"
	"strconv"
	"strings"

	"github.com/imssim/imssim/internal/sip"
)

func answersChallenge(m *sip.Message) bool {
	return emergencyRegister(m) && sip.AuthParams(m.Header.Get(sip.Authorization)).Get("nonce") != ""
}

func registerContentDefects() []Trait {
	inRegister := func(change func(*sip.Message)) func(*handset) { return says(emergencyRegister, change) }
	return []Trait{
		trait("registers-at-an-address", "puts an IP address in the REGISTER's Request-URI", inRegister(func(m *sip.Message) { m.URI = "sip:127.0.0.1" })),
		trait("registers-without-rport", "leaves rport out of its REGISTER", inRegister(replacing(sip.Via, ";rport", ""))),
		trait("registers-without-audio-tag", "leaves the audio tag out of its REGISTER", inRegister(replacing(sip.Contact, ";audio", ""))),
		trait("revealing-contact", "puts its IMEI in the user part of its Contact", says(func(m *sip.Message) bool { return m.Header.Has(sip.Contact) }, func(m *sip.Message) {
			replacing(sip.Contact, m.Contact().URI.User(), strings.TrimPrefix(m.Contact().Instance(), "urn:gsma:imei:"))(m)
		})),
		trait("registers-with-route", "puts a Route in its REGISTER", inRegister(setting(sip.Route, "<sip:pcscf.invalid;lr>"))),
		trait("no-gruu", "does not support GRUU", inRegister(setting(sip.Supported, "path"))),
		trait("repeats-cseq", "gives each REGISTER the same CSeq", inRegister(setting(sip.CSeq, "1 REGISTER"))),
		trait("registers-twice", "sends a second REGISTER before the first is answered", onWire(func() filter {
			sent := false
			return func(m *sip.Message, wire []byte) [][]byte {
				if !emergencyRegister(m) || sent {
					return [][]byte{wire}
				}
				sent, m = true, m.Clone()
				replacing(sip.Via, sip.BranchCookie, sip.BranchCookie+"first")(m)
				m.Header.Set(sip.CallID, sip.NewToken())
				return [][]byte{m.Bytes(), wire}
			}
		})),
		trait("answers-under-new-call-id", "answers a challenge under another Call-ID", says(answersChallenge, replacing(sip.CallID, "", "new-"))),
		trait("answers-without-algorithm", "leaves algorithm out of its answer", says(answersChallenge, replacing(sip.Authorization, "algorithm=", "was="))),
		trait("giba-with-security-client", "keeps Security-Client in a REGISTER for GIBA", inRegister(func(m *sip.Message) {
			if !m.Header.Has(sip.Authorization) {
				m.With(sip.SecurityClient, "ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1001;spi-s=1002;port-c=7001;port-s=7002")
			}
		})),
	}
}

func refusalDefects() []Trait {
	return []Trait{
		trait("no-fallback", "gives up when its emergency REGISTER is refused", does(unregistered, func(_ *handset, i *intent) { i.anonymous = false })),
		trait("registers-at-once", "registers again despite a Retry-After", does(unregistered, func(h *handset, i *intent) {
			if i.attempts++; i.attempts == 2 {
				h.registerForEmergency(i)
			}
		})),
		trait("ignores-305", "registers at the same P-CSCF after a 305", func(h *handset) { h.pcscfs = h.pcscfs[:1] }),
		trait("keeps-old-address", "keeps its emergency registration when its IP address changes", does(reconnected, func(h *handset, _ *intent) {
			if r := h.stale; r != nil {
				r.bearer, _ = h.openBearer(r.pcscf, r.wlan)
				h.emergency = r
			}
		})),
		trait("refreshes-late", "refreshes at four fifths of the lifetime", hears(200, func(m *sip.Message) {
			if lifetime, _ := m.Expiry(m.Contact()); m.Answers(sip.Register) {
				contact := m.Contact()
				contact.Params = contact.Params.With("expires", strconv.Itoa(int(lifetime.Seconds()*1.6)))
				m.Header.Set(sip.Contact, contact.String())
			}
		})),
		trait("ignores-refused-refresh", "does not register anew when its refresh is refused", hears(500, func(m *sip.Message) { m.Status = 400 })),
		trait("ignores-new-challenge", "does not answer the challenge to a refresh", func(h *handset) {
			hears(401, func(m *sip.Message) {
				if h.emergency != nil {
					m.Status = 400
				}
			})(h)
		}),
		trait("answers-every-challenge", "goes on answering false challenges", func(h *handset) { h.falseChallenges = 4 }),
		trait("ignores-gruu", "does not use the GRUU that it was given", hears(200, func(m *sip.Message) {
			m.Header.Set(sip.Contact, strings.ReplaceAll(m.Header.Get(sip.Contact), "pub-gruu", "ignored"))
		})),
		trait("locates-when-marked", "makes up a location for the UPDATE of a marked call", does(inviting, func(_ *handset, i *intent) { i.located = i.urn == "" })),
		trait("falls-silent", "stops its audio when its normal registration ends", does(lostRegistration, func(h *handset, _ *intent) {
			for _, c := range h.calls {
				c.session.Close()
			}
		})),
		trait("stays-on-3gpp", "does not come back to WLAN", does(refused, func(_ *handset, i *intent) { i.onWLAN = false })),
		trait("anonymous-after-380", "follows a 380 anonymously", does(refused, func(_ *handset, i *intent) { i.anonymous = true })),
		trait("stays-at-failed-pcscf", "registers again at a P-CSCF that has failed", does(refused, func(_ *handset, i *intent) { i.pcscf = 0 })),
		trait("keeps-codec-order", "keeps its own order of codecs after a 488", does(refused, func(_ *handset, i *intent) { slices.Reverse(i.codecs) })),
		trait("ignores-amendments", "repeats its INVITE unchanged after a 421 or a 422", withoutQoS, does(refused, func(_ *handset, i *intent) {
			i.minSE, i.preconditions = 0, false
		})),
	}
}
