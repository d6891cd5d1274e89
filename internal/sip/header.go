package sip

import (
	"iter"
	"slices"
	"strings"
)

// Name is a header field name. The parser gives every known name, in any case
// and in its compact form, the spelling of the constant.
type Name string

// The header fields that imssim reads or writes.
const (
	Accept             Name = "Accept"
	AcceptContact      Name = "Accept-Contact"
	Allow              Name = "Allow"
	AllowEvents        Name = "Allow-Events"
	Authorization      Name = "Authorization"
	CallID             Name = "Call-ID"
	CallInfo           Name = "Call-Info"
	Contact            Name = "Contact"
	ContentDisposition Name = "Content-Disposition"
	ContentID          Name = "Content-ID"
	ContentEncoding    Name = "Content-Encoding"
	ContentLength      Name = "Content-Length"
	ContentType        Name = "Content-Type"
	CSeq               Name = "CSeq"
	Event              Name = "Event"
	Expires            Name = "Expires"
	From               Name = "From"
	Geolocation        Name = "Geolocation"
	GeolocationRouting Name = "Geolocation-Routing"
	InfoPackage        Name = "Info-Package"
	InReplyTo          Name = "In-Reply-To"
	MaxForwards        Name = "Max-Forwards"
	MinExpires         Name = "Min-Expires"
	MinSE              Name = "Min-SE"
	AccessNetworkInfo  Name = "P-Access-Network-Info"
	AssertedIdentity   Name = "P-Asserted-Identity"
	AssociatedURI      Name = "P-Associated-URI"
	PreferredIdentity  Name = "P-Preferred-Identity"
	PreferredService   Name = "P-Preferred-Service"
	Path               Name = "Path"
	Priority           Name = "Priority"
	ProxyRequire       Name = "Proxy-Require"
	RAck               Name = "RAck"
	ReleaseReason      Name = "Reason"
	RecordRoute        Name = "Record-Route"
	RecvInfo           Name = "Recv-Info"
	RequestDisposition Name = "Request-Disposition"
	Require            Name = "Require"
	RetryAfter         Name = "Retry-After"
	Route              Name = "Route"
	RSeq               Name = "RSeq"
	SecurityClient     Name = "Security-Client"
	SecurityServer     Name = "Security-Server"
	SecurityVerify     Name = "Security-Verify"
	ServiceRoute       Name = "Service-Route"
	SessionExpires     Name = "Session-Expires"
	SIPETag            Name = "SIP-ETag"
	SubscriptionState  Name = "Subscription-State"
	Supported          Name = "Supported"
	To                 Name = "To"
	Unsupported        Name = "Unsupported"
	UserAgent          Name = "User-Agent"
	Via                Name = "Via"
	Warning            Name = "Warning"
	WWWAuthenticate    Name = "WWW-Authenticate"
)

// The INFO packages of emergency calls (RFC 8147 14.9, TS 24.229 7.12.2).
const (
	PackageMSD      = "EmergencyCallData.eCall.MSD"
	PackageLocation = "g.3gpp.current-location-discovery"
)

// FeatureSMS is the feature tag of a UE that takes short messages over IP (TS 24.341 5.3.2.2).
const FeatureSMS = "+g.3gpp.smsip"

// compact holds the one-letter forms (RFC 3261 7.3.3, RFC 3841, 4028, 6665).
var compact = map[Name]Name{
	AcceptContact: "a", ContentType: "c", ContentEncoding: "e", From: "f", CallID: "i", Supported: "k", ContentLength: "l",
	Contact: "m", Event: "o", To: "t", AllowEvents: "u", Via: "v", SessionExpires: "x",
}

