package check

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/payload/ecall"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
)

// Checks on the data that a vehicle sends during an eCall.
var (
	MSDUpdate   = shall("ecall.update", "TS 24.229 5.1.6.11.3", "a 200 to the request, then an INFO with an updated MSD")
	Unsupported = shall("ecall.unsupported", "TS 24.229 5.1.6.11.3, RFC 8147 9.1.1.2",
		`for data that the UE cannot send, an INFO whose ack names the request and says success="false" with a reason`)
	Unasked = should("ecall.unasked", "RFC 8147 6", "after the INVITE, an MSD only when the PSAP asks for one")
)

func dataRequest(info *sip.Message) *ecall.Request {
	part, ok := info.Part(body.Control)
	if !ok {
		return nil
	}
	control, _ := ecall.ParseControl(part.Content) // a broken block asks for nothing
	return control.Request
}

func forMSD(info *sip.Message) bool {
	request := dataRequest(info)
	return request != nil && request.Action == ecall.SendData && request.Datatype == ecall.DatatypeMSD
}

func forOtherData(info *sip.Message) bool {
	request := dataRequest(info)
	return request != nil && request.Action == ecall.SendData && request.Datatype != ecall.DatatypeMSD
}

// eCallInDialog judges the eCall data in a later request.
func (r *review) eCallInDialog(c *callflow.Call, req *callflow.Step, parts body.Parts) {
	data := r.eCallData(c, req.Message, parts)
	for _, part := range data {
		if req.Method == sip.Info && !isByReference(part) {
			r.flag(ECallHeaders, notByReference(part))
		}
		if !inCallInfo(req.Message, part) {
			r.doubt(ECallHeaders, notInCallInfo(part), "during the call RFC 8147 asks that, and TS 24.229 does not")
		}
	}
	msds := slices.DeleteFunc(data, func(p body.Part) bool { return p.Type != body.MSD })
	if len(msds) > 1 {
		r.flag(ECallHeaders, fmt.Sprintf("%d MSDs in one request, where RFC 8147 14.9.6 allows one", len(msds)))
	}
	if len(msds) == 0 {
		return
	}
	if last, owed := msdsBefore(c, req); owed {
		r.updated(last, msds[0])
	} else {
		r.flag(Unasked, "an MSD in "+string(req.Method)+" that nobody asked for")
	}
}

// msdsBefore returns the last MSD that the network took before a request, and whether it awaited another.
func msdsBefore(c *callflow.Call, req *callflow.Step) (last body.Part, owed bool) {
	if last, _ = c.Request.Part(body.MSD); c.Recalls != nil {
		last, _ = msdsBefore(c.Recalls, nil)
	}
	open := 0
	for _, x := range c.Dialog {
		switch part, carried := x.Request.Part(body.MSD); {
		case x.Request == req:
		case !x.FromUE() && forMSD(x.Request.Message):
			open++
		case x.FromUE() && carried && !x.Status().Failure():
			last, open = part, max(open-1, 0)
		}
	}
	return last, open > 0
}

// updated lets a vehicle that stands still repeat every field but the message identifier.
func (r *review) updated(last, next body.Part) {
	before, errBefore := ecall.DecodeMSD(last.Content)
	after, errAfter := ecall.DecodeMSD(next.Content)
	switch {
	case errBefore != nil || errAfter != nil: // the check MSD objects to those
	case bytes.Equal(last.Content, next.Content):
		r.flag(MSDUpdate, "the very bytes of the last MSD")
	case last.ID != "" && last.ID == next.ID:
		r.flag(ECallHeaders, "the Content-ID of the last MSD, for another one").Expected = "a unique Content-ID (RFC 8147 6)"
	case after.VIN != before.VIN:
		r.doubt(MSDUpdate, fmt.Sprintf("the VIN is %q, after %q", after.VIN, before.VIN), "no clause says that it must stay")
	case after.MessageID <= before.MessageID && before.MessageID < math.MaxUint8:
		r.doubt(MSDUpdate, fmt.Sprintf("the message identifier is %d, after %d", after.MessageID, before.MessageID),
			"TS 24.229 does not say what must differ in an updated MSD")
	}
}

func sendsNewMSD(s scene) Ruling {
	if c := s.Call; !c.FromUE() && c.Answered() && !offersMSD(c) {
		if c.Broke(ECallCallback.ID) && !s.inDoubt(ECallCallback) && !waived(s.Settings, ECallCallback) {
			return s.asFound(ECallCallback)
		}
		return undecided("the UE answered the callback without offering " + sip.PackageMSD + " in Recv-Info, so it cannot be asked for an MSD")
	}
	return s.reply(inquiry{check: MSDUpdate, asks: forMSD, answer: sip.Info}, func(info, answer *callflow.Step) Ruling {
		if _, ok := answer.Part(body.MSD); ok {
			return packaging(MSDUpdate, answer)
		}
		if _, ok := answer.Part(body.Control); !ok {
			return broken(MSDUpdate, answer, "an INFO without an MSD")
		}
		if r := declines(info, answer); r.Status != Met {
			return r
		}
		return undecided("the UE said that it could not send another MSD, as it may")
	})
}

func declinesRequest(s scene) Ruling {
	const optional = "only a request for eCall.MSD must be supported"
	q := inquiry{check: Unsupported, asks: forOtherData, answer: sip.Info, mayRefuse: optional, mayIgnore: optional}
	return s.reply(q, func(info, answer *callflow.Step) Ruling {
		if _, ok := answer.Part(body.Control); !ok {
			return broken(Unsupported, answer, "an INFO without a control block").doubting(optional)
		}
		return declines(info, answer)
	})
}

// declines judges the control block with which a UE says that it cannot send what was asked for.
func declines(info, answer *callflow.Step) Ruling {
	request, _ := info.Part(body.Control)
	part, _ := answer.Part(body.Control)
	switch control, err := ecall.ParseControl(part.Content); {
	case err != nil: // the check ECallControl says why
		return undecided("the UE's control block cannot be read")
	case control.Ack == nil:
		return broken(Unsupported, answer, "a control block without an ack")
	case control.Ack.Ref != request.ID:
		return broken(Unsupported, answer, fmt.Sprintf("the ack names %q, and the request was %q", control.Ack.Ref, request.ID))
	case !slices.ContainsFunc(control.Ack.Results, func(r ecall.ActionResult) bool {
		return r.Action == ecall.SendData && !r.Success && r.Reason != ""
	}):
		return broken(Unsupported, answer, fmt.Sprintf("its results are %+v", control.Ack.Results))
	}
	return packaging(Unsupported, answer)
}

// packaging judges how an INFO names its package (TS 24.229 5.1.6.11.3).
func packaging(check *Check, info *callflow.Step) Ruling {
	// The multipart body of the package may lie within another, and is then marked there (RFC 8147 14.9.6).
	parts, _ := info.Parts()
	inner := slices.ContainsFunc(parts, func(p body.Part) bool {
		kind, _ := sip.CutParams(p.Parent.Disposition)
		return strings.EqualFold(kind, "Info-Package")
	})
	switch {
	case !info.Header.Lists(sip.InfoPackage, sip.PackageMSD):
		return broken(check, info, "an INFO without Info-Package: "+sip.PackageMSD)
	case !info.Header.Lists(sip.ContentDisposition, "Info-Package") && !inner:
		return broken(check, info, "an INFO without Content-Disposition: Info-Package")
	}
	return met
}
