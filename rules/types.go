package rules

import (
	"encoding/json"
	"fmt"
	"math/bits"
	"slices"
	"strings"
)

// Types is a set of types of emergency service: bits 1 to 5 of the emergency service
// category value (TS 24.008 10.5.4.33). In YAML and JSON it is a list of names.
type Types uint8

// The types of emergency service.
const (
	TypePolice Types = 1 << iota
	TypeAmbulance
	TypeFire
	TypeMarine
	TypeMountain

	// The bits above these mark an eCall or are spare. No URN is derived from them.
	allTypes = TypePolice | TypeAmbulance | TypeFire | TypeMarine | TypeMountain
)

// typeURNs is TS 24.229 table L.2.2.6.1, in the order of the bits.
var typeURNs = [...]URN{Police, Ambulance, Fire, Marine, Mountain}

// typeOf gives the type whose URN is exactly u, or none.
func typeOf(u URN) Types {
	if bit := slices.Index(typeURNs[:], u); bit >= 0 {
		return 1 << bit
	}
	return 0
}

// URNs gives the URN of each type, in the order of the bits.
func (t Types) URNs() []URN {
	var urns []URN
	for bit, u := range typeURNs {
		if t&(1<<bit) != 0 {
			urns = append(urns, u)
		}
	}
	return urns
}

func (t Types) count() int { return bits.OnesCount8(uint8(t & allTypes)) }

func (t Types) names() []string {
	out := []string{}
	for _, u := range t.URNs() {
		out = append(out, strings.TrimPrefix(string(u), subServiceHead))
	}
	return out
}

// String gives names such as "ambulance+fire", or "no type".
func (t Types) String() string {
	if t.count() == 0 {
		return "no type"
	}
	return strings.Join(t.names(), "+")
}

// Values lists the names that the list may hold.
func (Types) Values() []string { return allTypes.names() }

// UnmarshalList reads names in any letter case.
func (t *Types) UnmarshalList(list []string) error {
	var set Types
	for _, name := range list {
		one := typeOf(SubService(name).URN())
		if one == 0 {
			return fmt.Errorf("unknown type of emergency service %q: use any of %s", name, strings.Join(t.Values(), ", "))
		}
		set |= one
	}
	*t = set
	return nil
}

// MarshalJSON writes the list of names.
func (t Types) MarshalJSON() ([]byte, error) { return json.Marshal(t.names()) }

// UnmarshalJSON reads a list of names.
func (t *Types) UnmarshalJSON(data []byte) error {
	return t.UnmarshalYAML(func(list any) error { return json.Unmarshal(data, list) })
}

// UnmarshalYAML reads a list of names.
func (t *Types) UnmarshalYAML(decode func(any) error) error {
	var list []string
	if err := decode(&list); err != nil {
		return fmt.Errorf("types of emergency service are a list of names: %w", err)
	}
	return t.UnmarshalList(list)
}
