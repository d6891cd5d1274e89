package networktest

import (
	"github.com/imssim/imssim/internal/assert"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/internal/sip/siptest"
	"github.com/imssim/imssim/trace"
)

// The SDP attributes of a UE before and after it has its bearer (RFC 3312).
var (
	qosUnmet = []string{"a=curr:qos local none", "a=curr:qos remote none", "a=des:qos mandatory local sendrecv", "a=des:qos optional remote sendrecv"}
	QoSMet   = append([]string{"a=curr:qos local sendrecv"}, qosUnmet[1:]...)
)

// InvitationWithPreconditions builds an emergency INVITE from a UE that has no bearer yet.
func (p *Peer) InvitationWithPreconditions(fields ...string) *sip.Message {
	return Edit(p.NewRequest(sip.Invite, SOS, "Supported: 100rel, precondition"), fields...).Carry(p.SDP(qosUnmet...))
}

// Reserve takes an INVITE with preconditions to its answer.
func (p *Peer) Reserve(invite *sip.Message, update body.Part) (progress *sip.Message, answered *Call) {
	t := p.T
	t.Helper()
	p.Expect(invite, 100)
	progress = p.Expect(invite, 183)
	c := p.CallFrom(invite, progress)
	p.Ask(c.Prack(progress), 200)
	assert.Equal(t, "rings before the bearer is there", len(p.Network.Seen(Arrival(trace.UE, invite, "180"))), 0)
	siptest.Holds(t, p.Ask(c.Next(sip.Update, "Require: precondition", "Contact: "+invite.Header.Get(sip.Contact)).Carry(update), 200), "a=curr:qos remote sendrecv")
	p.Expect(invite, 180)
	c.Answer = p.Expect(invite, 200)
	p.Send(c.Ack(c.Answer))
	return progress, c
}
