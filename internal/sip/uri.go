package sip

import (
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// DefaultPort is where SIP goes when a URI or a Via names no port.
const DefaultPort = 5060

// URI is a sip:, tel: or urn: URI, as written.
type URI string

// Scheme returns the scheme in lower case.
func (u URI) Scheme() string {
	scheme, _, _ := strings.Cut(string(u), ":")
	return strings.ToLower(scheme)
}

// IsSIP reports whether u is a sip: or sips: URI.
func (u URI) IsSIP() bool {
	if strings.HasPrefix(string(u), "sip:") {
		return true
	}
	scheme := u.Scheme()
	return scheme == "sip" || scheme == "sips"
}

func (u URI) parts() (user, hostPort string, params Params) {
	_, rest, _ := strings.Cut(string(u), ":")
	if !u.IsSIP() {
		user, rest, _ = strings.Cut(rest, ";")
		return user, "", Params(rest)
	}
	if before, after, ok := strings.Cut(rest, "@"); ok {
		user, rest = before, after
	}
	rest, _, _ = strings.Cut(rest, "?")
	hostPort, rest, _ = strings.Cut(rest, ";")
	return user, hostPort, Params(rest)
}

// User returns the user part of a SIP URI or the number of a tel URI, without
// parameters such as phone-context.
func (u URI) User() string {
	user, _, _ := u.parts()
	return bareUser(user)
}

func bareUser(user string) string {
	if user, _, _ = strings.Cut(user, ";"); !strings.Contains(user, "%") {
		return user
	}
	if plain, err := url.PathUnescape(user); err == nil {
		return plain
	}
	return user
}

// Host returns the host of a SIP URI without brackets.
func (u URI) Host() string {
	_, hostPort, _ := u.parts()
	host, _ := splitHostPort(hostPort)
	return host
}

// AddrPort returns the host and port if the host is an IP address. Names are
// never resolved.
func (u URI) AddrPort() (netip.AddrPort, bool) {
	_, hostPort, _ := u.parts()
	return addrPort(hostPort)
}

// namesNobody follows RFC 3323 4.1.1.3.
func (u URI) namesNobody() bool {
	return strings.EqualFold(u.User(), "anonymous") || strings.EqualFold(u.Host(), "anonymous.invalid")
}

// Params returns the URI parameters.
func (u URI) Params() Params {
	_, _, params := u.parts()
	return params
}

// Digits returns the number that a sip: or tel: URI dials, without visual
// separators (RFC 3966 5.1.1), or "" if it dials none.
func (u URI) Digits() string {
	if !u.IsSIP() && u.Scheme() != "tel" {
		return ""
	}
	return digitsOf(u.User())
}

func digitsOf(user string) string {
	separated := false
	for i := range len(user) {
		switch c := user[i]; {
		case '0' <= c && c <= '9', c == '+', c == '*', c == '#':
		case c == '-', c == '.', c == '(', c == ')':
			separated = true
		default:
			return ""
		}
	}
	if separated {
		return withoutSeparators.Replace(user)
	}
	return user
}

var withoutSeparators = strings.NewReplacer("-", "", ".", "", "(", "", ")", "")

// Key returns a normal form, which is equal for two URIs that name the same identity or hop. A
// global number has the same key as a tel: and as a sip: URI (RFC 3261 19.1.6).
func (u URI) Key() string {
	if !u.IsSIP() {
		if digits := u.Digits(); digits != "" {
			return "tel:" + digits
		}
		return strings.ToLower(string(u))
	}
	user, hostPort, _ := u.parts()
	user = bareUser(user)
	if digits := digitsOf(user); strings.HasPrefix(digits, "+") {
		return "tel:" + digits
	}
	if user != "" {
		return "sip:" + user + "@" + hostKey(hostPort)
	}
	return "sip:" + hostKey(hostPort)
}

func hostKey(hostPort string) string {
	if addr, ok := addrPort(hostPort); ok {
		hostPort = addr.String()
	}
	return strings.ToLower(hostPort)
}

// Same reports whether two URIs have the same Key.
func (u URI) Same(other URI) bool { return u == other || u.Key() == other.Key() }

// Matches is Same for two URIs of which one is a copy of the other, so that the scheme, the host
// and the parameters count as in RFC 3261 19.1.4.
func (u URI) Matches(other URI) bool {
	if u == other {
		return true
	}
	a, b := u.Params(), other.Params()
	differs := func(name string) bool {
		return a.Has(name) != b.Has(name) || !strings.EqualFold(a.Get(name), b.Get(name))
	}
	host := func(u URI) string {
		_, hostPort, _ := u.parts()
		return hostKey(hostPort)
	}
	return u.Same(other) && u.Scheme() == other.Scheme() && (!u.IsSIP() || host(u) == host(other)) &&
		!slices.ContainsFunc([]string{"user", "ttl", "maddr"}, differs) &&
		(!a.Has("transport") || !b.Has("transport") || !differs("transport"))
}

// Equal is Same for two URIs that must also have the same scheme and parameters, in any order.
func (u URI) Equal(other URI) bool {
	params := func(u URI) []string { return slices.Sorted(split(strings.ToLower(string(u.Params())), ';')) }
	return u == other || u.Same(other) && u.Scheme() == other.Scheme() && slices.Equal(params(u), params(other))
}

// Bracketed returns the URI as a header field value.
func (u URI) Bracketed() string { return "<" + string(u) + ">" }

func splitHostPort(s string) (host string, port uint16) {
	s = strings.TrimSpace(s)
	if i := strings.LastIndexByte(s, ':'); i > strings.LastIndexByte(s, ']') {
		n, _ := strconv.ParseUint(strings.TrimSpace(s[i+1:]), 10, 16)
		s, port = strings.TrimSpace(s[:i]), uint16(n)
	}
	return strings.Trim(s, "[]"), port
}

func addrPort(hostPort string) (netip.AddrPort, bool) {
	host, port := splitHostPort(hostPort)
	if port == 0 {
		port = DefaultPort
	}
	if host != "" && isLetter(host[0]) && !strings.Contains(host, ":") { // a name, for which ParseAddr would build an error
		return netip.AddrPortFrom(netip.Addr{}, port), false
	}
	addr, err := netip.ParseAddr(host)
	return netip.AddrPortFrom(addr.Unmap(), port), err == nil
}

// HostPort writes an address for a URI or a Via, which have no IPv6 zones.
func HostPort(a netip.AddrPort) string {
	return netip.AddrPortFrom(a.Addr().WithZone(""), a.Port()).String()
}
