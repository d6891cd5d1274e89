package sip

import (
	"iter"
	"strconv"
	"strings"
	"time"
)

// Params is a list of ";name=value" parameters, as written.
type Params string

// CutParams splits a header field value into its main part and its parameters.
func CutParams(value string) (string, Params) {
	before, after := cut(value, ';')
	return before, Params(after)
}

// Lookup returns a parameter's value without quotes. Names ignore case.
func (p Params) Lookup(name string) (string, bool) {
	for item := range split(string(p), ';') {
		if value, named := valueOf(item, name); named {
			return unquote(strings.TrimSpace(value)), true
		}
	}
	return "", false
}

// valueOf returns what follows the "=" of one parameter, if it has the name.
func valueOf(item, name string) (value string, named bool) {
	if len(item) < len(name) || !strings.EqualFold(item[:len(name)], name) {
		return "", false
	}
	value, valued := strings.CutPrefix(strings.TrimSpace(item[len(name):]), "=")
	return value, valued || value == ""
}

// Get returns a parameter's value, or "".
func (p Params) Get(name string) string {
	value, _ := p.Lookup(name)
	return value
}

// Has reports whether a parameter is present, with or without a value.
func (p Params) Has(name string) bool {
	_, ok := p.Lookup(name)
	return ok
}

// Repeated returns the name of a parameter that comes twice, or "". It looks for the
// repeats of only the first few, so that a hostile list does not take quadratic time.
func (p Params) Repeated() string {
	const few = 16
	item, rest := "", string(p)
	for range few {
		if item, rest = cut(rest, ';'); rest == "" {
			break
		}
		name, _, _ := strings.Cut(item, "=")
		if name = strings.TrimSpace(name); name != "" && Params(rest).Has(name) {
			return name
		}
	}
	return ""
}

// Without returns the list with one parameter removed.
func (p Params) Without(name string) Params {
	var kept strings.Builder
	for item := range split(string(p), ';') {
		if _, named := valueOf(item, name); !named {
			kept.WriteString(";")
			kept.WriteString(item)
		}
	}
	return Params(kept.String())
}

// With returns the list with one parameter set.
func (p Params) With(name, value string) Params {
	return p.Without(name) + Params(";"+name+"="+value)
}

func (p Params) String() string {
	if p == "" || p[0] == ';' {
		return string(p)
	}
	return ";" + string(p)
}

// AuthParams returns the parameters of an Authorization or WWW-Authenticate
// value. Digest libraries drop those that AKA adds, such as auts.
func AuthParams(value string) Params {
	_, list, _ := strings.Cut(strings.TrimSpace(value), " ")
	if list == "" {
		return ""
	}
	var params strings.Builder
	params.Grow(len(list) + 1)
	for item := range split(list, ',') {
		params.WriteString(";")
		params.WriteString(item)
	}
	return Params(params.String())
}

// Seconds reads the delta-seconds at the start of a value such as Expires or
// Retry-After.
func Seconds(value string) (time.Duration, bool) {
	digits := value[:len(value)-len(strings.TrimLeft(value, "0123456789"))]
	n, err := strconv.ParseUint(digits, 10, 32)
	if err != nil {
		return 0, false
	}
	return time.Duration(n) * time.Second, true
}

// FormatSeconds writes delta-seconds, rounding up.
func FormatSeconds(d time.Duration) string {
	return strconv.FormatInt(int64((d+time.Second-1)/time.Second), 10)
}

// cut splits s at the first separator outside quotes and angle brackets.
func cut(s string, separator byte) (before, after string) {
	i := strings.IndexByte(s, separator)
	if i >= 0 {
		i = indexExposed(s, separator)
	}
	if i < 0 {
		return strings.TrimSpace(s), ""
	}
	return strings.TrimSpace(s[:i]), s[i+1:]
}

// indexExposed finds the first separator outside quotes and angle brackets, or gives -1.
func indexExposed(s string, separator byte) int {
	for i := 0; i < len(s); i++ {
		switch s[i] {
		case separator:
			return i
		case '<':
			length := strings.IndexByte(s[i:], '>')
			if length < 0 {
				return -1
			}
			i += length
		case '"':
			for i++; i < len(s) && s[i] != '"'; i++ {
				if s[i] == '\\' {
					i++
				}
			}
		}
	}
	return -1
}

func indexBlank(s string) int {
	for i := range len(s) {
		if s[i] == ' ' || s[i] == '\t' {
			return i
		}
	}
	return -1
}

// split yields the non-empty items of a list.
func split(s string, separator byte) iter.Seq[string] {
	return func(yield func(string) bool) {
		for s != "" {
			var item string
			if item, s = cut(s, separator); item != "" && !yield(item) {
				return
			}
		}
	}
}

func unquote(s string) string {
	if len(s) >= 2 && s[0] == '"' && s[len(s)-1] == '"' {
		return s[1 : len(s)-1]
	}
	return s
}
