package report

import (
	"crypto/sha256"
	_ "embed" // the template, the style sheet and the script
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/imssim/imssim/internal/printable"
	"github.com/imssim/imssim/internal/report/ladder"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

// Bounds that keep report.html quick to open. The worst cases come first, and
// the page says what it leaves out.
const (
	htmlCases       = 2000
	htmlLadders     = 300
	htmlLadderBytes = 24 << 20
	htmlFindings    = 30   // of one case
	htmlText        = 2000 // characters of one value
)

var (
	//go:embed report.html
	pageMarkup string
	//go:embed front.html
	frontMarkup string
	//go:embed report.css
	pageCSS string
	//go:embed report.js
	pageScript string
)

var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New(htmlFile).Funcs(template.FuncMap{
		"line":     func(text any) string { return printable.Short(fmt.Sprint(text), htmlText) },
		"lines":    printable.Block,
		"stamp":    stamp,
		"source":   Source.name,
		"clock":    func(t time.Time) string { return t.UTC().Format("15:04:05.000 UTC") },
		"brief":    short,
		"counted":  counted,
		"some":     some[string],
		"anchor":   anchor,
		"span":     span,
		"weight":   weightOf,
		"settings": flatten,
	}).Parse(pageMarkup + frontMarkup))
})

type page struct {
	*Report
	front
	Waivers   bool
	Unprinted bool   // some failures have no ladder on paper
	Policy    string // Content-Security-Policy
	CSS       template.CSS
	Script    template.JS
	Totals    string
	Reference string
	Cautions  []string
	LeftOut   []string
	Counts    []pageCount
	Headline  string // of the baseline
	Changes   []changeGroup
	Shown     []pageCase
}

type pageCount struct {
	Verdict verdict.Verdict
	N       int
}

type pageCase struct {
	Result   Result
	Open     bool
	Printed  bool // with its findings and ladder
	Tags     []string
	Findings []pageFinding
	More     int // findings left out
	Ladder   template.HTML
}

type pageFinding struct {
	verdict.Finding
	Drawn bool // its event is in the ladder
}

// Seen is Observed without the doubt, which has a line of its own.
func (f pageFinding) Seen() string {
	return strings.TrimSuffix(f.Observed, " (only a warning: "+f.Doubt+")")
}

func anchor(c Result) string { return "case-" + fileStem(c) }

// writeHTML takes the cases that it lists, worst first, with the events of those it may draw.
func (r *Report) writeHTML(w io.Writer, cases []Result) error {
	script := ladder.Script + template.JS(pageScript)
	hash := sha256.Sum256([]byte(script))
	p := page{
		Report: new(r.disclosed()), front: r.front(),
		// Should any escaping ever slip, a UE still cannot run or fetch anything.
		Policy: "default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'",
		CSS:    template.CSS(pageCSS) + ladder.CSS, Script: script,
		Totals: r.totals(), Waivers: r.causes(waived) != nil, Cautions: r.cautions(),
	}
	p.CSS += p.footer()
	if r.Device.Reference {
		p.Reference = r.referenceNotice()
	}
	if r.Baseline != nil {
		p.Headline, p.Changes = r.Baseline.headline(), r.Baseline.groups()
	}
	for _, v := range verdicts {
		p.Counts = append(p.Counts, pageCount{v, r.count(v)})
	}
	p.show(cases)
	return pageTemplate().Execute(w, p)
}

func (p *page) show(cases []Result) {
	if len(p.Cases) > htmlCases {
		p.LeftOut = append(p.LeftOut, fmt.Sprintf("Only the first %d of %d cases are listed, worst first. %s has them all.", htmlCases, len(p.Cases), jsonFile))
	}
	drawn, size, printed := 0, 0, p.illustrated(cases)
	p.Unprinted = len(printed) < p.count(verdict.Fail)
	for _, c := range cases {
		var figure template.HTML
		if p.Evidence.covers(c) && drawn < htmlLadders && size < htmlLadderBytes {
			figure = ladder.HTML(c.Events, c.Findings)
			drawn, size = drawn+1, size+len(figure)
		}
		shown := p.pageCase(c, figure)
		shown.Printed = printed[c.key()]
		p.Shown = append(p.Shown, shown)
	}
	if p.Evidence == OfFailures {
		p.LeftOut = append(p.LeftOut, "Passed and skipped cases have no ladder and no pcapng file, as --evidence failures asked.")
		cases = slices.DeleteFunc(slices.Clone(cases), func(c Result) bool { return !p.Evidence.covers(c) })
	}
	if drawn < len(cases) {
		p.LeftOut = append(p.LeftOut, fmt.Sprintf("Only the first %d cases have a ladder. The others have their messages in their pcapng files.", drawn))
	}
}

func (p *page) pageCase(c Result, figure template.HTML) pageCase {
	const opened = 20 // more would bury the list
	pc := pageCase{
		Result: c, Ladder: figure, More: max(len(c.Findings)-htmlFindings, 0),
		Open: len(p.Shown) < opened && c.Verdict != verdict.Pass && c.Verdict != verdict.Skipped,
	}
	for _, f := range heaviestFirst(c.Findings)[:len(c.Findings)-pc.More] {
		drawn := figure != "" && f.Event != 0 && slices.ContainsFunc(c.Events, func(e trace.Event) bool { return e.Seq == f.Event })
		pc.Findings = append(pc.Findings, pageFinding{f, drawn})
	}
	if c.Round > 0 {
		pc.Tags = append(pc.Tags, fmt.Sprintf("round %d", c.Round))
	}
	if c.Purpose != "" && c.Purpose != c.Verdict {
		pc.Tags = append(pc.Tags, "its own subject: "+short(string(c.Purpose)))
	}
	if slices.Contains(p.Unsteady, c.ID) {
		pc.Tags = append(pc.Tags, "unsteady")
	}
	if n := c.countFindings(weight(verdict.Warning)); n > 0 {
		pc.Tags = append(pc.Tags, counted(n, "warning"))
	}
	if n := c.countFindings(waived); n > 0 {
		pc.Tags = append(pc.Tags, fmt.Sprintf("%d waived", n))
	}
	return pc
}
