package check

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// The CSeq of a UE's requests in a dialog (RFC 3261 12.2.1.1).

// mostOpen is how many requests of a dialog can be lost and yet unanswered: an offer, and one that reports something.
const mostOpen = 2

// sequence holds a request's CSeq against the UE's earlier ones in that dialog.
func (r *review) sequence(c *callflow.Call, req *callflow.Step) {
	sequence, _ := req.CSeq()
	var highest uint32
	numbered, reliable := c.FromUE(), req.Event.Transport == trace.TCP
	if numbered {
		highest, _ = c.Request.CSeq()
	}
	for _, x := range c.Dialog {
		earlier, method := x.Request.CSeq()
		if x.Request == req || !x.FromUE() {
			continue
		}
		highest, numbered, reliable = max(highest, earlier), true, reliable && x.Request.Event.Transport == trace.TCP
		if x.Request.To().Tag() != req.To().Tag() || earlier < sequence {
			continue
		}
		observed := fmt.Sprintf("%s with CSeq %d, after %s with %d", req.Method, sequence, method, earlier)
		if earlier > sequence && !reliable {
			r.doubt(Dialog, observed, "it may be the repeat of one that was lost")
		} else {
			r.flag(Dialog, observed)
		}
		return
	}
	switch observed := fmt.Sprintf("%s with CSeq %d, after %d", req.Method, sequence, highest); {
	case !numbered || sequence <= highest+1 || !concernsEmergency(c):
	case r.served && (reliable && c.Request.Event.Transport == trace.TCP || sequence-highest-1 > mostOpen):
		r.flag(Dialog, observed)
	default:
		r.doubt(Dialog, observed, "a request between them may have been lost")
	}
}

// A request that was only lost comes again, so a gap that stays open while the call goes on is the UE's.
var _ = expect(Expectation{Name: "closes-gap", rule: closesGap, inEveryCase: true, applies: func(s scene) bool {
	return s.served() && s.Call.Broke(Dialog.ID) && afterGap(s.Call) != nil
}})

// afterGap returns the first request but a BYE whose predecessor has not come, or nil.
func afterGap(c *callflow.Call) *callflow.Step {
	var seen []uint32
	for _, x := range append([]*callflow.Transaction{c.Transaction}, c.Dialog...) {
		if sequence, _ := x.Request.CSeq(); x.FromUE() {
			seen = append(seen, sequence)
		}
	}
	for _, x := range c.Dialog {
		if sequence, method := x.Request.CSeq(); x.FromUE() && method != sip.Bye && sequence > seen[0] && !slices.Contains(seen, sequence-1) {
			return x.Request
		}
	}
	return nil
}

func closesGap(s scene) Ruling {
	req := afterGap(s.Call)
	if req == nil {
		return met
	}
	due := req.Time().Add(repeatDue(3, cmp.Or(s.timers().T1, usualT1)) + s.timers().Tolerance)
	if bye := s.Call.Bye; bye != nil && bye.Request.Time().Before(due) {
		return met
	}
	return s.until(due, broken(Dialog, req, fmt.Sprintf("%s with %s, and the request before it never came", req.Method, describe(req.Message, sip.CSeq))))
}
