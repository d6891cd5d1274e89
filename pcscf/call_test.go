package pcscf_test

import (
	"regexp"
	"testing"

	"github.com/imssim/imssim/internal/assert"
	"github.com/imssim/imssim/internal/network/networktest"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/siptest"
	"github.com/imssim/imssim/trace"
)

func TestAnonymousCallAssertsNobody(t *testing.T) {
	n := networktest.Start(t, "network: {security: aka}"+networktest.Subscribers)
	c := n.UE(networktest.IMSI).Dial(sos, `From: "Anonymous" <sip:anonymous@anonymous.invalid>;tag=1`, "P-Asserted-Identity: <tel:+1>")
	siptest.Lacks(t, n.Reached(trace.PSAP, c.Invite, "INVITE"), "P-Asserted-Identity")
}

func TestTreatAsEmergency(t *testing.T) {
	n := networktest.Start(t, "behaviours: [{when: {method: INVITE}, do: {treat_as_emergency: true}}]")
	c := n.UE("alice").Dial("tel:5550100")
	assert.Equal(t, "the Request-URI", n.Reached(trace.PSAP, c.Invite, "INVITE").URI, sos)
	siptest.Holds(t, c.Answer, "P-Asserted-Identity: <tel:112>")
}

func TestProxyHangsUpOnTheLatestContact(t *testing.T) {
	n := networktest.Start(t, "behaviours: [{when: {method: INVITE}, do: {hang_up: 0s}}]")
	ue := n.UE("alice")
	invite := ue.Invitation(sos)
	c := ue.CallFrom(invite, ue.Ask(invite, 200))
	ue.Ask(c.Next(sip.Update, "Contact: <sip:moved@"+ue.Addr()+">"), 200)
	ue.Send(c.Ack(c.Answer))
	assert.Equal(t, "the BYE's target", ue.Confirm(sip.Bye).URI.User(), "moved")
}

func TestChangeOfTransport(t *testing.T) {
	for _, order := range [][2]trace.Transport{{trace.UDP, trace.TCP}, {trace.TCP, trace.UDP}} {
		n := networktest.Start(t, "network: {security: aka}"+networktest.Subscribers)
		first := n.UE(networktest.IMSI).Over(order[0])
		second := first.Over(order[1])
		answerAKA(second, usim(n, networktest.IMSI), first.Ask(first.Registration(), 401))

		c := first.Dial(sos)
		first.Sync()
		c.Peer = second
		second.Ask(c.Next(sip.Update), 200)
		assert.NoError(t, n.HangUp(c.CallID))
		assert.Equal(t, "the BYE's transport", second.Confirm(sip.Bye).Via().Transport, string(order[1]))
	}
}

func TestDisconnect(t *testing.T) {
	ue := networktest.Start(t, "behaviours: [{when: {method: INVITE}, do: {disconnect: true}}]").UE("alice").Over(trace.TCP)
	invite := ue.Send(ue.Invitation(sos))
	ue.Sees("closed")
	assert.Equal(t, "responses", len(ue.ResponsesTo(invite).All()), 0)
}

func TestLostConnectionIsOpenedAgain(t *testing.T) {
	n := networktest.Start(t, `behaviours: [{when: {method: INFO}, do: {disconnect: true}}]`)
	ue := n.UE("alice").Over(trace.TCP)
	c := ue.Dial(sos)
	ue.Send(c.Next(sip.Info))
	ue.Sees("closed")
	assert.NoError(t, n.HangUp(c.CallID))
	ue.Sees("accepted")
	ue.Receive(sip.Bye)
}

func TestTheTraceShowsThatContentLengthIsMissing(t *testing.T) {
	n := networktest.Start(t, "")
	ue := n.UE("alice")
	invite := ue.Invitation(sos)
	sent := regexp.MustCompile(`Content-Length: \d+\r\n`).ReplaceAllString(string(invite.Bytes()), "")
	ue.Write(sent)
	ue.Expect(invite, 200)
	traced := n.Reached(trace.PCSCF, invite, "INVITE")
	assert.Equal(t, "the bytes", string(traced.Bytes()), sent)
	assert.Equal(t, "the body", string(traced.Body), string(invite.Body))
	assert.Equal(t, "whether it has Content-Length", traced.Header.Has(sip.ContentLength), false)
}
