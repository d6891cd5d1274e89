package watch

import (
	"github.com/imssim/imssim/internal/lru"
	"github.com/imssim/imssim/trace"
)

// rememberedRefusals covers the calls that can be between one PSAP and the next at a time.
const rememberedRefusals = 4096

// refusals counts the requests that got a 503 for overload or for a limit.
type refusals struct {
	total int
	first *lru.Map[string, trace.Party] // who refused a Call-ID first
}

// count reports whether an event is a new refusal. A call that each PSAP refuses in turn is one.
func (r *refusals) count(e trace.Event) bool {
	if r.first == nil {
		r.first = lru.New[string, trace.Party](rememberedRefusals)
	}
	if first, known := r.first.Get(e.CallID); known && first != e.From {
		return false
	}
	r.first.Put(e.CallID, e.From)
	r.total++
	return true
}
