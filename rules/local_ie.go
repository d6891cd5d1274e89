package rules

import (
	"errors"
	"fmt"
)

// LocalIE is the Emergency Number List information element (TS 24.008 10.5.3.13),
// with its identifier and length. Its text form is hex.
type LocalIE []byte

const (
	localIEI   = 0x34
	maxLocalIE = 50 // TS 24.301 8.2.1
)

var errNoEntries = errors.New("the element needs at least one number")

// IE encodes the list in the order of its numbers.
func (l TypedList) IE() (LocalIE, error) {
	if len(l) == 0 {
		return nil, errNoEntries
	}
	ie := LocalIE{localIEI, 0}
	for _, number := range sortedNumbers(l) {
		digits, err := encodeBCD(number)
		if err != nil {
			return nil, err
		}
		ie = append(ie, byte(1+len(digits)), byte(l[number]&allTypes))
		ie = append(ie, digits...)
	}
	if len(ie) > maxLocalIE {
		return nil, fmt.Errorf("the list needs %d octets, and the element holds %d", len(ie), maxLocalIE)
	}
	ie[1] = byte(len(ie) - 2)
	return ie, nil
}

// decode reads the list. Entries of one number pool their types.
func (ie LocalIE) decode() (TypedList, error) {
	r := &reader{octets: ie}
	if err := r.header(localIEI, 1); err != nil {
		return nil, err
	}
	if len(ie) > maxLocalIE {
		return nil, fmt.Errorf("offset %d: the element is longer than the %d octets allowed", maxLocalIE, maxLocalIE)
	}
	list := TypedList{}
	for r.left() > 0 || len(list) == 0 {
		start := r.offset
		entry, err := r.takeLV("an entry")
		if err != nil {
			return nil, err
		}
		if len(entry) < 2 {
			return nil, fmt.Errorf("offset %d: an entry of length %d has no room for a category and digits", start, len(entry))
		}
		number, err := decodeBCD(entry[1:], start+2)
		if err != nil {
			return nil, err
		}
		list[number] |= Types(entry[0]) & allTypes
	}
	return list, nil
}

// String gives the element in hex.
func (ie LocalIE) String() string { return formatHex(ie) }

// MarshalText gives the element in hex.
func (ie LocalIE) MarshalText() ([]byte, error) { return []byte(ie.String()), nil }

// UnmarshalText reads and checks the element in hex.
func (ie *LocalIE) UnmarshalText(text []byte) error {
	octets, err := parseHex(text)
	if err == nil {
		_, err = LocalIE(octets).decode()
	}
	if err != nil {
		return fmt.Errorf("emergency number list: %w", err)
	}
	*ie = octets
	return nil
}
