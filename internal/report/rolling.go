package report

import (
	"encoding/json"
	"io"
	"slices"
	"time"
)

// Rolling is the folder of a report that has no planned end, and that drops cases to
// make room for others. Its journal follows the report, and so has the same bound.
// One goroutine uses it at a time.
type Rolling struct {
	folder  *Folder
	release func()

	stored map[string]bool // by id, which serve never repeats
	lines  int
}

// Roll makes the folder, locks it, and begins its journal. Finish must follow.
func Roll(dir string, r *Report) (*Rolling, error) {
	folder, err := Create(dir)
	if err != nil {
		return nil, err
	}
	release, err := Claim(folder.path)
	if err == nil {
		err = folder.Begin(r)
	}
	if err != nil {
		release()
		return nil, err
	}
	return &Rolling{folder: folder, release: release, lines: 1}, nil
}

// Path returns the folder's path.
func (j *Rolling) Path() string { return j.folder.path }

// Store brings the journal up to date with the report, and waits for the disk. After an error the
// journal is as it was.
func (j *Rolling) Store(whole *Report) error {
	r, _ := whole.withoutBystanders()
	kept := map[string]bool{}
	for _, c := range r.Cases {
		kept[c.ID] = true
	}
	all := r.worst(len(r.Cases))
	fresh := slices.DeleteFunc(slices.Clone(all), func(c Result) bool { return j.stored[c.ID] })
	lines := j.lines + len(fresh) + 1

	var err error
	if lines > 2*(len(all)+1) {
		lines, err = len(all)+1, replaceFiles(j.Path(), output{journalFile, batch(r, all, nil)})
	} else if err = writeFile(j.folder.journal(), 0, synced, batch(r, fresh, j.droppedFrom(kept))); err != nil {
		err = cannotWrite(j.folder.journal(), err)
	}
	if err == nil {
		j.stored, j.lines = kept, lines
	}
	return err
}

func (j *Rolling) droppedFrom(kept map[string]bool) (ids []string) {
	for id := range j.stored {
		if !kept[id] {
			ids = append(ids, id)
		}
	}
	return ids
}

// batch drops cases in its last line, so that a crash cannot take one away before its successor is there.
func batch(header Report, cases []Result, dropped []string) content {
	header.Version, header.Cases = Version, nil
	return func(w io.Writer) error {
		out := json.NewEncoder(w)
		for _, c := range cases {
			if err := out.Encode(recordOf(c)); err != nil {
				return err
			}
		}
		return out.Encode(record{Header: &header, Dropped: dropped})
	}
}

// Finish writes the report and its pcapng files, and frees the folder.
func (j *Rolling) Finish(r *Report) error {
	defer j.release()
	*r, _ = r.withoutBystanders()
	unfinished := *r
	unfinished.Finished = time.Time{} // until the files are there, Recover must take it up
	if err := j.Store(&unfinished); err != nil {
		return err
	}
	return j.folder.finishJournalled(r, r.Cases)
}

// finishJournalled is Finish where some cases are in the journal already, and may lack a pcapng file.
func (f *Folder) finishJournalled(r *Report, journalled []Result) (err error) {
	for _, c := range journalled {
		if c.Capture == "" {
			if c.Capture, err = f.writeCapture(c); err != nil {
				return err
			}
		}
		f.captures[c.key()] = c.Capture
	}
	return f.Finish(r)
}
