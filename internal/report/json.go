package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Load reads a report.json, or the one in a folder. The cases have their
// events if the report is still in its folder.
func Load(path string) (*Report, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, jsonFile)
	}
	journal := filepath.Join(filepath.Dir(path), journalFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) && filepath.Base(path) == jsonFile && exists(journal) {
		return nil, fmt.Errorf("the run in %s is unfinished: complete it with run --resume, or write what it has with report recover", filepath.Dir(path))
	} else if err != nil {
		return nil, fmt.Errorf("cannot read the report: %w", err)
	}
	r, err := decode(path, data)
	if err != nil {
		return nil, err
	}
	if filepath.Base(path) == jsonFile && exists(journal) {
		if err := recallEvents(journal, r.Cases); err != nil {
			return nil, err
		}
	}
	return r, nil
}

func decode(path string, data []byte) (*Report, error) {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	// The version comes first, because the rest of a later format may not fit.
	var format struct{ Version int }
	if json.Unmarshal(data, &format) == nil && format.Version > Version {
		return nil, laterFormat(path, format.Version)
	}
	var r Report
	switch err := json.Unmarshal(data, &r); {
	case err != nil:
		return nil, fmt.Errorf("%s is not an imssim report: %w", path, err)
	case r.Version < 1 || r.Cases == nil:
		return nil, fmt.Errorf(`%s is not an imssim report: it needs "version" and "cases"`, path)
	}
	for i, c := range r.Cases {
		if c.ID == "" || !slices.Contains(verdicts, c.Verdict) {
			return nil, fmt.Errorf("%s is damaged: case %d has the id %.80q and the verdict %.20q", path, i+1, c.ID, c.Verdict)
		}
	}
	return &r, nil
}

func laterFormat(path string, version int) error {
	return fmt.Errorf("%s has format version %d, and this imssim reads up to %d: use a later release", path, version, Version)
}

// writeJSON writes what an indenting Encoder would. It goes case by case, since an Encoder holds
// the whole report in memory and reads it again for each MarshalJSON that it passes.
func (r *Report) writeJSON(w io.Writer) error {
	const indent, noCases = "  ", "]\n}"
	header := r.disclosed()
	header.Cases = []Result{}
	start, err := json.MarshalIndent(reportFields(header), "", indent)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w) // it keeps the first error for Flush
	_, _ = out.Write(bytes.TrimSuffix(start, []byte(noCases)))
	var entry bytes.Buffer
	var fields resultFields
	cases := json.NewEncoder(&entry)
	cases.SetIndent(indent+indent, indent)
	for i := range r.Cases {
		entry.Reset()
		if i > 0 {
			entry.WriteByte(',')
		}
		entry.WriteString("\n" + indent + indent)
		fields = r.Cases[i].fields()
		if err := cases.Encode(&fields); err != nil {
			return err
		}
		_, _ = out.Write(bytes.TrimSuffix(entry.Bytes(), []byte("\n")))
	}
	if len(r.Cases) > 0 {
		_, _ = out.WriteString("\n" + indent)
	}
	_, _ = out.WriteString(noCases + "\n")
	return out.Flush()
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
