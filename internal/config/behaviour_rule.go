package config

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/internal/config/yamlfile"
)

// faultAt is an error at a key of a behaviour, which may have come from no file.
func faultAt(key, format string, args ...any) error {
	return yamlfile.Place{Path: key}.Errorf(format, args...)
}

// check puts the error of Rule at its line.
func (b Behaviour) check(at yamlfile.Value) error {
	// In Go zero stands for "always" and "any". In a file it would read as "never".
	if at.At("times").Present() && b.Times == 0 {
		b.Times = -1
	}
	if at.At("when.attempt").Present() && b.When.Attempt == 0 {
		b.When.Attempt = -1
	}
	_, err := b.Rule()
	if fault, ok := errors.AsType[*yamlfile.Error](err); ok {
		return at.At(fault.Path).Errorf("%w", fault.Err)
	}
	return err
}

// Rule gives the behaviour's rule, or says which key is wrong.
func (b Behaviour) Rule() (behaviours.Rule, error) {
	rule := behaviours.Rule{
		At: cmp.Or(behaviours.Role(b.At), behaviours.PCSCF),
		When: behaviours.When{
			Method: string(b.When.Method), URI: b.When.URI, UE: b.When.UE, Attempt: b.When.Attempt,
			Purpose: behaviours.Purpose(b.When.Purpose), Dialog: behaviours.Dialog(b.When.Dialog),
		},
		Times: b.Times,
	}
	c, err := b.Do.choose()
	// Otherwise some other request would use the rule up, to no effect.
	rule.When.Method = cmp.Or(rule.When.Method, c.method)
	err = cmp.Or(b.Do.checkResponse(rule.At), err, c.fits(rule), checkTrigger(rule), b.Do.checkText(), b.Do.checkGrant(), b.Do.checkCause())
	if err != nil {
		return behaviours.Rule{}, err
	}
	rule.Do = c.action
	if b.Do.Delay > 0 {
		rule.Do = behaviours.Delay{For: b.Do.Delay, Then: rule.Do}
	}
	return rule, nil
}

const invite, register = "INVITE", "REGISTER"

func checkTrigger(r behaviours.Rule) error {
	switch {
	case r.Times < 0:
		return faultAt("times", "give at least 1, or remove the key to fire always")
	case r.When.Attempt < 0:
		return faultAt("when.attempt", "attempts count from 1: give at least that, or remove the key")
	case r.When.Attempt > 0 && r.Times > 1:
		return faultAt("times", "a UE makes attempt %d only once: remove times or when.attempt", r.When.Attempt)
	case r.When.Method == register && r.At != behaviours.PCSCF:
		return faultAt("at", "a REGISTER goes no further than the P-CSCF: write at: pcscf")
	}
	return nil
}

// choice is one of the actions, of which a behaviour has one.
type choice struct {
	key    string
	chosen bool
	at     behaviours.Role // any if empty
	method string          // any if empty
	action behaviours.Action
}

func (d Do) choices() []choice {
	const pcscf, psap = behaviours.PCSCF, behaviours.PSAP
	grant := behaviours.Grant{Expires: d.Expires, MinExpires: d.MinExpires, FirstPath: d.FirstPath}
	return []choice{
		{"respond", d.Respond != 0 && d.MSD == "", "", "", d.response()},
		{"msd", d.MSD != "", psap, invite, d.MSD.action(d.Respond)},
		{"silence", d.Silence, "", "", behaviours.Silence{}},
		{"lose", d.Lose, pcscf, "", behaviours.Lose{}},
		{"stall", d.Stall, "", "", behaviours.Stall{}},
		{"disconnect", d.Disconnect, "", "", behaviours.Disconnect{}},
		{"hang_up", d.HangUp != nil, "", invite, behaviours.HangUp{After: orZero(d.HangUp)}},
		{"ring", d.Ring != 0, psap, invite, behaviours.Ring{For: max(0, time.Duration(d.Ring))}},
		{"ring_reliably", d.RingReliably, psap, invite, behaviours.RingReliably{}},
		{"text", d.Text != "", psap, invite, behaviours.Text(d.Text)},
		{"treat_as_emergency", d.TreatAsEmergency, pcscf, invite, behaviours.TreatAsEmergency{}},
		{d.grantKey(), grant != behaviours.Grant{}, pcscf, register, grant},
		{"two_codecs", d.TwoCodecs, psap, invite, behaviours.KeepTwoCodecs{}},
		{"rp_error", d.RPError != 0, pcscf, "MESSAGE", behaviours.RefuseSMS{Cause: d.RPError}},
		{"gruu", d.GRUU, pcscf, register, behaviours.AssignGRUU{}},
		{"challenge", d.Challenge != "", pcscf, register, behaviours.Challenge(d.Challenge)},
	}
}

func orZero(d *time.Duration) time.Duration { return *cmp.Or(d, new(time.Duration)) }

func (d Do) grantKey() string {
	switch {
	case d.Expires != 0:
		return "expires"
	case d.MinExpires != 0:
		return "min_expires"
	}
	return "first_path"
}

// choose gives the zero choice for a delay alone.
func (d Do) choose() (choice, error) {
	chosen := slices.DeleteFunc(d.choices(), func(c choice) bool { return !c.chosen })
	switch {
	case len(chosen) > 1:
		return choice{}, faultAt("do."+chosen[1].key, "a behaviour does one thing, and %s is given too: keep one of them", chosen[0].key)
	case len(chosen) == 1:
		return chosen[0], nil
	case d.Delay > 0:
		return choice{}, nil
	}
	return choice{}, faultAt("do", "say what to do, such as respond: 503, silence: true or delay: 5s")
}

func (c choice) fits(r behaviours.Rule) error {
	switch {
	case c.at != "" && c.at != r.At:
		return faultAt("do."+c.key, "the %s cannot do this: write at: %s", r.At, c.at)
	case c.method != "" && c.method != r.When.Method:
		return faultAt("do."+c.key, "this acts only on %[1]s: write method: %[1]s", c.method)
	}
	return nil
}

func (d Do) checkCause() error {
	if d.RPError < 0 || d.RPError > 127 {
		return faultAt("do.rp_error", "a cause is from 1 to 127: give one of TS 24.011 table 8.4, such as 41")
	}
	return nil
}

func (d Do) checkGrant() error {
	switch {
	case d.Expires%time.Second != 0:
		return faultAt("do.expires", "SIP counts whole seconds: give 1s or more, with no fraction")
	case d.MinExpires%time.Second != 0:
		return faultAt("do.min_expires", "SIP counts whole seconds: give 1s or more, with no fraction")
	case d.Expires > 0 && d.MinExpires > d.Expires:
		return faultAt("do.min_expires", "this demands more than expires grants: lower it, or remove one of them")
	}
	return nil
}
