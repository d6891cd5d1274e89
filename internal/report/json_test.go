package report

import (
	"encoding/json"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imssim/imssim/internal/assert"
	"github.com/imssim/imssim/internal/verdict"
)

func TestListsAreNeverNull(t *testing.T) {
	contains(t, read(t, write(t, &Report{}), jsonFile), `"version": 1`, `"cases": []`)
	contains(t, read(t, write(t, &Report{Cases: []Result{passed}}), jsonFile), `"capture": "a.pcapng"`, `"findings": []`)
}

func TestJSONIsWhatAnEncoderWrites(t *testing.T) {
	for _, r := range []*Report{{}, sample(t), hostileSample(t)} {
		want, err := json.MarshalIndent(r, "", "  ")
		assert.NoError(t, err)
		var got strings.Builder
		assert.NoError(t, r.writeJSON(&got))
		if diff := cmp.Diff(string(want)+"\n", got.String()); diff != "" {
			t.Error(diff)
		}
	}
}

func TestVersion1Loads(t *testing.T) {
	for _, path := range []string{"testdata/v1", "testdata/v1/report.json"} {
		r, err := Load(filepath.FromSlash(path))
		assert.NoError(t, err)
		if r.Verdict != verdict.Fail || r.Device.IMEI != "00499901-123456-0" || r.totals() != "5 cases: 1 fail, 1 inconclusive, 2 pass, 1 skipped" {
			t.Errorf("verdict %s, device %s, %s", r.Verdict, r.Device, r.totals())
		}
		if got := r.Cases[2].explanation(); got != "invite.to: expected the same URN in To as in the Request-URI; observed To: <tel:5550199>" {
			t.Error(got)
		}
		if got := r.Cases[0].Findings[0].Waived; got != "accepted by the operator" {
			t.Errorf("waived %q", got)
		}
	}
}

var notReports = map[string]string{
	``:                                "not an imssim report",
	`<testsuites/>`:                   "not an imssim report",
	`{"version":1}`:                   "not an imssim report",
	`{"cases":[]}`:                    "not an imssim report",
	`{"started":7,"version":2}`:       "format version 2",
	`{"cases":{},"version":2}`:        "format version 2",
	`{"version":1,"cases":[{"id":"a"`: "not an imssim report",
	`{"version":1,"cases":[{"id":"a","verdict":"ok"}]}`: `case 1 has the id "a" and the verdict "ok"`,
}

func TestLoadRefuses(t *testing.T) {
	for data, want := range notReports {
		_, err := decode(jsonFile, []byte(data))
		refused(t, err, want)
	}
	_, err := Load(t.TempDir())
	refused(t, err, "cannot read the report")
}

func FuzzLoad(f *testing.F) {
	f.Add([]byte(read(f, "testdata/v1", jsonFile)))
	for data := range notReports {
		f.Add([]byte(data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		r, err := decode(jsonFile, data)
		if err != nil {
			return
		}
		r.Conclude()
		if c := Compare(r, r); len(c.New)+len(c.Fixed) > 0 {
			t.Errorf("differs from itself: %+v", c)
		}
		assert.NoError(t, r.writeJUnit(io.Discard))
		assert.NoError(t, r.writeHTML(io.Discard, r.worst(htmlCases)))
	})
}
