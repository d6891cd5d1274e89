package psap

import (
	"strings"
	"time"

	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// The session intervals that RFC 4028 4 allows at least, and recommends.
const (
	minSession   = 90 * time.Second
	usualSession = 1800 * time.Second
)

// checkSessionInterval returns the 422 for a request whose Session-Expires is below minSession, or
// nil (RFC 4028 9).
func checkSessionInterval(req *sip.Message) *sip.Message {
	if interval, ok := sip.Seconds(req.Header.Get(sip.SessionExpires)); ok && interval < minSession && req.Supports("timer") {
		return req.Response(422).With(sip.MinSE, sip.FormatSeconds(minSession))
	}
	return nil
}

// startSessionTimer agrees to the session timer that a request asks for (RFC 4028 9).
// The caller refreshes unless it cannot or asks us to.
func (c *call) startSessionTimer(req, res *sip.Message) {
	c.refresh.Stop()
	value, params := sip.CutParams(req.Header.Get(sip.SessionExpires))
	interval, ok := sip.Seconds(value)
	if !ok || interval < minSession {
		return
	}
	if req.Supports("timer") {
		res.Header.Add(sip.Require, "timer")
	}
	if strings.EqualFold(params.Get("refresher"), "uas") || !req.Supports("timer") {
		res.Header.Add(sip.SessionExpires, value+";refresher=uas")
		c.refreshSession(interval)
		return
	}
	res.Header.Add(sip.SessionExpires, value+";refresher=uac")
	c.awaitRefresh(interval)
}

// takeSessionTimer follows the 2xx to our own INVITE (RFC 4028 7.2).
func (c *call) takeSessionTimer(res *sip.Message) {
	value, params := sip.CutParams(res.Header.Get(sip.SessionExpires))
	switch interval, ok := sip.Seconds(value); {
	case !ok || interval < minSession:
	case strings.EqualFold(params.Get("refresher"), "uas"):
		c.awaitRefresh(interval)
	default:
		c.refreshSession(interval)
	}
}

func (c *call) awaitRefresh(interval time.Duration) {
	c.refresh = c.psap.Node.Loop.After(interval-min(32*time.Second, interval/3), func() { // RFC 4028 10
		c.note(trace.Note, "the session was not refreshed")
		c.hangUp()
	})
}

func (c *call) refreshSession(interval time.Duration) {
	c.refresh = c.psap.Node.Loop.After(interval/2, func() {
		update := c.dialog.Request(sip.Update).With(sip.Contact, c.contact()).With(sip.Supported, "timer").
			With(sip.SessionExpires, sip.FormatSeconds(interval)+";refresher=uac")
		c.psap.Node.Send(update, c.flow, c.device, func(res *sip.Message, err error) {
			if c.psap.calls[c.id] == c && (err != nil || res.Status == 408 || res.Status == 481) {
				c.hangUp()
			}
		})
		c.refreshSession(interval)
	})
}
