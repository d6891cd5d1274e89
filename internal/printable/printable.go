// Package printable makes a UE's text safe to show. Whatever could move a
// cursor, reorder a line or hide in it becomes a visible escape. Markup is for
// html/template and encoding/xml to deal with afterwards.
package printable

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Line returns s as one line: control characters, bidirectional overrides,
// other invisible characters and invalid UTF-8 are written as in Go source.
func Line(s string) string { return escape(s, "") }

// Block is like Line, but keeps tabs and line ends. CRLF becomes LF.
func Block(s string) string { return escape(strings.ReplaceAll(s, "\r\n", "\n"), "\n\t") }

// Short is like Line, but cuts the result to at most limit characters, of
// which the last is then an ellipsis.
func Short(s string, limit int) string {
	s = Line(s)
	if utf8.RuneCountInString(s) <= limit {
		return s
	}
	return string([]rune(s)[:max(limit-1, 0)]) + "…"
}

func escape(s, keep string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' }) {
		return s
	}
	var b strings.Builder
	b.Grow(len(s))
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&b, `\x%02x`, s[0])
		case unicode.IsGraphic(r) || strings.ContainsRune(keep, r):
			b.WriteString(s[:size])
		default:
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
		s = s[size:]
	}
	return b.String()
}
