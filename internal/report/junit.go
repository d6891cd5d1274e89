package report

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/imssim/imssim/internal/printable"
	"github.com/imssim/imssim/internal/verdict"
)

// junitLadders bounds the file: CI services refuse one of many megabytes.
const junitLadders = 200

type junitCounts struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
	Time     string `xml:"time,attr"`
}

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suite junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	junitCounts
	Skipped    int             `xml:"skipped,attr"`
	Timestamp  string          `xml:"timestamp,attr"`
	Properties []junitProperty `xml:"properties>property"`
	Cases      []junitCase     `xml:"testcase"`
	Out        string          `xml:"system-out,omitempty"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Time    string        `xml:"time,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Skipped *junitProblem `xml:"skipped"`
	Out     string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Message string          `xml:"message,attr"`
	Type    verdict.Verdict `xml:"type,attr,omitempty"`
	Text    string          `xml:",chardata"`
}

func (r *Report) writeJUnit(w io.Writer) error {
	suite := junitSuite{
		junitCounts: junitCounts{Name: "imssim", Time: fmt.Sprintf("%.3f", r.seconds())},
		Timestamp:   r.Started.UTC().Format("2006-01-02T15:04:05"),
		Properties: []junitProperty{
			{"verdict", string(r.Verdict)}, {"imssim", short(r.Tool)}, {"country", short(r.Country)}, {"device", short(r.Device.String())},
			{"coverage", r.Coverage.String()},
		},
	}
	suite.Cases = make([]junitCase, 0, len(r.Cases))
	notices := r.cautions()
	if r.Device.Reference {
		notices = append(notices, r.referenceNotice())
	}
	suite.Out = printable.Block(strings.Join(notices, "\n"))
	for _, c := range r.Cases {
		suite.add(c)
	}
	// A CI service shows only test cases, so a problem of the whole run is written as a test case.
	missing := r.missing()
	for _, id := range missing {
		suite.add(Result{ID: id, Verdict: verdict.Inconclusive, Reason: cutShort})
	}
	if len(missing) == 0 && r.count(verdict.Skipped) == len(r.Cases) {
		suite.add(Result{ID: "run.judged", Verdict: verdict.Inconclusive, Reason: "Nothing was judged."})
	}
	if _, err := io.WriteString(w, xml.Header); err != nil {
		return err
	}
	out := xml.NewEncoder(w)
	out.Indent("", "  ")
	if err := out.Encode(junitSuites{junitCounts: suite.junitCounts, Suite: suite}); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n")
	return err
}

func (s *junitSuite) add(c Result) {
	if s.Failures >= junitLadders {
		c.Events = nil
	}
	var text strings.Builder
	plain.explain(&text, c)
	j := junitCase{Name: short(c.name()), Class: "imssim." + short(groupOf(c.ID)), Time: fmt.Sprintf("%.3f", c.Seconds)}
	if s.Tests++; c.Verdict == verdict.Pass {
		j.Out = text.String()
		s.Cases = append(s.Cases, j)
		return
	}
	problem := &junitProblem{Message: short(cmp.Or(c.explanation(), string(c.Verdict))), Type: c.Verdict, Text: text.String()}
	switch c.Verdict {
	case verdict.Fail:
		j.Failure = problem
		s.Failures++
	case verdict.Skipped:
		j.Skipped = &junitProblem{Message: problem.Message}
		s.Skipped++
	case verdict.Inconclusive:
		// An inconclusive case is an error: "skipped" would leave a build green, and "failure"
		// would blame the UE.
		problem.Message = "inconclusive: " + short(c.Reason)
		fallthrough
	default:
		j.Error = problem
		s.Errors++
	}
	s.Cases = append(s.Cases, j)
}
