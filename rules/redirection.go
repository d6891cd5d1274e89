package rules

import (
	"fmt"
	"strings"
)

// Redirection is what a UE makes of a 380 (Alternative Service) that indicates an emergency.
type Redirection struct {
	Included bool   // "emergency service information is included"
	URN      URN    // the Request-URI of the next IMS attempt; empty when the UE chooses
	Type     Types  // the one type that is identified, or none
	CS       CSCall // the call to make if the UE selects the CS domain
	Because  []Reason
}

// CSCall is a kind of call in the CS domain.
type CSCall string

// The kinds of CS call.
const (
	CSEmergency CSCall = "emergency" // teleservice 12
	CSNormal    CSCall = "normal"    // teleservice 11, to the dialled number
)

// AfterAlternativeService reads a 380. Contact is the value of its Contact header field or
// the bare URI in it, and is empty if there is none. Dialled is empty if it is not available.
func AfterAlternativeService(access Access, contact string, dialled Number) Redirection {
	var r Redirection
	urn, err := ParseURN(contactURI(contact))
	if err == nil && urn.Emergency() {
		r.include(access, urn)
	} else {
		r.note(access.generalClause(), "the 380 has no sos URN in Contact, so no emergency service information is included")
	}
	r.chooseCSCall(dialled)
	return r
}

// contactURI strips the display name, the brackets and the parameters (RFC 3261 20.10).
func contactURI(contact string) string {
	if open := strings.LastIndexByte(contact, '<'); open >= 0 {
		uri, _, _ := strings.Cut(contact[open+1:], ">")
		return uri
	}
	uri, _, _ := strings.Cut(contact, ";")
	return strings.TrimSpace(uri)
}

func (r *Redirection) include(access Access, urn URN) {
	r.Included, r.URN, r.Type = true, urn, typeOf(urn)
	r.note(access.generalClause(), "the 380 has a sos URN in Contact, so emergency service information is included, with %s", r.Type)
	r.note("TS 24.229 5.1.6.8.1", "the next IMS attempt goes to %s", urn)
}

func (r *Redirection) chooseCSCall(dialled Number) {
	const clause = "TS 23.167 7.1.2"
	r.CS = CSEmergency
	switch {
	case r.URN == SOS || r.Type != 0:
		r.note(clause, "a CS attempt is an emergency call with %s", r.Type)
	case dialled == "":
		r.note(clause, "the dialled number is not available, so a CS attempt is an emergency call")
	default:
		r.CS = CSNormal
		r.note(clause, "the 380 names no service that CS can signal, so a CS attempt is a normal call to %s", dialled)
	}
}

func (r *Redirection) note(clause, format string, args ...any) {
	r.Because = append(r.Because, Reason{Clause: clause, Text: fmt.Sprintf(format, args...)})
}
