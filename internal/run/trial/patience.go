package trial

import (
	"time"

	"github.com/imssim/imssim/internal/driver"
)

// Wait is what a case is waiting for. The zero value is nothing.
type Wait struct {
	For   string
	Until time.Time // at the latest; zero if it has no set end
}

// waiting names a wait until done is called. One wait within another keeps the outer one's name.
func (t *Trial) waiting(what string, until time.Time) (done func()) {
	if t.wait.For != "" {
		return func() {}
	}
	t.wait = Wait{what, until}
	t.OnWait(t.wait)
	return func() { t.wait = Wait{} }
}

// Pause lets patience.settle pass after the latest call that has ended. A phone that is
// still clearing one call is busy to the next.
func (t *Trial) Pause() {
	t.afterLastCall(t.Settings.Patience.Settle, func() bool { return false })
}

// afterLastCall waits until a span has passed since the latest call ended, unless something happens first.
func (t *Trial) afterLastCall(span time.Duration, happens func() bool) {
	t.catchUp()
	var ended time.Time
	for _, c := range t.Calls {
		if last := c.Last().Time; c.Final != nil && !c.Up() && last.After(ended) {
			ended = last
		}
	}
	if settled := ended.Add(span); time.Now().Before(settled) {
		defer t.waiting("the UE to settle", settled)()
		t.Until(settled, happens)
	}
}

// watch waits for SIP, and meanwhile asks the driver whether the UE has gone to CS.
func (t *Trial) watch(limit time.Duration, came func() bool) {
	t.poll(time.Now().Add(limit), came, func(s driver.State) bool { return s == driver.CS || s == driver.CSOrdinary })
}

// outlastSearch goes on waiting while the UE is searching. If it still is at the
// limit, nothing can be made of its silence, and the case ends.
func (t *Trial) outlastSearch(awaited string, came func() bool) {
	if came() || t.state != driver.Searching {
		return
	}
	limit := time.Now().Add(t.Settings.Patience.Search())
	defer t.waiting("the UE to end its search", limit)()
	t.poll(limit, came, func(s driver.State) bool { return s == driver.CS || s == driver.CSOrdinary || s == driver.Idle })
	if !came() && t.state == driver.Searching {
		t.Undecided(t.silence(awaited))
	}
}

func (t *Trial) poll(deadline time.Time, came func() bool, decides func(driver.State) bool) {
	for !t.Await(min(t.pollInterval(), time.Until(deadline)), came) {
		if over := !time.Now().Before(deadline); decides(t.State(came)) || over {
			return
		}
	}
}
