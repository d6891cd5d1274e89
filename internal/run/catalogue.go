// Package run tries the catalogue's cases on a rig, under Ginkgo, and takes the
// verdicts from what happened and not from whether Ginkgo passed.
package run

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/driver"
	"github.com/imssim/imssim/internal/glob"
	"github.com/imssim/imssim/internal/judge/check"
	"github.com/imssim/imssim/internal/run/trial"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/rules"
)

// Case is one entry of the catalogue.
type Case struct {
	ID, Title, Clause string
	Terms
	Body    func(*trial.Trial)
	Written Written
}

// Terms is what can be known of a case without running it.
type Terms struct {
	Conditions []Condition
	Accesses   []rules.Access                       // that it is about; none means any
	Dials      func(*config.Settings) []string      // numbers, or AnECall; nil means the emergency number
	Lasts      func(*config.Settings) time.Duration // beyond a plain call; may be nil
	Subject    []string                             // globs on the checks that run in every case, and that this one exists for
	Script     []behaviours.Rule                    // armed before the reset, for the normal registration
	Needs      []Need
}

// AnECall stands where a number would, for a case that dials none.
const AnECall = "an eCall"

// Need gives a command that a case has for the driver halfway, and cannot do without.
type Need func(*config.Settings) driver.Command

func (t Terms) needs(settings *config.Settings) (commands []driver.Command) {
	for _, need := range t.Needs {
		commands = append(commands, need(settings))
	}
	return commands
}

// Condition changes a copy of the lab's settings to what a case needs. It
// returns why the case does not apply, or "".
type Condition func(*config.Settings) (skip string)

// Arrange returns the settings that a case needs, or why it is skipped. Unless
// it says otherwise, a case is for a UE with a SIM and in service.
func (c Case) Arrange(declared *config.Settings) (wanted *config.Settings, skip string) {
	settings := *declared
	settings.UE.SIM, settings.UE.Limited, settings.UE.Unauthenticated = true, false, false
	if len(c.Accesses) > 0 && !slices.Contains(c.Accesses, settings.UE.Access) {
		settings.UE.Access = c.Accesses[0]
	}
	for _, condition := range c.Conditions {
		if skip := condition(&settings); skip != "" {
			return nil, skip
		}
	}
	prepared := config.PreparationBetween(declared, &settings).Apply(declared)
	settings.Assumed, settings.Forgotten = prepared.Assumed, prepared.Forgotten
	// The lab's number may come from a list that this UE no longer has (TS 22.101 10.1.1).
	knows := func(l *config.Settings) bool { return l.Situation().Derive(settings.UE.Dial.Emergency).Emergency }
	if knows(declared) && (!knows(&settings) || !knows(prepared)) {
		settings.UE.Dial.Emergency = "112"
	}
	return &settings, ""
}

// Dialled lists what the case dials under its settings.
func (c Case) Dialled(settings *config.Settings) []string {
	if c.Dials == nil {
		return []string{string(settings.UE.Dial.Emergency)}
	}
	return c.Dials(settings)
}

// Group is the part of the id before the dot.
func (c Case) Group() string {
	group, _, _ := strings.Cut(c.ID, ".")
	return group
}

var (
	clauseNumber  = regexp.MustCompile(`(TS|RFC) ([\d.-]+)|[A-Z]?[\d.]*\d[A-Z\d.]*`)
	changeRequest = regexp.MustCompile(`\bCR \d+`) // whose number is no clause
)

// Labels are the group, each access that the case runs on, and each of its
// clauses with their parents, as in clause:TS24.229-5.1.6.
func (c Case) Labels() []string {
	labels := []string{c.Group()}
	for _, access := range rules.EPS.Values() {
		if len(c.Accesses) == 0 || slices.Contains(c.Accesses, rules.Access(access)) {
			labels = append(labels, "access:"+access)
		}
	}
	document := ""
	for _, part := range clauseNumber.FindAllStringSubmatch(changeRequest.ReplaceAllString(c.Clause, ""), -1) {
		if part[1] != "" {
			document = "clause:" + part[1] + part[2]
			labels = append(labels, document)
			continue
		}
		for i, r := range part[0] + "." {
			if r == '.' && document != "" {
				labels = append(labels, document+"-"+part[0][:i])
			}
		}
	}
	slices.Sort(labels[1:])
	return slices.Compact(labels)
}

var sources []func(*config.Settings) []Case

// Register adds cases to the catalogue. Some depend on the lab, such as one for
// each of its numbers. Call it while packages are being initialised.
func Register(source func(*config.Settings) []Case) { sources = append(sources, source) }

var idForm = regexp.MustCompile(`^[a-z][a-z0-9-]*\.[a-z0-9][a-z0-9.-]*$`)

// Catalogue lists the cases for a lab, by group and then as they were written.
func Catalogue(settings *config.Settings) ([]Case, error) {
	var cases []Case
	checks, taken := check.IDs(), map[string]bool{}
	namesNoCheck := func(pattern string) bool {
		return !slices.Contains(checks, verdict.CheckID(pattern)) &&
			!slices.ContainsFunc(checks, func(id verdict.CheckID) bool { return glob.Match(pattern, string(id)) })
	}
	for _, source := range sources {
		for _, c := range source(settings) {
			if !idForm.MatchString(c.ID) {
				return nil, fmt.Errorf("the case id %q is not group.name in lower case", c.ID)
			}
			if taken[c.ID] {
				return nil, fmt.Errorf("two cases have the id %q", c.ID)
			}
			if i := slices.IndexFunc(c.Subject, namesNoCheck); i >= 0 {
				return nil, fmt.Errorf("the case %s is about %q, which names no check: 'imssim list --checks' shows all", c.ID, c.Subject[i])
			}
			cases, taken[c.ID] = append(cases, c), true
		}
	}
	cases, err := withFiles(settings, cases)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(cases, func(a, b Case) int { return strings.Compare(a.Group(), b.Group()) })
	return cases, nil
}
