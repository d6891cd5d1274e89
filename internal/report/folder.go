package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/imssim/imssim/internal/capture"
)

// The files of a result, beside a pcapng file for each case.
const (
	jsonFile    = "report.json"
	junitFile   = "junit.xml"
	htmlFile    = "report.html"
	journalFile = "journal.jsonl"
)

// Folder is where one result is written: Begin, then Add for each case, then
// Finish. It holds no file open, and is safe for concurrent use.
type Folder struct {
	path string

	mu         sync.Mutex
	begun      bool
	durability durability
	evidence   Evidence
	captures   map[caseKey]string // of each case in the journal
	stems      map[string]int     // how often each file name was tried
}

func newFolder(path string) *Folder {
	return &Folder{path: path, durability: synced, captures: map[caseKey]string{}, stems: map[string]int{}}
}

// Create makes dir, or a time-stamped folder under results/ if dir is "". It
// refuses a folder that holds a result.
func Create(dir string) (*Folder, error) {
	if dir == "" {
		return createStamped("results", time.Now())
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, cannotCreate(err)
	}
	for _, name := range []string{jsonFile, junitFile, htmlFile, journalFile} {
		if exists(filepath.Join(dir, name)) {
			return nil, occupied(dir, name)
		}
	}
	return newFolder(dir), nil
}

func createStamped(parent string, now time.Time) (*Folder, error) {
	if err := os.MkdirAll(parent, 0o755); err != nil {
		return nil, cannotCreate(err)
	}
	for n := 1; ; n++ {
		dir := filepath.Join(parent, numbered(now.Format("2006-01-02T15-04-05"), n))
		if err := os.Mkdir(dir, 0o755); err == nil {
			return newFolder(dir), nil
		} else if !errors.Is(err, fs.ErrExist) {
			return nil, cannotCreate(err)
		}
	}
}

func cannotCreate(err error) error {
	return fmt.Errorf("cannot make the results folder: %w; name another with --out", err)
}

func occupied(dir, name string) error {
	return fmt.Errorf("%s already holds a result (%s), which is never overwritten: name another folder with --out", dir, name)
}

// Resume reopens the folder of a run that crashed or was interrupted. The
// report has the cases that ended, with their events, and is not concluded.
func Resume(dir string) (*Folder, *Report, error) {
	f := newFolder(dir)
	r, size, err := f.readUnfinished()
	if err != nil {
		return nil, nil, err
	}
	if err := os.Truncate(f.journal(), size); err != nil {
		return nil, nil, cannotWrite(f.journal(), err)
	}
	f.begun = true
	return f, r, nil
}

// Unfinished returns the report that Resume would, and changes nothing.
func Unfinished(dir string) (*Report, error) {
	r, _, err := newFolder(dir).readUnfinished()
	return r, err
}

// readUnfinished also returns where the journal's last whole record ends.
func (f *Folder) readUnfinished() (r *Report, size int64, err error) {
	var cases []Result
	size, err = readJournal(f.journal(), func(rec record) {
		if rec.Header != nil {
			r = rec.Header
		} else if c := rec.Case; c != nil && r != nil {
			r.Finished = time.Time{} // the report files, if any, lack this case
			c.Events = rec.events()
			cases = append(cases, *c)
			f.captures[c.key()] = c.Capture
		}
		cases = withoutTurns(cases, rec.Again)
	})
	switch {
	case errors.Is(err, fs.ErrNotExist), err == nil && r == nil:
		return nil, 0, fmt.Errorf("%s holds no run to resume: name the folder that has the run's %s", f.path, journalFile)
	case err != nil:
		return nil, 0, fmt.Errorf("cannot resume: %w", err)
	case r.Command != Run:
		return nil, 0, fmt.Errorf("%s holds the result of %q, and only a run can be resumed", f.path, r.Command)
	}
	r.Cases = cases
	if !r.Finished.IsZero() && len(r.missing()) == 0 {
		return nil, 0, fmt.Errorf("the run in %s is complete, so there is nothing to resume", f.path)
	}
	r.Verdict, r.Finished, r.Baseline = "", time.Time{}, nil
	return r, size, nil
}

// Path returns the folder's path.
func (f *Folder) Path() string { return f.path }

func (f *Folder) journal() string { return filepath.Join(f.path, journalFile) }

// Begin stores all of r but its cases. Call it again to store a change, such
// as a device that has named itself since.
func (f *Folder) Begin(r *Report) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.storeHeader(*r, time.Time{})
}

