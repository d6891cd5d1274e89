package yamlfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// Faults gathers errors, so that one attempt shows all that must be fixed.
type Faults struct{ list []error }

const shownFaults = 10

// Add keeps an error, unless it is nil.
func (f *Faults) Add(err error) {
	if err != nil {
		f.list = append(f.list, err)
	}
}

// Addf keeps a new error at a value.
func (f *Faults) Addf(v Value, format string, args ...any) { f.Add(v.Errorf(format, args...)) }

// Err joins the first few errors, one to a line. It is nil if there are none.
func (f *Faults) Err() error {
	if more := len(f.list) - shownFaults; more > 0 {
		return errors.Join(append(slices.Clone(f.list[:shownFaults]), fmt.Errorf("and %d more", more))...)
	}
	return errors.Join(f.list...)
}

// Nearest gives the known name that is most like name, or "" if none is known.
func Nearest(name string, known []string) string {
	nearest, _ := nearestOf(name, known)
	return nearest
}

func nearestOf(name string, known []string) (nearest string, edits int) {
	const longest = 64
	name = strings.ToLower(name[:min(len(name), longest)])
	for _, k := range known {
		if d := levenshtein.ComputeDistance(name, strings.ToLower(k)); nearest == "" || d < edits {
			nearest, edits = k, d
		}
	}
	return nearest, edits
}

// A typing mistake can put a secret where an error would quote it: a missing colon joins its line
// to the value above, and a key may be pasted anywhere.
var maybeSecret = regexp.MustCompile(`\s|[[:xdigit:]]{32}`)

// isPlainKey reports whether a key is safe to quote.
func isPlainKey(key string) bool {
	const longest = 31
	odd := func(r rune) bool { return !unicode.IsLetter(r) && !strings.ContainsRune("0123456789_*#+ -", r) }
	return key != "" && utf8.RuneCountInString(key) <= longest && !strings.ContainsFunc(key, odd)
}

// redact removes text from an error's message if the text might hold a secret.
func redact(err error, text string) error {
	if err == nil || !maybeSecret.MatchString(text) {
		return err
	}
	return errors.New(strings.ReplaceAll(err.Error(), strconv.Quote(text), "(the value here)"))
}

func pathElement(key string) string {
	if isPlainKey(key) {
		return key
	}
	return "?"
}

func unknownKey(v Value, e entry, known []string) error {
	const maxTypo = 2 // edits
	at := v.moved(e.key)
	if before, _, glued := strings.Cut(e.key.text, ":"); glued && slices.Contains(known, before) {
		return at.Errorf("put a space after %q", before+":")
	}
	nearest, edits := nearestOf(e.key.text, known)
	what := "unknown key"
	// In {password: ab,cd} the end of the secret reads as a key with no value.
	if isPlainKey(e.key.text) && (e.value.kind != null || !e.flow) {
		what += " " + strconv.Quote(e.key.text)
	}
	if edits <= maxTypo {
		return at.Errorf("%s: did you mean %q?", what, nearest)
	}
	return at.Errorf("%s: the nearest is %q; the keys here are %s", what, nearest, strings.Join(known, ", "))
}
