package report

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/judge/check"
	"github.com/imssim/imssim/internal/verdict"
)

// cause is all the findings of one check, however many cases they are in.
type cause struct {
	Example verdict.Finding
	Case    Result // of the example
	Cases   int
}

// Meaning is what the cause can mean for a caller.
func (c cause) Meaning() string { return check.Meaning(c.Example.Check) }

// causes groups the findings of one weight, with the most widespread first.
func (r *Report) causes(w weight) (all []cause) {
	index, counted := map[verdict.CheckID]int{}, map[[2]string]bool{}
	for c := range r.worstFirst() {
		for _, f := range c.Findings {
			key := [2]string{string(f.Check), c.ID}
			if weightOf(f) != w || counted[key] {
				continue
			}
			if _, seen := index[f.Check]; !seen {
				index[f.Check], all = len(all), append(all, cause{Example: f, Case: *c})
			}
			counted[key] = true
			all[index[f.Check]].Cases++
		}
	}
	slices.SortStableFunc(all, func(a, b cause) int { return cmp.Compare(b.Cases, a.Cases) })
	return all
}

// remedy is what the lab must do to get a verdict on a case.
type remedy string

const (
	finishRun   remedy = "Finish the run, with run --resume"
	mendRig     remedy = "Mend the driver or the rig, and run these again"
	declareMore remedy = "Add to the lab file, and run these again"
	arrange     remedy = "Arrange what the driver could not (imssim plan prints the set-ups), and merge that run with this one"
	equip       remedy = "Give the rig what these need"
	examine     remedy = "Read the ladder, remove the cause, and run these again"
)

var (
	remedies     = []remedy{finishRun, mendRig, declareMore, examine, arrange, equip}
	namesLabFile = regexp.MustCompile(`lab file|\b(ue|network|rules)\.[a-z]|[dD]eclare`)
)

// remedy is "" for a case that was judged or does not apply.
func (c Result) remedy() remedy {
	switch {
	case c.Verdict == verdict.Error:
		return mendRig
	case c.Verdict != verdict.Inconclusive && c.Skip != NotTested:
		return ""
	case c.Skip == NotTested && (strings.Contains(c.Reason, "cannot") || strings.Contains(c.Reason, "prepare")):
		return arrange
	case namesLabFile.MatchString(c.Reason):
		return declareMore
	case c.Skip == NotTested:
		return equip
	}
	return examine
}

// task is the cases that have one remedy.
type task struct {
	Remedy  remedy
	Cases   int
	Reasons []sharedReason
}

type sharedReason struct {
	Text string
	IDs  []string
}

// tasks groups the cases that have no verdict by remedy, and then by reason.
func (r *Report) tasks() (all []task) {
	open := map[remedy][]Result{}
	for _, id := range r.missing() {
		open[finishRun] = append(open[finishRun], Result{ID: id, Reason: "The run did not reach them."})
	}
	for _, c := range r.Cases {
		if rem := c.remedy(); slices.Contains(remedies, rem) {
			open[rem] = append(open[rem], c)
		}
	}
	for _, rem := range remedies {
		if cases := open[rem]; cases != nil {
			all = append(all, task{rem, len(cases), byReason(cases)})
		}
	}
	return all
}

func byReason(cases []Result) (reasons []sharedReason) {
	const most = 8
	for _, c := range cases {
		text, _, _ := strings.Cut(c.Reason, " {") // a preparation's JSON is for the case's own entry
		i := slices.IndexFunc(reasons, func(s sharedReason) bool { return s.Text == text })
		switch {
		case i >= 0:
		case len(reasons) < most:
			i, reasons = len(reasons), append(reasons, sharedReason{Text: text})
		case len(reasons) == most:
			i, reasons = most, append(reasons, sharedReason{Text: "Other reasons, which the list of cases gives."})
		default:
			i = most
		}
		reasons[i].IDs = append(reasons[i].IDs, c.ID)
	}
	return reasons
}
