package check

import (
	"strings"
	"time"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
)

// SessionTimer is about the header fields of RFC 4028, which TS 24.229 5.1.3.1 and 5.1.4.1 call on.
var SessionTimer = shall("sip.session-timer", "RFC 4028 4, 5, 7.1, 9", "a session interval of at least 90 s and Min-SE, and in a 2xx a refresher that can refresh")

// sessionTimer judges a message, and is given the request too if that is a response.
func (r *review) sessionTimer(m *sip.Message, answered *callflow.Transaction) {
	const shortest = 90 * time.Second
	if !m.Header.Has(sip.SessionExpires) && !m.Header.Has(sip.MinSE) {
		return
	}
	interval, timed := sip.Seconds(m.Header.Get(sip.SessionExpires))
	least, bounded := sip.Seconds(m.Header.Get(sip.MinSE))
	switch refresher, observed := refresherOf(m), describe(m, sip.SessionExpires)+"; "+describe(m, sip.MinSE); {
	case timed && interval < max(least, shortest), bounded && least < shortest, refresher != "" && refresher != "uac" && refresher != "uas":
		r.flag(SessionTimer, observed)
	case m.IsRequest() && timed && !m.Supports("timer"):
		r.flag(SessionTimer, "Session-Expires, and "+describe(m, sip.Supported)).Expected = "timer in Supported"
	case answered == nil || !m.Status.Success() || !timed:
	case refresher == "" || refresher == "uac" && !answered.Request.Supports("timer"):
		r.flag(SessionTimer, observed+", in answer to "+describe(answered.Request.Message, sip.Supported))
	}
}

func refresherOf(m *sip.Message) string {
	_, params := sip.CutParams(strings.ToLower(m.Header.Get(sip.SessionExpires)))
	return params.Get("refresher")
}
