package ue

import (
	"github.com/imssim/imssim/internal/media"
	"github.com/imssim/imssim/internal/sip"
)

func callbackDefects() []Trait {
	return []Trait{
		trait("unrequired-preconditions", "uses preconditions in a 183 that does not require them", rewrites(withStatus(183), func(m *sip.Message) {
			m.Header.Remove(sip.Require)
			m.Header.Add(sip.Require, "100rel")
		})),
		trait("asks-no-confirmation", "leaves a=conf out of its answer to preconditions", rewrites(withStatus(183), inSDPLike(`a=conf:.*\n`, ""))),
		trait("skips-an-rseq", "raises RSeq by two", rewrites(withStatus(180), replacing(sip.RSeq, "2", "3"))),
		trait("ignores-prack", "does not answer a PRACK", ignoring(sip.Prack)),
		trait("ignores-update", "does not answer an UPDATE", ignoring(sip.Update)),
		trait("answers-without-timer", "supports session timers, and leaves Session-Expires out of its 200", rewrites(answering(sip.Invite), without(sip.SessionExpires))),
		trait("takes-any-codec", "answers a callback in a codec that it lacks", func(h *handset) { h.decodes = func(media.Codec) bool { return true } }),
		trait("bare-488", "refuses a codec without saying which it has", rewrites(withStatus(488), func(m *sip.Message) {
			m.Header.Remove(sip.ContentType)
			m.Body = nil
		})),
	}
}
