package rules

import (
	"fmt"
	"strings"
)

// bcdDigits are the nibbles 0 to B (TS 24.008 table 10.5.118). C, D and E cannot be dialled.
const bcdDigits = "0123456789*#"

const bcdFiller = 0xF

// encodeBCD packs two digits to an octet, the earlier in the low nibble.
func encodeBCD(n Number) ([]byte, error) {
	if n == "" {
		return nil, fmt.Errorf("number %q has no digits", n)
	}
	var out []byte
	for i, r := range n {
		nibble := strings.IndexRune(bcdDigits, r)
		switch {
		case nibble < 0:
			return nil, fmt.Errorf("number %q: %q has no BCD code", n, r)
		case i%2 == 0:
			out = append(out, bcdFiller<<4|byte(nibble))
		default:
			out[i/2] = byte(nibble)<<4 | out[i/2]&0xF
		}
	}
	return out, nil
}

// decodeBCD reads a number whose octets begin at offset in their element.
func decodeBCD(octets []byte, offset int) (Number, error) {
	var digits []byte
	for i := range 2 * len(octets) {
		nibble := int(octets[i/2] >> (i % 2 * 4) & 0xF)
		switch {
		case nibble == bcdFiller:
		case nibble >= len(bcdDigits):
			return "", fmt.Errorf("offset %d: bad digit %X in the number", offset+i/2, nibble)
		case len(digits) < i:
			return "", fmt.Errorf("offset %d: a digit follows the filler F; the earlier digit goes in the low nibble", offset+i/2)
		default:
			digits = append(digits, bcdDigits[nibble])
		}
	}
	if len(digits) == 0 {
		return "", fmt.Errorf("offset %d: the number has no digits", offset)
	}
	return Number(digits), nil
}
