// Package glob matches the patterns of lab files and flags. Unlike path.Match it
// takes brackets and slashes literally, since URIs are full of them.
package glob

import (
	"slices"
	"strings"
)

// Match reports whether text fits a pattern, whatever the letter case. A * is
// any run of characters and a ? is any one.
func Match(pattern, text string) bool {
	return match([]rune(strings.ToLower(pattern)), []rune(strings.ToLower(text)))
}

func match(pattern, text []rune) bool {
	p, t := 0, 0
	star, resume := -1, 0
	for t < len(text) {
		switch {
		case p < len(pattern) && pattern[p] == '*':
			star, resume = p, t
			p++
		case p < len(pattern) && (pattern[p] == '?' || pattern[p] == text[t]):
			p, t = p+1, t+1
		case star >= 0:
			resume++
			p, t = star+1, resume
		default:
			return false
		}
	}
	return strings.Trim(string(pattern[p:]), "*") == ""
}

// MatchAny reports whether any of the texts fits a pattern.
func MatchAny(pattern string, texts []string) bool {
	return slices.ContainsFunc(texts, func(text string) bool { return Match(pattern, text) })
}
