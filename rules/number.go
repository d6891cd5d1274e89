package rules

import (
	"errors"
	"fmt"
	"strings"
)

// Number is a dialled string: digits, * and #, after an optional +. Leading zeros count.
type Number string

// UnmarshalText checks that the text can be dialled.
func (n *Number) UnmarshalText(text []byte) error {
	s := string(text)
	if s == "" || s == "+" {
		return errors.New("the number is empty: write its digits, such as 112")
	}
	for i, r := range s {
		if !strings.ContainsRune(bcdDigits, r) && (r != '+' || i > 0) {
			return fmt.Errorf("number %q: offset %d: %q is not a digit, * or #", s, i, r)
		}
	}
	*n = Number(s)
	return nil
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// isDigits reports whether s is between shortest and longest digits.
func isDigits(s string, shortest, longest int) bool {
	return shortest <= len(s) && len(s) <= longest && !strings.ContainsFunc(s, func(r rune) bool { return !isDigit(r) })
}
