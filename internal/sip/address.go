package sip

import (
	"net/netip"
	"strings"
	"time"
)

// Address is the value of From, To, Contact, Route and their like.
type Address struct {
	Display string
	URI     URI
	Params  Params // those outside the angle brackets
}

// ParseAddress reads a name-addr or an addr-spec. Without angle brackets all
// parameters belong to the header field (RFC 3261 20.10).
func ParseAddress(value string) Address {
	nameAddr, params := CutParams(value)
	open := strings.IndexByte(nameAddr, '<')
	if open >= 0 && strings.Contains(nameAddr[open+1:], "<") { // a display name may hold one
		open = strings.LastIndexByte(nameAddr, '<')
	}
	if open < 0 {
		return Address{URI: URI(nameAddr), Params: params}
	}
	return Address{
		Display: unquote(strings.TrimSpace(nameAddr[:open])),
		URI:     URI(strings.TrimSpace(strings.TrimSuffix(nameAddr[open+1:], ">"))),
		Params:  params,
	}
}

// Tag returns the tag parameter, or "".
func (a Address) Tag() string { return a.Params.Get("tag") }

// Instance returns +sip.instance without its brackets (RFC 5626 4.1), or "".
func (a Address) Instance() string { return strings.Trim(a.Params.Get("+sip.instance"), "<>") }

func (a Address) String() string {
	if a.Display == "" {
		return a.URI.Bracketed() + a.Params.String()
	}
	return `"` + a.Display + `" ` + a.URI.Bracketed() + a.Params.String()
}

// MarksEmergency reports whether a Contact asks for an emergency registration:
// sos counts only inside the angle brackets (TS 24.229 7.2A.13).
func (a Address) MarksEmergency() bool { return a.URI.Params().Has("sos") }

// Expiry returns the lifetime that a REGISTER asks for, or that its 200 grants,
// for one contact (RFC 3261 10.2.1.1).
func (m *Message) Expiry(contact Address) (time.Duration, bool) {
	if d, ok := Seconds(contact.Params.Get("expires")); ok {
		return d, true
	}
	return Seconds(m.Header.Get(Expires))
}

// Hop is one Via value: one hop of a request's path.
type Hop struct {
	Transport string
	SentBy    string
	Params    Params
}

// ParseHop reads a Via value, with white space wherever RFC 3261 25.1 allows it.
func ParseHop(value string) Hop {
	sent, params := CutParams(value)
	rest := strings.TrimSpace(sent[strings.LastIndexByte(sent, '/')+1:])
	i := indexBlank(rest)
	if i < 0 {
		return Hop{Params: params}
	}
	return Hop{Transport: strings.ToUpper(rest[:i]), SentBy: strings.TrimSpace(rest[i:]), Params: params}
}

// wellFormed reports whether the Via names a sender and closes every quote and bracket. An open one
// would swallow the received parameter that we append, so that a UE could supply its own.
func (h Hop) wellFormed() bool {
	const marks = `"<>`
	// A ";" or "," can get here only if a quote in the protocol name hid it. String drops that
	// name, and the separator would then take effect.
	if h.SentBy == "" || strings.ContainsAny(h.Transport, marks+";,") || strings.ContainsAny(h.SentBy, marks+";,") {
		return false
	}
	return !strings.ContainsAny(string(h.Params), marks) || h.Params.With("received", "x").Get("received") == "x"
}

// Branch returns the branch parameter, or "".
func (h Hop) Branch() string { return h.Params.Get("branch") }

// AddrPort returns sent-by. The port is good even if the host is not an IP address.
func (h Hop) AddrPort() (netip.AddrPort, bool) { return addrPort(h.SentBy) }

// Origin returns the IP address that the hop's request came from, as noted by
// the node that received it (RFC 3261 18.2.1).
func (h Hop) Origin() (netip.Addr, bool) {
	addr, err := netip.ParseAddr(strings.Trim(h.Params.Get("received"), "[]"))
	return addr, err == nil
}

func (h Hop) String() string {
	return "SIP/2.0/" + h.Transport + " " + h.SentBy + h.Params.String()
}

// BranchCookie starts every RFC 3261 branch (8.1.1.7).
const BranchCookie = "z9hG4bK"

// TransactionID tells one transaction from all others. An ACK has the ID of its INVITE, and
// Cancelled leads from a CANCEL to it. RFC 3261 17.2.3 needs only the branch, sent-by and method;
// Call-ID and CSeq keep apart the requests of a UE that reuses a branch.
type TransactionID struct {
	branch, sentBy, callID string
	sequence               uint32
	method                 Method
}

// TransactionID identifies the transaction that m belongs to. A CANCEL is a transaction of its own.
func (m *Message) TransactionID() TransactionID {
	via := m.Via()
	sequence, method := m.CSeq()
	if method == Ack {
		method = Invite
	}
	return TransactionID{via.Branch(), via.SentBy, m.CallID(), sequence, method}
}

// Cancelled returns the INVITE transaction that a CANCEL refers to.
func (t TransactionID) Cancelled() TransactionID {
	t.method = Invite
	return t
}
