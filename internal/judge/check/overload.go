package check

import (
	"time"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/judge/evidence"
	"github.com/imssim/imssim/internal/lru"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

// lapses are the latest times at which imssim itself was overloaded.
type lapses struct {
	refused *lru.Map[trace.Device, time.Time] // a request of that UE got a 503
	dropped time.Time                         // a message was lost, and nobody knows whose
}

func (l *lapses) note(device trace.Device, at time.Time) {
	if l.refused == nil {
		l.refused = lru.New[trace.Device, time.Time](maxGaps)
	}
	l.refused.Put(device, at)
}

func (l *lapses) refusedAt(device trace.Device) (at time.Time) {
	if l.refused != nil {
		at, _ = l.refused.Get(device)
	}
	return at
}

// Dropped tells the judge that the network has dropped datagrams unread.
func (j *Judge) Dropped(at time.Time) { j.lapses.dropped = at }

// Missed tells the judge that events never reached it. Registrations may have been among them.
func (j *Judge) Missed(at time.Time) { j.lapses.dropped, j.coverage = at, Excerpt }

// excuses reports whether imssim's own overload may have caused a finding. That goes for the
// procedures that were open then, and for those with which a UE may have reacted.
func (j *Judge) excuses(p *callflow.Procedure, f verdict.Finding) bool {
	touched := func(lapse time.Time) bool {
		return !lapse.IsZero() && p.First().Time.Sub(lapse) <= j.Settings.Patience.Respond
	}
	switch {
	case j.Driver.Present || f.Level == verdict.Info: // a case takes no verdict from its procedures
		return false
	case needs[f.Check].HasAny(evidence.Times | evidence.Directions):
		return touched(j.lapses.dropped) || touched(j.lapses.refusedAt(p.UE.Device))
	}
	// A later message is held against the UE's earlier ones, as its CSeq is.
	return f.Event != p.First().Seq && touched(j.lapses.dropped)
}

func (o *Outcome) noteExcuse() {
	if o.Excused {
		o.undecided("imssim was overloaded, and what looks like a fault of the UE's may come from that: try it again under less load")
	}
}
