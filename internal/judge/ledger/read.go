package ledger

import (
	"errors"
	"fmt"
	"strings"

	"github.com/goccy/go-yaml"
)

// read takes a file of the ledger, which is YAML with each key and its value on one line. Every run
// reads the ledger for its report, and a YAML parser would take longer over it than a short run's cases do.
func read(text string) (rows []Requirement, err error) {
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		line, startsRow := strings.CutPrefix(line, "- ")
		if startsRow || rows == nil {
			rows = append(rows, Requirement{JudgedBy: []string{}}) // JSON has [] and never null
		}
		if err := rows[len(rows)-1].set(line); err != nil {
			return nil, fmt.Errorf("%q: %w", line, err)
		}
	}
	return rows, nil
}

func (r *Requirement) set(line string) error {
	key, value, _ := strings.Cut(line, ": ")
	if strings.HasPrefix(value, `"`) || strings.HasPrefix(value, "'") {
		if err := yaml.Unmarshal([]byte(value), &value); err != nil {
			return err
		}
	}
	switch key {
	case "clause":
		r.Clause = Clause(value)
	case "requirement":
		r.Text = value
	case "level":
		r.Level = Level(value)
	case "judged_by":
		r.JudgedBy = strings.FieldsFunc(value, func(c rune) bool { return strings.ContainsRune("[, ]", c) })
	case "why_not":
		r.WhyNot = value
	default:
		return errors.New("each line must hold one of a row's keys, with its whole value")
	}
	return nil
}
