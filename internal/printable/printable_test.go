package printable

import (
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

var vectors = []struct{ name, in, line, block string }{
	{"ordinary", `"Åse" <sip:110@例.jp> 'a\b'`, `"Åse" <sip:110@例.jp> 'a\b'`, `"Åse" <sip:110@例.jp> 'a\b'`},
	{"line ends", "a\r\nb\nc\rd\te", `a\r\nb\nc\rd\te`, "a\nb\nc\\rd\te"},
	{"terminal escapes", "\x1b[2J\x1b]0;x\a", `\x1b[2J\x1b]0;x\a`, `\x1b[2J\x1b]0;x\a`},
	{"NUL, DEL and C1", "\x00\x7f\u009b", `\x00\x7f\u009b`, `\x00\x7f\u009b`},
	{"bidi", "\u202essap\u2066", `\u202essap\u2066`, `\u202essap\u2066`},
	{"invisible", "\u200b\ufeff\u2028\U000e0041", `\u200b\ufeff\u2028\U000e0041`, `\u200b\ufeff\u2028\U000e0041`},
	{"not allowed in XML", "\ufffe\uffff", `\ufffe\uffff`, `\ufffe\uffff`},
	{"invalid UTF-8", "\xff\xc3(\xed\xa0\x80\ufffd", `\xff\xc3(\xed\xa0\x80` + "\ufffd", `\xff\xc3(\xed\xa0\x80` + "\ufffd"},
}

func TestEscapes(t *testing.T) {
	for _, v := range vectors {
		if got := Line(v.in); got != v.line {
			t.Errorf("%s: Line = %q, want %q", v.name, got, v.line)
		}
		if got := Block(v.in); got != v.block {
			t.Errorf("%s: Block = %q, want %q", v.name, got, v.block)
		}
	}
}

func TestShort(t *testing.T) {
	for in, want := range map[string]string{"ååååå": "ååååå", "åååååå": "åååå…", "ab\x1b": `ab\x…`} {
		if got := Short(in, 5); got != want {
			t.Errorf("Short(%q, 5) = %q, want %q", in, got, want)
		}
	}
}

func FuzzLine(f *testing.F) {
	for _, v := range vectors {
		f.Add(v.in)
	}
	f.Fuzz(func(t *testing.T, in string) {
		out := Line(in)
		unsafe := func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Cf, unicode.Zl, unicode.Zp) }
		if !utf8.ValidString(out) || strings.ContainsFunc(out, unsafe) || Line(out) != out {
			t.Errorf("Line(%q) = %q", in, out)
		}
	})
}
