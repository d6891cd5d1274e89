package check

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/imssim/imssim/trace"
)

// Retransmission is timers A and E.
var Retransmission = shall("timer.retransmission", "RFC 3261 17.1.1.2, 17.1.2.2, TS 24.229 7.7", "an unanswered request that is repeated after T1, and then at doubling intervals")

// RepeatsOnSchedule watches for three repeats of an INVITE, or until the UE gives up.
var RepeatsOnSchedule = expect(Expectation{Name: "repeats-on-schedule", rule: repeatsOnSchedule, applies: metWithSilence})

// usualT1 is that of TS 24.229 table 7.7.1, for a lab that declares none.
const usualT1 = 2 * time.Second

func (s scene) threeRepeats() time.Duration { return 7*s.timers().T1 + s.timers().Tolerance }

// metWithSilence needs two repeats, since the user may have hung up with no message.
func metWithSilence(s scene) bool {
	c := s.Call
	return s.timers().T1 > 0 && c.URN != "" && c.Request.Event.Transport == trace.UDP && len(c.Repeats) > 1 &&
		(c.Responded.IsZero() || c.Responded.Sub(c.Request.Time()) > s.threeRepeats())
}

func repeatsOnSchedule(s scene) Ruling {
	c, timers, watched := s.Call, s.timers(), s.threeRepeats()
	switch start := c.Request.Time(); {
	case timers.T1 == 0:
		return undeclared("t1")
	case c.Successor != nil:
		watched = min(watched, Span(start, c.Successor.Time()))
	case s.now.Before(start.Add(watched)):
		return Ruling{Status: Pending, Due: start.Add(watched)}
	}
	repeats := slices.DeleteFunc(distinct(c.Request.Time(), c.Repeats, timers.T1), func(at time.Duration) bool { return at > watched })
	if len(repeats) == 0 && watched < timers.T1+timers.Tolerance {
		return undecided(fmt.Sprintf("the UE gave up after %s, before a repeat was due", watched))
	}
	if onSchedule(repeats, timers.T1, s.repeatTolerance(), s.earliestLoss()) {
		// The third repeat is the first whose turn shows that the second was not just lost.
		if len(repeats) > 1 || min(watched, cmp.Or(timers.EmergRequest, watched)) < s.threeRepeats() {
			return met
		}
		if timers.EmergRequest == 0 {
			return undecided("the UE stopped after one repeat, as emerg-request may make it: declare ue.timers.emerg_request")
		}
	}
	return broken(Retransmission, c.Request, fmt.Sprintf("%s in %s", inWords(repeats), watched)).
		expecting(fmt.Sprintf("repeats after %s, %s and %s, give or take %s", timers.T1, 3*timers.T1, 7*timers.T1, s.repeatTolerance()))
}

// repeatTolerance stays below T1 unless the lab declares more, or else other schedules would fit too.
func (s scene) repeatTolerance() time.Duration {
	const least = 400 * time.Millisecond
	if s.Settings.Assumed.Tolerance {
		return min(s.timers().Tolerance, max(s.timers().T1/2, least))
	}
	return s.timers().Tolerance
}

// earliestLoss is the first transmission that may have been lost. To lose the
// original looks the same as twice T1, but it makes the INVITE come late.
func (s scene) earliestLoss() int {
	var ready time.Time
	c := s.Call
	if c.Dial != nil {
		ready = c.Dial.Given
	}
	if c.Binding != nil && c.Binding.Granted.After(ready) {
		ready = c.Binding.Granted
	}
	if c.Request.Time().Sub(ready) < s.timers().T1 {
		return 1
	}
	return 0
}

// distinct gives the times of the repeats, less the copies that a link made.
func distinct(first time.Time, repeats []time.Time, t1 time.Duration) (offsets []time.Duration) {
	previous := first
	for _, at := range repeats {
		if at.Sub(previous) > t1/10 {
			offsets, previous = append(offsets, Span(first, at)), at
		}
	}
	return offsets
}

// repeatDue is when timer A sends the nth repeat.
func repeatDue(n int, t1 time.Duration) time.Duration { return (1<<n - 1) * t1 }

// lateCopy is how long after a message a busy machine may read a link's copy of it.
const lateCopy = 100 * time.Millisecond

// onSchedule reports whether repeats fall at T1, 3*T1, 7*T1 and so on. Each transmission may have a late copy.
func onSchedule(repeats []time.Duration, t1, tolerance time.Duration, earliestLoss int) bool {
	var sent []time.Duration
	previous, copied := time.Duration(0), false
	for _, at := range repeats {
		if copied = !copied && at-previous < min(lateCopy, t1); !copied {
			sent, previous = append(sent, at), at
		}
	}
	return fitsSchedule(repeats, t1, tolerance, earliestLoss) || len(sent) > 1 && fitsSchedule(sent, t1, tolerance, earliestLoss)
}

// fitsSchedule lets one transmission be lost, counting the original as 0, if two repeats are left.
func fitsSchedule(repeats []time.Duration, t1, tolerance time.Duration, earliestLoss int) bool {
	const none = -1
	for lost := none; lost <= len(repeats) && len(repeats) > 0; lost++ {
		var sent []time.Duration
		for n := 0; len(sent) <= len(repeats); n++ {
			if n != lost {
				sent = append(sent, repeatDue(n, t1))
			}
		}
		fits := lost == none || lost >= earliestLoss && len(repeats) > 1
		for i, at := range repeats {
			fits = fits && (at-(sent[i+1]-sent[0])).Abs() <= tolerance
		}
		if fits {
			return true
		}
	}
	return false
}
