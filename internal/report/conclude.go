package report

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/verdict"
)

// verdicts are in the order in which a reader needs them.
var verdicts = []verdict.Verdict{verdict.Fail, verdict.Error, verdict.Inconclusive, verdict.Pass, verdict.Skipped}

const cutShort = "The run was cut short."

// Conclude sets all that follows from the cases and the settings. If a planned case is
// missing it adds a warning, and the verdict is at best inconclusive. It may be
// called again when there are more cases.
func (r *Report) Conclude() {
	r.Version = Version
	var all []verdict.Verdict
	for i := range r.Cases {
		r.Cases[i].correctVerdict()
		r.Cases[i].classifySkip(r.Command)
		all = append(all, r.Cases[i].Verdict)
	}
	r.Warnings = append(r.lastingWarnings(), r.idleWaivers()...)
	if missing := r.missing(); len(missing) > 0 {
		all = append(all, verdict.Inconclusive)
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s No result for %s: %s.", cutShort, counted(len(missing), "planned case"), some(missing)))
	}
	r.Verdict, r.Coverage, r.Deviations = verdict.Overall(all), r.coverage(), r.deviations()
	ue := declaredIn(r.Settings).UE
	r.Device = r.Device.with(Device{Model: ue.Model, Firmware: ue.Firmware})
	r.Unsteady = nil
	for _, h := range r.unsteady() {
		r.Unsteady = append(r.Unsteady, h.id)
	}
}

// lastingWarnings leaves out those that Conclude makes anew.
func (r *Report) lastingWarnings() []string {
	return slices.DeleteFunc(slices.Clone(r.Warnings), func(w string) bool {
		return strings.HasPrefix(w, cutShort) || strings.HasPrefix(w, idleWaiver)
	})
}

// correctVerdict guards against a bug elsewhere turning into a pass. A pass with a failing finding
// becomes a fail, and an unknown verdict becomes an error.
func (c *Result) correctVerdict() {
	switch {
	case c.Verdict == verdict.Pass:
		c.Verdict = c.Verdict.Given(c.Findings)
	case !slices.Contains(verdicts, c.Verdict):
		c.Verdict, c.Reason = verdict.Error, fmt.Sprintf("the case ended with the unknown verdict %q", c.Verdict)
	}
}

// missing returns the planned ids that lack a result, or one of their rounds.
func (r *Report) missing() []string {
	if len(r.Planned) == 0 {
		return nil
	}
	planned, done := map[string]int{}, map[string]int{}
	rounds := 0
	for _, id := range r.Planned {
		planned[id]++
	}
	for _, c := range r.Cases {
		done[c.ID]++
		if c.Run == 0 { // the runs of a campaign may differ in their rounds
			rounds = max(rounds, c.Round)
		}
	}
	var missing []string
	for _, id := range r.Planned {
		if planned[id] > 0 && done[id] < max(planned[id], rounds) {
			missing = append(missing, id)
		}
		delete(planned, id)
	}
	return missing
}

// history holds the verdicts of one case id over all its rounds.
type history struct {
	id       string
	verdicts []verdict.Verdict
	failed   []verdict.CheckID
	waived   bool
	unsteady bool
}

func (r *Report) histories() []history {
	all, index := make([]history, 0, len(r.Cases)), make(map[string]int, len(r.Cases))
	for _, c := range r.Cases {
		failed := c.failedChecks()
		i, seen := index[c.ID]
		if !seen {
			i, index[c.ID] = len(all), len(all)
			all = append(all, history{id: c.ID})
		}
		h := &all[i]
		if seen && c.Round > 0 && (c.Verdict != h.verdicts[0] || !slices.Equal(failed, h.failed)) {
			h.unsteady = true
		}
		h.verdicts = append(h.verdicts, c.Verdict)
		for _, o := range c.Others {
			if o.Verdict == verdict.Pass && !o.Replaced && c.Verdict == verdict.Fail {
				h.verdicts, h.unsteady = append(h.verdicts, o.Verdict), true
			}
		}
		h.failed = sortedSet(append(h.failed, failed...))
		h.waived = h.waived || slices.ContainsFunc(c.Findings, func(f verdict.Finding) bool {
			return f.Level == verdict.Failure && !f.Fails()
		})
	}
	return all
}

// unsteady returns the histories whose rounds or runs differ.
func (r *Report) unsteady() []history {
	if !slices.ContainsFunc(r.Cases, func(c Result) bool { return c.Round > 0 || len(c.Others) > 0 }) {
		return nil
	}
	return slices.DeleteFunc(r.histories(), func(h history) bool { return !h.unsteady })
}

// verdict is the worst of the rounds, or "" for an id that did not run.
func (h history) verdict() verdict.Verdict {
	if len(sortedSet(slices.Clone(h.verdicts))) == 1 {
		return h.verdicts[0]
	}
	if len(h.verdicts) == 0 {
		return ""
	}
	return verdict.Overall(h.verdicts)
}

func (h history) fails() bool { return h.ever(verdict.Fail) }

func (h history) ever(v verdict.Verdict) bool { return slices.Contains(h.verdicts, v) }

func (h history) always(v verdict.Verdict) bool { return h.ever(v) && len(countEach(h.verdicts)) == 1 }

func (c Result) failedChecks() []verdict.CheckID {
	var failed []verdict.CheckID
	for _, f := range c.Findings {
		if f.Fails() {
			failed = append(failed, f.Check)
		}
	}
	return sortedSet(failed)
}

func sortedSet[T ~string](items []T) []T {
	slices.Sort(items)
	return slices.Compact(items)
}

// count is the number of cases that ended with one of these verdicts.
func (r *Report) count(these ...verdict.Verdict) int {
	n := 0
	for _, c := range r.Cases {
		if slices.Contains(these, c.Verdict) {
			n++
		}
	}
	return n
}

// worstFirst yields the cases with failures first, otherwise in their order.
func (r *Report) worstFirst() iter.Seq[*Result] {
	return func(yield func(*Result) bool) {
		for _, v := range verdicts {
			for i := range r.Cases {
				if c := &r.Cases[i]; c.Verdict == v && !yield(c) {
					return
				}
			}
		}
	}
}

// worst returns copies of the first n cases of worstFirst.
func (r *Report) worst(n int) []Result {
	cases := make([]Result, 0, min(n, len(r.Cases)))
	for c := range r.worstFirst() {
		if len(cases) == n {
			break
		}
		cases = append(cases, *c)
	}
	return cases
}
