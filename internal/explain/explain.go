// Package explain prints what the URN oracle and a country profile say about dialled numbers.
package explain

import (
	"bytes"
	"encoding/json"
	"io"
	"slices"

	"github.com/imssim/imssim/rules"
)

// Format is a form of output.
type Format int

// The formats.
const (
	Text Format = iota
	JSON
)

// Number writes the URNs that a UE may send for n, why, and what the country does with each.
func Number(w io.Writer, s rules.Situation, p *rules.Profile, n rules.Number, f Format) error {
	if _, err := s.Numbers.Resolved(); err != nil {
		return err
	}
	return write(w, explainNumber(s, p, n), f)
}

// Table writes every number that the UE or the country knows, and then the declared lists
// as a SIM writer or a core network takes them.
func Table(w io.Writer, s rules.Situation, p *rules.Profile, f Format) error {
	lists, err := s.Numbers.Resolved()
	if err != nil {
		return err
	}
	numbers := lists.All()
	for _, n := range p.Numbers {
		numbers = append(numbers, n.Number)
	}
	slices.Sort(numbers)

	t := table{Country: p.Code, Encodings: encode(lists, s.Serving), situation: s, profile: p}
	for _, n := range slices.Compact(numbers) {
		t.Numbers = append(t.Numbers, explainNumber(s, p, n))
	}
	return write(w, t, f)
}

// After380 writes what a UE makes of a 380 with a Contact, which is empty if the 380 has none.
// Dialled is empty if the number is not available.
func After380(w io.Writer, access rules.Access, contact string, dialled rules.Number, f Format) error {
	return write(w, explainRedirection(access, contact, dialled), f)
}

// A page marshals as JSON, and can print itself.
type page interface{ print(*bytes.Buffer) }

func write(w io.Writer, p page, f Format) error {
	if f == JSON {
		enc := json.NewEncoder(w)
		enc.SetIndent("", "  ")
		return enc.Encode(p)
	}
	var b bytes.Buffer
	p.print(&b)
	_, err := b.WriteTo(w)
	return err
}
