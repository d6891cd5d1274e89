package check

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	pion "github.com/pion/sdp/v3"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/payload/sdp"
	"github.com/imssim/imssim/internal/sip/body"
)

// Modification is about SDP that follows the UE's own in a call.
var Modification = shall("sdp.modification", "RFC 3264 8, 8.3.2", "the same o= line with its version raised by one, every m= line, and payload types that keep their codecs")

func (r *review) modification(c *callflow.Call, m *callflow.Step) {
	previous, unbroken := previousSDP(c, m)
	if previous == nil || repeatsAnswer(c, m) || c.Broke(Offer.ID) || c.Broke(Modification.ID) || r.failed() {
		return
	}
	was, now := sdpOf(previous), sdpOf(m)
	if sameSDP(was, now) {
		return
	}
	session, version := origin(was)
	nextSession, next := origin(now)
	switch observed := fmt.Sprintf("%s with other SDP than before, and the version %d after %d", clip(m.Summary()), next, version); {
	case !m.IsRequest() && previous.TransactionID() == m.TransactionID():
		f := r.flag(Answer, clip(m.Summary())+" has another answer than "+clip(previous.Summary()))
		f.Clause, f.Expected = "RFC 3261 13.2.1", "one answer to one offer"
	case !slices.Equal(session, nextSession):
		r.flag(Modification, clip(fmt.Sprintf("the origin is %v, after %v", nextSession, session)))
	case next <= version && unbroken || next > version+1 && unbroken && r.served:
		r.flag(Modification, observed)
	case next != version+1 && (unbroken || next <= version):
		r.doubt(Modification, observed, "the trace may lack the SDP that it follows")
	default:
		if fault := unlikePrevious(was, now); fault != "" {
			r.flag(Modification, clip(fault))
		}
	}
}

func sameSDP(a, b []byte) bool {
	return slices.EqualFunc(bytes.Fields(a), bytes.Fields(b), bytes.Equal)
}

// repeatsAnswer reports whether a response to the INVITE has the SDP of an earlier one. It may,
// even if an UPDATE has come between them (RFC 3261 13.2.1).
func repeatsAnswer(c *callflow.Call, m *callflow.Step) bool {
	first := firstAnswer(c.Transaction)
	return first != nil && first != m && slices.Contains(c.Responses, m) && sameSDP(sdpOf(first), sdpOf(m))
}

func sdpOf(m *callflow.Step) []byte {
	part, _ := m.Part(body.SDP)
	return part.Content
}

// previousSDP returns the UE's latest earlier message with SDP that was not refused, or nil. The
// versions run unbroken from there, unless an offer was refused or lost, or the call has forked.
func previousSDP(c *callflow.Call, m *callflow.Step) (previous *callflow.Step, unbroken bool) {
	unbroken = c.SecondAnswer() == nil && !c.Broke(Dialog.ID) && !slices.ContainsFunc(c.Dialog, func(x *callflow.Transaction) bool { return x.Status().Failure() })
	for _, s := range c.Descriptions() {
		switch {
		case s == m || s.Event.From != m.Event.From || repeatsAnswer(c, s):
		case s.IsRequest() && m.IsRequest() && !s.Initial() && s.To().Tag() != m.To().Tag():
			unbroken = false
		case previous == nil || s.Event.Seq > previous.Event.Seq:
			previous = s
		}
	}
	return previous, unbroken
}

// firstVersion leaves a number that does not fit 63 bits to the grammar.
func (r *review) firstVersion(offer []byte) {
	if _, version := origin(offer); version >= 1<<62-1 && version < 1<<63 {
		f := r.flag(Offer, fmt.Sprintf("o= with the version %d", version))
		f.Clause, f.Expected = "RFC 3264 5", "a first version below 2^62-1, so that it cannot roll over"
	}
}

// origin returns the fields of o= that name the session, and its version.
func origin(description []byte) (session []string, version uint64) {
	const versionAt = 2
	fields := strings.Fields(lineOf(description, "o="))
	if len(fields) <= versionAt {
		return nil, 0
	}
	version, _ = strconv.ParseUint(fields[versionAt], 10, 64)
	return slices.Delete(fields, versionAt, versionAt+1), version
}

func unlikePrevious(was, now []byte) string {
	before, _ := streams(was)
	after, _ := streams(now)
	if len(after.MediaDescriptions) < len(before.MediaDescriptions) {
		return fmt.Sprintf("%d m= lines, after %d", len(after.MediaDescriptions), len(before.MediaDescriptions))
	}
	for i, m := range before.MediaDescriptions {
		if fault := remapped(m, after.MediaDescriptions[i]); fault != "" && m.MediaName.Port.Value != 0 {
			return fault
		}
	}
	return ""
}

func remapped(before, after *pion.MediaDescription) string {
	for _, was := range sdp.Formats(before) {
		for _, now := range sdp.Formats(after) {
			if was.PayloadType == now.PayloadType && (was.Codec != now.Codec || was.ClockRate != now.ClockRate) {
				return fmt.Sprintf("payload type %d is %s/%d, and was %s/%d", now.PayloadType, now.Codec, now.ClockRate, was.Codec, was.ClockRate)
			}
		}
	}
	return ""
}
