package rules

// Access is the way that a UE reaches the IMS. Each has its own annex in TS 24.229.
// The zero value counts as EPS.
type Access string

// The accesses.
const (
	EPS     Access = "eps"
	FiveGS  Access = "5gs"
	GPRS    Access = "gprs"
	WLANEPC Access = "wlan-epc"
	WLAN5GC Access = "wlan-5gc"
)

// Values lists the accesses.
func (Access) Values() []string { return names(EPS, FiveGS, GPRS, WLANEPC, WLAN5GC) }

// UnmarshalText reads an access in any letter case.
func (a *Access) UnmarshalText(text []byte) error { return setEnum(a, "access", text) }

// Annex gives the letter of the annex of TS 24.229.
func (a Access) Annex() string {
	switch a {
	case FiveGS:
		return "U"
	case GPRS:
		return "B"
	case WLANEPC:
		return "R"
	case WLAN5GC:
		return "W"
	default:
		return "L"
	}
}

// WLAN reports whether the access is non-3GPP.
func (a Access) WLAN() bool { return a == WLANEPC || a == WLAN5GC }

// Every annex numbers its clauses on emergency service alike.
func (a Access) generalClause() string  { return "TS 24.229 " + a.Annex() + ".2.2.6.1" }
func (a Access) categoryClause() string { return a.generalClause() + "A" }
func (a Access) extendedClause() string { return a.generalClause() + "B" }
