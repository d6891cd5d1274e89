package rules

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

const profileVersion = 1

// Resolve gives a checked copy of the profile with Extends applied: a number replaces the
// built-in entry for the same digits or follows the built-in ones, and any other key
// replaces the built-in key whole.
func (p *Profile) Resolve() (*Profile, error) {
	if p.Version != 0 && p.Version != profileVersion {
		return nil, fmt.Errorf("version: %d is not a profile format that this release reads: write %d", p.Version, profileVersion)
	}
	if err := checkNumbers(p.Numbers); err != nil {
		return nil, err
	}
	resolved := &Profile{Version: profileVersion, Code: "custom", MultipleTypes: Either}
	if p.Extends != "" {
		base, err := Country(p.Extends)
		if err != nil {
			return nil, fmt.Errorf("extends: %w", err)
		}
		resolved = base
	}
	resolved.overlay(p)
	if err := resolved.checkURNs(); err != nil {
		return nil, fmt.Errorf("urns: %w", err)
	}
	if err := resolved.checkReachable(); err != nil {
		return nil, fmt.Errorf("numbers: %w", err)
	}
	return resolved, nil
}

func (p *Profile) overlay(own *Profile) {
	p.Code = cmp.Or(own.Code, p.Code)
	p.Name = cmp.Or(own.Name, p.Name, p.Code)
	if own.MultipleTypes != "" {
		p.MultipleTypes, p.MultipleTypesBasis = own.MultipleTypes, own.MultipleTypesBasis
	}
	if own.URNs != nil {
		policy := *own.URNs
		policy.Accept = slices.Clone(policy.Accept)
		p.URNs = &policy
	}
	for _, n := range own.Numbers {
		if i := p.index(n.Number); i >= 0 {
			p.Numbers[i] = n
		} else {
			p.Numbers = append(p.Numbers, n)
		}
	}
}

func checkNumbers(numbers []NationalNumber) error {
	seen := map[Number]bool{}
	for i, n := range numbers {
		switch {
		case n.Number == "":
			return fmt.Errorf(`numbers: entry %d has no number: add one, such as number: "112"`, i+1)
		case seen[n.Number]:
			return fmt.Errorf("numbers: %s is listed twice: keep one entry", n.Number)
		case n.URN != "" && !n.URN.Emergency():
			return fmt.Errorf("numbers: %s: %w", n.Number, notEmergency(n.URN))
		}
		seen[n.Number] = true
	}
	return nil
}

func (p *Profile) checkURNs() error {
	policy := p.URNs
	if policy == nil {
		return nil
	}
	for _, u := range policy.Accept {
		if !u.Emergency() {
			return fmt.Errorf("accept: %w", notEmergency(u))
		}
	}
	switch {
	case policy.Otherwise == "":
		return errors.New("otherwise is missing: say what happens to other URNs: accept, redirect, refuse or generalise")
	case policy.Status != 0 && (policy.Status < 400 || policy.Status > 699):
		return fmt.Errorf("status %d is not a refusal: use 400 to 699", policy.Status)
	case policy.Status != 0 && (policy.Contact != "" || policy.Otherwise == Accept):
		return errors.New("status has no effect, since nothing is refused: remove it")
	}
	return p.checkContact()
}

func (p *Profile) checkContact() error {
	contact, otherwise := p.URNs.Contact, p.URNs.Otherwise
	switch {
	case contact == "" && otherwise == Redirect:
		return errors.New("a redirect needs a contact: add the URN that the 380 names")
	case contact == "":
		return nil
	case otherwise == Accept || otherwise == Refuse:
		return fmt.Errorf("contact has no effect with otherwise: %s: remove it, or use redirect", otherwise)
	case !p.accepts(contact):
		return fmt.Errorf("contact %s is not accepted, so a UE would be redirected for ever: add it to accept", contact)
	}
	return nil
}

// checkReachable makes sure that there is an emergency number, and that each leads to a PSAP.
func (p *Profile) checkReachable() error {
	if p.Emergency() == "" {
		return errors.New("none is routed as an emergency call: add one, or extend a built-in profile")
	}
	for _, n := range p.Numbers {
		if _, ok := p.Recognise(n.Number); n.emergency() && !ok {
			return fmt.Errorf("%s maps to no accepted URN: give it a type or a urn, or add to urns.accept", n.Number)
		}
	}
	return nil
}

func notEmergency(u URN) error {
	return fmt.Errorf("%s is not an emergency URN: use %s or one below it", u, SOS)
}
