package config

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/rules"
)

func (d Do) refusesRegistration() bool { return d.Respond == 403 || d.Respond == 420 }

func (d Do) restores() bool { return d.Action == Next(initialRegistration) }

func (d Do) omits(p behaviours.Piece) bool { return slices.Contains(d.Omit, Piece(p)) }

// response is the action of respond.
func (d Do) response() behaviours.Action {
	extras := behaviours.Extras{Reason: d.Reason, ReachUE: d.ReachUE}
	add := func(name sip.Name, value string) {
		extras.Headers = append(extras.Headers, behaviours.Header{Name: string(name), Value: value})
	}
	for _, name := range slices.Sorted(maps.Keys(d.Headers)) {
		add(sip.Name(name), d.Headers[name])
	}
	alternative := d.Respond == 380 && d.Body == ""
	refusal := d.refusesRegistration() && (d.XML || d.Action != "")
	if d.RetryAfter != nil && (alternative || refusal || d.restores() || *d.RetryAfter == 0) {
		add(sip.RetryAfter, sip.FormatSeconds(*d.RetryAfter))
	}
	if alternative {
		a := behaviours.AlternativeService{Contact: rules.URN(d.Contact), Action: behaviours.Next(d.Action), Assert: d.Assert, Extras: extras}
		for _, piece := range d.Omit {
			a.Omit = append(a.Omit, behaviours.Piece(piece))
		}
		return a
	}
	if d.Contact != "" {
		add(sip.Contact, sip.URI(d.Contact).Bracketed())
	}
	if d.Assert != "" {
		add(sip.AssertedIdentity, sip.URI(d.Assert).Bracketed())
	}
	if d.restores() {
		return behaviours.Restoration{Extras: extras}
	}
	if refusal {
		return behaviours.RefuseRegistration{Status: d.Respond, Action: behaviours.Next(d.Action), Extras: extras}
	}
	r := behaviours.Reject{Status: d.Respond, RetryAfter: orZero(d.RetryAfter), ContentType: d.ContentType, Extras: extras}
	if d.Body != "" {
		r.Body = []byte(d.Body)
	}
	return r
}

// checkResponse finds the options of respond that are misplaced or contradict each other.
func (d Do) checkResponse(at behaviours.Role) error {
	const needsStatus = "this goes only with respond: 300 to 699, and no msd: add that, or remove this key"
	rejects := d.Respond != 0 && d.MSD == ""
	is380, ownBody := d.Respond == 380, d.Body != ""
	for _, rule := range []struct {
		key     string
		broken  bool
		message string
	}{
		{"respond", rejects && (d.Respond < 300 || d.Respond > 699), "give a status from 300 to 699"},
		{"msd", d.MSD != "" && !slices.Contains([]int{200, 486, 600, 603}, d.Respond), "this goes only with respond: 200, 486, 600 or 603: give one of those"},
		{"reason", d.Reason != "" && !rejects, needsStatus},
		{"headers", len(d.Headers) > 0 && !rejects, needsStatus},
		{"body", ownBody && !rejects, needsStatus},
		{"retry_after", d.RetryAfter != nil && !rejects, needsStatus},
		{"contact", d.Contact != "" && !rejects, needsStatus},
		{"reach_ue", d.ReachUE && !rejects, needsStatus},
		{"reach_ue", d.ReachUE && at != behaviours.PSAP, "only a PSAP's response is ever held back: write at: psap, or remove this key"},
		{"body", ownBody && d.ContentType == "", "a body needs its type: add content_type"},
		{"content_type", d.ContentType != "" && !ownBody, "there is no body: add one, or remove this key"},
		{"assert", d.Assert != "" && !is380, "this goes only with respond: 380: use headers for another status"},
		{"omit", len(d.Omit) > 0 && !is380, "this goes only with respond: 380: remove it"},
		{"action", d.restores() && d.Respond != 504, "initial-registration goes only with respond: 504: give that, or another action"},
		{"action", d.Action != "" && !is380 && !d.refusesRegistration() && !d.restores(), "this goes only with respond: 380, 403 or 420: remove it"},
		{"xml", d.XML && !d.refusesRegistration(), "this goes only with respond: 403 or 420: remove it"},
		{"body", ownBody && (d.XML || d.Action != ""), "action and xml make the body themselves: remove them, or this key"},
		{"body", ownBody && d.omits(behaviours.XMLBody), "omit leaves the body out: keep one of them"},
		{"action", d.Action != "" && d.omits(behaviours.XMLBody), "the action stands in the body, which omit leaves out: keep one of them"},
		{"assert", d.Assert != "" && d.omits(behaviours.AssertedIdentity), "omit leaves the asserted identity out: keep one of them"},
		{"body", ownBody && is380 && d.Assert == "" && !d.omits(behaviours.AssertedIdentity),
			"a 380 with your own body does not assert the P-CSCF's URI by itself: add assert, or omit: [asserted-identity]"},
	} {
		if rule.broken {
			return faultAt("do."+rule.key, "%s", rule.message)
		}
	}
	return nil
}

var (
	headerName = regexp.MustCompile("^[\\w.!%*+`'~-]+$") // RFC 3261 25.1, token
	bareURI    = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*:[^\s<>\pC]+$`)
)

// checkText keeps text from breaking out of its header field.
func (d Do) checkText() error {
	for _, u := range [][2]string{{"contact", d.Contact}, {"assert", d.Assert}, {"first_path", d.FirstPath}} {
		if key, uri := u[0], u[1]; uri != "" && !bareURI.MatchString(uri) {
			return faultAt("do."+key, "write one URI, such as urn:service:sos or sip:host, with no < >, space or line break")
		}
	}
	texts := [][2]string{{"reason", d.Reason}, {"content_type", d.ContentType}}
	for _, name := range slices.Sorted(maps.Keys(d.Headers)) {
		if !headerName.MatchString(name) {
			return faultAt("do.headers", "%q is not the name of a header field: use letters, digits and hyphens", name)
		}
		if sip.NameOf(name) == sip.ContentLength {
			return faultAt("do.headers."+name, "imssim counts the body itself: remove this field")
		}
		texts = append(texts, [2]string{"headers." + name, d.Headers[name]})
	}
	for _, t := range texts {
		if key, text := t[0], t[1]; strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) && r != '\t' }) {
			return faultAt("do."+key, "a line break or control character would break the message: write it on one line")
		}
	}
	return nil
}
