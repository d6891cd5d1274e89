package check

import (
	"slices"
	"testing"
	"time"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/payload/ecall"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/rules"
	"github.com/imssim/imssim/trace"
)

const (
	namesMSD     = "Call-Info: <cid:m@car>;purpose=emergencycalldata.ecall.msd"
	namesControl = "Call-Info: <cid:c@car>;purpose=EmergencyCallData.Control"
)

func msdPart(t *testing.T, id uint8, latitude float64, disposition string) body.Part {
	t.Helper()
	content, err := ecall.MSD{Version: 3, MessageID: id, VIN: "ECALLEXAMPLE02020", Time: time.Unix(1e9, 0), Latitude: ecall.FromDegrees(latitude)}.Encode()
	if err != nil {
		t.Fatal(err)
	}
	return body.Part{Type: body.MSD, ID: "m@car", Disposition: disposition, Content: content}
}

func controlPart(content, disposition string) body.Part {
	return body.Part{Type: body.Control, ID: "c@car", Disposition: disposition, Content: []byte(
		`<EmergencyCallData.Control xmlns="urn:ietf:params:xml:ns:EmergencyCallData:control">` + content + `</EmergencyCallData.Control>`)}
}

func TestECallInvite(t *testing.T) {
	const optional = "By-Reference;handling=optional"
	msd := msdPart(t, 1, 0, optional)
	capable := controlPart(`<capabilities><request action="send-data" supported-values="eCall.MSD"/></capabilities>`, optional)
	for _, tt := range []struct {
		name, lab string
		fields    []string
		parts     body.Parts
		want      string
	}{
		{"capabilities", "", []string{namesControl}, body.Parts{capable, msd}, ""},
		{"capabilities that nothing names", "", nil, body.Parts{capable, msd}, "fail ecall.headers"},
		{"empty capabilities", "", []string{namesControl}, body.Parts{controlPart("<capabilities/>", optional), msd}, "fail ecall.control"},
		{"render", "", nil, body.Parts{msdPart(t, 1, 0, "render;handling=optional")}, "warn ecall.headers"},
		{"render, by TS 34.229", "standards: [ts34229]", nil, body.Parts{msdPart(t, 1, 0, "render;handling=optional")}, "fail ecall.headers"},
		{"not optional", "", nil, body.Parts{msdPart(t, 1, 0, "by-reference")}, "fail ecall.headers"},
		{"multipart/related", "", []string{"Content-Type: multipart/related"}, body.Parts{msd}, "fail ecall.headers"},
		{"over 3G", "", []string{"P-Access-Network-Info: 3GPP-UTRAN-FDD"}, body.Parts{msd}, "fail ecall.not-on-wlan"},
		{"over a class of WLAN", "", []string{"P-Access-Network-Info: 3GPP-WLAN"}, body.Parts{msd}, "fail ecall.not-on-wlan"},
	} {
		r := review{settings: labOf(t, tt.lab)}
		req := carrying(sip.Invite, append(tt.fields, namesMSD, "Accept: "+string(body.Control), "Recv-Info: "+sip.PackageMSD), tt.parts...)
		if r.eCall(r.settings, callTo(rules.ECallManual, req), tt.parts); objections(r.findings...) != tt.want {
			t.Errorf("%s: found %q, want %q", tt.name, objections(r.findings...), tt.want)
		}
	}
}

func TestAnswerToAnInfo(t *testing.T) {
	const kind = "By-Reference"
	asking := func(datatype string) *sip.Message {
		return carrying(sip.Info, nil, body.Part{Type: body.Control, ID: "r@psap", Content: ecall.Control{Request: &ecall.Request{Action: ecall.SendData, Datatype: datatype}}.Marshal()})
	}
	answer := func(callInfo string, parts ...body.Part) *sip.Message {
		return carrying(sip.Info, []string{callInfo, "Info-Package: " + sip.PackageMSD, "Content-Disposition: Info-Package"}, parts...)
	}
	ack := func(ref, reason string) *sip.Message {
		return answer(namesControl, controlPart(`<ack ref="`+ref+`"><actionResult action="send-data" success="0" reason="`+reason+`"/></ack>`, kind))
	}
	forNew, forOther, forPlace := asking(ecall.DatatypeMSD), asking("other"), carrying(sip.Info, []string{"Info-Package: " + sip.PackageLocation})
	next := msdPart(t, 2, 0, kind)
	for _, tt := range []struct {
		name   string
		e      Expectation
		info   *sip.Message
		status sip.Status
		answer *sip.Message
		want   string
	}{
		{"a parked car", SendsNewMSD, forNew, 200, answer(namesMSD, next), ""},
		{"the same bytes", SendsNewMSD, forNew, 200, answer(namesMSD, msdPart(t, 1, 0, kind)), "fail ecall.update"},
		{"the same identifier", SendsNewMSD, forNew, 200, answer(namesMSD, msdPart(t, 1, 1, kind)), "warn ecall.update"},
		{"two MSDs", SendsNewMSD, forNew, 200, answer(namesMSD, next, next), "fail ecall.headers"},
		{"a bare MSD", SendsNewMSD, forNew, 200, answer(namesMSD, body.Part{Type: body.MSD, Content: next.Content}), "fail ecall.headers, warn ecall.headers"},
		{"no Call-Info", SendsNewMSD, forNew, 200, answer("Subject: none", next), "warn ecall.headers"},
		{"unable", SendsNewMSD, forNew, 200, ack("r@psap", "unable"), ""},
		{"unable, of another request", SendsNewMSD, forNew, 200, ack("x@psap", "unable"), "fail ecall.unsupported"},
		{"unable, with no reason", SendsNewMSD, forNew, 200, ack("r@psap", ""), "fail ecall.unsupported"},
		{"a reason of its own", DeclinesRequest, forOther, 200, ack("r@psap", "busy"), "warn ecall.control"},
		{"an MSD for other data", DeclinesRequest, forOther, 200, answer(namesMSD, next), "warn ecall.unasked, warn ecall.unsupported"},
		{"other data refused", DeclinesRequest, forOther, 415, nil, "warn ecall.unsupported"},
		{"the MSD refused", SendsNewMSD, forNew, 415, nil, "fail ecall.update"},
		{"the location refused", PublishesLocation, forPlace, 403, nil, "warn location.publish"},
		{"its own package disowned", PublishesLocation, forPlace, 469, nil, "fail location.publish"},
	} {
		settings := labOf(t, "")
		r := review{settings: settings}
		first := msdPart(t, 1, 0, kind)
		first.ID = "first@car"
		c := callTo(rules.ECallManual, carrying(sip.Invite, nil, first))
		c.Dialog = []*callflow.Transaction{{Request: stepOf(trace.PCSCF, tt.info), Final: stepOf(trace.UE, tt.info.Response(tt.status))}}
		if tt.answer != nil {
			step := stepOf(trace.UE, tt.answer)
			c.Dialog = append(c.Dialog, &callflow.Transaction{Request: step})
			r.bodiesInDialog(settings, c, step)
		}
		ruling := tt.e.rule(scene{Judge: NewJudge(settings, Whole), Procedure: &callflow.Procedure{Call: c}})
		if got := objections(append(slices.Clone(r.findings), ruling.Finding)...); got != tt.want || ruling.Open() {
			t.Errorf("%s: found %q with status %d, want %q", tt.name, got, ruling.Status, tt.want)
		}
	}
}
