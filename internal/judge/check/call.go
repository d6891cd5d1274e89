package check

import (
	"fmt"
	"strings"
	"time"

	"github.com/imssim/imssim/internal/sip"
)

// Checks on the course of a call.
var (
	ByeAnswered = shall("call.bye-answered", "RFC 3261 15.1.2", "a 200 to the network's BYE")
	Release     = shall("call.release", "TS 24.229 5.1.6.9, RFC 3261 15", "a BYE when the user hangs up")
	Cancel      = shall("call.cancel", "RFC 3261 15, 9.1", "a CANCEL, or a BYE in the early dialog, when the user hangs up before the answer")
	Kept        = shall("call.kept", "TS 24.229 5.1.6.9", "a call that stays up until someone ends it")
	Audio       = shall("call.audio", "RFC 3264 7", "audio from the UE once the call is answered")
)

// Expectations of the course of a call.
var (
	Acknowledged = expect(Expectation{Name: "acknowledged", rule: acknowledged, applies: hasFinalResponse, awaited: "the ACK", inEveryCase: true})
	ByeAccepted  = expect(Expectation{Name: "bye-accepted", rule: byeAccepted, applies: releasedByNetwork})
	EndedByUE    = expect(Expectation{Name: "ended-by-ue", rule: endedByUE})
	StaysUp      = expect(Expectation{Name: "stays-up", rule: staysUp})
	CarriesAudio = expect(Expectation{Name: "carries-audio", rule: carriesAudio})
)

// usualAck is time for a response and its acknowledgement to be lost four times.
func (s scene) usualAck() time.Duration { return min(s.Settings.Patience.Respond, 8*time.Second) }

// ackPatience lets a slow UE have all of patience.respond. A trace that has ended need not be that long.
func (s scene) ackPatience() time.Duration {
	if s.over {
		return s.usualAck()
	}
	return s.Settings.Patience.Respond
}

func hasFinalResponse(s scene) bool { return s.Call.FromUE() && s.Call.Final != nil }

func acknowledged(s scene) Ruling {
	c, patience := s.Call, s.ackPatience()
	switch unanswered := undecided("the INVITE got no final response"); {
	case c.Ack != nil:
		return met
	case c.Broke(Ack.ID):
		return s.asFound(Ack)
	case c.Final == nil && c.Next != nil:
		return unanswered
	case c.Final == nil:
		return s.patiently(c.Request, unanswered)
	case s.over && c.Next != nil && c.Next.Final != nil && s.now.Before(c.Final.Time().Add(patience)):
		return broken(Ack, c.Final, "no ACK for "+c.Final.Summary()+", although the UE went on to its next attempt")
	}
	return s.until(c.Final.Time().Add(patience), broken(Ack, c.Final, fmt.Sprintf("no ACK for %s in %s", c.Final.Summary(), patience)))
}

func releasedByNetwork(s scene) bool {
	c := s.Call
	// A BYE that crosses the UE's own may find the dialog gone.
	return c.FromUE() && c.Ack != nil && c.Bye != nil && !c.Bye.FromUE() && len(c.Sent(sip.Bye)) == 0
}

func byeAccepted(s scene) Ruling {
	switch bye, other := s.Call.Bye, undecided("the network's BYE was not what ended the call"); {
	case bye == nil:
		return s.patiently(s.Call.Request, other)
	case bye.FromUE():
		return other
	case bye.Final == nil:
		return s.owes(ByeAnswered, bye.Request, "final response")
	case !bye.Status().Success():
		return broken(ByeAnswered, bye.Final, bye.Final.Summary())
	}
	return met
}

func endedByUE(s scene) Ruling {
	c, check := s.Call, Cancel
	if c.Leaving() != nil {
		return met
	}
	if c.Answered() {
		check = Release
	}
	return s.patiently(c.Request, broken(check, c.Request, fmt.Sprintf("neither BYE nor CANCEL in %s", s.Settings.Patience.Respond)))
}

func staysUp(s scene) Ruling {
	c := s.Call
	switch left := c.Leaving(); {
	case left != nil:
		return s.unlessBearer(broken(Kept, left, strings.TrimSpace("the UE sent "+string(left.Method)+" "+left.Header.Get(sip.ReleaseReason))))
	case c.Rejected() || c.Bye != nil:
		return undecided("the network ended the call before the UE could")
	}
	return s.quietly(c.Request, met)
}

// unlessBearer excuses the UE if the call's trouble is the rig's.
func (s scene) unlessBearer(r Ruling) Ruling {
	if s.Call.LacksBearer() {
		return undecided(s.Call.Diagnose())
	}
	return r
}

func carriesAudio(s scene) Ruling {
	c := s.Call
	switch {
	case c.Audio:
		return met
	case !c.Answered():
		return undecided(c.Diagnose())
	}
	return s.patiently(c.Final, s.unlessBearer(broken(Audio, c.Final, s.nothingIn("RTP in a format of the answer")+"; if the UE sends that, the rig's bearer or firewall drops it")))
}
