package ladder

import (
	_ "embed" // the template, the style sheet and the script
	"fmt"
	"html/template"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/imssim/imssim/internal/printable"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

var (
	//go:embed ladder.css
	css string
	//go:embed ladder.js
	script string
	//go:embed ladder.html
	markup string

	figureTemplate = template.Must(template.New("ladder").Parse(markup))
)

// What a page needs once, however many ladders it shows and whenever they are
// added. Ladders have no ids, inline styles or inline handlers.
var (
	CSS    = template.CSS(css)
	Script = template.JS(script)
)

// The geometry, in the units of the template's viewBox.
const (
	leftEdge     = 58 // of labels; the times are to its left
	rightEdge    = 676
	firstColumn  = 78
	lastColumn   = 636
	letterWidth  = 7 // of the style sheet's monospace font, rounded up
	labelLetters = (rightEdge - leftEdge - 2*padding) / letterWidth
	padding      = 7
)

// Bounds on what a flood of large messages adds to a page.
const (
	wireBudget    = 1 << 20 // bytes, past which only the first offender's are shown
	detailLetters = 2000
	rowFindings   = 20
)

type figure struct {
	Columns   []column
	Lifelines string // an SVG path
	Rows      []figureRow
}

type column struct {
	Party trace.Party
	X     int
}

type figureRow struct {
	Seq          trace.Seq
	Style        style
	Level        verdict.Level
	Selected     bool
	Response     bool
	Offset       string
	Sign         string
	Arrow, Head  string // SVG paths, empty for a remark
	Label, Marks string
	X, Width     int // of the label's box
	TextX        int
	Detail       detail
}

// detail is what a click on a row shows. All its text is printable.
type detail struct {
	Title    string
	Facts    facts
	Findings []objection
	Decoded  []decoded
	Bytes    []stretch
}

// facts are shown in one line.
type facts []string

func (f facts) String() string { return strings.Join(f, " · ") }

// objection is a finding in one line.
type objection struct {
	Fails bool
	Text  string
}

// HTML draws the ladder for a page that has CSS and Script. Each row is a
// button that shows the bytes behind it, and an SVG of its own so that a
// printed ladder breaks between rows. It returns "" if there are no events.
func HTML(events []trace.Event, findings []verdict.Finding) template.HTML {
	l := build(events, findings)
	if len(l.rows) == 0 {
		return ""
	}
	const usualRow = 2 << 10 // bytes, with its message
	var b strings.Builder
	b.Grow(len(l.rows) * usualRow)
	if err := figureTemplate.Execute(&b, l.figure()); err != nil {
		return template.HTML(template.HTMLEscapeString("cannot draw the ladder: " + err.Error()))
	}
	return template.HTML(b.String())
}

func (l ladder) x(column int) int {
	return firstColumn + column*(lastColumn-firstColumn)/(len(l.columns)-1)
}

func (l ladder) figure() figure {
	var f figure
	for i, party := range l.columns {
		f.Columns = append(f.Columns, column{party, l.x(i)})
		f.Lifelines += fmt.Sprintf("M%d-1v30", l.x(i))
	}
	selected := slices.IndexFunc(l.rows, func(r row) bool { return r.level() == verdict.Failure })
	budget := wireBudget
	for i, r := range l.rows {
		drawn := l.draw(r)
		drawn.Selected = i == selected
		drawn.Detail = l.detail(r)
		if m := r.event.Message; m != nil {
			wire := m.Bytes()
			drawn.Detail.Facts = append(drawn.Detail.Facts, fmt.Sprintf("%d bytes", len(wire)))
			if budget -= len(wire); budget >= 0 || drawn.Selected {
				drawn.Detail.Decoded, drawn.Detail.Bytes = contents(r.event, wire)
			} else {
				drawn.Detail.Facts = append(drawn.Detail.Facts, "left out here for size: see the pcapng file")
			}
		}
		f.Rows = append(f.Rows, drawn)
	}
	return f
}

func (l ladder) draw(r row) figureRow {
	d := figureRow{
		Seq: r.event.Seq, Style: r.style, Level: r.level(), Response: r.isResponse(),
		Offset: l.offset(r.event.Time), Sign: r.gutter(),
	}
	d.Label, d.Marks = r.label(labelLetters)
	d.Width = utf8.RuneCountInString(d.Label+d.Marks)*letterWidth + 2*padding
	from, to := l.x(r.from), l.x(r.to)
	d.X = from - padding
	if r.isArrow() {
		back := -8
		if to < from {
			back = 8
		}
		d.Arrow = fmt.Sprintf("M%d 21H%d", from, to+back)
		d.Head = fmt.Sprintf("M%d 21l%d-3.5v7z", to, back)
		d.X = max((from+to-d.Width)/2, min(from, to)+2)
	}
	d.X = max(min(d.X, rightEdge-d.Width), leftEdge)
	d.TextX = d.X + d.Width/2
	return d
}

func (l ladder) detail(r row) detail {
	e := r.event
	d := detail{Title: printable.Short(r.text, detailLetters)}
	route := string(e.From)
	if e.To != "" {
		route += " → " + string(e.To)
	}
	d.Facts = []string{printable.Line(route), l.offset(e.Time) + " s", e.Time.UTC().Format("15:04:05.000000 UTC")}
	switch {
	case e.Transport == trace.Memory:
		d.Facts = append(d.Facts, "within imssim")
	case e.Source.IsValid() && e.Destination.IsValid():
		d.Facts = append(d.Facts, printable.Line(fmt.Sprintf("%s %s → %s", e.Transport, e.Source, e.Destination)))
	}
	if e.Protected {
		d.Facts = append(d.Facts, "protected by ESP, shown as plaintext")
	}
	if n := len(r.repeats); n > 0 {
		d.Facts = append(d.Facts, fmt.Sprintf("sent %d times, last at %s s", n+1, l.offset(r.repeats[n-1])))
	}
	for _, f := range r.findings[:min(len(r.findings), rowFindings)] {
		level := string(f.Level)
		if f.Waived != "" {
			level = "waived"
		}
		text := printable.Short(fmt.Sprintf("%s %s: %s", level, f.Check, f.Observed), detailLetters)
		d.Findings = append(d.Findings, objection{f.Fails(), text})
	}
	return d
}
