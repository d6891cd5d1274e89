package lab

import (
	"github.com/onsi/gomega/types"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/judge/check"
	"github.com/imssim/imssim/internal/run/trial"
)

// Matchers for a network that loses, repeats or forges messages.

func provoking(e check.Expectation, stimulus func(*trial.Trial, *callflow.Call)) types.GomegaMatcher {
	m := expecting(e)
	m.First = func(t *trial.Trial, p *callflow.Procedure) { stimulus(t, p.Call) }
	return m
}

// ReplyAgain repeats the network's latest final response, BYE or ringing INVITE in a
// call, and wants the UE's reply again (RFC 3261 13.2.2.4, 17).
func ReplyAgain() types.GomegaMatcher { return provoking(check.RepliesAgain, (*trial.Trial).Repeat) }

// RepeatItsFinalResponse takes a callback whose ACKs were lost with [PSAP.LoseACKs] (RFC 3261 13.3.1.4, 17.2.1).
func RepeatItsFinalResponse() types.GomegaMatcher { return expecting(check.RepeatsFinal) }

// HaveBeenRetransmitted takes a *Registration that the UE has given up, and holds its
// repeats on UDP against ue.timers.t1, if that is declared (RFC 3261 17.1.2.2).
func HaveBeenRetransmitted() types.GomegaMatcher { return expecting(check.RepeatsRegister) }

// RepeatItsBYE takes a call whose first BYE was dropped by [behaviours.Lose], and wants that BYE
// again, so that the call ends (RFC 3261 17.1.2.2).
func RepeatItsBYE() types.GomegaMatcher { return expecting(check.RepeatsBye) }

// AcknowledgeProgress wants a PRACK for each reliable 18x, up to the final response (RFC 3262 4).
// A call that had none is inconclusive: arm [behaviours.RingReliably].
func AcknowledgeProgress() types.GomegaMatcher { return expecting(check.AcknowledgesProgress) }

// EndASecondDialog sends a second 200 with another To tag, and wants an ACK and a BYE for it (TS 24.229 5.1.3.1).
func EndASecondDialog() types.GomegaMatcher {
	return provoking(check.EndsSecondDialog, (*trial.Trial).Fork)
}

// SettleOnOneCodec wants a new offer after an answer with several codecs (TS 24.229 6.1.2).
func SettleOnOneCodec() types.GomegaMatcher { return expecting(check.NarrowsCodecs) }

// DiscardARefusalInTheClear sends a ringing call a 486 around its security associations (TS 24.229 5.1.2A.1.1).
func DiscardARefusalInTheClear() types.GomegaMatcher {
	return provoking(check.DiscardsForgery, (*trial.Trial).RefuseInTheClear)
}

// BeRefusedOrIgnored takes the call that [PSAP.Intrude] returned (TS 24.229 5.1.6.8.2).
func BeRefusedOrIgnored() types.GomegaMatcher { return expecting(check.IgnoresIntruder) }

// FallSilent wants no audio after the end of a call for which the PSAP was told to [PSAP.Linger] (RFC 3261 15.1).
func FallSilent() types.GomegaMatcher { return expecting(check.StopsMedia) }

// AcceptCancellation wants 200 and 487 when the PSAP gives up a ringing callback (RFC 3261 9.2).
func AcceptCancellation() types.GomegaMatcher { return expecting(check.TakesCancel) }

// LoseACKs has the next ACKs to the UE go missing.
func (p PSAP) LoseACKs(count int) { p.trial.Network.LoseACKs(count) }

// Linger has the PSAP listen for audio after a call has ended.
func (p PSAP) Linger(c *Call) { p.did(p.trial.Network.Linger(c.call().CallID)) }

// Intrude sends an INVITE from outside the dialog to the Contact of an answered call.
func (p PSAP) Intrude(c *Call) *Call { return p.placed(p.trial.Intrude(c.call())) }
