package rules_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/imssim/imssim/rules"
)

func TestParseURN(t *testing.T) {
	for text, emergency := range map[string]bool{
		"urn:service:sos":                        true,
		"URN:Service:SOS.Animal-Control":         true,
		"urn:service:sos.country-specific.kr.11": true,
		"urn:service:sosx":                       false,
		"urn:service:test.sos":                   false,
	} {
		got, err := rules.ParseURN(text)
		if err != nil || string(got) != strings.ToLower(text) || got.Emergency() != emergency {
			t.Errorf("ParseURN(%q) = %q (emergency: %t), %v", text, got, got.Emergency(), err)
		}
	}
	if _, err := rules.ParseURN("urn:Services:sos.fire"); !errors.Is(err, rules.ErrServicesTypo) {
		t.Errorf("the typo gives %v", err)
	}
}

func TestURNAncestry(t *testing.T) {
	var line []string
	for u, ok := rules.ECallManual, true; ok; u, ok = u.Parent() {
		line = append(line, string(u))
		if !u.Covers(rules.ECallManual) {
			t.Errorf("%s does not cover its descendant", u)
		}
	}
	if got := strings.Join(line, " "); got != "urn:service:sos.ecall.manual urn:service:sos.ecall urn:service:sos" {
		t.Errorf("ancestry is %s", got)
	}
	for _, other := range []rules.URN{rules.SOS, rules.Police, "urn:service:sos.firearms"} {
		if rules.Fire.Covers(other) {
			t.Errorf("fire covers %s", other)
		}
	}
}

func FuzzParseURN(f *testing.F) {
	for _, seed := range []string{"urn:service:sos", "URN:service:sos.a-b.c", "urn:services:sos", "urn:service:sos..x"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		u, err := rules.ParseURN(text)
		for ok := err == nil; ok; u, ok = u.Parent() {
			if again, err := rules.ParseURN(string(u)); err != nil || again != u {
				t.Fatalf("%q, from %q, reads as %q, %v", u, text, again, err)
			}
		}
	})
}
