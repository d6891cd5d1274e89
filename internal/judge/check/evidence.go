package check

import (
	"github.com/imssim/imssim/internal/judge/evidence"
	"github.com/imssim/imssim/internal/verdict"
)

// needs says what each check cannot do without, besides the text of the messages that it reads.
// A check is not applied to a UE whose trace lacks any of that.
//
// A rule that only in passing compares an address, the transport or the protection is not
// listed for it. An event that lacks those has them zero, and the rule skips that comparison (see review.lacks).
// Whatever the check, a message that never came is no finding without times and both directions.
var needs = byCheck(map[evidence.Set][]verdict.CheckID{
	// The messages that the trace does hold show these.
	evidence.None: {
		"anonymous.contact", "anonymous.from", "anonymous.imei", "anonymous.via",
		"call.contact", "call.reason", "call.release-cause", "callback.response", "case.assertion",
		"ecall.control", "ecall.headers", "ecall.not-on-wlan", "ecall.test-uri", "ecall.urn",
		"invite.accept", "invite.contact", "invite.contents", "invite.extensions", "invite.features", "invite.offer",
		"invite.phone-context", "invite.request-uri", "invite.route", "invite.to",
		"location.absent", "location.access-network", "location.access-type", "location.by-value", "location.cid", "location.discovery",
		"location.disposition", "location.distance", "location.pidf", "location.pidf-form", "location.present", "location.reported", "location.routing",
		"register.contact", "register.contact-user", "register.contents", "register.features", "register.identity", "register.instance",
		"register.lifetime", "register.path", "register.request-uri", "register.sequence", "register.sos",
		"sdp.answer", "sdp.bandwidth", "sdp.dtmf", "sdp.preconditions", "sdp.security", "sdp.speech",
		"security.authorization", "security.client", "security.off", "security.weak",
		"sip.allow", "sip.dialog", "sip.mandatory", "sip.session-timer", "sip.option-tags", "sip.recommended", "sip.response", "sip.unique", "urn.country", "urn.derivation", "urn.ordinary",
		"text.audio", "text.rtcp", "text.sdp", "text.tag",
	},
	evidence.Bytes:     {"ecall.activation", "ecall.msd", "ecall.reported", "ecall.test-flag", "sdp.grammar", "sip.body", "sip.grammar", "sip.syntax"},
	evidence.Transport: {"register.via"},

	// The body of an SMS is binary.
	evidence.Bytes | evidence.Uplink: {
		"aml.destination", "aml.distance", "aml.form", "aml.imei", "aml.pidf", "aml.reported", "aml.syntax", "sms.body", "sms.content", "sms.headers", "sms.sent",
	},
	evidence.Bytes | evidence.Times: {"aml.time"},
	evidence.Bytes | timed:          {"sms.repeat", "sms.report"},

	// These hold a message against what the network said before.
	evidence.Downlink: {
		"callback.preconditions", "callback.reliable", "callback.session-timer", "callback.taken-up",
		"anonymous.credentials", "call.update", "ecall.callback", "ecall.test", "ecall.unasked",
		"invite.from", "invite.known-urn", "invite.preferred-identity", "invite.registered",
		"redirect.target", "redirect.untrusted", "register.giba", "register.min-expires", "register.no-deregistration", "register.no-subscribe",
		"retry.amended", "retry.offer", "security.aka-v2", "security.answer", "security.invalid-challenges", "security.verify",
		"sdp.modification", "sip.ack", "sip.cancel", "sip.info", "sip.prack", "sip.route",
		"text.direction", "text.format", "text.redundancy", "text.repeats", "text.utf8",
	},
	evidence.Downlink | evidence.Addresses:  {"call.address"},
	evidence.Downlink | evidence.Protection: {"security.cleartext", "security.discard", "security.ports", "security.protected"},

	// These miss a message after a time, or ask when one came.
	timed: {
		"anonymous.no-repeat", "call.audio", "call.bye-answered", "call.cancel", "call.kept", "call.release", "call.reregister",
		"callback.answered", "ecall.unsupported", "ecall.update", "location.publish", "redirect.access", "redirect.emergency",
		"register.anonymous-fallback", "register.anonymous-next", "register.independent", "register.no-refresh", "register.refresh",
		"call.media-stops", "call.second-answer", "sdp.direction", "sdp.one-codec",
		"retry.cs", "retry.reattempt", "retry.storm", "security.false-mac", "security.resync",
		"text.answer", "text.interval", "text.last-repeats", "text.marker", "text.offered", "text.timestamps", "text.typed",
		"timer.emerg-non3gpp", "timer.emerg-reg", "timer.emerg-request",
	},
	timed | evidence.Addresses: {"register.overlap", "retry.after", "retry.next-pcscf"},
	timed | evidence.Transport: {"sip.repeat", "timer.retransmission"},
})

const timed = evidence.Times | evidence.Directions

func byCheck(groups map[evidence.Set][]verdict.CheckID) map[verdict.CheckID]evidence.Set {
	sets := map[verdict.CheckID]evidence.Set{}
	for set, ids := range groups {
		for _, id := range ids {
			sets[id] |= set
		}
	}
	return sets
}

// RestsOnTime reports whether a finding is of a message that came late, early or not in time.
func RestsOnTime(f verdict.Finding) bool {
	return f.Level != verdict.Info && (needs[f.Check].HasAny(evidence.Times) || f.Check == Ack.ID)
}
