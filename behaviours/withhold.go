package behaviours

import (
	"time"
)

// Delay sends nothing for a while, and then does Then or serves the request.
type Delay struct {
	For  time.Duration
	Then Action
}

func (d Delay) String() string {
	if d.Then == nil {
		return "delay " + d.For.String()
	}
	return "delay " + d.For.String() + ", then " + d.Then.String()
}

func (d Delay) value() Action {
	if d.Then != nil {
		d.Then = d.Then.value()
	}
	return d
}

// Silence sends nothing at all: no 100, and no answer to a retransmission or a CANCEL.
type Silence struct{}

func (Silence) String() string { return "stay silent" }

func (s Silence) value() Action { return s }

// Lose drops a request as a radio path would, so that its retransmission is a new request to the
// rules. Only UDP loses anything: on any other transport the request is served.
type Lose struct{}

func (Lose) String() string { return "lose the request" }

func (l Lose) value() Action { return l }

// Stall sends 100 Trying and then nothing. A CANCEL is honoured.
type Stall struct{}

func (Stall) String() string { return "send 100, then nothing" }

func (s Stall) value() Action { return s }

// Disconnect resets the TCP connection that the request came on. Over UDP
// there is none, and it is the same as Silence.
type Disconnect struct{}

func (Disconnect) String() string { return "reset the connection" }

func (d Disconnect) value() Action { return d }
