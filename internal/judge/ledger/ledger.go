// Package ledger lists every requirement on a UE in the standards that imssim
// covers, with what judges it or why nothing can. Checks are written from it.
// Its rows are in our own words, and are model-written from the text.
package ledger

import (
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"sync"
)

// Requirement is one thing that a standard asks of a UE.
type Requirement struct {
	Clause Clause `json:"clause"`
	Text   string `json:"requirement"`
	Level  Level  `json:"level"`
	// JudgedBy holds the ids of cases and checks. It is empty exactly if WhyNot is not.
	JudgedBy []string `json:"judged_by"`
	// WhyNot says why SIP and a driver cannot show whether it is met.
	WhyNot string `json:"why_not"`
}

// Level is how strongly the text asks.
type Level string

// The levels. An RFC's MUST is Shall.
const (
	Shall  Level = "shall"
	Should Level = "should"
	May    Level = "may"
)

//go:embed *.yaml
var files embed.FS

var rows = sync.OnceValue(func() (all []Requirement) {
	names, _ := fs.Glob(files, "*.yaml") // the pattern is sound
	for _, name := range names {
		text, _ := files.ReadFile(name)
		some, err := read(string(text))
		if err != nil {
			panic(fmt.Sprintf("the ledger's %s: %v", name, err))
		}
		all = append(all, some...)
	}
	order := map[Clause]string{}
	for _, r := range all {
		if order[r.Clause] == "" {
			order[r.Clause] = r.Clause.Order()
		}
	}
	slices.SortStableFunc(all, func(a, b Requirement) int { return cmp.Compare(order[a.Clause], order[b.Clause]) })
	return all
})

// All lists the requirements by document and clause.
func All() []Requirement { return slices.Clone(rows()) }

// JudgedBy lists the requirements that a case or a check judges.
func JudgedBy(id string) []Requirement {
	return slices.DeleteFunc(All(), func(r Requirement) bool { return !slices.Contains(r.JudgedBy, id) })
}
