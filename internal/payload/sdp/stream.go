package sdp

import (
	"cmp"
	"net/netip"

	pion "github.com/pion/sdp/v3"
)

// AddressOf returns where a stream takes RTP. What the stream says overrides what the session says.
func AddressOf(d *pion.SessionDescription, m *pion.MediaDescription) netip.AddrPort {
	var address netip.Addr
	if c := cmp.Or(m.ConnectionInformation, d.ConnectionInformation); c != nil {
		address, _ = netip.ParseAddr(c.Address.Address)
	}
	return netip.AddrPortFrom(address.Unmap().WithZone(""), uint16(m.MediaName.Port.Value))
}

// DirectionOf returns a stream's direction as its author sees it. Here too the stream overrides the session.
func DirectionOf(d *pion.SessionDescription, m *pion.MediaDescription) pion.Direction {
	direction := pion.DirectionSendRecv
	for _, attributes := range [][]pion.Attribute{d.Attributes, m.Attributes} {
		for _, a := range attributes {
			if given, err := pion.NewDirection(a.Key); err == nil {
				direction = given
			}
		}
	}
	return direction
}
