package run

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/driver"
	"github.com/imssim/imssim/internal/report"
)

// Rehearse says what a run would dial and skip, and about how long it would
// take. It opens no socket and calls no driver.
func Rehearse(w io.Writer, o Options) error {
	cases, rounds, err := o.toCome()
	if err != nil {
		return err
	}
	if _, err := o.jobCount(len(cases)); err != nil {
		return err
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	dialled, skipped, prepared := map[string]bool{}, 0, 0
	var length time.Duration
	for _, c := range cases {
		wanted, skip := c.Arrange(o.Settings)
		if skip != "" {
			skipped++
			fmt.Fprintf(table, "%s\tskipped: %s\n", c.ID, skip)
			continue
		}
		line := "dials " + strings.Join(c.Dialled(wanted), ", ")
		if preparation := config.PreparationBetween(o.Settings, wanted); preparation.Needed() {
			prepared++
			line += "; skipped unless the driver can prepare " + preparation.String()
		}
		fmt.Fprintf(table, "%s\t%s\n", c.ID, line)
		for _, number := range c.Dialled(wanted) {
			dialled[number] = true
		}
		length += c.length(wanted) * time.Duration(rounds[c.ID])
	}
	fmt.Fprintf(table, "\n%d cases: %d would run, %d of them only if the driver can prepare the UE, and %d would be skipped.\n",
		len(cases), len(cases)-skipped, prepared, skipped)
	fmt.Fprintf(table, "It would dial: %s.\n", strings.Join(slices.Sorted(maps.Keys(dialled)), ", "))
	fmt.Fprintf(table, "It would take about %s if the UE passes, and up to %s more for each case that it does not.\n",
		length.Round(time.Second), 2*o.Settings.Patience.Respond)
	if o.Settings.UE.Driver.Type != config.ReferenceDriver {
		fmt.Fprintf(table, "That allows %s for each reset and plain call, and nothing for preparing the UE. Time one case to see what yours needs.\n",
			overhead(o.Settings))
	}
	if o.Settings.UE.Driver.Type.Radio() && !o.Settings.Shielded {
		fmt.Fprintf(table, "It would refuse to start: %v.\n", driver.ErrNotShielded)
	}
	return table.Flush()
}

// toCome lists each case that a run has still to try, and in how many rounds.
func (o Options) toCome() (cases []Case, rounds map[string]int, err error) {
	r := &runner{Options: o}
	if o.Resume {
		if r.report, err = report.Unfinished(o.Folder); err != nil {
			return nil, nil, err
		}
	}
	turns, err := r.plan()
	rounds = map[string]int{}
	for _, t := range turns {
		if rounds[t.ID]++; rounds[t.ID] == 1 {
			cases = append(cases, t.Case)
		}
	}
	return cases, rounds, err
}

// length guesses how long a case takes under its settings, if the UE passes.
func (c Case) length(wanted *config.Settings) time.Duration {
	plain := overhead(wanted) + wanted.Patience.Aftermath()
	if c.Lasts == nil {
		return plain
	}
	return plain + c.Lasts(wanted)
}

// overhead guesses how long a reset and a plain call take. A radio must attach.
func overhead(settings *config.Settings) time.Duration {
	switch settings.UE.Driver.Type {
	case config.ReferenceDriver:
		return 30 * time.Millisecond
	case config.ManualDriver:
		return time.Minute
	case config.ADBDriver, config.ATDriver:
		return 25 * time.Second
	default:
		return settings.Patience.Respond / 5
	}
}
