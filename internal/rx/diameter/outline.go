package diameter

import (
	"fmt"
	"net"
	"strconv"
	"strings"

	"github.com/fiorix/go-diameter/v4/diam/avp"
	"github.com/fiorix/go-diameter/v4/diam/datatype"
)

// Outline lists the AVPs by name, one to a line, with the members of a group indented.
func (m *Message) Outline() string {
	var text strings.Builder
	outline(&text, m.AVPs, 0)
	return text.String()
}

func outline(text *strings.Builder, avps AVPs, depth int) {
	const deepest = 32 // a peer could nest groups until the indents fill the memory
	indent := strings.Repeat("  ", depth)
	for _, a := range avps {
		if members, ok := a.members(); ok && depth < deepest {
			fmt.Fprintf(text, "%s%s\n", indent, a.name())
			outline(text, members, depth+1)
		} else {
			fmt.Fprintf(text, "%s%s: %s\n", indent, a.name(), a.spell())
		}
	}
}

func (a *AVP) name() string {
	if name := a.definition().name; name != "" {
		return name
	}
	return fmt.Sprintf("Unknown-%d-%d", a.Code, a.vendor)
}

func (a *AVP) spell() string {
	if n, ok := a.number(); ok {
		if meaning := a.definition().values[n]; meaning != "" {
			return fmt.Sprintf("%d (%s)", n, meaning)
		}
		return fmt.Sprint(n)
	}
	switch {
	case a.definition().format == address:
		if ip, err := datatype.DecodeAddress(a.Data); err == nil {
			return net.IP(ip.(datatype.Address)).String()
		}
	case a.Code == avp.FramedIPAddress && len(a.Data) == net.IPv4len:
		return net.IP(a.Data).String()
	case a.Code == avp.FramedIPv6Prefix && len(a.Data) == 2+net.IPv6len:
		return fmt.Sprintf("%s/%d", net.IP(a.Data[2:]), a.Data[1])
	}
	return strconv.Quote(string(a.Data))
}
