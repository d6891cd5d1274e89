package rxtest

import (
	"cmp"
	"context"
	"net"
	"regexp"
	"slices"
	"strings"

	"github.com/fiorix/go-diameter/v4/diam/avp"
	"github.com/fiorix/go-diameter/v4/diam/datatype"

	"github.com/imssim/imssim/internal/rx/diameter"
)

// accept serves one connection at a time, as there is one peer.
func (p *PCRF) accept(ctx context.Context) {
	for {
		conn, err := p.listener.Accept()
		if err != nil {
			return
		}
		release := context.AfterFunc(ctx, func() { conn.Close() })
		for m, err := diameter.Read(conn); err == nil; m, err = diameter.Read(conn) {
			p.receive(conn, m)
		}
		release()
		conn.Close()
	}
}

func (p *PCRF) receive(conn net.Conn, m *diameter.Message) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.conn, p.received = conn, append(p.received, m)
	close(p.arrived)
	p.arrived = make(chan struct{})
	switch scripted := p.script[m.Command()]; {
	case scripted == Silence:
	case m.Command() == diameter.DeviceWatchdog && !m.IsRequest():
		p.probe(p.probes - 1)
	case !m.IsRequest():
	case m.Command() == diameter.CapabilitiesExchange:
		p.greet(m, cmp.Or(scripted, checkCER(m)))
	case m.Command() == diameter.DisconnectPeer:
		p.unclean = false
		p.send(m.Answer(diameter.Success, origin...))
	case p.probes > 0:
	case scripted != diameter.NoResult:
		p.send(m.Answer(scripted, origin...))
	default:
		p.send(m.Answer(p.serve(m), origin...))
	}
}

// greet reopens as Open5GS does after a connection that ended without a DPR (RFC 3539 3.4.1).
func (p *PCRF) greet(cer *diameter.Message, result diameter.Result) {
	p.send(cer.Answer(result, append(slices.Clip(origin),
		diameter.Base(avp.HostIPAddress, datatype.Address(net.IPv4(127, 0, 0, 1))),
		diameter.Base(avp.VendorID, datatype.Unsigned32(0)),
		diameter.Optional(diameter.Base(avp.ProductName, datatype.UTF8String("rxtest"))),
	)...))
	if result.OK() && p.unclean {
		p.probe(3)
	}
	p.unclean = p.unclean || result.OK()
}

func (p *PCRF) probe(left int) {
	if p.probes = max(left, 0); left > 0 {
		p.ask(diameter.DeviceWatchdog)
	}
}

func checkCER(cer *diameter.Message) diameter.Result {
	const noCommonApplication = 5010
	offersRx := func(g diameter.AVPs) bool { return slices.Contains(g.Numbers(avp.AuthApplicationID), diameter.Rx) }
	switch {
	case cer.Text(avp.OriginHost) != peer:
		return diameter.UnknownPeer
	case !has(cer.AVPs, avp.OriginRealm, avp.HostIPAddress, avp.VendorID, avp.ProductName):
		return diameter.MissingAVP
	case !slices.ContainsFunc(cer.Groups(avp.VendorSpecificApplicationID), offersRx):
		return noCommonApplication
	}
	return diameter.Success
}

func (p *PCRF) serve(req *diameter.Message) diameter.Result {
	switch {
	case req.Command() == diameter.DeviceWatchdog:
		return diameter.Success
	case !has(req.AVPs, avp.AuthApplicationID, avp.OriginHost, avp.OriginRealm) || req.AVPs[0].Code != avp.SessionID:
		return diameter.MissingAVP
	case req.Text(avp.DestinationRealm) != Realm:
		return diameter.UnableToDeliver
	}
	known := p.sessions[req.Session()]
	delete(p.sessions, req.Session()) // Open5GS loses it on a failed update too
	switch {
	case req.Command() == diameter.AA:
		result := checkAAR(req)
		if result.OK() {
			p.sessions[req.Session()] = true
		}
		return result
	case !has(req.AVPs, avp.TerminationCause):
		return diameter.MissingAVP
	case !known:
		return diameter.UnableToComply
	}
	return diameter.Success
}

func checkAAR(aar *diameter.Message) diameter.Result {
	v4, v6 := aar.Text(avp.FramedIPAddress), aar.Text(avp.FramedIPv6Prefix)
	oneAddress := len(v4) == 4 && v6 == "" || v4 == "" && len(v6) == 18 && v6[1] == 128
	subscriptions := aar.Groups(avp.SubscriptionID)
	switch {
	case !oneAddress:
		return diameter.SessionNotAvailable
	case len(subscriptions) == 0 || !strings.HasPrefix(subscriptions[0].Text(avp.SubscriptionIDData), "sip:"):
		return diameter.UnableToComply
	case strings.HasPrefix(aar.Text(avp.ServiceURN), "urn:"):
		return diameter.NotAuthorized
	}
	for _, component := range aar.Groups(avp.MediaComponentDescription) {
		if result := checkComponent(component); !result.OK() {
			return result
		}
	}
	return diameter.Success
}

var filter = regexp.MustCompile(`^permit (in|out) 17 from ([\da-f.:]+|any) \d+ to ([\da-f.:]+|any) \d+$`)

func checkComponent(component diameter.AVPs) diameter.Result {
	const audio, video, control = 0, 1, 4
	kind := component.Numbers(avp.MediaType)
	if !has(component, avp.MediaComponentNumber) || len(kind) != 1 || !slices.Contains([]uint32{audio, video, control}, kind[0]) {
		return diameter.MissingAVP
	}
	for _, flow := range component.Groups(avp.MediaSubComponent) {
		rules := flow.All(avp.FlowDescription)
		broken := slices.ContainsFunc(rules, func(a *diameter.AVP) bool { return !filter.Match(a.Data) })
		if broken || len(rules) > 2 || !has(flow, avp.FlowNumber) {
			return diameter.FilterRestrictions
		}
	}
	return diameter.Success
}

func has(avps diameter.AVPs, codes ...uint32) bool {
	return !slices.ContainsFunc(codes, func(code uint32) bool { return len(avps.All(code)) == 0 })
}
