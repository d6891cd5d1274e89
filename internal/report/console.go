package report

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/term"

	"github.com/imssim/imssim/internal/printable"
	"github.com/imssim/imssim/internal/report/ladder"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

// Bounds on what a terminal gets. The files hold the rest.
const (
	consoleText     = 400 // characters of one value
	consoleFindings = 20  // of one case
	consoleCases    = 30  // named in the summary
)

// colour is the parameter of an ANSI SGR sequence.
type colour string

const (
	red     colour = "1;31"
	green   colour = "32"
	yellow  colour = "33"
	magenta colour = "1;35"
	faint   colour = "2"
)

var (
	verdictColours = map[verdict.Verdict]colour{
		verdict.Pass: green, verdict.Fail: red, verdict.Inconclusive: yellow, verdict.Skipped: faint, verdict.Error: magenta,
	}
	weightColours = map[weight]colour{weight(verdict.Failure): red, weight(verdict.Warning): yellow, waived: yellow}
)

// Console shows results as they come. It is safe for concurrent use.
type Console struct {
	mu      sync.Mutex
	w       io.Writer
	palette palette
}

// NewConsole returns a Console that uses colour if w is a terminal and NO_COLOR
// is not set.
func NewConsole(w io.Writer) *Console {
	f, isFile := w.(*os.File)
	return &Console{w: w, palette: palette(isFile && obeysEscapes(f) && os.Getenv("NO_COLOR") == "")}
}

// obeysEscapes is false of the old Windows console, which prints them.
func obeysEscapes(f *os.File) bool {
	return term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" && (runtime.GOOS != "windows" || os.Getenv("WT_SESSION") != "")
}

// Case shows the nth case of total as it ends. A total of 0 is not shown.
func (con *Console) Case(n, total int, c Result) {
	c.correctVerdict()
	var b strings.Builder
	progress := strconv.Itoa(n)
	if total > 0 {
		progress = fmt.Sprintf("%*d of %d", len(strconv.Itoa(total)), n, total)
	}
	fmt.Fprintf(&b, "%s  %s  %s  %s\n", progress, con.palette.verdict(c.Verdict, len(verdict.Inconclusive)),
		short(c.name()), con.palette.paint(faint, span(c.Seconds)))
	con.palette.explain(&b, c)
	if c.Verdict == verdict.Fail {
		b.WriteString("\n")
	}
	con.write(b.String())
}

// Finding shows one finding as it occurs.
func (con *Console) Finding(f verdict.Finding) {
	var b strings.Builder
	if !f.Time.IsZero() {
		b.WriteString(f.Time.Format("15:04:05.000 "))
	}
	con.palette.finding(&b, f)
	field(&b, "UE", string(f.Device))
	field(&b, "Call-ID", f.CallID)
	con.write(b.String())
}

// Caution shows a warning at once, ahead of the summary.
func (con *Console) Caution(text string) { con.write(con.palette.paint(yellow, short(text)) + "\n") }

// Summary shows a concluded report, whose files are in dir if that is not "".
// It leaves the baseline to Comparison.Print.
func (con *Console) Summary(r *Report, dir string) {
	var b strings.Builder
	b.WriteString("\n")
	trouble := r.count(verdict.Fail, verdict.Error, verdict.Inconclusive)
	for _, c := range r.worst(min(trouble, consoleCases)) {
		line := con.palette.verdict(c.Verdict, len(verdict.Inconclusive)) + "  " + short(c.name())
		if checks := c.failedChecks(); len(checks) > 0 {
			line += ": " + short(some(checks))
		}
		b.WriteString(line + "\n")
	}
	if trouble > consoleCases {
		fmt.Fprintf(&b, "and %d more, in the report\n", trouble-consoleCases)
	}
	for _, caution := range r.cautions() {
		b.WriteString(con.palette.paint(yellow, short(caution)) + "\n")
	}
	for _, d := range r.Deviations {
		if strings.HasPrefix(d, replacedFailure) {
			b.WriteString(con.palette.paint(yellow, short(d)) + "\n")
		}
	}
	fmt.Fprintf(&b, "Verdict: %s (%s) in %s", con.palette.verdict(r.Verdict, 0), r.totals(), span(r.seconds()))
	if gap := r.Coverage.gap(); gap != "" {
		b.WriteString(", with " + con.palette.paint(yellow, gap))
	}
	b.WriteString("\n")
	if r.Command == Run {
		fmt.Fprintf(&b, "Coverage: %s\n", r.Coverage)
	}
	if r.count(verdict.Pass, verdict.Fail) == 0 {
		b.WriteString("Nothing was judged.\n")
	}
	for i, s := range r.Merged {
		fmt.Fprintf(&b, "%s: %s\n", s.name(i), short(s.Device.String()))
	}
	if r.Device.Reference {
		b.WriteString(r.referenceNotice() + "\n")
	}
	if dir != "" {
		fmt.Fprintf(&b, "Report: %s\n", printable.Line(filepath.Join(dir, htmlFile)))
	}
	con.write(b.String())
}

