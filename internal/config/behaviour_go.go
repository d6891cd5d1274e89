package config

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/imssim/imssim/behaviours"
)

// ValidateRule holds a rule that was written in Go to the demands on a lab
// file's. The error names the key as the lab file spells it.
func ValidateRule(r behaviours.Rule) error {
	if r.Do == nil {
		return errors.New("a behaviour has no action: give one, such as behaviours.Reject{Status: 503}")
	}
	b := Behaviour{At: Role(r.At), Times: r.Times, Do: doOf(behaviours.Unwrap(r.Do)), When: When{
		Method: Method(strings.ToUpper(r.When.Method)), URI: r.When.URI, UE: r.When.UE, Attempt: r.When.Attempt,
		Purpose: Purpose(r.When.Purpose), Dialog: Dialog(r.When.Dialog),
	}}
	_, err := b.Rule()
	err = cmp.Or(
		known("at", b.At), known("when.method", b.When.Method), known("when.purpose", b.When.Purpose), known("when.dialog", b.When.Dialog),
		known("do.action", b.Do.Action), known("do.challenge", b.Do.Challenge), known("do.text", b.Do.Text),
		known("do.omit", b.Do.Omit...), err)
	if err != nil {
		return fmt.Errorf("the behaviour %T (%q) is wrong, as it would be in a lab file: %w", r.Do, r.Do, err)
	}
	return nil
}

// known does for Go what decoding does for a file: it refuses a value that is none of the choices.
func known[E interface {
	~string
	Values() []string
}](key string, values ...E) error {
	for _, v := range values {
		if v != "" && !slices.Contains(v.Values(), string(v)) {
			return faultAt(key, "%q is not one of %s", v, strings.Join(v.Values(), ", "))
		}
	}
	return nil
}

// doOf writes an action as a lab file would.
func doOf(action behaviours.Action) Do {
	switch a := action.(type) {
	case behaviours.Reject:
		d := Do{Body: string(a.Body), ContentType: a.ContentType}
		if a.Status == 380 { // a Reject sends only what it is given
			d.Omit = []Piece{Piece(behaviours.AssertedIdentity)}
		}
		return d.responding(a.Status, a.Extras)
	case behaviours.AlternativeService:
		d := Do{Contact: string(a.Contact), Action: Next(a.Action), Assert: a.Assert}
		for _, piece := range a.Omit {
			d.Omit = append(d.Omit, Piece(piece))
		}
		return d.responding(380, a.Extras)
	case behaviours.RefuseRegistration:
		return Do{XML: true, Action: Next(a.Action)}.responding(a.Status, a.Extras)
	case behaviours.Restoration:
		return Do{Action: Next(initialRegistration)}.responding(504, a.Extras)
	case behaviours.Delay:
		d := doOf(a.Then)
		d.Delay += a.For
		return d
	}
	return variationOf(action)
}

func variationOf(action behaviours.Action) Do {
	switch a := action.(type) {
	case behaviours.Silence:
		return Do{Silence: true}
	case behaviours.Lose:
		return Do{Lose: true}
	case behaviours.Stall:
		return Do{Stall: true}
	case behaviours.Disconnect:
		return Do{Disconnect: true}
	case behaviours.HangUp:
		return Do{HangUp: &a.After}
	case behaviours.Ring:
		return Do{Ring: cmp.Or(RingTime(a.For), Forever)}
	case behaviours.RingReliably:
		return Do{RingReliably: true}
	case behaviours.AnswerECall:
		return Do{Respond: a.Status, MSD: msdReceived}
	case behaviours.WithholdMSDAck:
		return Do{Respond: a.Status, MSD: msdUnacknowledged}
	case behaviours.Text:
		return Do{Text: TextAnswer(a)}
	case behaviours.TreatAsEmergency:
		return Do{TreatAsEmergency: true}
	case behaviours.RefuseSMS:
		return Do{RPError: cmp.Or(a.Cause, -1)} // zero would read as no action at all
	case behaviours.Grant:
		return Do{Expires: a.Expires, MinExpires: a.MinExpires, FirstPath: a.FirstPath}
	case behaviours.KeepTwoCodecs:
		return Do{TwoCodecs: true}
	case behaviours.AssignGRUU:
		return Do{GRUU: true}
	case behaviours.Challenge:
		return Do{Challenge: Challenge(a)}
	}
	return Do{}
}

func (d Do) responding(status int, x behaviours.Extras) Do {
	const missing = -1 // zero would read as no response at all
	d.Respond, d.Reason, d.ReachUE, d.Headers = cmp.Or(status, missing), x.Reason, x.ReachUE, map[string]string{}
	for _, h := range x.Headers {
		d.Headers[h.Name] += h.Value
	}
	return d
}
