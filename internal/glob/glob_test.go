package glob

import "testing"

func TestMatch(t *testing.T) {
	for _, tc := range []struct {
		pattern, text string
		want          bool
	}{
		{"", "", true},
		{"", "a", false},
		{"**", "", true},
		{"?", "", false},
		{"*.fire", "urn:service:SOS.Fire", true},
		{"*.fire", "urn:service:sos.fire.forest", false},
		{"a*b*c", "abcbxc", true},
		{"sip:*@[::1]", "sip:a/b@[::1]", true},
		{"[ab]", "a", false},
		{"*31#", "**31#", true},
		{"j?rg", "JÖRG", true},
		{"j??rg", "jörg", false},
	} {
		if got := Match(tc.pattern, tc.text); got != tc.want {
			t.Errorf("Match(%q, %q) is %t", tc.pattern, tc.text, got)
		}
	}
	if !MatchAny("b*", []string{"alice", "bob"}) || MatchAny("*", nil) {
		t.Error("MatchAny does not ask for one text that fits")
	}
}
