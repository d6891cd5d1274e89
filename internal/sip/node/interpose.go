package node

import (
	"time"

	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// What lets a case act as a path that loses, repeats or forges a message.

// FlowOf returns the flow on which this node sent a message to a UE, if it still stands.
func (n *Node) FlowOf(sent trace.Event) (Flow, bool) {
	for p := range n.ports {
		f := p.To(trace.UE, sent.Transport, sent.Destination)
		if sent.Transport == trace.TCP {
			f.stream = p.streams[sent.Destination]
		}
		if p.Protected == sent.Protected && (f.stream != nil || sent.Transport == trace.UDP && f.Local == sent.Source) {
			return f, true
		}
	}
	return Flow{}, false
}

// Lose forgets a request, and any copy that the path made of it, so that its retransmission is served.
func (in *Incoming) Lose() {
	in.server.ignored = true
	in.Postpone(T1()/10, in.server.forget)
}

// LoseACKs has the next ACKs to a UE go missing.
func (n *Node) LoseACKs(count int) { n.acksToLose, n.lastLost = count, time.Time{} }

func (n *Node) loses(m *sip.Message, to Flow, device trace.Device) bool {
	if m.Method != sip.Ack || to.Peer != trace.UE {
		return false
	}
	// The ACK for a copy that the path made is lost with the first.
	if time.Since(n.lastLost) > T1()/10 {
		if n.acksToLose == 0 {
			return false
		}
		n.acksToLose, n.lastLost = n.acksToLose-1, time.Now()
	}
	n.Note(trace.Note, device, m.CallID(), "an ACK is held back, as if it were lost")
	return true
}
