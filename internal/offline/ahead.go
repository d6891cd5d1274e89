package offline

import (
	"context"

	"github.com/imssim/imssim/internal/capture"
	"github.com/imssim/imssim/internal/judge/evidence"
	"github.com/imssim/imssim/internal/sip/identity"
	"github.com/imssim/imssim/trace"
)

// Events pass between the goroutines in batches, since to wake one costs more than to read a message.
// The reader may get far enough ahead to keep the judge busy while the collector has its core.
const batchSize, batchesAhead = 128, 16

// readAhead is capture.Read with the reading on a core of its own, where each event is also given
// its UE. It returns once emit has had every event.
func readAhead(ctx context.Context, files []capture.File, o capture.Options, emit capture.Emit) (summary capture.Summary, err error) {
	type item struct {
		trace.Event
		lacks evidence.Set
	}
	full, spent := make(chan []item, batchesAhead), make(chan []item, batchesAhead)
	for range batchesAhead {
		spent <- nil
	}
	go func() {
		defer close(full)
		directory, batch := identity.NewDirectory(), <-spent
		summary, err = capture.Read(ctx, files, o, func(e trace.Event, lacks evidence.Set) {
			if e.Kind != trace.Text && (e.Message != nil || e.Source.IsValid()) { // text goes by its call
				directory.Stamp(&e)
			}
			if batch = append(batch, item{e, lacks}); len(batch) == batchSize {
				full <- batch
				batch = <-spent
			}
		})
		full <- batch
	}()
	for batch := range full {
		for _, i := range batch {
			emit(i.Event, i.lacks)
		}
		spent <- batch[:0]
	}
	return summary, err
}
