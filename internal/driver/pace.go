package driver

import (
	"context"
	"time"
)

// pace says how a driver waits for a device to catch up.
type pace struct {
	interval time.Duration
	tries    int // 0: until the context ends
}

// devicePace gives a device at least five seconds.
var devicePace = pace{interval: 250 * time.Millisecond, tries: 20}

// until reports whether done came true within the allowed tries.
func (p pace) until(ctx context.Context, done func() (bool, error)) (bool, error) {
	for try := 1; ; try++ {
		if ok, err := done(); ok || err != nil || try == p.tries {
			return ok && err == nil, err
		}
		select {
		case <-time.After(p.interval):
		case <-ctx.Done():
			return false, ctx.Err()
		}
	}
}
