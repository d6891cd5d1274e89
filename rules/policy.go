package rules

// MultipleTypes is the operator's policy for a number with several types on the USIM at
// home, or with one or more types from the network. The zero value counts as Either.
//
// The published TS 24.229 L.2.2.6.1A knows only AnyOne. The choice comes from a change
// request, which gives Japan as AnyOne, and the UK and Canada as Generic.
type MultipleTypes string

// The policies.
const (
	AnyOne  MultipleTypes = "any-one" // the URN of any one of the types
	Generic MultipleTypes = "generic" // urn:service:sos
	Either  MultipleTypes = "either"  // the policy is not known, so both are right
)

// Values lists the policies.
func (MultipleTypes) Values() []string { return names(AnyOne, Generic, Either) }

// UnmarshalText reads a policy in any letter case.
func (m *MultipleTypes) UnmarshalText(text []byte) error {
	return setEnum(m, "policy for multiple types", text)
}

// ForeignExtendedList says how a UE uses an Extended Local Emergency Number List that
// another PLMN of the same country sent. The zero value counts as AsIs.
type ForeignExtendedList string

// The readings of TS 24.229 L.2.2.6.1B.
const (
	AsIs          ForeignExtendedList = "as-is"           // the published text: every entry stands
	WellKnownOnly ForeignExtendedList = "well-known-only" // a change request: unusual URNs become urn:service:sos
)

// Values lists the readings.
func (ForeignExtendedList) Values() []string { return names(AsIs, WellKnownOnly) }

// UnmarshalText reads the setting in any letter case.
func (f *ForeignExtendedList) UnmarshalText(text []byte) error {
	return setEnum(f, "rule for a foreign extended list", text)
}
