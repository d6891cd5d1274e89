package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
)

const locationClauses = "TS 24.229 5.1.6.8.2 to 5.1.6.8.4, 5.1.6.10"

// Checks on how a request conveys a location.
var (
	LocationPresent = shall("location.present", locationClauses, "Geolocation, since the UE knows where it is")
	LocationAbsent  = shall("location.absent", locationClauses, "no Geolocation, since the UE does not know where it is")
	LocationCID     = shall("location.cid", locationClauses+", RFC 6442 4.1", "Geolocation and the PIDF-LO part that name each other")
	LocationRouting = shall("location.routing", locationClauses+", RFC 6442 4.2.1", "Geolocation-Routing: yes, once")
	LocationPart    = shall("location.disposition", locationClauses, "Content-Disposition: render;handling=optional on the PIDF-LO")
	LocationByValue = demandedBy(config.TS34229, "location.by-value", "TS 34.229-1 A.2.1", "the location by value, in a multipart/mixed body")
	DiscoveryOffer  = shall("location.discovery", "TS 24.229 5.1.6.8.2 to 5.1.6.8.4, R.2.2.6.3", "current location discovery in Recv-Info and Accept")
	Publish         = shall("location.publish", "TS 24.229 5.1.6.12, RFC 3903 4", "a response to the INFO and, after a 200, a PUBLISH with a PIDF in the dialog")
)

const multipartMixed body.MediaType = "multipart/mixed"

func (r *review) discoveryOffer(settings *config.Settings, req *sip.Message) {
	if info, _ := sip.AccessOf(req); info.Radio != sip.WLAN || !settings.UE.Can(config.LocationDiscovery) {
		return
	}
	if req.Header.Lists(sip.RecvInfo, sip.PackageLocation) {
		r.accepts(DiscoveryOffer, req, body.LocationDiscovery)
	} else {
		r.flag(DiscoveryOffer, describe(req, sip.RecvInfo))
	}
}

func (r *review) locationAsDeclared(settings *config.Settings, req *sip.Message) {
	switch known, sent := settings.UE.Location, req.Header.Has(sip.Geolocation); {
	case known == nil:
	case *known && !sent:
		r.flag(LocationPresent, "no Geolocation")
	case !*known && sent:
		r.flag(LocationAbsent, describe(req, sip.Geolocation))
	}
}

// location judges a request's Geolocation, and every PIDF-LO in its body, named or not.
func (r *review) location(settings *config.Settings, c *callflow.Call, req *sip.Message, parts body.Parts) {
	named := r.geolocation(req, parts)
	r.unnamed(parts, named)
	r.documents(settings, req, mustLocate)
	if routing := req.Header.List(sip.GeolocationRouting); len(routing) > 1 {
		r.flag(LocationRouting, "more than one Geolocation-Routing: "+clip(strings.Join(routing, ", ")))
	}
	// TS 24.229 asks the rest only of the requests that set a session up or update it.
	if req.Method != sip.Invite && req.Method != sip.Update || len(req.Header.List(sip.Geolocation)) == 0 {
		return
	}
	if !r.has(LocationRouting) && !strings.EqualFold(req.Header.Get(sip.GeolocationRouting), "yes") {
		r.flag(LocationRouting, describe(req, sip.GeolocationRouting))
	}
	for _, part := range named {
		r.disposition(c, req, part)
	}
	if req == c.Request.Message {
		r.locationByValue(req, named)
	}
}

// geolocation follows each value of Geolocation, and returns the PIDF-LO parts that they name.
func (r *review) geolocation(req *sip.Message, parts body.Parts) (named body.Parts) {
	values := req.Header.List(sip.Geolocation)
	if len(values) == 0 && req.Header.Has(sip.Geolocation) {
		r.flag(LocationCID, "an empty Geolocation")
	}
	for _, value := range values {
		uri := sip.ParseAddress(value).URI
		if bare, _ := sip.CutParams(value); !strings.HasPrefix(bare, "<") || !strings.HasSuffix(bare, ">") {
			r.flag(LocationCID, clip(value)+" is no URI in angle brackets")
		}
		switch part, ok := byValue(uri, parts); {
		case ok:
			named = append(named, part)
		case isReference(uri):
			r.flag(Whereabouts, "by reference, which is never fetched: "+clip(string(uri)))
		case uri.Scheme() == "geo" && locates(req):
			r.doubt(LocationCID, clip(string(uri))+" beside a location", "RFC 6442 4.1 calls a geo URI not appropriate, with no MUST")
		default:
			r.flag(LocationCID, "no PIDF-LO part is "+clip(string(uri)))
		}
	}
	return named
}

func (r *review) unnamed(parts, named body.Parts) {
	for _, part := range parts {
		if part.Type != body.PIDF || slices.ContainsFunc(named, func(p body.Part) bool { return p.ID == part.ID }) {
			continue
		}
		observed := fmt.Sprintf("no cid: in Geolocation names the PIDF-LO part with the Content-ID %q", clip(part.ID))
		if len(named) > 0 {
			r.doubt(LocationCID, observed, "another one is named, and no clause forbids a spare part")
		} else {
			r.flag(LocationCID, observed)
		}
	}
}

func (r *review) locationByValue(req *sip.Message, named body.Parts) {
	switch {
	case len(named) == 0 && locates(req):
		r.flag(LocationByValue, "only a reference")
	case len(named) > 0 && body.TypeOf(req.Header.Get(sip.ContentType)) != multipartMixed:
		r.flag(LocationByValue, describe(req, sip.ContentType))
	}
}

// isReference knows the schemes by which a location can be fetched (RFC 6442 4.1, 4.6).
func isReference(uri sip.URI) bool {
	scheme := uri.Scheme()
	return slices.Contains([]string{"sip", "sips", "pres", "http", "https"}, scheme) && len(uri) > len(scheme)+1
}

func byValue(uri sip.URI, parts body.Parts) (body.Part, bool) {
	part, ok := parts.ByCID(string(uri))
	return part, ok && part.Type == body.PIDF
}

// locates reports whether a request's Geolocation leads to anything.
func locates(req *sip.Message) bool {
	parts, _ := req.Parts()
	return slices.ContainsFunc(req.Addresses(sip.Geolocation), func(a sip.Address) bool {
		_, ok := byValue(a.URI, parts)
		return ok || isReference(a.URI)
	})
}

// disposition lets an eCall follow RFC 8147, whose examples have by-reference.
func (r *review) disposition(c *callflow.Call, req *sip.Message, part body.Part) {
	r.marking(LocationPart, req, part, func(kind string, params sip.Params) bool {
		return params.Get("handling") == "optional" && (kind == "render" || kind == byReference && c.RealECall())
	})
}

// marking judges a part's Content-Disposition, in lower case. TS 24.229 does not say whether
// that stands on the part or in the SIP header, which for a lone body is the same.
func (r *review) marking(check *Check, req *sip.Message, part body.Part, right func(kind string, params sip.Params) bool) {
	outer := req.Header.Get(sip.ContentDisposition)
	parts, _ := req.Parts()
	switch {
	case right(sip.CutParams(strings.ToLower(part.Disposition))):
	case part.Disposition != "" || !right(sip.CutParams(strings.ToLower(outer))):
		r.flag(check, fmt.Sprintf("the Content-Disposition of the %s part is %q", part.Type.Registered(), clip(part.Disposition)))
	case len(parts) > 1:
		r.doubt(check, "Content-Disposition is in the SIP header, where it marks the whole multipart body", "the clause does not say where it belongs")
	}
}
