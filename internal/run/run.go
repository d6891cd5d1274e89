package run

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/rig"
	"github.com/imssim/imssim/internal/version"
)

// Options say what to run and where the results go.
type Options struct {
	Selection
	Lab      *config.Lab
	Folder   string // "" is a new folder under results/
	Repeat   int
	Resume   bool // carry on with the run in Folder
	Baseline *report.Report
	rig.Terminal
}

// turn is one round of one case.
type turn struct {
	Case
	round int
}

// runner holds a run in progress.
type runner struct {
	Options
	rig     *rig.Rig
	folder  *report.Folder
	report  *report.Report
	console *report.Console
	failure error // of the disk, which ends the run
}

// Run tries the selected cases and writes the results. When ctx ends it ends the
// calls, and reports the cases so far. A process can call it only once.
func Run(ctx context.Context, o Options) (*report.Report, error) {
	r := &runner{Options: o, console: report.NewConsole(o.Out)}
	turns, err := r.plan()
	if err != nil {
		return nil, err
	}
	if r.rig, err = rig.Open(o.Lab, o.Terminal); err != nil {
		return nil, err
	}
	if err := r.open(); err != nil {
		return nil, errors.Join(err, r.rig.Close())
	}
	r.underGinkgo(ctx, turns)
	if err := r.rig.Close(); err != nil {
		r.report.Warnings = append(r.report.Warnings, err.Error())
	}
	return r.report, errors.Join(r.failure, r.finish())
}

// plan lists the turns that are still to come.
func (r *runner) plan() ([]turn, error) {
	cases, err := r.Cases(r.Lab)
	if err != nil {
		return nil, err
	}
	if r.Resume {
		if cases, err = r.resume(); err != nil {
			return nil, err
		}
	} else {
		cases = slices.Repeat(cases, max(r.Repeat, 1))
		r.report = &report.Report{
			Version: report.Version, Tool: version.String(), Command: report.Run, Started: time.Now(),
			Country: r.Lab.Profile.Code, Settings: r.Lab.Public(), Shard: r.Shard, Planned: idsOf(cases),
		}
	}
	repeated := len(slices.Compact(slices.Sorted(slices.Values(r.report.Planned)))) < len(r.report.Planned)
	rounds := map[string]int{}
	var turns []turn
	for _, c := range cases {
		if repeated {
			rounds[c.ID]++
		}
		t := turn{c, rounds[c.ID]}
		if !slices.ContainsFunc(r.report.Cases, func(done report.Case) bool { return done.ID == t.ID && done.Round == t.round }) {
			turns = append(turns, t)
		}
	}
	return turns, nil
}

// resume takes the plan of the earlier run, and refuses to mix two labs in one report.
func (r *runner) resume() (planned []Case, err error) {
	if r.folder, r.report, err = report.Resume(r.Folder); err != nil {
		return nil, err
	}
	var settings bytes.Buffer
	if err := json.Compact(&settings, r.report.Settings); err != nil || !bytes.Equal(settings.Bytes(), r.Lab.Public()) {
		return nil, fmt.Errorf("%s was run with other lab settings: give the same lab file, or start a new run", r.Folder)
	}
	if r.report.Tool != version.String() {
		return nil, fmt.Errorf("%s was run by imssim %s, and this is %s: start a new run", r.Folder, r.report.Tool, version.String())
	}
	catalogue, _ := Catalogue(r.Lab) // it has just been read
	for _, id := range r.report.Planned {
		i := slices.IndexFunc(catalogue, func(c Case) bool { return c.ID == id })
		if i < 0 {
			return nil, fmt.Errorf("%s plans the case %s, which this imssim lacks: start a new run", r.Folder, id)
		}
		planned = append(planned, catalogue[i])
	}
	return planned, nil
}

func (r *runner) open() (err error) {
	if r.Resume {
		r.rig.Device = r.report.Device
	} else if r.folder, err = report.Create(r.Folder); err != nil {
		return err
	}
	r.report.Device = r.rig.Device
	return r.folder.Begin(r.report)
}

// keep shows a case that has ended, and puts it on the disk at once.
func (r *runner) keep(t turn, result report.Case) {
	result.ID, result.Title, result.Clause, result.Round = t.ID, t.Title, t.Clause, t.round
	r.report.Cases = append(r.report.Cases, result)
	r.console.Case(len(r.report.Cases), len(r.report.Planned), result)
	if r.failure = r.folder.Add(result); r.failure == nil && r.report.Device != r.rig.Device {
		r.report.Device = r.rig.Device
		r.failure = r.folder.Begin(r.report)
	}
}

func (r *runner) finish() error {
	r.report.Conclude()
	if r.Baseline != nil {
		r.report.Baseline = new(report.Compare(r.Baseline, r.report))
	}
	err := r.folder.Finish(r.report)
	r.console.Summary(r.report, r.folder.Path())
	if r.report.Baseline != nil {
		r.report.Baseline.Print(r.Out)
	}
	return err
}
