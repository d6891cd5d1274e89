package watch

import (
	"fmt"
	"time"

	"github.com/imssim/imssim/internal/network"
)

// Guard has a network refuse new calls before it or the checks lose a message. Call it before Run.
func (w *Watch) Guard(n *network.Network) {
	n.RefuseOverload(w.inbox.Crowded)
	w.dropped = n.Dropped
}

// noteLosses tells the judge of what was lost, before it reads the events that came after.
func (w *Watch) noteLosses(events int) {
	if events > 0 {
		w.lose(LostEvents, events)
		w.judge.Missed(time.Now())
	}
	if datagrams := w.dropped() - w.lost[LostDatagrams]; datagrams > 0 {
		w.lose(LostDatagrams, datagrams)
		w.judge.Dropped(time.Now())
	}
}

func (w *Watch) overloadWarnings() (warnings []string) {
	if w.refusals.total > 0 {
		warnings = append(warnings, fmt.Sprintf("Requests that got a 503 because imssim was overloaded or at a limit: %d. No UE was blamed for them.", w.refusals.total))
	}
	if n := w.lost[LostDatagrams]; n > 0 {
		warnings = append(warnings, fmt.Sprintf("Datagrams that imssim had no room for: %d. No UE was blamed for them. Lower the load, or raise net.core.rmem_max.", n))
	}
	return warnings
}