// write ignores a closed pipe: the results on disk matter more.
func (con *Console) write(text string) {
	con.mu.Lock()
	defer con.mu.Unlock()
	_, _ = io.WriteString(con.w, text)
}

// palette says whether text is coloured.
type palette bool

const plain palette = false

func (p palette) paint(c colour, text string) string {
	if p == plain || c == "" {
		return text
	}
	return "\x1b[" + string(c) + "m" + text + "\x1b[0m"
}

func (p palette) verdict(v verdict.Verdict, width int) string {
	return p.paint(verdictColours[v], fmt.Sprintf("%-*s", width, short(strings.ToUpper(string(v)))))
}

// explain writes what there is to say beyond the verdict.
func (p palette) explain(b *strings.Builder, c Result) {
	for line := range strings.Lines(printable.Block(c.Reason)) {
		fmt.Fprintf(b, "    %s\n", short(strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", " ")))
	}
	if strings.HasPrefix(c.ID, "timer.") { // every case has some, but only here are they its subject
		for _, m := range c.Measurements {
			fmt.Fprintf(b, "    measured %s\n", short(m.String()))
		}
	}
	for i, f := range heaviestFirst(c.Findings) {
		if weightOf(f) == weight(verdict.Info) {
			break
		}
		if i == consoleFindings {
			fmt.Fprintf(b, "    and %d more, in %s\n", len(c.Findings)-i, jsonFile)
			break
		}
		b.WriteString("    ")
		if f.Fails() {
			p.finding(b, f)
			continue
		}
		fmt.Fprintf(b, "%s: %s\n", p.heading(f), short(f.Observed))
		field(b, "reason", f.Waived)
	}
	if c.Verdict == verdict.Fail && len(c.Events) > 0 {
		b.WriteString("\n")
		_ = ladder.Text(b, c.fromTheDial(), c.Findings) // a Builder does not fail
	}
}

// fromTheDial returns the events without the reset and the normal registration before the call,
// unless a finding points there.
func (c Result) fromTheDial() []trace.Event {
	i := slices.IndexFunc(c.Events, func(e trace.Event) bool {
		return e.Kind == trace.Driver && (strings.HasPrefix(e.Text, "dial ") || strings.HasPrefix(e.Text, "ecall "))
	})
	if i < 0 || slices.ContainsFunc(c.Findings, func(f verdict.Finding) bool { return f.Fails() && f.Event < c.Events[i].Seq }) {
		return c.Events
	}
	return c.Events[i:]
}

func (p palette) heading(f verdict.Finding) string {
	return p.paint(weightColours[weightOf(f)], short(string(weightOf(f)))) + " " + short(string(f.Check))
}

func (p palette) finding(b *strings.Builder, f verdict.Finding) {
	b.WriteString(p.heading(f) + "\n")
	field(b, "clause", f.Clause)
	field(b, "expected", f.Expected)
	field(b, "observed", f.Observed)
	field(b, "reason", f.Waived)
}

func field(b *strings.Builder, name, value string) {
	if value != "" {
		fmt.Fprintf(b, "      %-8s  %s\n", name, short(value))
	}
}

func short(text string) string { return printable.Short(text, consoleText) }
