package trace

import (
	"sync"
	"time"
)

// Recorder puts the events of many goroutines in one order.
type Recorder struct {
	mu      sync.Mutex
	last    Seq
	readers []func(Event)
}

// NewRecorder returns a Recorder that hands each event to each reader in turn.
// Readers run one at a time, and must neither block nor record.
func NewRecorder(readers ...func(Event)) *Recorder { return &Recorder{readers: readers} }

// Record numbers an event, times it if it has no time, and passes it on.
func (r *Recorder) Record(e Event) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.last++
	e.Seq = r.last
	if e.Time.IsZero() {
		e.Time = time.Now()
	}
	for _, read := range r.readers {
		read(e)
	}
}
