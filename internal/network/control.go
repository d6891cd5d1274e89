package network

import (
	"errors"
	"net/netip"
	"slices"

	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/node"
	"github.com/imssim/imssim/pcscf"
	"github.com/imssim/imssim/psap"
	"github.com/imssim/imssim/trace"
)

// Configure changes the settings that the roles go by. Addresses stay as they were.
func (n *Network) Configure(settings *config.Settings) {
	n.host.Loop.Run(func() { n.settings = settings })
}

// ForgetEmergencies drops every emergency registration.
func (n *Network) ForgetEmergencies() { n.atPCSCF((*pcscf.PCSCF).ForgetEmergencies) }

// Deregister ends a UE's normal registration, and reports whether it could be told.
func (n *Network) Deregister(device trace.Device) (told bool) {
	n.atPCSCF(func(p *pcscf.PCSCF) { told = p.Deregister(device) })
	return told
}

// Names lists what a lab may call a UE.
func (n *Network) Names(device trace.Device) (names []string) {
	n.host.Loop.Run(func() { names = n.host.Directory.Names(device) })
	return names
}

// HangUp has the far end send BYE.
func (n *Network) HangUp(callID string) error {
	return n.atPSAP(func(p *psap.PSAP) bool { return p.HangUp(callID) })
}

// AbandonRequests stops the repeats of every request that a UE has left unanswered.
func (n *Network) AbandonRequests() { n.atPCSCF(func(p *pcscf.PCSCF) { p.Node.AbandonAll(trace.UE) }) }

// atPCSCF does nothing in a process that has none.
func (n *Network) atPCSCF(act func(*pcscf.PCSCF)) {
	if n.pcscf != nil {
		n.host.Loop.Run(func() { act(n.pcscf) })
	}
}

// ErrNoPSAP means that the PSAP that should act is not in this process.
var ErrNoPSAP = errors.New("no PSAP in this process has the call")

// RequestData has the PSAP ask a vehicle for a block of data.
func (n *Network) RequestData(callID, datatype string) error {
	return n.atPSAP(func(p *psap.PSAP) bool { return p.RequestData(callID, datatype) })
}

// ListenAnew has the PSAP note whether a call's audio still flows.
func (n *Network) ListenAnew(callID string) error {
	return n.atPSAP(func(p *psap.PSAP) bool { return p.ListenAnew(callID) })
}

// ListenAlso serves UEs at one more address until the network closes, and returns it as bound.
func (n *Network) ListenAlso(addr netip.AddrPort) (bound netip.AddrPort, err error) {
	n.atPCSCF(func(p *pcscf.PCSCF) { bound, err = p.Listen(addr) })
	return bound, err
}

// RequestLocation has the PSAP ask a UE where it is.
func (n *Network) RequestLocation(callID string) error {
	return n.atPSAP(func(p *psap.PSAP) bool { return p.RequestLocation(callID) })
}

// AddText has the PSAP offer real-time text in a call.
func (n *Network) AddText(callID string) error {
	return n.atPSAP(func(p *psap.PSAP) bool { return p.AddText(callID) })
}

func (n *Network) atPSAP(act func(*psap.PSAP) bool) (err error) {
	n.host.Loop.Run(func() {
		if !slices.ContainsFunc(n.psaps, act) {
			err = ErrNoPSAP
		}
	})
	return err
}

// ErrNotRegistered means that a UE cannot be called.
var ErrNotRegistered = errors.New("the UE has no normal registration, so it cannot be called back")

// CallBack has the first PSAP call a UE, and returns the Call-ID.
func (n *Network) CallBack(device trace.Device) (callID string, err error) {
	return n.callBack(device, (*psap.PSAP).CallBack)
}

// CallBackWithText is CallBack with real-time text in the offer.
func (n *Network) CallBackWithText(device trace.Device) (callID string, err error) {
	return n.callBack(device, (*psap.PSAP).CallBackWithText)
}

// CallBackWithExtensions is CallBack with reliable responses, preconditions and a session timer on offer.
func (n *Network) CallBackWithExtensions(device trace.Device) (callID string, err error) {
	return n.callBack(device, (*psap.PSAP).CallBackWithExtensions)
}

// CallBackWithUnknownCodec is CallBack with an offer that no UE can accept.
func (n *Network) CallBackWithUnknownCodec(device trace.Device) (callID string, err error) {
	return n.callBack(device, (*psap.PSAP).CallBackWithUnknownCodec)
}

type calling func(p *psap.PSAP, device trace.Device, identity sip.URI, pcscf, edge node.Flow) (callID string, err error)

func (n *Network) callBack(device trace.Device, call calling) (callID string, err error) {
	n.host.Loop.Run(func() {
		if !n.Plays(behaviours.PCSCF) || !n.Plays(behaviours.PSAP) {
			err = errors.New("a callback needs the P-CSCF and a PSAP in one process")
			return
		}
		identity, edge, ok := n.pcscf.Locate(device)
		if !ok {
			err = ErrNotRegistered
			return
		}
		first := n.psaps[0]
		callID, err = call(first, device, identity, first.Node.Link(n.pcscf.Node), edge)
	})
	return callID, err
}
