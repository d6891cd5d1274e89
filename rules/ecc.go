package rules

import (
	"bytes"
	"fmt"
)

// ECCRecord is one record of the USIM's EF_ECC (TS 31.102 4.2.21): three octets of
// number, an optional label, and the service category. Its text form is hex.
type ECCRecord []byte

const eccNumberOctets = 3

var eccUnused = []byte{0xFF, 0xFF, 0xFF}

// ECCRecords encodes the list in the order of its numbers, with no labels.
func (l TypedList) ECCRecords() ([]ECCRecord, error) {
	var records []ECCRecord
	for _, number := range sortedNumbers(l) {
		digits, err := encodeBCD(number)
		if err != nil {
			return nil, err
		}
		if len(digits) > eccNumberOctets {
			return nil, fmt.Errorf("number %s is too long: a record holds %d digits", number, 2*eccNumberOctets)
		}
		record := append(ECCRecord(digits), eccUnused[len(digits):]...)
		records = append(records, append(record, byte(l[number]&allTypes)))
	}
	return records, nil
}

// addTo adds the record's number to list. Records of one number pool their types.
func (e ECCRecord) addTo(list TypedList) error {
	if len(e) <= eccNumberOctets {
		return fmt.Errorf("offset %d: truncated: a record has 3 octets of number and ends with the category", len(e))
	}
	if bytes.HasPrefix(e, eccUnused) {
		return nil
	}
	number, err := decodeBCD(e[:eccNumberOctets], 0)
	if err != nil {
		return err
	}
	list[number] |= Types(e[len(e)-1]) & allTypes
	return nil
}

// String gives the record in hex.
func (e ECCRecord) String() string { return formatHex(e) }

// MarshalText gives the record in hex.
func (e ECCRecord) MarshalText() ([]byte, error) { return []byte(e.String()), nil }

// UnmarshalText reads and checks a record in hex.
func (e *ECCRecord) UnmarshalText(text []byte) error {
	octets, err := parseHex(text)
	if err == nil {
		err = ECCRecord(octets).addTo(TypedList{})
	}
	if err != nil {
		return fmt.Errorf("EF_ECC record: %w", err)
	}
	*e = octets
	return nil
}
