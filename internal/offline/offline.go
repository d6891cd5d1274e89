// Package offline judges a capture of traffic that imssim did not serve.
package offline

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/imssim/imssim/internal/capture"
	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/check"
	"github.com/imssim/imssim/internal/judge/evidence"
	"github.com/imssim/imssim/internal/judge/outcome"
	"github.com/imssim/imssim/internal/printable"
	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/security/aka"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

// settleInterval is in the capture's time.
const settleInterval = 250 * time.Millisecond

// Bounds on what the console gets. The report has the rest.
const (
	consoleCases   = 40
	consoleLadders = 10
)

// Options say what to judge, and where the results go.
type Options struct {
	Settings *config.Settings
	Capture  string   // a path, or "-" for Stdin
	Joined   []string // further files, which are joined with it by time
	Out      string   // the results folder, or "" for a new one
	Evidence report.Evidence
	Stdin    io.Reader
	Console  io.Writer
	Status   io.Writer // shows progress, if it is a terminal
}

// Check judges a capture, writes the results, and returns the overall verdict.
// A file that is no capture leaves nothing behind.
func Check(ctx context.Context, o Options) (verdict.Verdict, error) {
	var in inputs
	defer in.close()
	for _, path := range append([]string{o.Capture}, o.Joined...) {
		if err := in.open(ctx, path, o.Stdin); err != nil {
			return verdict.Error, err
		}
	}
	ctx, abort := context.WithCancel(ctx)
	defer abort()

	j := newJudgement(o, abort)
	meter := newMeter(o.Status, in.size)
	summary, err := readAhead(ctx, in.files, capture.Options{Keys: j.keys, Progress: meter.show}, j.take)
	meter.erase()
	if j.failure != nil {
		return verdict.Error, j.failure
	}
	if err != nil {
		if summary.Messages == 0 {
			return verdict.Error, err
		}
		j.add(report.Result{
			ID: "capture.read", Title: "the capture was read to its end", Started: summary.Last,
			Verdict: verdict.Error, Reason: err.Error(),
		})
	}
	if err := j.finish(summary); err != nil {
		return verdict.Error, err
	}
	j.print(in.name(), summary)
	return j.report.Verdict, nil
}

// judgement is one capture on its way into a report.
type judgement struct {
	Options
	recorder *trace.Recorder
	judge    *check.Judge
	index    *outcome.Index
	settled  time.Time
	prepared string // the latest preparation that the capture told of
	silent   []int  // the cases that fail only for a message that never came

	cases   []*report.Result // not yet in the report, whose list is costly to grow
	report  *report.Report
	folder  *report.Folder // nil until there is something to put in it
	ladders int            // cases that keep their events for the console
	failure error          // of the disk
	abort   func()
}

func newJudgement(o Options, abort func()) *judgement {
	j := &judgement{
		Options: o, judge: check.NewJudge(o.Settings, check.Excerpt),
		index: outcome.NewIndex(), report: outcome.NewReport(report.Check, o.Settings), abort: abort,
	}
	j.judge.UsualEvents = 8 // a capture gives only the UE's leg
	j.report.Evidence = o.Evidence
	j.recorder = trace.NewRecorder(j.observe)
	return j
}

func (j *judgement) keys(privateIdentity string) (aka.Credentials, bool) {
	subscriber, _ := j.Settings.SubscriberFor(privateIdentity)
	return subscriber.Credentials()
}

func (j *judgement) take(e trace.Event, lacks evidence.Set) {
	if e.Kind == trace.Driver {
		if j.arrange(e); e.Time.IsZero() { // as in the captures of the first release
			return
		}
	}
	j.judge.Allow(e, lacks)
	j.recorder.Record(e)
}

// arrange follows a run's own capture, which says how the case changed the declared UE.
func (j *judgement) arrange(e trace.Event) {
	verb, argument, ok := e.Command()
	if !ok {
		return
	}
	if verb == trace.Reset {
		j.judge.Settings = j.Settings
	} else if p, err := config.ParsePreparation(argument); err == nil && verb == trace.Prepare {
		j.judge.Settings, j.prepared = p.Apply(j.judge.Settings), p.String()
	}
}

