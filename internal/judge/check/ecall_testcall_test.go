package check_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/imssim/imssim/internal/assert"
	"github.com/imssim/imssim/internal/judge/check"
	"github.com/imssim/imssim/internal/payload/ecall"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/trace"
)

// vehicleCalls has the UE call a URI, with an MSD unless that is nil, and be refused.
func (l *leg) vehicleCalls(uri string, msd *ecall.MSD) {
	text := strings.NewReplacer("urn:service:sos", uri, "\n", "\r\n").Replace(fmt.Sprintf(invite, l.seq))
	req := assert.Must(sip.Parse([]byte(text))).Clone()
	if msd != nil {
		msd.Version, msd.VIN = 3, "ECALLEXAMPLE02020"
		offer, _ := req.Part(body.SDP)
		req.Body = nil
		req.Header.Remove(sip.ContentType)
		req.With(sip.CallInfo, "<cid:m@car>;purpose="+sip.PackageMSD).With(sip.RecvInfo, sip.PackageMSD).With(sip.Accept, string(body.Control)).
			Carry(offer, body.Part{Type: body.MSD, ID: "m@car", Disposition: "by-reference;handling=optional", Content: assert.Must(msd.Encode())})
	}
	l.record(req, trace.UE, trace.PCSCF)
	l.refuse(req, req.Response(486))
}

func TestATestECallWithoutADriver(t *testing.T) {
	const urn, declared = "urn:service:TEST.sos.ecall", "ue: {dial: {ecall_test: 'tel:5550100'}}"
	flagged, unflagged := &ecall.MSD{MessageID: 1, Test: true}, &ecall.MSD{MessageID: 1}
	for _, tt := range []struct {
		name, lab, uri string
		msd            *ecall.MSD
		unregistered   bool
		want           string
	}{
		{"the URN", "", urn, flagged, false, "pass []"},
		{"the URN beside a declared URI", declared, urn, flagged, false, "pass []"},
		{"the declared number as a SIP URI", declared, "sip:5550100;phone-context=ims.test@ims.test;user=phone", flagged, false, "pass []"},
		{"the flag clear", declared, "tel:5550100", unflagged, false, "fail [fail ecall.test-flag]"},
		{"no MSD", "", urn, nil, false, "inconclusive [warn ecall.msd]"},
		{"no registration", "", urn, flagged, true, "fail [fail ecall.test]"},
		{"another URI, by TS 34.229", declared + "\nstandards: [ts34229]", "sip:t@ims.test", flagged, false, "fail [fail ecall.test-uri]"},
		{"an undeclared URI, by TS 34.229", "standards: [ts34229]", "sip:t@ims.test", flagged, false, "pass [warn ecall.test-uri]"},
		{"an ordinary call", declared, "tel:5550199", nil, false, "skipped []"},
	} {
		l := newLeg(t, tt.lab)
		if !tt.unregistered {
			l.registers(";sos", "")
		}
		l.vehicleCalls(tt.uri, tt.msd)
		assert.Equal(t, tt.name, l.verdictOnCall(), tt.want)
	}
}

func TestATestECallAfterOnlyAnEmergencyRegistration(t *testing.T) {
	for coverage, want := range map[check.Coverage]string{check.Whole: "fail [fail ecall.test]", check.Excerpt: "inconclusive [warn ecall.test]"} {
		l := newLeg(t, "")
		l.judge = check.NewJudge(l.judge.Settings, coverage)
		l.registers()
		l.now = l.now.Add(time.Minute)
		l.vehicleCalls("urn:service:test.sos.ecall", &ecall.MSD{MessageID: 1, Test: true})
		assert.Equal(t, "the call", l.verdictOnCall(), want)
	}
}

func TestATestECallJustAfterAnEmergencyRegistration(t *testing.T) {
	l := newLeg(t, "")
	l.registers(";sos", "")
	l.registers()
	l.vehicleCalls("urn:service:test.sos.ecall", &ecall.MSD{MessageID: 1, Test: true})
	for _, o := range l.judge.Finish(l.now.Add(time.Minute)) {
		if o.Call != nil && !strings.Contains(o.Reason, "just before its test eCall") {
			t.Errorf("the call is %s because %q", o.Verdict, o.Reason)
		}
	}
}

func TestRecvInfoInTheAnswerToACallback(t *testing.T) {
	const callback = "INVITE sip:car@127.0.0.1:5070 SIP/2.0\r\nVia: SIP/2.0/UDP 127.0.0.1:5060;branch=z9hG4bKback\r\n" +
		"From: <tel:112>;tag=p\r\nTo: <sip:car@ims.test>\r\nCall-ID: back\r\nCSeq: 1 INVITE\r\nPriority: psap-callback\r\n" +
		"Recv-Info: " + sip.PackageMSD + "\r\nContent-Length: 0\r\n\r\n"
	for name, tt := range map[string]struct {
		packages []string
		finding  string
		status   check.Status
	}{
		"the MSD's package": {[]string{sip.PackageMSD}, "", check.Pending},
		"no package":        {[]string{""}, "warn ecall.callback", check.Undecided},
		"another package":   {[]string{"infoDtmf"}, "warn ecall.callback", check.Undecided},
		"no Recv-Info":      {nil, "fail ecall.callback", check.Broken},
	} {
		l := newLeg(t, "")
		l.registers(";sos", "")
		l.vehicleCalls("urn:service:test.sos.ecall", &ecall.MSD{MessageID: 1, Test: true})
		req := assert.Must(sip.Parse([]byte(callback)))
		l.record(req, trace.PCSCF, trace.UE)
		res := req.Response(200).Tag("v")
		for _, named := range tt.packages {
			res.Header.Add(sip.RecvInfo, named)
		}
		l.record(res, trace.UE, trace.PCSCF)
		found := slices.DeleteFunc(l.found, func(f string) bool { return !strings.HasSuffix(f, "ecall.callback") })
		assert.Equal(t, name, strings.Join(found, ", "), tt.finding)
		assert.Equal(t, name, l.judge.Rule(check.SendsNewMSD, l.judge.Find("back", 1), l.now, l.now).Status, tt.status)
	}
}

func (l *leg) verdictOnCall() string {
	for _, o := range l.judge.Finish(l.now.Add(time.Minute)) {
		if o.Call != nil {
			return fmt.Sprint(o.Verdict, " ", l.found)
		}
	}
	return ""
}
