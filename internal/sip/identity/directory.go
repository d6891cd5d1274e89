// Package identity tells UEs apart. A UE is known by its identity, else its
// +sip.instance, else its IP address, and never by its port or by the user part
// of its Contact, which handsets change at will.
package identity

import (
	"hash/maphash"
	"net/netip"
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/lru"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

const (
	maxNames     = 1 << 15 // names of each sort
	maxAliases   = 16      // of one UE
	maxAddresses = 4       // of one UE
	maxName      = 256     // bytes of a name that count
)

// Directory remembers which names belong together. It is not safe for
// concurrent use.
type Directory struct {
	devices    *lru.Map[trace.Device, *entry]
	identities *lru.Map[string, *entry]
	instances  *lru.Map[string, *entry]
	addresses  *lru.Map[netip.Addr, *entry]
	calls      *lru.Map[uint64, *entry] // by callKey
	seed       maphash.Seed

	// These are for Stamp alone.
	legs     *lru.Map[uint64, *entry] // by legKeys
	sockets  *lru.Map[netip.AddrPort, *entry]
	contacts *lru.Map[string, *entry]
}

type entry struct {
	device     trace.Device
	identities []string
	instance   string
	addresses  []netip.Addr // the latest last; each registration may have its own
	shares     bool         // its identity belongs to another entry
}

// NewDirectory returns a Directory that knows nobody.
func NewDirectory() *Directory {
	return &Directory{
		devices:    lru.New[trace.Device, *entry](maxNames),
		identities: lru.New[string, *entry](2 * maxNames),
		instances:  lru.New[string, *entry](maxNames),
		addresses:  lru.New[netip.Addr, *entry](maxNames),
		calls:      lru.New[uint64, *entry](maxNames / 2),
		seed:       maphash.MakeSeed(),
		legs:       lru.New[uint64, *entry](4 * maxNames),
		sockets:    lru.New[netip.AddrPort, *entry](maxNames),
		contacts:   lru.New[string, *entry](maxNames),
	}
}

// Identify names the UE that sent a message from an address.
func (d *Directory) Identify(m *sip.Message, source netip.Addr) trace.Device {
	if !starts(m) {
		if e, ok := d.callOf(m); ok {
			return e.device
		}
	}
	e := d.identify(m, source)
	d.bind(m, e)
	return e.device
}

// starts reports whether a message is a request that belongs to no earlier one.
func starts(m *sip.Message) bool { return m.Method != sip.Ack && m.Method != sip.Cancel && m.Initial() }

// identify goes by the names in a message, and enters them.
func (d *Directory) identify(m *sip.Message, source netip.Addr) *entry {
	identities, instance := identitiesOf(m), clip(InstanceOf(m))
	e := d.find(identities, instance, source, m.Method == sip.Register)
	if e == nil {
		e = &entry{device: nameOf(source)}
		if instance != "" {
			e.device = trace.Device(instance)
		}
		if len(identities) > 0 {
			e.device = trace.Device(identities[0])
		}
	}
	if m.Method == sip.Register || len(e.identities) == 0 {
		d.claim(e, identities)
	}
	if instance != "" {
		e.instance = instance
		d.instances.Put(instance, e)
	}
	if n := len(e.addresses); n == 0 || e.addresses[n-1] != source {
		e.addresses = append(slices.DeleteFunc(e.addresses[max(n-maxAddresses+1, 0):], func(a netip.Addr) bool { return a == source }), source)
	}
	d.addresses.Put(source, e)
	d.devices.Put(e.device, e)
	return e
}

// find looks a UE up by identity, then by instance, then by address. A REGISTER with an unknown
// identity comes from a new UE. In any other request, an unknown identity is more likely a known
// UE's mistake.
func (d *Directory) find(identities []string, instance string, source netip.Addr, registers bool) *entry {
	for _, identity := range identities {
		if e, ok := d.identities.Get(identity); ok {
			return e
		}
	}
	e, ok := d.instances.Get(instance)
	if !ok {
		if e, ok = d.addresses.Get(source); !ok || instance != "" && e.instance != "" {
			return nil
		}
	}
	if registers && len(e.identities) > 0 {
		return nil
	}
	return e
}

// claim gives a UE the identities that it names, except those of another UE.
func (d *Directory) claim(e *entry, identities []string) {
	for _, identity := range identities {
		if owner, taken := d.identities.Get(identity); !taken || owner == e {
			d.alias(e, identity)
		}
	}
}

func (d *Directory) alias(e *entry, identity string) {
	if !slices.Contains(e.identities, identity) && len(e.identities) < maxAliases {
		e.identities = append(e.identities, identity)
	}
	d.identities.Put(identity, e)
}

// Bind records that the message's call belongs to a UE.
func (d *Directory) Bind(m *sip.Message, device trace.Device) {
	known, _ := d.callOf(m)
	if e, ok := d.devices.Get(device); ok && e != known {
		d.bind(m, e)
	}
}

func (d *Directory) bind(m *sip.Message, e *entry) {
	if m.CallID() != "" {
		d.calls.Put(d.callKey(m, m.From()), e)
	}
}

func (d *Directory) callOf(m *sip.Message) (*entry, bool) {
	if e, ok := d.calls.Get(d.callKey(m, m.From())); ok {
		return e, true
	}
	return d.calls.Get(d.callKey(m, m.To()))
}

// callKey includes the end that began the call, since two UEs may pick the same Call-ID.
func (d *Directory) callKey(m *sip.Message, end sip.Address) uint64 {
	return maphash.Comparable(d.seed, [...]string{m.CallID(), string(end.URI), end.Tag()})
}

// clip shortens and copies a name, so that a UE cannot fill memory with long ones.
func clip(name string) string { return strings.Clone(name[:min(len(name), maxName)]) }

// Learn records the identities that a 200 to a REGISTER grants a UE. It ignores other messages.
func (d *Directory) Learn(m *sip.Message, device trace.Device) {
	if !m.Status.Success() || !m.Answers(sip.Register) {
		return
	}
	if e, ok := d.devices.Get(device); ok {
		for _, a := range m.Addresses(sip.AssociatedURI) {
			d.alias(e, clip(a.URI.Key()))
		}
	}
}

// Names lists everything that a lab may call a UE: each identity whole and as
// its user part, the instance and its IMEI, and its IP addresses.
func (d *Directory) Names(device trace.Device) []string {
	names := []string{string(device)}
	e, ok := d.devices.Get(device)
	if !ok {
		return names
	}
	for _, identity := range e.identities {
		_, bare, _ := strings.Cut(identity, ":")
		names = append(names, identity, bare, sip.URI(identity).User())
	}
	if imei := IMEI(e.instance); imei != "" {
		digits := strings.ReplaceAll(imei, "-", "")
		names = append(names, imei, digits, digits[:14], digits[:14]+checkDigit(digits[:14]))
	}
	if e.instance != "" {
		names = append(names, e.instance)
	}
	for _, address := range slices.Backward(e.addresses) {
		if holder, _ := d.addresses.Get(address); holder == e || address == e.addresses[len(e.addresses)-1] {
			names = append(names, address.String())
		}
	}
	return names
}

// identitiesOf returns the keys of the identities that the sender claims.
func identitiesOf(m *sip.Message) []string {
	own := m.From().URI
	if !m.IsRequest() || m.Method == sip.Register {
		own = m.To().URI
	}
	if own == "" || m.IsRequest() && m.Method != sip.Register && m.Anonymous() {
		return nil
	}
	keys := []string{clip(own.Key())}
	if private := PrivateIdentity(m); strings.Contains(private, "@") {
		keys = append(keys, clip(sip.URI("sip:"+private).Key()))
	}
	return keys
}

// PrivateIdentity returns the username in a request's Authorization, or "".
func PrivateIdentity(m *sip.Message) string {
	return sip.AuthParams(m.Header.Get(sip.Authorization)).Get("username")
}