func (j *judgement) observe(e trace.Event) {
	// Time runs backwards where captures were joined.
	if e.Time.Sub(j.settled).Abs() >= settleInterval {
		j.settled = e.Time
		j.conclude(j.judge.Settle(e.Time))
	}
	placed, _ := j.judge.Observe(e)
	j.index.Note(placed)
}

func (j *judgement) conclude(outcomes []check.Outcome) {
	for _, o := range outcomes {
		if early := o.Findings[:max(len(o.Findings)-len(o.Late), 0)]; o.Verdict == verdict.Fail && !slices.ContainsFunc(early, verdict.Finding.Fails) {
			j.silent = append(j.silent, len(j.cases))
		}
		j.add(j.index.Close(o))
	}
}

// doubtSilence keeps what the capture lost from being blamed on the UE.
func (j *judgement) doubtSilence() {
	for _, i := range j.silent {
		c := &j.report.Cases[i]
		c.Verdict, c.Reason = verdict.Inconclusive, "a message never came, but the capture has lost packets and may have lost that one"
		for k, f := range c.Findings {
			if f.Fails() {
				c.Findings[k].Level = verdict.Warning
			}
		}
	}
}

// add moves a case's events to the disk, so that memory holds only verdicts.
func (j *judgement) add(c report.Result) {
	if j.failure != nil {
		return
	}
	if j.failure = j.begin(); j.failure == nil {
		j.failure = j.folder.Add(c)
	}
	if j.failure != nil {
		j.abort()
		return
	}
	if c.Verdict == verdict.Fail && j.ladders < consoleLadders {
		j.ladders++
	} else {
		c.Events, c.CallID = nil, strings.Clone(c.CallID) // the Call-ID is a part of its message
	}
	j.cases = append(j.cases, &c)
}

func (j *judgement) begin() (err error) {
	if j.folder != nil {
		return nil
	}
	if j.folder, err = report.Create(j.Out); err != nil {
		return err
	}
	return j.folder.Begin(j.report)
}

func (j *judgement) finish(s capture.Summary) error {
	if j.conclude(j.judge.Finish(s.Last)); j.failure != nil {
		return j.failure
	}
	if err := j.begin(); err != nil {
		return err
	}
	j.report.Cases = make([]report.Result, len(j.cases))
	for i, c := range j.cases {
		j.report.Cases[i] = *c
	}
	if s.Lossy() {
		j.doubtSilence()
	}
	j.report.Warnings = s.Warnings()
	if j.prepared != "" {
		j.report.Warnings = append(j.report.Warnings, "The capture is from imssim run, and was judged as its UE was prepared: "+j.prepared)
	}
	if s.Messages == 0 {
		j.report.Warnings = append(j.report.Warnings, s.WhyNothing())
	}
	j.report.Warnings = append(j.report.Warnings, j.judge.Unapplied()...)
	j.index.Complete(j.report)
	return j.folder.Finish(j.report)
}

// print lists every case of a short capture, and the first failures of a long one.
func (j *judgement) print(name string, s capture.Summary) {
	// The results on disk matter more than a closed pipe.
	_, _ = fmt.Fprintf(j.Console, "%s: %s; SIP messages: %d on the UE's leg, %d at other hops, %d copies\n",
		printable.Line(name), packets(s), s.Messages, s.OtherHops, s.Duplicates)
	console, cases := report.NewConsole(j.Console), j.report.Cases
	for i, c := range cases {
		if len(cases) <= consoleCases || c.Events != nil {
			console.Case(i+1, len(cases), c)
		}
	}
	console.Summary(j.report, j.folder.Path())
}

func packets(s capture.Summary) string {
	if s.Texts > 0 && s.Texts == s.Packets {
		return "SIP as text"
	}
	if s.Packets == 1 {
		return "1 packet"
	}
	return fmt.Sprintf("%d packets in %s", s.Packets, s.Last.Sub(s.First).Round(time.Millisecond))
}
