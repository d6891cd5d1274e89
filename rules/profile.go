package rules

import "slices"

// Profile is a country's emergency numbers and the URNs that its networks accept. It is an
// advisory default, not a statement of law. Its methods need a profile that came from
// [Country] or [Profile.Resolve].
type Profile struct {
	Version            int              `yaml:"version" doc:"The version of the profile format: 1."`
	Extends            string           `yaml:"extends" doc:"A built-in profile that supplies whatever this one leaves out."`
	Code               string           `yaml:"code" doc:"A short name, such as the ISO 3166-1 code."`
	Name               string           `yaml:"name" doc:"The name of the country."`
	Numbers            []NationalNumber `yaml:"numbers" doc:"The country's numbers. The first that is routed as an emergency is dialled by default."`
	MultipleTypes      MultipleTypes    `yaml:"multiple_types" doc:"What a UE sends for several USIM types at home, or for types from the network."`
	MultipleTypesBasis Citation         `yaml:"multiple_types_basis" doc:"Where multiple_types comes from."`
	URNs               *URNPolicy       `yaml:"urns" doc:"Which URNs the network accepts, and what it does with any other. Default: it accepts all."`
}

// NationalNumber is one of a country's numbers.
type NationalNumber struct {
	Number  Number  `yaml:"number" doc:"The digits."`
	Types   Types   `yaml:"types" doc:"Its types of emergency service, if any."`
	URN     URN     `yaml:"urn" doc:"The URN that the network maps it to where the types do not say, such as a country-specific one."`
	Routing Routing `yaml:"routing" doc:"How a call to it is made. Default: emergency."`
	Basis   Basis   `yaml:"basis" doc:"What kind of source this is."`
	Source  string  `yaml:"source" doc:"The document or observation that the rule comes from."`
}

// Citation says where a rule comes from.
type Citation struct {
	Basis  Basis  `yaml:"basis" doc:"What kind of source this is."`
	Source string `yaml:"source" doc:"The document or observation that the rule comes from."`
}

// String gives the basis and the source.
func (c Citation) String() string {
	switch {
	case c.Source == "":
		return "no source given"
	case c.Basis == "":
		return c.Source
	}
	return string(c.Basis) + ": " + c.Source
}

// Basis is the kind of source that a rule has.
type Basis string

// The kinds of source.
const (
	BasisRegulation Basis = "regulation"
	Basis3GPP       Basis = "3gpp"
	BasisPractice   Basis = "practice"
)

// Values lists the kinds of source.
func (Basis) Values() []string { return names(BasisRegulation, Basis3GPP, BasisPractice) }

// UnmarshalText reads a basis in any letter case.
func (b *Basis) UnmarshalText(text []byte) error { return setEnum(b, "basis", text) }

// Routing says how a call to a number is made. The zero value counts as RouteEmergency.
type Routing string

// The routings.
const (
	RouteEmergency Routing = "emergency"
	RouteOrdinary  Routing = "ordinary"
)

// Values lists the routings.
func (Routing) Values() []string { return names(RouteEmergency, RouteOrdinary) }

// UnmarshalText reads a routing in any letter case.
func (r *Routing) UnmarshalText(text []byte) error { return setEnum(r, "routing", text) }

func (n NationalNumber) emergency() bool { return n.Routing != RouteOrdinary }

// Emergency gives the first number that is routed as an emergency call.
func (p *Profile) Emergency() Number {
	if i := slices.IndexFunc(p.Numbers, NationalNumber.emergency); i >= 0 {
		return p.Numbers[i].Number
	}
	return ""
}

// Local gives the emergency-routed numbers as a network's local list.
func (p *Profile) Local() TypedList {
	list := TypedList{}
	for _, n := range p.Numbers {
		if n.emergency() {
			list[n.Number] = n.Types
		}
	}
	return list
}

// Ordinary reports whether the profile lists the number as one that is routed as an ordinary call.
func (p *Profile) Ordinary(number Number) bool {
	i := p.index(number)
	return i >= 0 && !p.Numbers[i].emergency()
}

// Lists reports whether u is a country-specific URN that this country defines.
func (p *Profile) Lists(u URN) bool { return u.countrySpecific() && p.names(u) }

// Recognise gives the URN that a P-CSCF maps a dialled number to. The country accepts it.
func (p *Profile) Recognise(number Number) (URN, bool) {
	i := p.index(number)
	if i < 0 || !p.Numbers[i].emergency() {
		return "", false
	}
	for _, u := range p.candidates(p.Numbers[i]) {
		if p.accepts(u) {
			return u, true
		}
	}
	return "", false
}

// candidates gives the URNs that fit a number, best first.
func (p *Profile) candidates(n NationalNumber) []URN {
	switch {
	case n.URN != "":
		return []URN{n.URN}
	case n.Types.count() > 1 && p.MultipleTypes != AnyOne:
		return append([]URN{SOS}, n.Types.URNs()...)
	default:
		return append(n.Types.URNs(), SOS)
	}
}

func (p *Profile) index(number Number) int {
	return slices.IndexFunc(p.Numbers, func(n NationalNumber) bool { return n.Number == number })
}
