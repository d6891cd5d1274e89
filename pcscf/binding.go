package pcscf

import (
	"slices"
	"time"

	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/node"
	"github.com/imssim/imssim/trace"
)

// registration names one of a UE's two independent registrations (TS 24.229 5.1.6.2).
type registration struct {
	device  trace.Device
	purpose behaviours.Purpose
}

// binding is a registration in force.
type binding struct {
	registration
	contact      sip.Address
	callID       string    // of its last REGISTER
	serviceRoute sip.URI   // none for an emergency registration
	gruu         sip.URI   // the public one, if a behaviour has assigned it
	identities   []sip.URI // the default first
	flow         node.Flow
	expires      time.Time
	timer        *node.Timer
	challenge    *challenge   // the last one that it answered
	association  *association // nil without IPsec
	subscription *subscription
}

// bindingOf finds the registration that a request belongs to: that of its
// security association, else the one that fits its purpose, else the other.
func (p *PCSCF) bindingOf(in *node.Incoming, emergency bool) *binding {
	if a := p.protection.carrying(in.Flow); a != nil {
		return p.bindings[a.registration]
	}
	// A caller who only withholds its number is registered all the same (TS 24.229 5.1.2A.1.1).
	if emergency && in.Request.Anonymous() {
		return p.namedBy(in)
	}
	first, second := behaviours.Ordinary, behaviours.Emergency
	if emergency {
		first, second = second, first
	}
	if b, ok := p.bindings[registration{in.Device, first}]; ok {
		return b
	}
	return p.bindings[registration{in.Device, second}]
}

// namedBy returns the emergency registration whose identity an anonymous From holds, or nil.
func (p *PCSCF) namedBy(in *node.Incoming) *binding {
	b := p.bindings[registration{in.Device, behaviours.Emergency}]
	if b == nil || b.association != nil || !slices.ContainsFunc(b.identities, in.Request.From().URI.Same) {
		return nil
	}
	return b
}

func (p *PCSCF) registered(device trace.Device) bool {
	return p.bindings[registration{device, behaviours.Ordinary}] != nil || p.bindings[registration{device, behaviours.Emergency}] != nil
}

func (p *PCSCF) unbind(key registration) {
	if b, ok := p.bindings[key]; ok {
		delete(p.bindings, key)
		if !p.registered(key.device) {
			p.ues--
		}
		b.timer.Stop()
		b.association.expire(graceSA)
	}
}

// ForgetEmergencies drops every emergency registration, as a UE does when it is reset.
func (p *PCSCF) ForgetEmergencies() {
	for key := range p.bindings {
		if key.purpose == behaviours.Emergency {
			p.unbind(key)
		}
	}
}

// Locate returns the default identity of a UE's normal registration and the flow to it.
func (p *PCSCF) Locate(device trace.Device) (sip.URI, node.Flow, bool) {
	b, ok := p.bindings[registration{device, behaviours.Ordinary}]
	if !ok {
		return "", node.Flow{}, false
	}
	return b.identities[0], b.flow, true
}
