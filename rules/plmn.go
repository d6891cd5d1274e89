package rules

import (
	"fmt"
	"strings"
)

// PLMN identifies a mobile network. Its text form is "001-01".
type PLMN struct{ MCC, MNC string }

// IsZero reports whether the PLMN was left unset.
func (p PLMN) IsZero() bool { return p == PLMN{} }

// String gives the text form, which is empty for the zero PLMN.
func (p PLMN) String() string {
	if p.IsZero() {
		return ""
	}
	return p.MCC + "-" + p.MNC
}

// MarshalText gives the text form.
func (p PLMN) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads the text form.
func (p *PLMN) UnmarshalText(text []byte) error {
	mcc, mnc, _ := strings.Cut(string(text), "-")
	if !isDigits(mcc, 3, 3) || !isDigits(mnc, 2, 3) {
		return fmt.Errorf("%q is not a PLMN: write a 3-digit MCC, a hyphen and a 2- or 3-digit MNC, such as 001-01", text)
	}
	*p = PLMN{MCC: mcc, MNC: mnc}
	return nil
}

// mccRanges are the countries that have more than one MCC (TS 23.122 1.2, "Country").
var mccRanges = [...]struct{ first, last string }{
	{"234", "235"}, // United Kingdom
	{"310", "316"}, // United States
	{"404", "406"}, // India
	{"440", "441"}, // Japan
	{"460", "461"}, // China
}

func (p PLMN) sameCountry(other PLMN) bool { return firstMCC(p.MCC) == firstMCC(other.MCC) }

func firstMCC(mcc string) string {
	for _, r := range mccRanges {
		if r.first <= mcc && mcc <= r.last {
			return r.first
		}
	}
	return mcc
}
