package pcscf_test

import (
	"errors"
	"testing"

	"github.com/imssim/imssim/internal/assert"
	"github.com/imssim/imssim/internal/network"
	"github.com/imssim/imssim/internal/network/networktest"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/siptest"
	"github.com/imssim/imssim/trace"
)

func TestRegistrationsStayApart(t *testing.T) {
	n := networktest.Start(t, networktest.Subscribers)
	ue := n.UE(networktest.IMSI)
	normal := ue.Register()
	assert.Equal(t, "Path", normal.Header.Get(sip.Path), "<sip:"+n.PCSCF[0].String()+";lr>")
	siptest.Holds(t, normal, "P-Associated-URI: <sip:+15555550123@"+networktest.Domain+">, <tel:+15555550123>", "expires=600000")
	siptest.Holds(t, ue.Register(ue.SOSContact(), "Expires: 300"), ";sos>;expires=300")
	siptest.Lacks(t, ue.Register("Contact:"), "sos")
	ue.Dial("tel:5550100").HangUp()

	ue.Ask(ue.Registration(ue.SOSContact(), "Expires: 0"), 501)
	ue.Ask(ue.Registration("Contact: *"), 400)
	siptest.Lacks(t, ue.Register("Contact: *", "Expires: 0"), "Contact")
	ue.Ask(ue.Invitation("tel:5550100"), 403)
	emergency := ue.Dial(sos)
	siptest.Holds(t, n.Reached(trace.PSAP, emergency.Invite, "INVITE"), "P-Asserted-Identity: <tel:+15555550123>")
	if _, err := n.CallBack(ue.Device()); !errors.Is(err, network.ErrNotRegistered) {
		t.Errorf("a callback on the emergency registration gives %v", err)
	}

	n.ForgetEmergencies()
	ue.Dial("tel:5550100")
}

func TestServiceRoute(t *testing.T) {
	n := networktest.Start(t, networktest.Subscribers)
	ue := n.UE(networktest.IMSI)
	granted := func(fields ...string) string { return ue.Register(fields...).Header.Get(sip.ServiceRoute) }
	first := granted("Call-ID: first")
	assert.Equal(t, "a loose route", sip.ParseAddress(first).URI.Params().Has("lr"), true)
	assert.Equal(t, "for an emergency registration", granted(ue.SOSContact()), "")
	assert.Equal(t, "after a refresh", granted("Call-ID: first"), first)
	if second := granted("Call-ID: second"); second == "" || second == first {
		t.Errorf("a new registration gets the Service-Route %q, after %q", second, first)
	}
}

func TestRegistrationExpires(t *testing.T) {
	t.Parallel()
	n := networktest.Start(t, "")
	ue := n.UE("alice")
	ue.Register("Expires: 1")
	assert.Equal(t, "the UE", n.Await(networktest.Says(trace.Note, "registration expired")).Device, ue.Device())
	siptest.Lacks(t, ue.Register("Contact:"), "Contact")
}

func TestSeveralPCSCFs(t *testing.T) {
	n := networktest.Start(t, `{network: {pcscf: ["127.0.0.1:0", "127.0.0.1:0"]}, behaviours: [{at: psap, when: {uri: "*.fire"}, do: {respond: 380}}]}`)
	ue := n.UE("alice")
	for _, ue.To = range n.PCSCF {
		path := ue.Register(ue.SOSContact()).Header.Get(sip.Path)
		assert.Equal(t, "Path", path, "<sip:"+ue.To.String()+";lr>")
		assert.Equal(t, "the 380's identity", ue.Ask(ue.Invitation(sos+".fire"), 380).Header.Get(sip.AssertedIdentity), path)
		ue.Dial(sos).HangUp()
	}
}

