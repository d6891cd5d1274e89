package report

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/imssim/imssim/internal/verdict"
)

// The wording that the console, junit.xml and report.html share.

func (r *Report) referenceNotice() string {
	if slices.ContainsFunc(r.Merged, func(s Source) bool { return s.Shard.valid() && !s.Device.Reference }) {
		return "In some shards the UE was imssim's own reference UE. Their cases say nothing about any real device."
	}
	return "The UE was imssim's own reference UE. This result says nothing about any real device."
}

// counted returns "1 case" or "2 cases".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// some lists the first few items, and counts the rest.
func some[T ~string](items []T) string {
	const few = 8
	var shown []string
	for _, item := range items[:min(len(items), few)] {
		shown = append(shown, string(item))
	}
	if len(items) > few {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), len(items)-few)
	}
	return strings.Join(shown, ", ")
}

func countEach(all []verdict.Verdict) map[verdict.Verdict]int {
	counts := map[verdict.Verdict]int{}
	for _, v := range all {
		counts[v]++
	}
	return counts
}

// tally returns "1 fail, 2 pass".
func tally(counts map[verdict.Verdict]int) string {
	var parts []string
	for _, v := range verdicts {
		if counts[v] > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", counts[v], v))
		}
	}
	return strings.Join(parts, ", ")
}

// totals returns "3 cases: 1 fail, 2 pass".
func (r *Report) totals() string {
	if len(r.Cases) == 0 {
		return "no cases"
	}
	all := make([]verdict.Verdict, len(r.Cases))
	for i, c := range r.Cases {
		all[i] = c.Verdict
	}
	return counted(len(all), "case") + ": " + tally(countEach(all))
}

// cautions are what a reader must know before trusting the verdict.
func (r *Report) cautions() []string {
	cautions := slices.Clone(r.Warnings)
	if r.Shard.Count > 1 {
		cautions = append(cautions, fmt.Sprintf("This is shard %s, and so only a part of the run.", r.Shard))
	}
	for _, h := range r.unsteady() {
		cautions = append(cautions, fmt.Sprintf("%s is unsteady: its rounds differ (%s).", h.id, tally(countEach(h.verdicts))))
	}
	waivers := 0
	for _, c := range r.Cases {
		waivers += c.countFindings(waived)
	}
	if waivers > 0 {
		cautions = append(cautions, fmt.Sprintf("The lab file waived %s.", counted(waivers, "finding")))
	}
	return cautions
}

// explanation says in one line why a case did not pass.
func (c Result) explanation() string {
	if i := slices.IndexFunc(c.Findings, verdict.Finding.Fails); i >= 0 && c.Verdict == verdict.Fail {
		f := c.Findings[i]
		return fmt.Sprintf("%s: expected %s; observed %s", f.Check, f.Expected, f.Observed)
	}
	return c.Reason
}

// weight is a finding's level, or "waived".
type weight string

const waived weight = "waived"

var weights = []weight{weight(verdict.Failure), waived, weight(verdict.Warning), weight(verdict.Info)}

func weightOf(f verdict.Finding) weight {
	if f.Waived != "" {
		return waived
	}
	return weight(f.Level)
}

// countFindings counts the findings of one weight.
func (c Result) countFindings(w weight) int {
	n := 0
	for _, f := range c.Findings {
		if weightOf(f) == w {
			n++
		}
	}
	return n
}

func heaviestFirst(findings []verdict.Finding) []verdict.Finding {
	return slices.SortedStableFunc(slices.Values(findings), func(a, b verdict.Finding) int {
		return slices.Index(weights, weightOf(a)) - slices.Index(weights, weightOf(b))
	})
}

// span writes a number of seconds as "0.42 s" or "3m20s".
func span(seconds float64) string {
	if seconds < 60 {
		return fmt.Sprintf("%.2f s", seconds)
	}
	return (time.Duration(seconds) * time.Second).String()
}

func stamp(t time.Time) string { return t.UTC().Format("2006-01-02 15:04:05 UTC") }

func (r *Report) seconds() float64 {
	if r.Started.IsZero() {
		return 0
	}
	return max(r.Finished.Sub(r.Started).Seconds(), 0)
}
