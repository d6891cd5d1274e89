package behaviours

import (
	"fmt"
	"time"
)

// The actions in this file let the role serve the request, but differently.

// HangUp lets the call be answered, and ends it with BYE a while after the ACK.
type HangUp struct{ After time.Duration }

func (h HangUp) String() string { return "hang up after " + h.After.String() }
func (h HangUp) value() Action  { return h }

// Ring has the PSAP ring for a while before it answers; with zero, until the
// caller gives up.
type Ring struct{ For time.Duration }

func (r Ring) String() string {
	if r.For == 0 {
		return "ring without answering"
	}
	return "ring for " + r.For.String()
}
func (r Ring) value() Action { return r }

// RingReliably has the PSAP send its 180 reliably to a caller that supports 100rel, and answer
// only after the PRACK (RFC 3262 3).
type RingReliably struct{}

func (RingReliably) String() string  { return "ring reliably" }
func (r RingReliably) value() Action { return r }

// KeepTwoCodecs has the PSAP's first SDP answer keep two of the offered codecs.
type KeepTwoCodecs struct{}

func (KeepTwoCodecs) String() string  { return "answer with two codecs" }
func (k KeepTwoCodecs) value() Action { return k }

// AnswerECall has the PSAP answer an eCall with Status (200, 486, 600 or 603)
// and say whether the MSD arrived (RFC 8147 6).
type AnswerECall struct {
	Status   int
	Received bool
}

func (a AnswerECall) String() string {
	return fmt.Sprintf("respond %d with received=%t", a.Status, a.Received)
}
func (a AnswerECall) value() Action { return a }

// TreatAsEmergency has the P-CSCF route an ordinary call to a PSAP. The UE learns only from the
// responses that it has made an emergency call (TS 24.229 5.1.6.10).
type TreatAsEmergency struct{}

func (TreatAsEmergency) String() string  { return "treat as an emergency call" }
func (t TreatAsEmergency) value() Action { return t }

// Grant changes what the P-CSCF grants to a REGISTER.
type Grant struct {
	Expires    time.Duration // at most this lifetime
	MinExpires time.Duration // 423 to a REGISTER that asks for less
	FirstPath  string        // a URI that stands in Path before the P-CSCF's own
}

func (g Grant) String() string {
	switch {
	case g.MinExpires > 0:
		return "demand a lifetime of " + g.MinExpires.String()
	case g.Expires > 0:
		return "grant at most " + g.Expires.String()
	}
	return "put " + g.FirstPath + " first in Path"
}
func (g Grant) value() Action { return g }

// AssignGRUU has the P-CSCF give a public GRUU to a UE that supports them (RFC 5627).
type AssignGRUU struct{}

func (AssignGRUU) String() string  { return "assign a public GRUU" }
func (a AssignGRUU) value() Action { return a }

// Challenge changes how the P-CSCF authenticates a REGISTER.
type Challenge string

// The faulty challenges (TS 33.203 6.1.2.2 and 6.1.3).
const (
	FalseMAC Challenge = "false-mac"
	StaleSQN Challenge = "stale-sqn"
)

// The sound challenges.
const (
	// NewChallenge challenges a refresh, which otherwise needs none.
	NewChallenge Challenge = "new"
	// RefusedAnswer gives 403 to the right answer.
	RefusedAnswer Challenge = "refused-answer"
)

func (c Challenge) String() string { return "challenge with " + string(c) }
func (c Challenge) value() Action  { return c }
