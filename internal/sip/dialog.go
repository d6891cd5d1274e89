package sip

import (
	"slices"
	"strconv"
)

// Dialog is one end's view of a dialog (RFC 3261 12).
type Dialog struct {
	CallID        string
	Local, Remote string // From and To of this end's requests
	Target        URI
	Routes        []string
	Sequence      uint32
}

// CallerDialog is the dialog of the end that sent req (RFC 3261 12.1.2).
func CallerDialog(req, res *Message) *Dialog {
	routes := res.Header.Values(RecordRoute)
	slices.Reverse(routes)
	sequence, _ := req.CSeq()
	return &Dialog{req.CallID(), req.Header.Get(From), res.Header.Get(To), targetOf(res, req.URI), routes, sequence}
}

// CalleeDialog is the dialog of the end that sent res (RFC 3261 12.1.1).
func CalleeDialog(req, res *Message) *Dialog {
	target := targetOf(req, req.From().URI)
	return &Dialog{req.CallID(), res.Header.Get(To), req.Header.Get(From), target, req.Header.Values(RecordRoute), 0}
}

// Refresh takes the remote target from a message that may carry a new one.
func (d *Dialog) Refresh(m *Message) { d.Target = targetOf(m, d.Target) }

func targetOf(m *Message, otherwise URI) URI {
	if uri := m.Contact().URI; uri != "" {
		return uri
	}
	return otherwise
}

// Request starts the dialog's next request. It has no Via yet.
func (d *Dialog) Request(method Method) *Message {
	d.Sequence++
	return d.request(method, d.Sequence)
}

// Ack starts the ACK of a 2xx response (RFC 3261 13.2.2.4).
func (d *Dialog) Ack(res *Message) *Message {
	sequence, _ := res.CSeq()
	return d.request(Ack, sequence)
}

func (d *Dialog) request(method Method, sequence uint32) *Message {
	m := &Message{Method: method, URI: d.Target, Header: make(Header, 0, 12)}
	for _, route := range d.Routes {
		m.Header.Add(Route, route)
	}
	return m.With(MaxForwards, "70").With(From, d.Local).With(To, d.Remote).With(CallID, d.CallID).
		With(CSeq, strconv.FormatUint(uint64(sequence), 10)+" "+string(method))
}

// Cancellation returns the CANCEL of an INVITE (RFC 3261 9.1).
func (m *Message) Cancellation() *Message { return m.sibling(Cancel, m.Header.Get(To)) }

// Acknowledgement returns the ACK of an INVITE's failure (RFC 3261 17.1.1.3).
func (m *Message) Acknowledgement(res *Message) *Message { return m.sibling(Ack, res.Header.Get(To)) }

func (m *Message) sibling(method Method, to string) *Message {
	sequence, _ := m.CSeq()
	d := Dialog{CallID: m.CallID(), Local: m.Header.Get(From), Remote: to, Target: m.URI, Routes: m.Header.Values(Route)}
	sibling := d.request(method, sequence)
	sibling.Header.Push(Via, m.Header.Get(Via))
	return sibling
}
