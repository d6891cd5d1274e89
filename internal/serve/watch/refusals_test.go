package watch

import (
	"testing"

	"github.com/imssim/imssim/internal/assert"
	"github.com/imssim/imssim/trace"
)

func TestACallThatEachPSAPRefusesCountsOnce(t *testing.T) {
	var r refusals
	for range 2 { // the UE tries again with the same Call-ID
		r.count(trace.Event{CallID: "a", From: "psap:first"})
		r.count(trace.Event{CallID: "a", From: "psap:second"})
	}
	r.count(trace.Event{CallID: "b", From: "psap:second"})
	assert.Equal(t, "refusals", r.total, 3)
}
