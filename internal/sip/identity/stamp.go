package identity

import (
	"cmp"
	"hash/maphash"
	"net/netip"
	"slices"

	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// In a capture both ends of a call may be UEs, and a fork adds more. They all have one
// Call-ID, so each message goes to the UE on whose leg it was seen.

// unnamed is the UE of a log that gives it neither a name nor an address.
const unnamed trace.Device = "the UE"

// A sighting is a message on a UE's leg.
type sighting struct {
	*sip.Message
	socket netip.AddrPort // the UE's; zero if the source does not say
	fromUE bool
}

// serves reports whether the UE is the server of the message's transaction.
func (s sighting) serves() bool { return s.IsRequest() != s.fromUE }

// end is the UE's own end of the dialog.
func (s sighting) end() sip.Address {
	if s.serves() {
		return s.To()
	}
	return s.From()
}

// Stamp fills in the Device of an event that was read from a capture.
func (d *Directory) Stamp(e *trace.Event) {
	s := sighting{sip.In(*e), e.Destination, e.From == trace.UE}
	if s.Message == nil {
		s.Message = &sip.Message{}
	}
	if s.fromUE {
		s.socket = e.Source
	}
	keys := d.legKeys(make([]uint64, 0, maxLegKeys), s)
	ue := d.onLeg(s, keys)
	switch {
	case ue != nil:
	case s.fromUE:
		ue = d.sender(s)
	default:
		if ue = d.receiver(s); ue == nil && e.Kind == trace.SIP {
			ue = d.silent(s)
		}
	}
	if ue == nil {
		return
	}
	for _, key := range keys {
		d.legs.Put(key, ue)
	}
	if e.Device = ue.device; !s.fromUE {
		d.Learn(s.Message, ue.device)
	}
}

// maxLegKeys is how many keys legKeys may give.
const maxLegKeys = 5

// legKeys appends the keys under which a message's leg is remembered, the most exact first.
// The later ones find a UE that has changed its port, or got its tags wrong.
func (d *Directory) legKeys(keys []uint64, s sighting) []uint64 {
	callID := s.CallID()
	if callID == "" {
		return keys
	}
	anywhere := make([]uint64, 0, 2)
	if end := s.end(); end.Tag() != "" {
		anywhere = append(anywhere, d.callKey(s.Message, end))
	}
	if s.serves() {
		anywhere = append(anywhere, maphash.Comparable(d.seed, s.TransactionID()))
	}
	if !s.socket.IsValid() {
		return append(keys, anywhere...)
	}
	socket := maphash.Comparable(d.seed, s.socket)
	here := func(key uint64) uint64 { return maphash.Comparable(d.seed, [...]uint64{key, socket}) }
	for _, key := range anywhere {
		keys = append(keys, here(key))
	}
	return append(append(keys, anywhere...), here(maphash.String(d.seed, callID)))
}

func (d *Directory) onLeg(s sighting, keys []uint64) *entry {
	if starts(s.Message) {
		return nil
	}
	for _, key := range keys {
		if ue, ok := d.legs.Get(key); ok {
			return ue
		}
	}
	return nil
}

func (d *Directory) sender(s sighting) *entry {
	ue := d.otherDevice(s)
	if ue == nil {
		ue = d.identify(s.Message, s.socket.Addr())
	}
	if s.socket.IsValid() {
		d.sockets.Put(s.socket, ue)
	}
	if s.Method != sip.Register {
		return ue
	}
	if contact := s.Contact().URI; contact != "" {
		d.contacts.Put(clip(contact.Key()), ue)
	}
	return ue
}

// otherDevice knows a second device that shares the identity of another, as those do to which a call
// forks. It shows itself by a normal registration with an instance and an address of its own.
func (d *Directory) otherDevice(s sighting) *entry {
	instance := clip(InstanceOf(s.Message))
	if ue, ok := d.instances.Get(instance); ok && ue.shares {
		return ue
	}
	if s.Method != sip.Register || instance == "" || s.Contact().MarksEmergency() {
		return nil
	}
	first, known := d.identities.Get(clip(s.end().URI.Key()))
	at, _ := d.sockets.Get(s.socket)
	if !known || at == first || first.instance == "" || first.instance == instance {
		return nil
	}
	ue := &entry{device: trace.Device(instance), instance: instance, addresses: []netip.Addr{s.socket.Addr()}, shares: true}
	d.instances.Put(instance, ue)
	d.addresses.Put(s.socket.Addr(), ue)
	d.devices.Put(ue.device, ue)
	return ue
}

// receiver goes by where a message went before whom it names, since To stays the same when a call is forwarded.
func (d *Directory) receiver(s sighting) *entry {
	var byContact *entry
	if s.IsRequest() {
		byContact, _ = d.contacts.Get(clip(s.URI.Key()))
	}
	bySocket, _ := d.sockets.Get(s.socket)
	byIdentity, _ := d.identities.Get(clip(s.end().URI.Key()))
	byAddress, _ := d.addresses.Get(s.socket.Addr())
	if byContact != nil && bySocket != nil && !slices.Contains(byContact.addresses, s.socket.Addr()) {
		byContact = nil // behind their NATs, two UEs may have one contact
	}
	return cmp.Or(byContact, bySocket, byIdentity, byAddress)
}

// silent enters a UE that has sent nothing so far.
func (d *Directory) silent(s sighting) *entry {
	ue := &entry{device: nameOf(s.socket.Addr()), addresses: []netip.Addr{s.socket.Addr()}}
	if own := s.end().URI; own != "" && !s.Anonymous() {
		ue.device = trace.Device(clip(own.Key()))
		d.claim(ue, []string{string(ue.device)})
	}
	d.addresses.Put(s.socket.Addr(), ue)
	d.devices.Put(ue.device, ue)
	return ue
}

func nameOf(address netip.Addr) trace.Device {
	if !address.IsValid() {
		return unnamed
	}
	return trace.Device(address.String())
}
