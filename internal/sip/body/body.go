// Package body takes SIP message bodies apart and puts them together (RFC 5621).
package body

import (
	"net/url"
	"strings"
)

// MediaType is a media type in lower case, without parameters.
type MediaType string

// The media types of an emergency call.
const (
	SDP               MediaType = "application/sdp"
	PIDF              MediaType = "application/pidf+xml"
	IMS               MediaType = "application/3gpp-ims+xml"
	MSD               MediaType = "application/emergencycalldata.ecall.msd"
	Control           MediaType = "application/emergencycalldata.control+xml"
	LocationDiscovery MediaType = "application/vnd.3gpp.current-location-discovery+xml"
	RegInfo           MediaType = "application/reginfo+xml"
	SMS               MediaType = "application/vnd.3gpp.sms"
)

// TypeOf returns the media type in a Content-Type value, or in one element of Accept.
func TypeOf(value string) MediaType {
	name, _, _ := strings.Cut(value, ";")
	name = strings.ReplaceAll(name, " ", "") // RFC 3261 25.1 allows spaces around the slash
	return MediaType(strings.ToLower(strings.TrimSpace(name)))
}

// Registered returns the type as IANA spells it. Case has no meaning, but not every peer knows that.
func (t MediaType) Registered() string {
	switch t {
	case MSD:
		return "application/EmergencyCallData.eCall.MSD"
	case Control:
		return "application/EmergencyCallData.Control+xml"
	default:
		return string(t)
	}
}

func (t MediaType) isMultipart() bool { return strings.HasPrefix(string(t), "multipart/") }

// Part is a lone body, or one leaf of a multipart body.
type Part struct {
	Type        MediaType
	ID          string // Content-ID, without the angle brackets
	Disposition string // Content-Disposition as written, with its parameters
	Content     []byte // with any transfer encoding undone

	// Parse fills these in for a leaf.
	Encoding string // Content-Transfer-Encoding, in lower case
	Parent   Parent
	Flaw     error // how it breaks MIME, though it could be read
}

// Parent is the multipart body that holds a part. That of the outermost is marked in the SIP header.
type Parent struct {
	Type        MediaType
	Disposition string
}

// Parts are the parts of one message, in order.
type Parts []Part

// Find returns the first part of a type.
func (ps Parts) Find(t MediaType) (Part, bool) {
	for _, p := range ps {
		if p.Type == t {
			return p, true
		}
	}
	return Part{}, false
}

// ByCID returns the part that a cid: URL names (RFC 2392 section 2). The URL has no angle brackets.
func (ps Parts) ByCID(cid string) (Part, bool) {
	scheme, escaped, _ := strings.Cut(cid, ":")
	id, err := url.PathUnescape(escaped)
	if err != nil || id == "" || !strings.EqualFold(scheme, "cid") {
		return Part{}, false
	}
	for _, p := range ps {
		if p.ID == id {
			return p, true
		}
	}
	return Part{}, false
}
