package check

import (
	"bytes"
	"cmp"
	"fmt"
	"time"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// Repeat is how a UE makes up for a message that was lost.
var Repeat = shall("sip.repeat", "RFC 3261 13.2.2.4, 13.3.1.4, 17.1.1.2, 17.2", "the same reply again when the network repeats a message, and a final response repeated until its ACK")

// Expectations on a path that loses messages.
var (
	RepliesAgain    = expect(Expectation{Name: "replies-again", rule: repliesAgain})
	RepeatsFinal    = expect(Expectation{Name: "repeats-final", rule: repeatsFinal})
	RepeatsBye      = expect(Expectation{Name: "repeats-bye", rule: repeatsBye})
	RepeatsRegister = expect(Expectation{Name: "repeats-register", Subject: OfRegistration, rule: repeatsRegister})
)

// echo judges a message that adds nothing to its transaction, and finds each fault once.
func (r *review) echo(p *callflow.Procedure, x *callflow.Transaction, s *callflow.Step) {
	switch {
	case p.Broke(Retransmission.ID):
	case s.Method == sip.Ack:
		if x.Status().Failure() && !p.Broke(Ack.ID) {
			r.ack(x, s) // RFC 3261 17.1.1.2 has the same ACK sent again
		}
	case s.IsRequest():
		r.repeatedRequest(x, s)
	case s.Status.Final() && x.Final != nil && s.Status != x.Status() && x.Request.Method != sip.Invite && len(x.Repeats) == 0 && !p.Broke(Repeat.ID):
		r.flag(Repeat, clip(s.Summary())+", after "+clip(x.Final.Summary())).Expected = "one final response to a request (RFC 3261 17.2.2)"
	case x.Final != nil && s.Status == x.Status() && !bytes.Equal(s.Body, x.Final.Body) && !p.Broke(Repeat.ID):
		r.flag(Repeat, clip(s.Summary())+" again, with another body")
	case s.Status == 100 && x.Request.Initial() && s.To().Tag() != "":
		r.advise("17.2.1", "no To tag in a 100", describe(s.Message, sip.To))
	}
}

// repeatedRequest judges a request that the UE sends under the branch of an earlier one (RFC 3261 17.1).
func (r *review) repeatedRequest(x *callflow.Transaction, again *callflow.Step) {
	first, t1 := x.Request, r.settings.UE.Timers.T1
	switch {
	case again.Event.Transport != first.Event.Transport || again.Event.Source != first.Event.Source:
	case !bytes.Equal(again.Bytes(), first.Bytes()):
		r.flag(Retransmission, clip(again.Summary())+" has the branch of an earlier one, and differs from it").Expected = "a repeat that is unchanged, or else a new branch"
	case again.Event.Transport == trace.TCP && r.served:
		r.advise("17.1.1.2", "no repeats on a reliable transport", clip(again.Summary())+" again, on TCP")
	case t1 > 0 && Span(first.Time(), again.Time()) > 64*t1+r.settings.UE.Timers.Tolerance:
		r.doubt(Retransmission, fmt.Sprintf("a repeat after %s", Span(first.Time(), again.Time())), "the path may have held it up").Expected = "none after 64 times T1"
	}
}

func repliesAgain(s scene) Ruling {
	x := s.Call.Transaction
	if bye := s.Call.Bye; bye != nil && !bye.FromUE() {
		x = bye
	}
	repeat, reply := x.RepeatByNetwork(), x.ReplyToRepeat()
	if repeat == nil {
		if x.Request.Event.Transport == trace.TCP && (!x.FromUE() || !x.Status().Success()) {
			return met
		}
		return undecided("the call had no message that could be repeated")
	}
	if reply != nil {
		return sameReply(x, reply)
	}
	silence := broken(Repeat, repeat, "nothing when "+repeat.Summary()+" came again")
	switch {
	case repeat.Method == sip.Bye:
		silence = silence.doubting("the UE may have dropped its emergency bearer")
	case repeat.Status.Failure():
		silence = silence.doubting("timer D is a SHOULD, and the UE may have left for CS")
	}
	return s.until(repeat.Time().Add(s.Settings.Patience.Respond), silence)
}

func sameReply(x *callflow.Transaction, reply *callflow.Step) Ruling {
	switch {
	case x.Request.Method == sip.Bye && reply.Status != x.Status():
		return broken(Repeat, reply, reply.Summary()+" to the repeat of a BYE that got "+x.Final.Summary())
	case x.Request.Method == sip.Invite && !x.FromUE() && reply.To().Tag() != x.Progress.To().Tag():
		return broken(Repeat, reply, reply.Summary()+" with a new To tag: the UE took the repeat for another call")
	}
	return met
}

// repeatsFinal is for an INVITE to the UE whose ACK has been held back.
func repeatsFinal(s scene) Ruling {
	c, timers := s.Call, s.timers()
	if c.Final == nil {
		return s.patiently(c.Request, undecided("the UE sent no final response"))
	}
	var times []time.Time
	for _, again := range c.Echoes {
		if again.Status == c.Status() && (c.Ack == nil || again.Event.Seq < c.Ack.Event.Seq) {
			times = append(times, again.Time())
		}
	}
	repeats := distinct(c.Final.Time(), times, timers.T1)
	switch {
	case !c.Answered() && c.Final.Event.Transport != trace.UDP:
		return met
	case c.Ack == nil:
		patience := max(s.Settings.Patience.Respond, repeatDue(3, cmp.Or(timers.T1, usualT1))+timers.Tolerance)
		return s.until(s.from(c.Final).Add(patience), broken(Repeat, c.Final, fmt.Sprintf("%s was repeated %d times, with no ACK", c.Final.Summary(), len(repeats))))
	case len(repeats) == 0:
		return undecided("the ACK was not held back")
	case timers.T1 > 0 && !onSchedule(repeats, timers.T1, s.repeatTolerance(), 0):
		return broken(Repeat, c.Final, inWords(repeats)).expecting(fmt.Sprintf("repeats after %s and %s, give or take %s", timers.T1, 3*timers.T1, s.repeatTolerance()))
	}
	return met
}

// repeatsBye is timer E (RFC 3261 17.1.2.2), for a BYE that the network has lost. It waits
// for the turn of the second repeat, in case the path loses the first.
func repeatsBye(s scene) Ruling {
	timers, bye := s.timers(), s.Call.Bye
	switch {
	case bye == nil || !bye.FromUE():
		return undecided("the UE's BYE was not what ended the call")
	case bye.Request.Event.Transport != trace.UDP:
		return undecided("the BYE came on " + string(bye.Request.Event.Transport) + ", which needs no repeats")
	}
	t1 := cmp.Or(timers.T1, usualT1)
	patience := max(s.Settings.Patience.Respond, 3*t1+timers.Tolerance)
	due := bye.Request.Time().Add(patience)
	repeats := distinct(bye.Request.Time(), bye.Repeats, t1)
	switch repeated := len(repeats) > 0; {
	case repeated && timers.T1 > 0 && (repeats[0]-t1).Abs() > s.repeatTolerance():
		fault := broken(Retransmission, bye.Request, "of the BYE, "+inWords(repeats[:1])).
			expecting(fmt.Sprintf("a repeat after %s, give or take %s", t1, s.repeatTolerance()))
		if repeats[0] < lateCopy || repeats[0] >= 2*t1-s.repeatTolerance() {
			return fault.doubting("the path may have doubled or lost a copy")
		}
		return fault
	case repeated && bye.Status().Success():
		return met
	case repeated:
		return s.until(due, undecided("the network did not accept the repeated BYE"))
	case bye.Final != nil:
		return undecided("the BYE was answered before a repeat was due")
	}
	return s.until(due, broken(Retransmission, bye.Request, "no repeat of the unanswered BYE in "+patience.String()).
		expecting("the same BYE again after T1 (RFC 3261 17.1.2.2)"))
}

// repeatsRegister is timer E (RFC 3261 17.1.2.2), for a REGISTER that the UE has given up.
// T2 is not declared, so only intervals that its least value leaves alone are judged.
func repeatsRegister(s scene) Ruling {
	const leastT2 = 4 * time.Second
	x, timers := s.Registration.Transactions[0], s.timers()
	watched := min(3*timers.T1+timers.Tolerance, Span(x.Request.Time(), s.now))
	if x.Successor != nil {
		watched = min(watched, Span(x.Request.Time(), x.Successor.Time()))
	}
	if timers.T1 == 0 || 2*timers.T1 > leastT2 || x.Request.Event.Transport != trace.UDP || !x.Responded.IsZero() ||
		min(watched, timers.EmergReg/2) < 3*timers.T1 {
		return met
	}
	var repeats []time.Duration
	for _, at := range distinct(x.Request.Time(), x.Repeats, timers.T1) {
		if at <= watched {
			repeats = append(repeats, at)
		}
	}
	if !onSchedule(repeats, timers.T1, s.repeatTolerance(), 0) {
		return broken(Retransmission, x.Request, "of the REGISTER, "+inWords(repeats)).
			expecting(fmt.Sprintf("repeats after %s and %s, give or take %s", timers.T1, 3*timers.T1, s.repeatTolerance()))
	}
	return met
}
