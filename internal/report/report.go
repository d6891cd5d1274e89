// Package report holds the results of a run and writes them for people and for
// machines.
package report

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/rules"
	"github.com/imssim/imssim/trace"
)

// Version is the format of report.json.
const Version = 1

// Report is report.json.
type Report struct {
	Version  int             `json:"version"`
	Verdict  verdict.Verdict `json:"verdict"`
	Coverage Coverage        `json:"coverage"`
	Tool     string          `json:"imssim"` // its version
	Command  Command         `json:"command"`
	Started  time.Time       `json:"started"`
	Finished time.Time       `json:"finished,omitzero"`
	Country  string          `json:"country"`
	Device   Device          `json:"device"`
	Settings json.RawMessage `json:"settings,omitempty"` // the lab's, without secrets
	Shard    Shard           `json:"shard,omitzero"`
	Evidence Evidence        `json:"evidence,omitempty"` // as check was asked
	// Selected names the cases that all the shards share out, in a shard's report.
	Selected  []string `json:"selected,omitempty"`
	Catalogue int      `json:"catalogue,omitempty"` // how many cases there were to select from
	// Planned names every case that the run set out to judge, so that a run
	// that was cut short cannot be taken for a whole one. A repeated case is
	// named once for each round.
	Planned    []string    `json:"planned,omitempty"`
	Warnings   []string    `json:"warnings,omitempty"`
	Deviations []string    `json:"deviations,omitempty"` // from the method
	Unsteady   []string    `json:"unsteady,omitempty"`   // the ids whose rounds differ
	Merged     []Source    `json:"merged,omitempty"`     // the shards or runs that were joined
	Baseline   *Comparison `json:"baseline,omitempty"`
	Cases      []Result    `json:"cases"` // last, for writeJSON
}

// Command is the imssim command that made a report.
type Command string

// The commands that make reports.
const (
	Run   Command = "run"
	Check Command = "check"
	Serve Command = "serve"
)

// Result is the result of one case, or of one call or registration in a capture.
type Result struct {
	ID           string                `json:"id"`
	Title        string                `json:"title"`
	Clause       string                `json:"clause"`
	UE           trace.Device          `json:"ue,omitempty"` // whose call or registration it is
	CallID       string                `json:"call_id,omitempty"`
	Round        int                   `json:"round,omitempty"` // from 1, when cases are repeated
	Verdict      verdict.Verdict       `json:"verdict"`
	Purpose      verdict.Verdict       `json:"purpose,omitempty"` // on the case's own subject, in a run
	Skip         Skip                  `json:"skip,omitempty"`
	Reason       string                `json:"reason,omitempty"` // why it is inconclusive, skipped or an error
	Started      time.Time             `json:"started"`
	Seconds      float64               `json:"seconds"`
	Shard        Shard                 `json:"shard,omitzero"`    // where it ran, in a merged report
	Run          int                   `json:"run,omitempty"`     // its place in Merged, from 1, in a campaign
	Others       []Outcome             `json:"others,omitempty"`  // of this case in the campaign's other runs
	Capture      string                `json:"capture,omitempty"` // its pcapng file, beside the report
	Access       rules.Access          `json:"access,omitempty"`  // that the case ran on
	Measurements []verdict.Measurement `json:"measurements,omitempty"`
	Exercised    []verdict.CheckID     `json:"exercised,omitempty"` // the checks that had something to judge, in a run
	Findings     []verdict.Finding     `json:"findings"`
	Conversation []Line                `json:"conversation,omitempty"` // in real-time text
	Events       []trace.Event         `json:"-"`
}

// These are the two types without their MarshalJSON.
type (
	reportFields Report
	resultFields Result
)

// MarshalJSON writes "cases" as a list even when there are none, and names no
// subscriber but theirs.
func (r Report) MarshalJSON() ([]byte, error) {
	if r.Cases == nil {
		r.Cases = []Result{}
	}
	return json.Marshal(reportFields(r.disclosed()))
}

// MarshalJSON writes "findings" as a list even when there are none.
func (c Result) MarshalJSON() ([]byte, error) { return json.Marshal(c.fields()) }

func (c Result) fields() resultFields {
	if c.Findings == nil {
		c.Findings = []verdict.Finding{}
	}
	return resultFields(c)
}

// name tells a case from its other rounds, and a call from other calls.
func (c Result) name() string {
	name := c.ID
	if c.Round > 0 {
		name += fmt.Sprintf(" (round %d)", c.Round)
	}
	if c.CallID != "" && !strings.Contains(c.ID, c.CallID) {
		name += " " + c.CallID
	}
	return name
}
