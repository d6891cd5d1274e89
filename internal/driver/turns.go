package driver

import (
	"context"
	"errors"
	"sync"
)

// turns shares a device that does one thing at a time, a modem or a person,
// among commands that overlap. The zero value is ready for use.
type turns struct {
	mu      sync.Mutex
	current *turn
}

type turn struct {
	verb      Verb
	interrupt context.CancelCauseFunc
	over      chan struct{}
}

var errCallEnded = errors.New("given up, to end the call")

// do runs act when the device is free. Two things do not wait: ending the call
// interrupts whatever was to do with it, and the state of a call that is still
// being placed is unknown.
func (t *turns) do(ctx context.Context, verb Verb, act func(context.Context) (Reply, error)) (Reply, error) {
	ctx, interrupt := context.WithCancelCause(ctx)
	defer interrupt(nil)
	mine := &turn{verb, interrupt, make(chan struct{})}
	for other := t.take(mine); other != nil; other = t.take(mine) {
		placing := other.verb == Dial || other.verb == ECall
		if verb == Query && placing {
			return Reply{Output: "the call is still being placed", State: Unknown}, nil
		}
		if (verb == Hangup || verb == Reset) && (placing || other.verb == Answer || other.verb == Query) {
			other.interrupt(errCallEnded)
		}
		select {
		case <-other.over:
		case <-ctx.Done():
			return Reply{}, ctx.Err()
		}
	}
	defer t.release()

	if err := ctx.Err(); err != nil {
		return excuse(ctx, Reply{}, err)
	}
	reply, err := act(ctx)
	return excuse(ctx, reply, err)
}

// excuse forgives the failure of a command that a hangup interrupted.
func excuse(ctx context.Context, reply Reply, err error) (Reply, error) {
	if err != nil && errors.Is(context.Cause(ctx), errCallEnded) {
		return Reply{Output: errCallEnded.Error()}, nil
	}
	return reply, err
}

// take returns the turn that stands in the way, or nil once the device is ours.
func (t *turns) take(mine *turn) *turn {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.current != nil {
		return t.current
	}
	t.current = mine
	return nil
}

func (t *turns) release() {
	t.mu.Lock()
	defer t.mu.Unlock()
	close(t.current.over)
	t.current = nil
}