func (f *Folder) storeHeader(header Report, finished time.Time) error {
	header.Version, header.Finished, header.Cases = Version, finished, nil
	// Check and serve may have thousands of cases, and are never resumed.
	if header.Command == Check || header.Command == Serve {
		f.durability = buffered
	}
	f.evidence = header.Evidence
	return f.append(record{Header: &header}, synced)
}

func (f *Folder) append(rec record, d durability) error {
	flag := 0
	if !f.begun {
		flag = os.O_CREATE | os.O_EXCL // another process may have chosen the same folder
	}
	err := writeFile(f.journal(), flag, d, func(w io.Writer) error { return json.NewEncoder(w).Encode(rec) })
	if errors.Is(err, fs.ErrExist) {
		return occupied(f.path, journalFile)
	} else if err != nil {
		return cannotWrite(f.journal(), err)
	}
	if f.begun = true; d == synced {
		syncNames(f.path)
	}
	return nil
}

// Add stores a case that has ended, with its events and its pcapng file, if the report's Evidence covers it.
func (f *Folder) Add(c Result) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.begun {
		return fmt.Errorf("case %q was added to %s before Begin", c.ID, f.path)
	}
	return f.add(c)
}

func (f *Folder) add(c Result) (err error) {
	if !f.evidence.covers(c) {
		return nil
	}
	if c.Capture, err = f.writeCapture(c); err != nil {
		return err
	}
	if err := f.append(recordOf(c), f.durability); err != nil {
		_ = os.Remove(filepath.Join(f.path, c.Capture))
		return err
	}
	f.captures[c.key()] = c.Capture
	return nil
}

// writeCapture takes the first free name, so that it overwrites nothing.
func (f *Folder) writeCapture(c Result) (name string, err error) {
	stem := fileStem(c)
	for {
		f.stems[stem]++
		name = numbered(stem, f.stems[stem]) + ".pcapng"
		path := filepath.Join(f.path, name)
		err = writeFile(path, os.O_CREATE|os.O_EXCL, f.durability, func(w io.Writer) error {
			return capture.Write(w, c.Events, c.Findings)
		})
		if err == nil {
			return name, nil
		} else if !errors.Is(err, fs.ErrExist) {
			return "", cannotWrite(path, err)
		}
	}
}

var (
	unsafeInName  = regexp.MustCompile(`[^A-Za-z0-9._-]+`)
	windowsDevice = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`)
)

// fileStem is safe on every system even if the id holds a UE's Call-ID.
func fileStem(c Result) string {
	const longest = 100
	stem := strings.Trim(unsafeInName.ReplaceAllString(c.ID, "_"), "._-")
	if stem = stem[:min(len(stem), longest)]; stem == "" || windowsDevice.MatchString(stem) {
		stem = strings.TrimSuffix("case-"+stem, "-")
	}
	if c.Round > 0 {
		stem += ".round" + strconv.Itoa(c.Round)
	}
	return stem
}

func numbered(name string, n int) string {
	if n == 1 {
		return name
	}
	return name + "-" + strconv.Itoa(n)
}

// Finish concludes r, sets its Finished if that is zero, stores any case that
// was not added, and writes report.json, junit.xml and report.html. A case that
// was added need not keep its Events. After an error it may be called again.
func (f *Folder) Finish(r *Report) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	rest, withheld := r.withoutBystanders()
	if err := f.forget(withheld); err != nil {
		return err
	}
	*r = rest
	r.Conclude()
	if r.Finished.IsZero() {
		r.Finished = time.Now()
	}
	if err := f.catchUp(r); err != nil {
		return err
	}
	shown := r.worst(htmlCases)
	if err := recallEvents(f.journal(), shown[:min(len(shown), htmlLadders)]); err != nil {
		return fmt.Errorf("cannot read back the events: %w", err)
	}
	err := replaceFiles(f.path,
		output{htmlFile, func(w io.Writer) error { return r.writeHTML(w, shown) }},
		output{junitFile, r.writeJUnit},
		output{jsonFile, r.writeJSON})
	if err != nil {
		return err
	}
	// Until this header is stored, Resume treats the run as unfinished.
	return f.storeHeader(*r, r.Finished)
}

func (f *Folder) catchUp(r *Report) error {
	if !f.begun {
		if err := f.storeHeader(*r, time.Time{}); err != nil {
			return err
		}
	}
	for i, c := range r.Cases {
		if !f.evidence.covers(c) {
			continue
		}
		if _, added := f.captures[c.key()]; !added {
			if err := f.add(c); err != nil {
				return err
			}
		}
		r.Cases[i].Capture = f.captures[c.key()]
	}
	return nil
}
