package config

import (
	"slices"

	"github.com/imssim/imssim/rules"
)

// Assumed marks the settings that imssim filled in, and that neither the lab file nor a
// driver has vouched for. No fail may rest on one. The reference UE has none.
type Assumed struct {
	Numbers             bool // the profile's stand in for ue.numbers
	NumbersWithoutSIM   bool // those declared are of a UE that has its SIM
	MultipleTypes       bool
	ForeignExtendedList bool
	Emergency           bool // ue.dial.emergency
	Undetected          bool // ue.dial.undetected
	Tolerance           bool // ue.timers.tolerance
}

func (ld *loader) assumed() Assumed {
	if ld.runsReference() {
		return Assumed{}
	}
	lacks := func(key string) bool { return !ld.file.At(key).Present() }
	return Assumed{
		Numbers: ld.UE.Numbers == nil, NumbersWithoutSIM: ld.UE.SIM,
		MultipleTypes: lacks("rules.multiple_types"), ForeignExtendedList: lacks("rules.foreign_extended_list"),
		Emergency: lacks("ue.dial.emergency"), Undetected: lacks("ue.dial.undetected"), Tolerance: lacks("ue.timers.tolerance"),
	}
}

// after counts what a driver has prepared as declared.
func (a Assumed) after(p Preparation) Assumed {
	if p.Numbers != nil {
		a.Numbers = false
		a.NumbersWithoutSIM = a.NumbersWithoutSIM && (p.SIM == nil || *p.SIM)
	}
	a.MultipleTypes = a.MultipleTypes && p.Rules.MultipleTypes == ""
	a.ForeignExtendedList = a.ForeignExtendedList && p.Rules.ForeignExtendedList == ""
	return a
}

// AssumesKnown reports whether it is only an assumption that the UE takes a number for an
// emergency number. Every UE must know 112 and 911 (TS 22.101 10.1.1).
func (l *Settings) AssumesKnown(number rules.Number) bool {
	switch {
	case number == "112" || number == "911" || slices.Contains(l.Situation().Numbers.ME, number):
		return false
	case !l.UE.SIM && l.Assumed.NumbersWithoutSIM: // the network's lists go with the USIM (TS 24.301 5.3.7)
		return true
	}
	return l.Assumed.Numbers && (l.Assumed.Emergency || number != l.UE.Dial.Emergency)
}

// AssumesUnknown reports whether it is only an assumption that a number is on none of the UE's lists.
func (l *Settings) AssumesUnknown(number rules.Number) bool {
	return l.Assumed.Numbers && (l.Assumed.Undetected || number != l.UE.Dial.Undetected)
}
