package report

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

// A lab file may list the SIMs of many customers, and a report goes to one of them.

// users is a set of subscribers' names, each as userOf gives it.
type users map[string]bool

func (u users) hasAny(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return u[name] })
}

// userOf is the same for an IMSI, a username or a number, and for each URI made from it.
func userOf(name string) string {
	name = strings.ToLower(name)
	for _, prefix := range []string{"sip:", "sips:", "tel:", "+"} {
		name = strings.TrimPrefix(name, prefix)
	}
	if end := strings.IndexAny(name, "@;"); end >= 0 {
		return name[:end]
	}
	return name
}

// judgedUsers names the UEs of the cases that were not skipped.
func (r *Report) judgedUsers() users {
	judged := users{}
	for _, c := range r.Cases {
		if c.Verdict == verdict.Skipped {
			continue
		}
		judged[userOf(string(c.UE))] = true
		for _, f := range c.Findings {
			judged[userOf(string(f.Device))] = true
		}
		for _, e := range c.Events {
			if e.From == trace.UE {
				judged[userOf(string(e.Device))] = true
			}
		}
	}
	delete(judged, "")
	return judged
}

// disclosed returns the report as it may be written: without the subscribers that it did not judge.
func (r Report) disclosed() Report {
	judged := users{}
	if slices.ContainsFunc(r.allSettings(), listsSubscribers) {
		judged = r.judgedUsers()
	}
	r.Settings, r.Merged = judged.only(r.Settings), slices.Clone(r.Merged)
	for i, s := range r.Merged {
		r.Merged[i].Settings = judged.only(s.Settings)
	}
	return r
}

func listsSubscribers(settings json.RawMessage) bool { return len(users{}.othersIn(settings)) > 0 }

// SameSettings reports whether a run that is being resumed had these settings,
// as far as its journal shows them.
func (r *Report) SameSettings(settings json.RawMessage) bool {
	return r.Settings != nil && bytes.Equal(users{}.only(r.Settings), users{}.only(settings))
}

// only takes every other subscriber out of the settings.
func (u users) only(settings json.RawMessage) json.RawMessage {
	tree, _ := decodeSettings(settings)
	top, isObject := tree.(map[string]any)
	if !isObject {
		return settings
	}
	subscribers, _ := top["subscribers"].([]any)
	subscribers = slices.DeleteFunc(subscribers, func(subscriber any) bool { return !u.hasAny(namesOf(subscriber)) })
	if top["subscribers"] = subscribers; len(subscribers) == 0 {
		delete(top, "subscribers")
	}
	blank(top, u.othersIn(settings))
	data, _ := json.Marshal(top) // it has just been read as JSON
	return data
}

func namesOf(subscriber any) (names []string) {
	fields, _ := subscriber.(map[string]any)
	for _, key := range []string{"imsi", "username", "msisdn"} {
		if name, ok := fields[key].(string); ok {
			names = append(names, userOf(name))
		}
	}
	return names
}

// blank hides these users where a setting refers to one: ue.identity, and when.ue of a behaviour.
func blank(node any, withheld users) {
	switch node := node.(type) {
	case map[string]any:
		for key, value := range node {
			if name, ok := value.(string); ok && (key == "identity" || key == "ue") && withheld[userOf(strings.Trim(name, "*"))] {
				node[key] = "(withheld)"
			}
			blank(value, withheld)
		}
	case []any:
		for _, item := range node {
			blank(item, withheld)
		}
	}
}
