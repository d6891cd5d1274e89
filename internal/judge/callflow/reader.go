package callflow

import (
	"hash/maphash"
	"net/netip"
	"slices"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/lru"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// remembered is how many UEs, and how many finished transactions, are kept at least.
const remembered = 1 << 15

// Reader builds procedures from events. It is not safe for concurrent use.
type Reader struct {
	Settings *config.Settings
	// UsualEvents is how many events a call has room for at first.
	UsualEvents int
	// Open lists the procedures that are not closed, oldest first.
	Open   []*Procedure
	Driver Driver

	ues          *lru.Map[trace.Device, *UE]
	addresses    *lru.Map[netip.Addr, *UE]
	procedures   map[procedureKey]*Procedure // the latest with each Call-ID
	transactions map[legTransaction]owned
	branches     *lru.Map[uint64, uint64] // see reusesBranch
	seed         maphash.Seed
	finished     *lru.Map[uint64, struct{}] // by hash, which keeps no message alive
}

type procedureKey struct {
	device trace.Device
	callID string
}

type owned struct {
	*Transaction
	procedure *Procedure
}

// NewReader returns a Reader that has seen nothing.
func NewReader(settings *config.Settings) *Reader {
	return &Reader{
		Settings:     settings,
		UsualEvents:  usualEvents,
		ues:          lru.New[trace.Device, *UE](remembered),
		addresses:    lru.New[netip.Addr, *UE](remembered),
		procedures:   map[procedureKey]*Procedure{},
		transactions: map[legTransaction]owned{},
		branches:     lru.New[uint64, uint64](remembered),
		seed:         maphash.MakeSeed(),
		finished:     lru.New[uint64, struct{}](remembered),
	}
}

// Placement says where an event belongs, and what it added there.
type Placement struct {
	UE        *UE
	Procedure *Procedure   // nil if the event belongs to none
	Step      *Step        // a message on the UE's leg that was not seen before
	Text      bool         // it is a packet of text from the UE, which its call has kept
	Echo      *Step        // a message that adds nothing to its transaction, such as a repeat or a 100
	Stray     *Step        // a message that fits no transaction of its procedure, or has another Call-ID
	Answers   *Transaction // of Echo, or of Step if that is a response
	Begins    bool         // it is the procedure's first
}

// Read takes the next event.
func (r *Reader) Read(e trace.Event) Placement {
	if e.Kind == trace.Driver {
		r.Driver.read(e)
		return Placement{}
	}
	n := Placement{UE: r.ueOf(e)}
	if n.UE == nil {
		return n
	}
	n.Procedure = r.procedures[procedureKey{n.UE.Device, e.CallID}]
	if e.Kind == trace.SIP && (e.From == trace.UE || e.To == trace.UE) {
		r.readLeg(&n, &Step{Message: sip.In(e), Event: e})
	}
	if n.Procedure != nil && e.Kind != trace.Expectation {
		n.Procedure.add(e)
		if call := n.Procedure.Call; call != nil {
			call.note(e)
			n.Text = call.takeText(e)
		}
	}
	return n
}

// UE returns what is known of a device, or nil.
func (r *Reader) UE(device trace.Device) *UE {
	u, _ := r.ues.Get(device)
	return u
}

// Find returns the open call or registration that began with a Call-ID and a CSeq, or nil.
func (r *Reader) Find(callID string, sequence uint32) *Procedure {
	for _, p := range slices.Backward(r.Open) {
		if p.CallID == callID && (p.Call != nil || p.Registration != nil || p.SMS != nil) {
			if first, _ := p.Opening().CSeq(); first == sequence {
				return p
			}
		}
	}
	return nil
}

// ueOf finds the UE of an event. One that names none goes by its address, as
// those of IPsec do, or else by its Call-ID, as a capture's comments and text do.
func (r *Reader) ueOf(e trace.Event) *UE {
	if e.Device == "" && e.CallID != "" && (!e.Source.IsValid() || e.Kind == trace.Text) {
		for _, p := range slices.Backward(r.Open) {
			if p.CallID == e.CallID {
				return p.UE
			}
		}
	}
	if e.Device == "" {
		u, _ := r.addresses.Get(e.Source.Addr())
		return u
	}
	u, ok := r.ues.Get(e.Device)
	if !ok {
		u = &UE{Device: e.Device}
		r.ues.Put(e.Device, u)
	}
	if e.From == trace.UE && e.Source.IsValid() && e.Kind != trace.Text {
		r.addresses.Put(e.Source.Addr(), u)
	}
	return u
}

func (r *Reader) readLeg(n *Placement, s *Step) {
	id := legTransaction{n.UE.Device, s.TransactionID()}
	x, known := r.transactions[id]
	if known {
		n.Procedure = x.procedure
	} else {
		n.Procedure = r.legOf(n.Procedure, s)
	}
	switch c := n.UE.emergencyCall; {
	case n.Procedure == nil && s.Event.From == trace.UE && c != nil && s.IsRequest() && len(c.Responses) > 0 && c.Holds(s.Message):
		n.Procedure, n.Stray = c.Procedure, s // only its Call-ID is not the call's
	case !s.IsRequest() && known:
		switch {
		case !x.Forged(s) && r.respond(x, s):
			n.Step, n.Answers = s, x.Transaction
		case s.Status > 100:
			x.echo(s)
			n.Echo, n.Answers = s, x.Transaction
		default:
			n.Echo, n.Answers = s, x.Transaction
		}
	case !s.IsRequest():
		switch _, late := r.finished.Get(r.hash(id)); {
		case late:
		case n.Procedure != nil:
			n.Stray = s
		case r.answersEmergency(s):
			r.begin(n, s.CallID(), fewEvents)
			n.Procedure.Headless = true
		}
	case s.Method == sip.Ack:
		if p := n.Procedure; p != nil && p.Call != nil && p.Call.acknowledge(s) {
			n.Step = s
			// An ACK that has its INVITE's branch is part of that transaction, rightly or not.
			own := s.Via().Branch() != p.Call.Acknowledged(s).Request.Via().Branch()
			s.ReusesBranch = own && s.Event.From == trace.UE && r.reusesBranch(n.UE, s)
		} else if p != nil && p.Call != nil && p.Call.Acknowledged(s) != nil {
			n.Echo, n.Answers = s, p.Call.Acknowledged(s)
			n.Answers.echo(s)
		} else if p != nil && p.Call != nil && !p.Call.After.awaits(s) {
			n.Stray = s
		}
	case known && x.resentBy(s):
		n.Step = s
		r.request(n, &Transaction{Request: s})
	case known:
		if len(x.Repeats) < chainLength {
			x.Repeats = append(x.Repeats, s.Time())
			x.echo(s)
			n.Echo, n.Answers = s, x.Transaction
		}
	default:
		if _, late := r.finished.Get(r.hash(id)); !late {
			n.Step = s
			r.request(n, &Transaction{Request: s})
		}
	}
}

func (r *Reader) hash(id legTransaction) uint64 { return maphash.Comparable(r.seed, id) }

// resentBy reports whether a repeat is a new attempt: the same unanswered INVITE,
// on another connection than the one that was lost (RFC 3261 18.4).
func (x owned) resentBy(s *Step) bool {
	first := x.Request.Event
	return s.Method == sip.Invite && x.FromUE() && x.Request.Initial() && x.Responded.IsZero() && first.Transport == trace.TCP &&
		(s.Event.Source != first.Source || s.Event.Transport != trace.TCP || x.procedure.Scripted)
}

// answersEmergency reports whether a response shows that the UE has made, or must make, an emergency call.
func (r *Reader) answersEmergency(s *Step) bool {
	to := s.To().URI
	return s.Event.To == trace.UE && s.Answers(sip.Invite) && (s.Status == 380 || to.Scheme() == "urn" || r.meantAsEmergency(to))
}

func (r *Reader) request(n *Placement, x *Transaction) {
	s := x.Request
	id := legTransaction{n.UE.Device, s.TransactionID()}
	s.ReusesBranch = x.FromUE() && r.reusesBranch(n.UE, s)
	if x.FromUE() && s.Initial() {
		n.UE.describe(s.Message)
		if s.SubscribesToReg() {
			n.UE.Subscribed = s
		}
	}
	switch e := n.Procedure; {
	case s.Method == sip.Register && x.FromUE():
		r.register(n, x)
	case s.Method == sip.Invite && (s.Initial() || s.URI.Scheme() == "urn" && !e.hasDialog()):
		r.invite(n, x)
	case s.Method == sip.PageMessage && s.Initial() && r.shortMessage(n, x):
	case e == nil || e.Call == nil:
		r.finished.Put(r.hash(id), struct{}{})
		return
	case s.Method == sip.Cancel:
		if e.Call.Cancel, e.Call.Cancellation = s, x; x.FromUE() {
			n.UE.moveOn(x)
		}
	case len(e.Call.Dialog) < maxEvents:
		e.Call.Dialog = append(e.Call.Dialog, x)
	}
	if call := n.Procedure.Call; s.Method == sip.Bye && call.Bye == nil && !call.InSecondDialog(s) {
		call.Bye = x
	}
	if len(n.Procedure.transactions) < maxEvents {
		r.transactions[id] = owned{x, n.Procedure}
		n.Procedure.transactions = append(n.Procedure.transactions, id.id)
	}
}

// Begin opens a procedure, for an event that belongs to no call or registration.
func (r *Reader) Begin(n *Placement, e trace.Event) {
	r.begin(n, e.CallID, fewEvents)
	n.Procedure.add(e)
}

func (r *Reader) begin(n *Placement, callID string, room int) {
	n.Procedure, n.Begins = &Procedure{UE: n.UE, CallID: callID, Events: make([]trace.Event, 0, room)}, true
	r.procedures[procedureKey{n.UE.Device, callID}] = n.Procedure
	r.Open = append(r.Open, n.Procedure)
}

// respond reports whether a response adds anything.
func (r *Reader) respond(x owned, s *Step) bool {
	if !x.takes(s) {
		return false
	}
	c, reg := x.procedure.Call, x.procedure.Registration
	if reg != nil && s == x.Final {
		r.concludeRegister(reg, x.Transaction)
	}
	if c != nil && c.Transaction == x.Transaction && c.FromUE() {
		c.Marked = c.Marked || !c.Emergency && s.Status < 300 && r.assertsEmergency(s)
		if s == x.Final {
			r.concludeInvite(c)
		}
	}
	return true
}

func (r *Reader) assertsEmergency(res *Step) bool {
	return slices.ContainsFunc(res.Addresses(sip.AssertedIdentity), func(a sip.Address) bool { return a.URI.Digits() != "" && r.meantAsEmergency(a.URI) })
}

// Close closes the open procedures that are done, and returns them.
func (r *Reader) Close(done func(*Procedure) bool) []*Procedure {
	var closed []*Procedure
	r.Open = slices.DeleteFunc(r.Open, func(e *Procedure) bool {
		if e.Closed = done(e); e.Closed {
			closed = append(closed, e)
		}
		return e.Closed
	})
	for _, e := range closed {
		for _, callID := range append(e.SMS.callIDs(), e.CallID, e.otherCallID) {
			if key := (procedureKey{e.UE.Device, callID}); r.procedures[key] == e {
				r.succeed(key, e)
			}
		}
		for _, transaction := range e.transactions {
			id := legTransaction{e.UE.Device, transaction}
			if r.transactions[id].procedure == e {
				delete(r.transactions, id)
			}
			r.finished.Put(r.hash(id), struct{}{})
		}
		if c := e.Call; c != nil && c.After != nil {
			c.After.After = nil // or a UE that is always refused would keep every attempt alive
		}
		e.UE.release(e)
	}
	return closed
}
