package ue

import (
	"time"

	"github.com/imssim/imssim/internal/sip"
)

// sendsOnce drops every repeat of some messages.
func sendsOnce(which func(*sip.Message) bool) func(*handset) {
	return onWire(func() filter {
		sent := map[string]bool{}
		return func(m *sip.Message, wire []byte) [][]byte {
			key := m.Summary() + m.CallID() + m.Header.Get(sip.CSeq)
			if which(m) && sent[key] {
				return nil
			}
			sent[key] = true
			return [][]byte{wire}
		}
	})
}

func withStatus(wanted sip.Status) func(*sip.Message) bool {
	return func(m *sip.Message) bool { return m.Status == wanted }
}

func pathDefects() []Trait {
	return []Trait{
		trait("acks-once", "does not repeat an ACK", sendsOnce(method(sip.Ack))),
		trait("rings-once", "does not repeat a 180", sendsOnce(withStatus(180))),
		trait("answers-once", "does not repeat its 200 to a callback", sendsOnce(answering(sip.Invite))),
		trait("terminates-once", "does not repeat a 487", sendsOnce(withStatus(487))),
		trait("registers-once", "does not repeat a REGISTER", sendsOnce(method(sip.Register))),
		trait("says-bye-once", "does not repeat a BYE", sendsOnce(method(sip.Bye))),
		trait("no-prack-for-180", "offers 100rel without preconditions, and does not acknowledge a reliable 180", withoutQoS, hears(180, without(sip.Require))),
		trait("ignores-cancel", "does not answer a CANCEL", neverSends(answering(sip.Cancel))),
		trait("restless-repeats", "changes its INVITE each time that it repeats it", rewrites(emergencyInvite, func(m *sip.Message) {
			m.Header.Set("Timestamp", time.Now().Format("05.000"))
		})),
		trait("keeps-second-dialog", "does not end a second answer", func(h *handset) { h.endsFork = func(*call, *sip.Dialog) {} }),
		trait("keeps-several-codecs", "makes no new offer after an answer with several codecs", withoutQoS, neverSends(method(sip.Update))),
		trait("rings-for-strangers", "rings for an INVITE during an anonymous call", rewrites(func(m *sip.Message) bool {
			return m.Status == 481 && m.Answers(sip.Invite)
		}, func(m *sip.Message) {
			m.Status, m.Reason = 180, "Ringing"
			m.Header.Set(sip.Contact, m.To().URI.Bracketed())
		})),
		trait("talks-on", "sends audio after the call has ended", func(h *handset) {
			h.hush = func(c *call) { h.loop.After(3*h.settings.Patience.Quiet, func() { c.session.Close() }) }
		}),
		trait("heeds-cleartext", "gives up its call on a refusal that came in the clear", func(h *handset) {
			h.overhears = func(m *sip.Message) {
				if m.Status == 486 {
					h.loop.Run(func() { h.hangUp(); h.wake() })
				}
			}
		}),
	}
}
