package psap

import (
	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/internal/payload/ecall"
	"github.com/imssim/imssim/internal/payload/imsxml"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/internal/sip/node"
	"github.com/imssim/imssim/trace"
)

// answerStatus is the status with which a call is answered: 200, unless an action on an eCall has another.
func answerStatus(action behaviours.Action) sip.Status {
	switch a := action.(type) {
	case behaviours.AnswerECall:
		return sip.Status(a.Status)
	case behaviours.WithholdMSDAck:
		return sip.Status(a.Status)
	}
	return 200
}

// acknowledgeMSD returns the control block for the final response to an eCall,
// and points Call-Info at it (RFC 8147 6). A broken MSD does not stop the call.
func acknowledgeMSD(in *node.Incoming, res *sip.Message, action behaviours.Action) body.Part {
	part, ok := in.Request.Part(body.MSD)
	if !ok {
		return body.Part{}
	}
	msd, err := ecall.DecodeMSD(part.Content)
	if err != nil {
		in.Record(trace.Note, "cannot read the MSD: "+err.Error())
	} else {
		in.Record(trace.Note, "MSD: "+msd.String())
	}
	ref, received := part.ID, err == nil
	switch a := action.(type) {
	case behaviours.AnswerECall:
		received = a.Received
	case behaviours.WithholdMSDAck:
		if !a.WrongRef {
			return body.Part{}
		}
		ref, received = sip.NewToken()+"@psap.invalid", true
	}
	ack := &ecall.Ack{Ref: ref, Received: ecall.NotReceived}
	if received {
		ack.Received = ecall.Received
	}
	res.Header.Add(sip.RecvInfo, sip.PackageMSD)
	return control(res, ecall.Control{Ack: ack})
}

func control(m *sip.Message, block ecall.Control) body.Part {
	id := sip.NewToken() + "@psap.invalid"
	m.Header.Add(sip.CallInfo, "<cid:"+id+">;purpose="+ecall.ControlPurpose)
	return body.Part{Type: body.Control, ID: id, Disposition: "By-Reference", Content: block.Marshal()}
}

// offerLocationDiscovery tells a UE that supports location discovery that it may PUBLISH its
// location (TS 24.229 5.11.2).
func offerLocationDiscovery(req, res *sip.Message) {
	if req.Header.Lists(sip.RecvInfo, sip.PackageLocation) {
		res.Header.Add(sip.AllowEvents, "presence")
	}
	if req.Header.Has(sip.RecvInfo) && !res.Header.Has(sip.RecvInfo) { // even an empty one (RFC 6086 5.2.3)
		res.Header.Add(sip.RecvInfo, "")
	}
}

// RequestData asks a vehicle for a block of data (TS 24.229 5.1.6.11.3), and
// reports whether the call is here.
func (p *PSAP) RequestData(callID, datatype string) bool {
	return p.sendInfo(callID, sip.PackageMSD, func(info *sip.Message) body.Part {
		return control(info, ecall.Control{Request: &ecall.Request{Action: ecall.SendData, Datatype: datatype}})
	})
}

// RequestLocation asks a UE where it is now (TS 24.229 5.11.5.2), and reports
// whether the call is here.
func (p *PSAP) RequestLocation(callID string) bool {
	return p.sendInfo(callID, sip.PackageLocation, func(*sip.Message) body.Part {
		return body.Part{Type: body.LocationDiscovery, Content: imsxml.LocationRequest()}
	})
}

func (p *PSAP) sendInfo(callID, infoPackage string, content func(*sip.Message) body.Part) bool {
	return p.withCall(callID, (*call).answered, func(c *call) {
		if c.withoutMSD && infoPackage == sip.PackageMSD { // RFC 6086 4.2.1
			c.note(trace.Note, "cannot ask for data: the UE did not offer "+infoPackage)
			return
		}
		info := c.dialog.Request(sip.Info).With(sip.InfoPackage, infoPackage).With(sip.ContentDisposition, "Info-Package")
		p.Node.Send(info.Carry(content(info)), c.flow, c.device, nil)
	})
}
