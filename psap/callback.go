package psap

import (
	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/media"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/internal/sip/node"
	"github.com/imssim/imssim/trace"
)

// CallBack calls a UE's identity through a P-CSCF, marked as RFC 7090 4 says, and returns the
// Call-ID. The audio uses the addresses of edge, the flow between the P-CSCF and the UE.
func (p *PSAP) CallBack(device trace.Device, identity sip.URI, pcscf, edge node.Flow) (string, error) {
	return p.callBack(device, identity, pcscf, edge, proposal{})
}

// CallBackWithText is CallBack with real-time text in the offer.
func (p *PSAP) CallBackWithText(device trace.Device, identity sip.URI, pcscf, edge node.Flow) (string, error) {
	return p.callBack(device, identity, pcscf, edge, proposal{offer: media.OfferOptions{Text: true}})
}

// CallBackWithExtensions is CallBack as an IMS core delivers it: it offers reliable provisional
// responses, a session timer and, unless network.preconditions is off, preconditions.
func (p *PSAP) CallBackWithExtensions(device trace.Device, identity sip.URI, pcscf, edge node.Flow) (string, error) {
	with := proposal{supported: "100rel, timer"}
	if p.settings().Network.Preconditions {
		with = proposal{supported: "100rel, precondition, timer", offer: media.OfferOptions{QoS: media.QoSPending}}
	}
	return p.callBack(device, identity, pcscf, edge, with)
}

// CallBackWithUnknownCodec is CallBack with an offer of only a codec that no UE has.
func (p *PSAP) CallBackWithUnknownCodec(device trace.Device, identity sip.URI, pcscf, edge node.Flow) (string, error) {
	return p.callBack(device, identity, pcscf, edge, proposal{offer: media.OfferOptions{Codecs: []media.Codec{media.Unknown}}})
}

// proposal is what a callback offers.
type proposal struct {
	offer     media.OfferOptions
	supported string // the option tags, if any
}

func (p *PSAP) callBack(device trace.Device, identity sip.URI, pcscf, edge node.Flow, with proposal) (string, error) {
	id := dialogID{sip.NewToken(), sip.NewToken()}
	c, err := p.open(id, device, pcscf, edge.Local.Addr(), edge.Remote.Addr())
	if err != nil {
		return "", err
	}
	c.useText(nil)
	first := sip.Dialog{CallID: id.callID, Local: "<tel:112>;tag=" + id.localTag, Remote: identity.Bracketed(), Target: identity}
	invite := first.Request(sip.Invite).With(sip.Contact, c.contact()).With(sip.Allow, allowed).
		With(sip.Priority, "psap-callback").With(sip.AssertedIdentity, "<tel:112>").
		Carry(body.Part{Type: body.SDP, Content: c.session.Offer(with.offer)})
	if with.supported != "" {
		invite.With(sip.Supported, with.supported).With(sip.SessionExpires, sip.FormatSeconds(usualSession))
	}
	if p.settings().UE.Can(config.ECall) { // so that a vehicle can be asked for its MSD (RFC 6086 5.2.2)
		invite.With(sip.RecvInfo, sip.PackageMSD)
	}
	c.offered, c.withoutMSD = true, true
	early := &earlyDialog{call: c, invite: invite}
	c.callback = p.Node.Send(invite, pcscf, device, func(res *sip.Message, err error) {
		if err == nil && res.Header.Lists(sip.RecvInfo, sip.PackageMSD) {
			c.withoutMSD = false
		}
		switch {
		case err != nil || res.Status.Failure():
			c.end()
		case res.Status.Success():
			c.confirm(invite, res)
		default:
			early.progress(res)
		}
	})
	return id.callID, nil
}

// confirm takes the 2xx to a callback.
func (c *call) confirm(invite, res *sip.Message) {
	c.callback = nil
	c.follow(invite, res)
	if invite.Supports("timer") {
		c.takeSessionTimer(res)
	}
	if c.acknowledge(res); c.byeWanted {
		c.bye()
	}
}

// follow takes the dialog from a response to a callback, and the answer if that is still due.
func (c *call) follow(invite, res *sip.Message) {
	dialog := sip.CallerDialog(invite, res)
	if c.dialog != nil {
		dialog.Sequence = c.dialog.Sequence
	}
	if c.dialog = dialog; !c.reoffering {
		c.takeAnswer(res)
	}
}

func (c *call) acknowledge(res *sip.Message) {
	ack := c.dialog.Ack(res)
	ack.Header.Push(sip.Via, c.flow.Via())
	c.psap.Node.Post(ack, c.flow, c.device)
}
