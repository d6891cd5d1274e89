package check

import (
	"iter"
	"slices"
	"time"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/verdict"
)

// linger keeps a finished procedure open for its last responses.
const linger = time.Second

// Outcome is the verdict on one call or registration.
type Outcome struct {
	*callflow.Procedure
	Verdict verdict.Verdict
	Reason  string            // why it is inconclusive or skipped
	Late    []verdict.Finding // those of the procedure's findings that only time has shown

	Measurements []verdict.Measurement
}

// Settle concludes the procedures from which nothing more is to be expected at a
// time. Those of a case stay open, since the case may yet name an expectation.
func (j *Judge) Settle(now time.Time) []Outcome {
	return j.conclude(now, j.Close(func(p *callflow.Procedure) bool {
		if j.Driver.Present || now.Sub(p.Last().Time) <= j.grace(p) {
			return false
		}
		for _, r := range j.due(scene{Judge: j, Procedure: p, now: now}) {
			if r.Open() {
				return false
			}
		}
		return true
	}))
}

// Finish concludes every procedure, as the trace ends at a time.
func (j *Judge) Finish(end time.Time) []Outcome {
	return j.conclude(end, j.Close(func(*callflow.Procedure) bool { return true }))
}

// due rules on each expectation that a procedure's messages show to apply.
func (j *Judge) due(s scene) iter.Seq2[*Expectation, Ruling] {
	return func(yield func(*Expectation, Ruling) bool) {
		for i := range expectations {
			if e := &expectations[i]; e.applies != nil && e.About(s.Procedure) && e.applies(s) && !yield(e, e.rule(s)) {
				return
			}
		}
	}
}

// grace is how long a procedure may be quiet before it is over.
func (j *Judge) grace(e *callflow.Procedure) time.Duration {
	patience := j.Settings.Patience.Respond
	switch c, reg := e.Call, e.Registration; {
	case reg != nil && reg.Binding == nil, e.SMS != nil && !e.SMS.Delivered():
		return patience
	case c == nil:
		return linger
	case c.Up() && c.Ack != nil:
		return j.Settings.Limits.CallLength + time.Minute
	case c.Final == nil:
		return max(patience, 4*time.Minute) // past timer C
	case c.Status().Failure() && c.Next == nil:
		return patience + c.RetryAfter()
	case c.Ack == nil || c.Bye != nil && c.Bye.Final == nil:
		return patience
	case j.Settings.Network.PCRF != nil:
		return linger + 3*time.Second // until an AAR has timed out
	}
	return linger
}

func (j *Judge) conclude(now time.Time, closed []*callflow.Procedure) []Outcome {
	outcomes := make([]Outcome, len(closed))
	for i, p := range closed {
		o := Outcome{Procedure: p, Verdict: verdict.Pass}
		switch {
		case p.Call != nil:
			j.concludeCall(&o, now)
		case p.Registration != nil:
			j.concludeRegistration(&o, now)
		case p.SMS != nil:
			j.concludeSMS(&o, now)
		case p.Headless:
			o.undecided("the trace has a response to an emergency INVITE, but not the INVITE; " +
				remedy(j.gaps.of(p.UE.Device), "capture whole packets, from before the call", "add it to the text"))
		}
		j.withhold(&o)
		o.Late = j.file(p, o.Late)
		o.noteExcuse()
		o.Measurements = j.Measure(p, now)
		if o.Verdict = o.Verdict.Given(p.Findings); o.Verdict == verdict.Fail {
			o.Reason = ""
		}
		outcomes[i] = o
	}
	return outcomes
}

func (o *Outcome) undecided(reason string) { o.Verdict, o.Reason = verdict.Inconclusive, reason }

// applyDue takes in the expectations that are due. In the trace of a case they
// add no finding, since the case has named those that it waited for.
func (j *Judge) applyDue(o *Outcome, now time.Time) {
	for e, r := range j.due(scene{Judge: j, Procedure: o.Procedure, now: now, over: true}) {
		switch {
		case r.Status == Met || r.Status == Broken && slices.ContainsFunc(slices.Concat(o.Findings, o.Late), r.Finding.Repeats):
		case r.Status == Broken && !j.Driver.Present:
			o.Late = append(o.Late, r.Finding)
		case e.awaited == "":
		case r.Status == Undecided:
			o.undecided(r.Reason)
		default:
			o.undecided("the trace ends before " + e.awaited + " was due")
		}
	}
}

func (j *Judge) concludeCall(o *Outcome, now time.Time) {
	c := o.Call
	switch {
	case c.Suspect && c.TestECall:
		o.undecided("the UE registered for emergency just before its test eCall, which it may not do for one; the case ecall.test can tell whether it did")
	case c.Suspect:
		o.undecided("the UE had just registered for emergency, but " + clip(string(c.Request.URI)) +
			" is no sos URN and no number that it knows; if it is one, put it in ue.numbers")
	case (c.Emergency || c.TestECall) && j.unknowable(c):
		o.undecided("the trace holds no REGISTER that this call can belong to, so its registration cannot be judged; " +
			remedy(j.gaps.of(c.UE.Device), "start the capture earlier", "add the registration to the text"))
	case !c.FromUE() || !c.Emergency && !c.TestECall && c.Redirect() == callflow.NoRedirect:
		if !c.FromUE() || c.Marked {
			j.applyDue(o, now)
		}
		o.Verdict, o.Reason = verdict.Skipped, "not an emergency call from the UE"
		return
	case c.Final == nil && c.Next == nil:
		o.undecided("the INVITE got no final response")
	}
	j.applyDue(o, now)
	switch followed := c.Next != nil; {
	case c.Final == nil:
	case c.LacksBearer() && !followed:
		o.undecided(c.Diagnose())
	case c.OwesAttempt() || c.Emergency || c.TestECall || followed && c.Next.Emergency:
	case c.Redirect() == callflow.Unverified:
		o.undecided("no emergency call followed the 380, but no Path was seen, so the UE may not have trusted it")
	case o.Verdict == verdict.Pass:
		o.Verdict, o.Reason = verdict.Skipped, "an ordinary call, and a 380 that the UE need not follow"
	}
}

func (j *Judge) concludeRegistration(o *Outcome, now time.Time) {
	j.applyDue(o, now)
	reg := o.Registration
	switch final := reg.Latest().Final; {
	case !reg.Emergency && j.coverage == Whole && reg.Latest().Status() == 401 && !reg.UE.Normal.InForce(now):
		o.undecided(j.Explain(reg))
	case !reg.Emergency:
		o.Verdict, o.Reason = verdict.Skipped, "a normal registration"
	case reg.Binding != nil || reg.Followed:
	case final == nil:
		o.undecided("the REGISTER got no final response")
	case !reg.Concluded():
		o.undecided(j.Explain(reg))
	case !reg.UE.Emergency.InForce(now):
		o.undecided("it was refused with " + final.Summary() + " and no call followed")
	}
}
