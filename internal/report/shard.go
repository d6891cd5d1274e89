package report

import (
	"fmt"
	"strconv"
	"strings"
)

// Shard is one part of a catalogue that was split, counted from 1. The zero
// Shard is the whole catalogue. A *Shard is the value of the flag "i/n".
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// Set reads "i/n".
func (s *Shard) Set(text string) error {
	i, n, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(i)
	count, countErr := strconv.Atoi(n)
	shard := Shard{Index: index, Count: count}
	if indexErr != nil || countErr != nil || !shard.valid() {
		return fmt.Errorf("%q is not a shard: write i/n with i from 1 to n, such as 2/4", text)
	}
	*s = shard
	return nil
}

// String returns "i/n", or "" for the whole catalogue.
func (s Shard) String() string {
	if s == (Shard{}) {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// Type names the flag's value in help text.
func (Shard) Type() string { return "i/n" }

func (s Shard) valid() bool { return 1 <= s.Index && s.Index <= s.Count }
