package rules

import (
	"fmt"
	"slices"
	"strings"
)

// enum is a string type with a closed set of values.
type enum interface {
	~string
	Values() []string
}

// setEnum reads text, in any letter case, as one of the values of E.
func setEnum[E enum](e *E, what string, text []byte) error {
	value := strings.ToLower(string(text))
	if known := (*e).Values(); !slices.Contains(known, value) {
		return fmt.Errorf("unknown %s %q: use one of %s", what, text, strings.Join(known, ", "))
	}
	*e = E(value)
	return nil
}

func names[E ~string](values ...E) []string {
	out := make([]string, len(values))
	for i, v := range values {
		out[i] = string(v)
	}
	return out
}
