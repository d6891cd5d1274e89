package diameter

import (
	"encoding/binary"

	"github.com/fiorix/go-diameter/v4/diam/avp"
	"github.com/fiorix/go-diameter/v4/diam/datatype"
)

// Vendor3GPP is 3GPP's enterprise number.
const Vendor3GPP = 10415

// AVP is an attribute-value pair.
type AVP struct {
	Code   uint32
	Data   []byte // without padding
	flags  uint8
	vendor uint32 // 0 for the IETF
}

// Value is what an AVP can hold: one of go-diameter's data types, or a Group.
type Value interface{ Serialize() []byte }

// Base returns an AVP of the IETF's that the receiver must understand.
func Base(code uint32, v Value) *AVP { return &AVP{code, v.Serialize(), avp.Mbit, 0} }

// TGPP returns an AVP of 3GPP's that the receiver must understand.
func TGPP(code uint32, v Value) *AVP {
	return &AVP{code, v.Serialize(), avp.Mbit | avp.Vbit, Vendor3GPP}
}

// Optional lets the receiver ignore an AVP (RFC 6733 4.1).
func Optional(a *AVP) *AVP {
	a.flags &^= avp.Mbit
	return a
}

// Group is the value of a grouped AVP.
func Group(avps ...*AVP) Value { return datatype.Grouped(AVPs(avps).appendTo(nil)) }

// Origin returns the AVPs with which a node signs every message.
func Origin(host, realm string) AVPs {
	return AVPs{Base(avp.OriginHost, datatype.DiameterIdentity(host)), Base(avp.OriginRealm, datatype.DiameterIdentity(realm))}
}

// number reads an unsigned or enumerated AVP.
func (a *AVP) number() (n uint32, ok bool) {
	if a.definition().format != number || len(a.Data) != 4 {
		return 0, false
	}
	return binary.BigEndian.Uint32(a.Data), true
}

// members reads a grouped AVP.
func (a *AVP) members() (avps AVPs, ok bool) {
	if a.definition().format != grouped {
		return nil, false
	}
	return parseAVPs(a.Data)
}

// AVPs are those of a message, or of a group.
type AVPs []*AVP

// All returns the AVPs that have a code, of the IETF's or of 3GPP's.
func (avps AVPs) All(code uint32) (found AVPs) {
	for _, a := range avps {
		if a.Code == code && (a.vendor == 0 || a.vendor == Vendor3GPP) {
			found = append(found, a)
		}
	}
	return found
}

// Text returns the octets of the first AVP with a code, or "".
func (avps AVPs) Text(code uint32) string {
	if found := avps.All(code); len(found) > 0 {
		return string(found[0].Data)
	}
	return ""
}

// Numbers returns the values of the unsigned or enumerated AVPs with a code.
func (avps AVPs) Numbers(code uint32) (numbers []uint32) {
	for _, a := range avps.All(code) {
		if n, ok := a.number(); ok {
			numbers = append(numbers, n)
		}
	}
	return numbers
}

// Groups returns the members of each grouped AVP with a code.
func (avps AVPs) Groups(code uint32) (groups []AVPs) {
	for _, a := range avps.All(code) {
		if members, ok := a.members(); ok {
			groups = append(groups, members)
		}
	}
	return groups
}
