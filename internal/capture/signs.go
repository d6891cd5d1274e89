package capture

import (
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/sip"
)

// This file holds what a request says, by itself, of who sent it and to whom.

var (
	// chargingFields never reach a UE (TS 24.229 4.4, 5.2.1).
	chargingFields = []string{"P-Charging-Vector", "P-Charging-Function-Addresses"}
	// networkFields stay inside the trust domain or are added by proxies (TS 24.229 4.4, RFC 3327, RFC 7315).
	networkFields = append([]string{"P-Served-User", "P-Visited-Network-ID", "Path", "Record-Route"}, chargingFields...)
)

// hasAny looks for header fields whose names the sip package may not know, and so leaves in any case.
func hasAny(m *sip.Message, names ...string) bool {
	return slices.ContainsFunc(m.Header, func(f sip.Field) bool {
		return slices.ContainsFunc(names, func(name string) bool { return len(f.Name) == len(name) && strings.EqualFold(string(f.Name), name) })
	})
}

func vias(m *sip.Message) int { return m.Header.Count(sip.Via) }

// agreesSecurity is proof of a UE, for the P-CSCF removes these fields (TS 24.229 5.2.2.2).
func agreesSecurity(m *sip.Message) bool {
	return m.Header.Has(sip.SecurityClient) || m.Header.Has(sip.SecurityVerify)
}

// showsDevice is only a sign of a UE, for a B2BUA may copy these.
func showsDevice(m *sip.Message) bool {
	access := m.Header.Get(sip.AccessNetworkInfo)
	return m.Contact().Instance() != "" || m.Header.Has(sip.PreferredIdentity) ||
		access != "" && !strings.Contains(access, "network-provided")
}

func showsNetwork(m *sip.Message) bool { return hasAny(m, networkFields...) }

// onBehalf knows an S-CSCF's third-party REGISTER (TS 24.229 5.4.1.7) and a
// P-CSCF's own SUBSCRIBE (5.2.3): they are From a node and To a user.
func onBehalf(m *sip.Message) bool {
	return (m.Method == sip.Register || m.Method == sip.Subscribe) && m.From().URI.IsSIP() &&
		m.From().URI.User() == "" && m.To().URI.User() != ""
}

func isService(u sip.URI) bool { return u.Scheme() == "urn" }

// isCallback follows RFC 7090 4.
func isCallback(m *sip.Message) bool {
	return strings.EqualFold(m.Header.Get(sip.Priority), "psap-callback")
}

// boundForNetwork reports whether a request's next hop cannot be a UE.
func boundForNetwork(m *sip.Message) bool {
	return m.Method == sip.Register || isService(m.URI) || isService(m.To().URI)
}

// namesCallee knows a request for a UE by what the network or a PSAP puts in it.
func namesCallee(m *sip.Message) bool {
	return hasAny(m, "P-Called-Party-ID") || isCallback(m) || isService(m.From().URI)
}

// reachesUE knows the last hop of a request to a UE that has sent nothing so far.
func reachesUE(m message) bool {
	target, _ := m.URI.AddrPort()
	if target != m.ends.Destination || m.Header.Has(sip.Route) {
		return false
	}
	return namesCallee(m.Message) || m.protected && vias(m.Message) > 1
}
