package explain

import (
	"bytes"
	"fmt"

	"github.com/imssim/imssim/rules"
)

// encodings are the declared lists as bytes, under the names that the lab file gives them.
type encodings struct {
	EFECC      []rules.ECCRecord `json:"ef_ecc,omitempty"`
	LocalIE    rules.LocalIE     `json:"local_ie,omitempty"`
	ExtendedIE rules.ExtendedIE  `json:"extended_ie,omitempty"`
	ANQP       rules.ANQP        `json:"anqp,omitempty"`
	// Problems are lists that do not fit their encoding. The rest of the table still holds.
	Problems []string `json:"problems,omitempty"`
}

func encode(lists rules.Numbers, serving rules.PLMN) encodings {
	var (
		e   encodings
		err error
	)
	e.EFECC, err = lists.USIM.ECCRecords()
	e.check("ef_ecc", err)
	if len(lists.Local) > 0 {
		e.LocalIE, err = lists.Local.IE()
		e.check("local_ie", err)
	}
	if lists.Extended != nil && len(lists.Extended.Entries) > 0 {
		e.ExtendedIE, err = lists.Extended.IE()
		e.check("extended_ie", err)
	}
	switch {
	case lists.WLAN != nil && lists.WLAN.ANQP != "":
		e.ANQP = lists.WLAN.ANQP
	case len(lists.Local) > 0:
		e.ANQP, err = lists.Local.ANQP(serving)
		e.check("anqp", err)
	}
	return e
}

func (e *encodings) check(name string, err error) {
	if err != nil {
		e.Problems = append(e.Problems, fmt.Sprintf("%s: %v", name, err))
	}
}

func (e encodings) print(b *bytes.Buffer) {
	section(b, "EF_ECC records (TS 31.102 4.2.21)", e.EFECC...)
	if e.LocalIE != nil {
		section(b, "Emergency Number List (TS 24.008 10.5.3.13)", e.LocalIE)
	}
	if e.ExtendedIE != nil {
		section(b, "Extended Emergency Number List (TS 24.301 9.9.3.37A)", e.ExtendedIE)
	}
	if e.ANQP != "" {
		section(b, "ANQP Emergency Call Number (TS 24.302 annex I)", e.ANQP)
	}
	section(b, "Could not be encoded", e.Problems...)
}

func section[T any](b *bytes.Buffer, heading string, lines ...T) {
	if len(lines) > 0 {
		fmt.Fprintf(b, "\n%s:\n", heading)
	}
	for _, line := range lines {
		fmt.Fprintf(b, "  %v\n", line)
	}
}
