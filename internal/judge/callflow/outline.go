package callflow

import (
	"strings"

	"github.com/imssim/imssim/internal/sip"
)

// A registered UE is remembered for long. A header value is a part of its message, so what the UE keeps is copied out.

// outline returns a transaction that has had its final response, with no more of its two messages
// than their events, the method or the status, Call-ID and CSeq.
func (x *Transaction) outline() *Transaction {
	callID := strings.Clone(x.Request.CallID())
	header := sip.Header{{Name: sip.CallID, Value: callID}, {Name: sip.CSeq, Value: strings.Clone(x.Request.Header.Get(sip.CSeq))}}
	of := func(s *Step) *Step {
		m, e := &sip.Message{Method: s.Method, Status: s.Status, Header: header}, s.Event
		detach(&m.Method)
		e.Message, e.CallID = m, callID
		return &Step{Message: m, Event: e}
	}
	return &Transaction{Request: of(x.Request), Final: of(x.Final), Responded: x.Responded}
}

// detach frees the binding from the messages that it was read in.
func (b *Binding) detach() {
	detach(&b.CallID, &b.Features, &b.Nonce)
	detach(&b.Registrar, &b.Path, &b.Contact, &b.GRUU)
	for i := range b.Identities {
		detach(&b.Identities[i])
	}
	for i := range b.ServiceRoute {
		a := &b.ServiceRoute[i]
		detach(&a.Display)
		detach(&a.URI)
		detach(&a.Params)
	}
}

func detach[T ~string](values ...*T) {
	for _, v := range values {
		*v = T(strings.Clone(string(*v)))
	}
}
