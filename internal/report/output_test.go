package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/imssim/imssim/internal/assert"
	"github.com/imssim/imssim/internal/verdict"
)

func console(r *Report) string {
	var b strings.Builder
	con := NewConsole(&b)
	for i, c := range r.Cases {
		con.Case(i+1, len(r.Cases), c)
	}
	r.Conclude()
	con.Summary(r, "out")
	return b.String()
}

func TestConsole(t *testing.T) {
	contains(t, console(sample(t)),
		"1 of 5  PASS          call.registered", "waived invite.instance: none", "accepted by the operator",
		"2 of 5  SKIPPED       call.anonymous", "the driver cannot prepare",
		"3 of 5  FAIL          redirect.contact-urn", "fail invite.to", "clause    TS 24.229 5.1.6.8.3",
		"expected  the same URN", "observed  To: <tel:5550199>", "warn invite.user-agent: none", "!! | INVITE urn:service:sos.police",
		"4 of 5  INCONCLUSIVE  retry.486", "no new attempt",
		"\nFAIL          redirect.contact-urn: invite.to\n", "The lab file waived 1 finding.",
		"Verdict: FAIL (5 cases: 1 fail, 1 inconclusive, 2 pass, 1 skipped) in 1m14s", htmlFile)
}

func TestCautionsReachEveryReader(t *testing.T) {
	r := &Report{Device: Device{Reference: true}, Shard: Shard{1, 2}, Cases: rounds(passed, failed)}
	dir := write(t, r)
	for _, out := range []string{console(r), read(t, dir, htmlFile), read(t, dir, junitFile)} {
		contains(t, out, "own reference UE")
		contains(t, out, "shard 1/2", "a is unsteady: its rounds differ (1 fail, 1 pass)")
	}
	contains(t, read(t, dir, jsonFile), "\"unsteady\": [\n    \"a\"")
	if out := console(sample(t)); strings.Contains(out, "reference") {
		t.Error(out)
	}
}

// junitResults reads junit.xml as a CI service does.
func junitResults(t *testing.T, dir string) []string {
	var file struct {
		Cases []struct {
			Name     string                       `xml:"name,attr"`
			Children []struct{ XMLName xml.Name } `xml:",any"`
		} `xml:"testsuite>testcase"`
	}
	assert.NoError(t, xml.Unmarshal([]byte(read(t, dir, junitFile)), &file))
	var results []string
	for _, c := range file.Cases {
		for _, child := range c.Children {
			c.Name += " " + child.XMLName.Local
		}
		results = append(results, c.Name)
	}
	return results
}

func TestJUnit(t *testing.T) {
	tests := []struct {
		report *Report
		counts string
		want   []string
	}{
		{sample(t), `tests="5" failures="1" errors="1"`, []string{
			"call.registered system-out", "call.anonymous skipped", "redirect.contact-urn failure", "retry.486 error", "retry.500",
		}},
		{&Report{Cases: rounds(passed, broke)}, `tests="2" failures="0" errors="1"`, []string{"a (round 1)", "a (round 2) error"}},
		{&Report{Planned: []string{"a", "b"}, Cases: []Result{passed}}, `tests="2" failures="0" errors="1"`, []string{"a", "b error"}},
		{&Report{Cases: []Result{skipped}}, `tests="2" failures="0" errors="1"`, []string{"a skipped", "run.judged error"}},
	}
	for _, tt := range tests {
		dir := write(t, tt.report)
		contains(t, read(t, dir, junitFile), "<testsuites ", tt.counts, "<testsuite ", tt.counts)
		if got := junitResults(t, dir); !slices.Equal(got, tt.want) {
			t.Errorf("got %q, want %q", got, tt.want)
		}
	}
}

func TestHTML(t *testing.T) {
	r := sample(t)
	comparison := Compare(&Report{Cases: []Result{ended("retry.500", verdict.Fail, "x")}}, r)
	r.Baseline = &comparison
	f := begin(t, r)
	for i := range r.Cases {
		r.Cases[i].Events = nil // the folder has them
	}
	assert.NoError(t, f.Finish(r))
	contains(t, read(t, f.Path(), htmlFile),
		"FieldSample-A/1.0", "00499901-123456-0", "1 new failure, 1 fixed", "retry.500: was fail, now pass",
		"not an accredited test platform", "not the law",
		`class="case fail" open`, "To: &lt;tel:5550199&gt;", `href="redirect.contact-urn.pcapng"`, "level-fail", "<b>Location</b>",
		`class="case inconclusive"`, `class="case pass">`, "accepted by the operator", `class="case skipped"`,
		"<span>network.security</span> aka-ipsec")
	contains(t, read(t, f.Path(), jsonFile), `"baseline"`, `"new"`, "redirect.contact-urn", `"fixed"`, "retry.500")
}

func TestHTMLSaysWhatItLeavesOut(t *testing.T) {
	r := &Report{Cases: slices.Repeat([]Result{passed}, 2500)}
	r.Cases = append(r.Cases, sample(t).Cases[2])
	r.Conclude()
	var page strings.Builder
	assert.NoError(t, r.writeHTML(&page, r.worst(htmlCases)))
	contains(t, page.String(), "Only the first 2000 of 2501 cases", "Only the first 300 cases have a ladder", "redirect.contact-urn", "level-fail")
	if n := strings.Count(page.String(), `<details class="case`); n != htmlCases {
		t.Errorf("%d cases listed", n)
	}
}

func TestHostileTextStaysText(t *testing.T) {
	r := hostileSample(t)
	comparison := Compare(&Report{}, r)
	r.Baseline = &comparison
	dir := write(t, r)
	var live strings.Builder
	NewConsole(&live).Finding(r.Cases[0].Findings[1])
	comparison.Print(&live)
	outputs := map[string]string{"console": console(r), "live": live.String(), junitFile: read(t, dir, junitFile), htmlFile: read(t, dir, htmlFile)}
	for name, out := range outputs {
		if !utf8.ValidString(out) || strings.ContainsAny(out, "\x00\x1b\u202e\ufffd") {
			t.Errorf("%s has raw text from the UE", name)
		}
		contains(t, out, `\x1b[2J\x00\u202e\xff`)
	}
	if page := outputs[htmlFile]; strings.Count(page, "<script") != 1 || strings.Contains(page, "<img") {
		t.Error("markup got into the page")
	}
	if got := junitResults(t, dir); len(got) != 2 {
		t.Errorf("junit.xml has %q", got)
	}
}

func TestSettingsAreFlattened(t *testing.T) {
	got, err := flatten([]byte(`{"ue":{"me":["112","911"],"wlan":null},"subscribers":[{"sqn":281474976710655}]}`))
	want := []setting{{"subscribers[0].sqn", "281474976710655"}, {"ue.me", "[112 911]"}}
	if assert.NoError(t, err); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

// large is a full catalogue: 150 cases of about 40 messages.
func large(t testing.TB) *Report {
	r := sample(t)
	for i := len(r.Cases); i < 150; i++ {
		r.Cases = append(r.Cases, sampleCase(t, fmt.Sprint("call.twice-", i), "calls twice", verdict.Pass, func(f *flow, _ *Result) {
			f.call()
			f.call()
		}))
	}
	return r
}

func BenchmarkHTML(b *testing.B) {
	r := large(b)
	for b.Loop() {
		assert.NoError(b, r.writeHTML(io.Discard, r.worst(htmlCases)))
	}
}
