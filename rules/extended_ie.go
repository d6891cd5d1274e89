package rules

import (
	"encoding/binary"
	"fmt"
	"math"
)

// ExtendedIE is the Extended Emergency Number List information element
// (TS 24.301 9.9.3.37A), with its identifier and length. Its text form is hex.
type ExtendedIE []byte

const (
	extendedIEI    = 0x7A
	extendedHeader = 3
	eenlvPLMNOnly  = 0x01
)

// IE encodes the list in the order of its numbers. The element does not carry From.
func (l ExtendedList) IE() (ExtendedIE, error) {
	if len(l.Entries) == 0 {
		return nil, errNoEntries
	}
	ie := ExtendedIE{extendedIEI, 0, 0, 0}
	if l.Valid == ValidInPLMN {
		ie[extendedHeader] = eenlvPLMNOnly
	}
	for _, number := range sortedNumbers(l.Entries) {
		digits, err := encodeBCD(number)
		if err != nil {
			return nil, err
		}
		for _, field := range [][]byte{digits, packSeptets(string(l.Entries[number]))} {
			if len(field) > math.MaxUint8 {
				return nil, fmt.Errorf("the entry for %s is too long: a field holds %d octets", number, math.MaxUint8)
			}
			ie = append(append(ie, byte(len(field))), field...)
		}
	}
	length := len(ie) - extendedHeader
	if length > math.MaxUint16 {
		return nil, fmt.Errorf("the list needs %d octets, and the element holds %d", length, math.MaxUint16)
	}
	binary.BigEndian.PutUint16(ie[1:], uint16(length))
	return ie, nil
}

func (ie ExtendedIE) decode() (ExtendedList, error) {
	r := &reader{octets: ie}
	if err := r.header(extendedIEI, 2); err != nil {
		return ExtendedList{}, err
	}
	validity, err := r.take(1, "the validity")
	if err != nil {
		return ExtendedList{}, err
	}
	list := ExtendedList{Valid: ValidInCountry, Entries: map[Number]SubService{}}
	if validity[0]&eenlvPLMNOnly != 0 {
		list.Valid = ValidInPLMN
	}
	for r.left() > 0 || len(list.Entries) == 0 {
		start := r.offset
		number, sub, err := r.extendedEntry()
		if err != nil {
			return ExtendedList{}, err
		}
		if earlier, twice := list.Entries[number]; twice && earlier != sub {
			return ExtendedList{}, fmt.Errorf("offset %d: %s is listed as both %q and %q: keep one entry", start, number, earlier, sub)
		}
		list.Entries[number] = sub
	}
	return list, nil
}

func (r *reader) extendedEntry() (Number, SubService, error) {
	digits, err := r.takeLV("a number")
	if err != nil {
		return "", "", err
	}
	number, err := decodeBCD(digits, r.offset-len(digits))
	if err != nil {
		return "", "", err
	}
	packed, err := r.takeLV("the sub-services field")
	if err != nil {
		return "", "", err
	}
	text := unpackSeptets(packed)
	sub, err := parseSubService(text)
	if err != nil || !spareBitsClear(packed) {
		return "", "", fmt.Errorf("offset %d: the sub-services of %s unpack badly, as %q: pack the labels as GSM 7-bit septets",
			r.offset-len(packed), number, text)
	}
	return number, sub, nil
}

// String gives the element in hex.
func (ie ExtendedIE) String() string { return formatHex(ie) }

// MarshalText gives the element in hex.
func (ie ExtendedIE) MarshalText() ([]byte, error) { return []byte(ie.String()), nil }

// UnmarshalText reads and checks the element in hex.
func (ie *ExtendedIE) UnmarshalText(text []byte) error {
	octets, err := parseHex(text)
	if err == nil {
		_, err = ExtendedIE(octets).decode()
	}
	if err != nil {
		return fmt.Errorf("extended emergency number list: %w", err)
	}
	*ie = octets
	return nil
}
