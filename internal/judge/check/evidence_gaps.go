package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/judge/evidence"
	"github.com/imssim/imssim/internal/lru"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

// maxGaps is for how many UEs it is remembered what their traces lack.
const maxGaps = 1 << 16

// gaps holds what the trace of each UE lacks. It is empty unless the judge reads a file.
type gaps struct {
	byUE      *lru.Map[trace.Device, evidence.Set]
	concluded evidence.Set // what any procedure lacked when it was concluded
}

func (g gaps) of(device trace.Device) (lacks evidence.Set) {
	if g.byUE != nil {
		lacks, _ = g.byUE.Get(device)
	}
	return lacks
}

// Allow tells the judge what the source of an event could not say of it. Call it
// for every message of a file, since each direction is lacking until it has been seen.
func (j *Judge) Allow(e trace.Event, lacks evidence.Set) {
	if e.Device == "" || e.Message == nil {
		return
	}
	if j.gaps.byUE == nil {
		j.gaps.byUE = lru.New[trace.Device, evidence.Set](maxGaps)
	}
	before, known := j.gaps.byUE.Get(e.Device)
	if !known && !j.Driver.Present { // in a case's own capture, silence is real
		before = evidence.Directions
	}
	seen := evidence.Downlink
	if e.From == trace.UE {
		seen = evidence.Uplink
	}
	j.gaps.byUE.Put(e.Device, before&^seen|lacks)
}

// seemsProtected goes by Security-Verify where the trace lacks the IPsec headers (TS 24.229 5.1.1.5.1).
func (r *review) seemsProtected(req *callflow.Step) bool {
	return req.Event.Protected || r.lacks.HasAny(evidence.Protection) && req.Header.Has(sip.SecurityVerify)
}

// withhold takes back the findings that rest on evidence which the UE's trace lacks. That
// waits for the end of the procedure, since only later messages show some of the gaps.
func (j *Judge) withhold(o *Outcome) {
	lacks := j.gaps.of(o.UE.Device)
	if lacks.HasAny(timed) { // only time shows these, and only in both directions
		if i := slices.IndexFunc(o.Late, verdict.Finding.Fails); i >= 0 && o.Verdict != verdict.Skipped {
			o.undecided("the trace lacks " + (lacks & timed).String() + ", so this may not be so: " + o.Late[i].Observed)
		}
		o.Late = nil
	}
	j.gaps.concluded |= lacks
	unfounded := func(f verdict.Finding) bool { return needs[f.Check].HasAny(lacks) }
	// What text has garbled may have been sound, but then it was not judged either.
	garbled := slices.IndexFunc(o.Findings, func(f verdict.Finding) bool { return f.Fails() && needs[f.Check].HasAny(lacks&evidence.Bytes) })
	switch {
	case garbled >= 0:
		o.undecided("the text may have damaged what it shows, so judge a capture of it: " + o.Findings[garbled].Observed)
	case lacks.HasAny(evidence.Directions) && o.Verdict != verdict.Skipped:
		o.undecided(fmt.Sprintf("the trace lacks %s; %s", lacks&evidence.Directions,
			remedy(lacks, "capture both directions, with whole packets", "add them to the text")))
	}
	o.Findings, o.Late = slices.DeleteFunc(o.Findings, unfounded), slices.DeleteFunc(o.Late, unfounded)
}

// remedy picks the advice that fits a trace. Only SIP as text lacks the exact bytes.
func remedy(lacks evidence.Set, forCapture, forText string) string {
	if lacks.HasAny(evidence.Bytes) {
		return forText
	}
	return forCapture
}

// Unapplied says in sentences what the trace lacks, and which checks were not applied for that.
func (j *Judge) Unapplied() (warnings []string) {
	if j.gaps.byUE == nil {
		return nil
	}
	lacks, whole := j.gaps.concluded, false
	for set := range j.gaps.byUE.Values() {
		lacks, whole = lacks|set, whole || set == evidence.None
	}
	subject := "The trace"
	if whole {
		subject = "For some UEs, the trace"
	}
	if directions := lacks & evidence.Directions; directions != evidence.None {
		warnings = append(warnings, subject+" holds one direction only. "+remedy(lacks,
			"On a phone with Wi-Fi calling, tcpdump sees the other only inside the tunnel: capture at the P-CSCF, or take the phone's log.",
			"Each message was judged by itself. For a pass, give the whole exchange in both directions, from the UE's REGISTER on."))
	}
	var ids []string
	for _, c := range All() {
		if needs[c.ID].HasAny(lacks) {
			ids = append(ids, string(c.ID))
		}
	}
	if len(ids) > 0 {
		warnings = append(warnings, fmt.Sprintf("%s lacks %s, so these checks were not applied: %s.", subject, lacks, strings.Join(ids, ", ")))
	}
	if lacks.HasAny(timed) {
		warnings = append(warnings, "No check failed a UE whose trace lacks times or a direction for a message that never came.")
	}
	return warnings
}