var spellings = func() map[string]Name {
	known := map[string]Name{}
	for _, n := range []Name{
		Accept, Allow, Authorization, CallInfo, ContentDisposition, ContentID, CSeq, Expires, Geolocation,
		GeolocationRouting, InfoPackage, InReplyTo, MaxForwards, MinExpires, MinSE, AccessNetworkInfo, AssertedIdentity,
		AssociatedURI, PreferredIdentity, PreferredService, Path, Priority, ProxyRequire, RAck, ReleaseReason, RecordRoute, RecvInfo,
		RequestDisposition, Require, RetryAfter, Route, RSeq, SecurityClient, SecurityServer, SecurityVerify, ServiceRoute, SIPETag,
		SubscriptionState, Unsupported, UserAgent, Warning, WWWAuthenticate,
	} {
		known[string(n)], known[strings.ToLower(string(n))] = n, n
	}
	for n, letter := range compact {
		known[string(n)], known[strings.ToLower(string(n))], known[string(letter)] = n, n, n
	}
	return known
}()

// NameOf returns the usual spelling of a header field name.
func NameOf(text string) Name {
	if n, ok := spellings[text]; ok {
		return n
	}
	if n, ok := spellings[strings.ToLower(text)]; ok {
		return n
	}
	return Name(text)
}

// Compact returns the one-letter form of a name, or the name if it has none.
func (n Name) Compact() Name {
	if letter, ok := compact[n]; ok {
		return letter
	}
	return n
}

func (n Name) is(other Name) bool {
	return len(n) == len(other) && (n == other || strings.EqualFold(string(n), string(other)))
}

// Field is one header field.
type Field struct {
	Name  Name
	Value string
}

// Header is a message's header fields in order. Via, Route and Record-Route
// hold one value to a field.
type Header []Field

func (h Header) index(name Name) int {
	for i := range h {
		if h[i].Name.is(name) {
			return i
		}
	}
	return -1
}

// Has reports whether a field of this name is present.
func (h Header) Has(name Name) bool { return h.index(name) >= 0 }

// Get returns the first value of this name, or "".
func (h Header) Get(name Name) string {
	if i := h.index(name); i >= 0 {
		return h[i].Value
	}
	return ""
}

// Values returns the whole value of each field of this name.
func (h Header) Values(name Name) []string {
	var values []string
	for _, f := range h {
		if f.Name.is(name) {
			values = append(values, f.Value)
		}
	}
	return values
}

// Count returns how many fields have this name.
func (h Header) Count(name Name) (n int) {
	for i := range h {
		if h[i].Name.is(name) {
			n++
		}
	}
	return n
}

// List returns the comma-separated items of every field of this name.
func (h Header) List(name Name) []string { return slices.Collect(h.items(name)) }

func (h Header) items(name Name) iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := range h {
			if !h[i].Name.is(name) {
				continue
			}
			for item := range split(h[i].Value, ',') {
				if !yield(item) {
					return
				}
			}
		}
	}
}

// Lists reports whether a list holds a token, whatever its case and parameters.
func (h Header) Lists(name Name, token string) bool {
	for item := range h.items(name) {
		if value, _ := CutParams(item); strings.EqualFold(value, token) {
			return true
		}
	}
	return false
}

// Add appends a field.
func (h *Header) Add(name Name, value string) { *h = append(*h, Field{name, value}) }

// Push puts a field above the others of its name.
func (h *Header) Push(name Name, value string) {
	*h = slices.Insert(*h, max(h.index(name), 0), Field{name, value})
}

// Pop removes the topmost field of this name.
func (h *Header) Pop(name Name) {
	if i := h.index(name); i >= 0 {
		*h = slices.Delete(*h, i, i+1)
	}
}

// Set replaces the first field of this name, or adds one.
func (h *Header) Set(name Name, value string) {
	if i := h.index(name); i >= 0 {
		(*h)[i].Value = value
		return
	}
	h.Add(name, value)
}

// Remove deletes every field of these names.
func (h *Header) Remove(names ...Name) {
	*h = slices.DeleteFunc(*h, func(f Field) bool { return slices.ContainsFunc(names, f.Name.is) })
}
