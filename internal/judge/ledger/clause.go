package ledger

import (
	"regexp"
	"strings"
)

// Clause names a document and a place in it, as in "TS 24.229 5.1.6.2".
type Clause string

var (
	documentName = regexp.MustCompile(`^((TS|RFC|EN) )?[^ ,]+`)
	number       = regexp.MustCompile(`\d+`)
)

// Document is the clause without the place.
func (c Clause) Document() string { return documentName.FindString(string(c)) }

// Order is a text to sort by. It puts TS 24.229 first, and 5.1.6.2 before 5.1.6.10.
func (c Clause) Order() string {
	if c.Document() == "TS 24.229" {
		return "0" + c.padded()
	}
	return "1" + c.padded()
}

func (c Clause) padded() string {
	const width = 6
	return number.ReplaceAllStringFunc(string(c), func(n string) string { return strings.Repeat("0", max(0, width-len(n))) + n })
}
