package check

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
)

// framing judges a body's coding, and a multipart body that could be read.
func (r *review) framing(m *sip.Message) {
	coded := func(coding string) bool { return !strings.EqualFold(coding, "identity") }
	if len(m.Body) > 0 && slices.ContainsFunc(m.Header.List(sip.ContentEncoding), coded) && utf8.Valid(m.Body) {
		r.flag(Body, describe(m, sip.ContentEncoding)+", on a body of plain text").Expected = "Content-Encoding only on a body that is so coded (RFC 3261 7.4.1)"
		return
	}
	parts, _ := m.Parts()
	for i, part := range parts {
		switch {
		case part.Flaw != nil:
			r.flag(Body, clip(part.Flaw.Error()))
		case part.Parent.Type == "multipart/alternative" && i > 0 && parts[i-1].Parent == part.Parent && (part.Type == body.SDP) != (parts[i-1].Type == body.SDP):
			r.flag(Body, fmt.Sprintf("%s as an alternative to %s", clip(string(part.Type)), clip(string(parts[i-1].Type)))).Expected = "only versions of one thing as alternatives (RFC 5621 6.1)"
		case part.ID != "" && slices.ContainsFunc(parts[:i], func(p body.Part) bool { return p.ID == part.ID }):
			r.flag(Body, "two parts have the Content-ID "+clip(part.ID)).Expected = "a Content-ID of its own for each part (RFC 2045 7)"
		case part.ID != "" && !strings.Contains(part.ID, "@"):
			r.doubt(Body, "the Content-ID "+clip(part.ID)+" has no @", "RFC 2045 7 has one, but the examples of SIP's own RFCs do not always")
		case part.Encoding == "base64" || part.Encoding == "quoted-printable":
			f := r.flag(Recommended, "a part in "+part.Encoding)
			f.Clause, f.Expected = "RFC 5621 3.2", "binary as the transfer encoding"
		default:
			continue
		}
		return
	}
}

// bodiesInDialog judges the location and the eCall data in a later request of a call.
func (r *review) bodiesInDialog(settings *config.Settings, c *callflow.Call, req *callflow.Step) {
	if req.Method == sip.Update && req.Header.Has(sip.Geolocation) { // TS 24.229 5.1.6.10
		r.locationAsDeclared(settings, req.Message)
	}
	parts, ok := r.parts(settings, req.Message)
	if !ok {
		return
	}
	if _, ok := parts.Find(body.PIDF); ok && req.Method == sip.Publish { // its body needs no name
		if req.Header.Has(sip.Geolocation) && !locates(req.Message) {
			r.doubt(LocationCID, describe(req.Message, sip.Geolocation)+", which names no part", "the body of a PUBLISH is read without it")
		}
		r.documents(settings, req.Message, mayBeEmpty)
	} else {
		r.location(settings, c, req.Message, parts)
	}
	r.eCallInDialog(c, req, parts)
}

// accepts wants some media types in Accept.
func (r *review) accepts(check *Check, req *sip.Message, types ...body.MediaType) {
	var listed []body.MediaType
	for _, item := range req.Header.List(sip.Accept) {
		_, params := sip.CutParams(item)
		if q := params.Get("q"); q == "" || strings.Trim(q, "0.") != "" { // 0 refuses the type (RFC 3261 20.1)
			listed = append(listed, body.TypeOf(item))
		}
	}
	switch {
	case !slices.ContainsFunc(types, func(t body.MediaType) bool { return !slices.Contains(listed, t) }):
	case slices.Contains(listed, "*/*") || slices.Contains(listed, "application/*"):
		r.doubt(check, describe(req, sip.Accept), "the wildcard covers it")
	default:
		r.flag(check, describe(req, sip.Accept))
	}
}
