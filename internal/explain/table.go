package explain

import (
	"bytes"
	"cmp"
	"fmt"
	"text/tabwriter"

	"github.com/imssim/imssim/rules"
)

type table struct {
	Country   string        `json:"country"`
	Numbers   []explanation `json:"numbers"`
	Encodings encodings     `json:"encodings"`

	situation rules.Situation
	profile   *rules.Profile
}

func (t table) print(b *bytes.Buffer) {
	s := t.situation
	fmt.Fprintf(b, "Profile %s. A UE from %s in %s, on %s (TS 24.229 annex %s).\n\n",
		title(t.profile), cmp.Or(s.Home, s.Serving), s.Serving, cmp.Or(s.Access, rules.EPS), s.Access.Annex())

	columns := tabwriter.NewWriter(b, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, "NUMBER\tTHE UE MAY SEND\tIN THIS COUNTRY")
	for _, e := range t.Numbers {
		if !e.Emergency {
			fmt.Fprintf(columns, "%s\tthe digits\t%s\n", e.Number, e.fateOfDigits())
		}
		for _, a := range e.Admissions {
			fmt.Fprintf(columns, "%s\t%s\t%s\n", e.Number, a.URN, a.fate())
		}
		if e.hasOwnURN() {
			fmt.Fprintf(columns, "%s\t%s\taccepted; only for a UE that had it from the network\n", e.Number, e.RecognisedAs)
		}
	}
	_ = columns.Flush() // a buffer takes every write

	t.Encodings.print(b)
	fmt.Fprintf(b, "\n%s\n", notLaw)
}