func TestScriptedRegistrations(t *testing.T) {
	for _, tc := range []struct {
		do     string
		status sip.Status
		holds  []string
	}{
		{"respond: 403, action: anonymous-emergencycall", 403, []string{"<action>anonymous-emergencycall", "render;handling=optional", "P-Asserted-Identity"}},
		{"respond: 420, xml: true", 420, []string{"Unsupported: sec-agree", "<type>emergency"}},
		{"expires: 30s", 200, []string{"expires=30\r\n"}},
		{"min_expires: 200h", 423, []string{"Min-Expires: 720000"}},
		{"first_path: 'sip:first.invalid'", 200, []string{"Path: <sip:first.invalid>, <sip:127.0.0.1:"}},
	} {
		ue := networktest.Start(t, "behaviours: [{when: {method: REGISTER, purpose: emergency}, do: {"+tc.do+"}}]").UE("alice")
		siptest.Holds(t, ue.Register(), "expires=600000")
		siptest.Holds(t, ue.Ask(ue.Registration(ue.SOSContact()), tc.status), tc.holds...)
	}
}

func TestGIBA(t *testing.T) {
	n := networktest.Start(t, "network: {security: aka, giba: true}"+networktest.Subscribers)
	ue := n.UE(networktest.IMSI)
	first := ue.Registration(ue.SOSContact(), "Require: sec-agree", credentials(networktest.IMSI, "", `response=""`))
	siptest.Holds(t, ue.Ask(first, 420), "Unsupported: sec-agree")
	siptest.Holds(t, ue.Register(ue.SOSContact()), "<tel:+15555550123>")
}

func TestRegEvent(t *testing.T) {
	n := networktest.Start(t, "")
	ue := n.UE("alice")
	subscription := func(fields ...string) *sip.Message {
		return networktest.Edit(ue.NewRequest(sip.Subscribe, string(ue.Device()), "Event: reg", "Expires: 600"), fields...)
	}
	notified := func(cseq string, texts ...string) {
		t.Helper()
		notify := ue.Confirm(sip.Notify)
		for notify.Header.Get(sip.CSeq) < cseq { // a repeat
			notify = ue.Confirm(sip.Notify)
		}
		siptest.Holds(t, notify, texts...)
	}
	ue.Ask(subscription(), 403)
	ue.Register()
	ue.Ask(subscription("Event: presence"), 489)
	assert.Equal(t, "told with no subscription", n.Deregister(ue.Device()), false)

	first := subscription()
	d := ue.CallFrom(first, ue.Ask(first, 200))
	notified("1 NOTIFY", "active;expires=600", "application/reginfo+xml", `version="0"`)
	ue.Ask(d.Next(sip.Subscribe, "Event: reg", "Expires: 300"), 200)
	notified("2 NOTIFY", "active;expires=300", `version="1"`)
	ue.Ask(d.Next(sip.Subscribe, "Event: reg", "Expires: 0"), 200)
	notified("3 NOTIFY", "terminated;reason=timeout")
	assert.Equal(t, "told after unsubscribing", n.Deregister(ue.Device()), false)

	ue = n.UE("bob")
	ue.Register()
	ue.Ask(subscription(), 200)
	notified("1 NOTIFY", "active")
	assert.Equal(t, "told", n.Deregister(ue.Device()), true)
	notified("2 NOTIFY", "terminated;reason=deactivated")
	siptest.Lacks(t, ue.Register("Contact:"), "Contact")
}

func TestKeepGetsAValueOnlyBehindNAT(t *testing.T) {
	n := networktest.Start(t, "")
	ue := n.UE("alice")
	private := func(rest string) string {
		return "Via: SIP/2.0/UDP 198.51.100.7:5060;rport;branch=z9hG4bK" + sip.NewToken() + rest
	}
	assert.Equal(t, "keep at registration", ue.Register(private(";keep")).Via().Params.Get("keep"), "25")
	siptest.Lacks(t, ue.Register(private("")), "keep")
	siptest.Lacks(t, ue.Register("Via: "+ue.Via()+";keep"), "keep=")

	c := ue.Dial(sos, private(";keep"), "Contact: <sip:198.51.100.7:5060>")
	assert.Equal(t, "keep in a call", c.Answer.Via().Params.Get("keep"), "25")
	siptest.Lacks(t, n.Reached(trace.PSAP, c.Invite, "INVITE"), "keep=")
	assert.NoError(t, n.HangUp(c.CallID))
	ue.Confirm(sip.Bye)

	const request = "\x00\x01\x00\x00\x21\x12\xa4\x42twelve bytes"
	ue.Write(request)
	ue.Sees(string(sip.AnswerSTUN([]byte(request), ue.Socket.Addr())))
}
