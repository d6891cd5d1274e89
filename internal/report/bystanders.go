package report

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
)

// A bystander is a subscriber of the lab file whose UE was heard and not judged, such as
// another customer's phone that registered while serve ran.

// withoutBystanders returns the report without their cases, which are all skipped, and those cases.
func (r Report) withoutBystanders() (rest Report, withheld []Result) {
	if !listsSubscribers(r.Settings) {
		return r, nil
	}
	bystanders := r.judgedUsers().othersIn(r.Settings)
	if len(bystanders) == 0 {
		return r, nil
	}
	var kept []Result
	for _, c := range r.Cases {
		if bystanders[userOf(string(c.UE))] {
			withheld = append(withheld, c)
		} else {
			kept = append(kept, c)
		}
	}
	if len(withheld) > 0 {
		r.Cases, r.Warnings = kept, append(slices.Clone(r.Warnings),
			"Left out: "+counted(len(withheld), "skipped case")+" of subscribers of the lab file whose UE was not judged.")
	}
	return r, withheld
}

// othersIn names the subscribers in the settings that are not among these users.
func (judged users) othersIn(settings json.RawMessage) users {
	tree, _ := decodeSettings(settings)
	top, _ := tree.(map[string]any)
	subscribers, _ := top["subscribers"].([]any)
	others := users{}
	for _, subscriber := range subscribers {
		if names := namesOf(subscriber); !judged.hasAny(names) {
			for _, name := range names {
				others[name] = true
			}
		}
	}
	delete(others, "")
	return others
}

// forget takes cases out of the folder. Check stores each before it can know whose UE will be judged.
func (f *Folder) forget(cases []Result) error {
	stored := map[caseKey]bool{}
	for _, c := range cases {
		name, added := f.captures[c.key()]
		if !added {
			continue
		}
		stored[c.key()] = true
		if path := filepath.Join(f.path, name); name != "" && exists(path) {
			if err := os.Remove(path); err != nil {
				return cannotWrite(path, err)
			}
		}
	}
	if len(stored) == 0 {
		return nil
	}
	return replaceFiles(f.path, output{journalFile, func(w io.Writer) error { return f.copyJournal(w, stored) }})
}

func (f *Folder) copyJournal(w io.Writer, without map[caseKey]bool) (failure error) {
	out := json.NewEncoder(w)
	_, err := readJournal(f.journal(), func(rec record) {
		if failure == nil && (rec.Case == nil || !without[rec.Case.key()]) {
			failure = out.Encode(rec)
		}
	})
	if err != nil {
		return err
	}
	return failure
}
