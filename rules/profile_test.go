package rules_test

import (
	"maps"
	"testing"

	"github.com/goccy/go-yaml"

	"github.com/imssim/imssim/rules"
)

func country(t *testing.T, code string) *rules.Profile {
	t.Helper()
	p, err := rules.Country(code)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func resolve(t *testing.T, keys string) (*rules.Profile, error) {
	t.Helper()
	var p rules.Profile
	if err := yaml.UnmarshalWithOptions([]byte("{"+keys+"}"), &p, yaml.Strict()); err != nil {
		t.Fatal(err)
	}
	return p.Resolve()
}

func own(t *testing.T, keys string) *rules.Profile {
	t.Helper()
	p, err := resolve(t, keys)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestBuiltInProfiles(t *testing.T) {
	if n := len(rules.Countries()); n != 20 {
		t.Errorf("%d profiles; the manual lists 20", n)
	}
	for _, code := range rules.Countries() {
		t.Run(code, func(t *testing.T) {
			p := country(t, code)
			if p.Code != code {
				t.Errorf("code is %q", p.Code)
			}
			citations := []rules.Citation{p.MultipleTypesBasis, {Basis: p.URNs.Basis, Source: p.URNs.Source}}
			for _, n := range p.Numbers {
				citations = append(citations, rules.Citation{Basis: n.Basis, Source: n.Source})
			}
			for _, c := range citations {
				if c.Source == "" || c.Basis == "" || c.Basis == rules.BasisRegulation {
					t.Errorf("%+v: every rule needs a source, and no regulation was checked", c)
				}
			}
			// A UE that follows the country's own list must never be turned away.
			s := rules.Situation{Numbers: rules.Numbers{Local: p.Local()}, MultipleTypes: p.MultipleTypes}
			for number := range p.Local() {
				for _, u := range s.Derive(number).URNs {
					if a := p.Admit(u); a.Outcome != rules.Accept {
						t.Errorf("%s: %v", number, a.Because)
					}
				}
			}
		})
	}
}

func TestUnknownCountry(t *testing.T) {
	_, err := rules.Country("UK")
	wantError(t, err, `unknown country "UK": the built-in profiles are AT, AU,`)
}

func TestAdmit(t *testing.T) {
	const gas, municipal rules.URN = rules.SOS + ".gas", rules.Police + ".municipal"
	const onlyPolice = `numbers: [{number: "110", types: [police]}], urns: {accept: ["urn:service:sos.police"], `
	for _, tc := range []struct {
		profile *rules.Profile
		urn     rules.URN
		outcome rules.Outcome
		to      rules.URN
		status  int
	}{
		{country(t, "GENERIC"), gas, rules.Accept, gas, 0},
		{country(t, "generic"), "urn:service:test.sos", rules.Refuse, "", 403},
		{country(t, "jp"), rules.Marine, rules.Accept, rules.Marine, 0},
		{country(t, "JP"), rules.SOS, rules.Redirect, rules.Police, 380},
		{country(t, "JP"), gas, rules.Redirect, rules.Police, 380},
		{country(t, "JP"), rules.Fire + ".forest", rules.Generalise, rules.Fire, 0},
		{country(t, "GB"), municipal, rules.Generalise, rules.SOS, 0},
		{country(t, "GB"), rules.ECallManual, rules.Accept, rules.ECallManual, 0},
		{country(t, "CA"), rules.ECallAutomatic, rules.Accept, rules.ECallAutomatic, 0},
		{own(t, `numbers: [{number: "112"}]`), gas, rules.Accept, gas, 0},
		{own(t, onlyPolice+`otherwise: refuse, status: 404}`), municipal, rules.Refuse, "", 404},
		{own(t, onlyPolice+`otherwise: generalise}`), rules.ECallManual, rules.Refuse, "", 403},
		{own(t, onlyPolice+`otherwise: redirect, contact: "urn:service:sos.police"}`), municipal, rules.Redirect, rules.Police, 380},
	} {
		if got := tc.profile.Admit(tc.urn); got.Outcome != tc.outcome || got.URN != tc.to || got.Status != tc.status {
			t.Errorf("%s, %s: got %+v, want %s %s %d", tc.profile.Code, tc.urn, got, tc.outcome, tc.to, tc.status)
		}
	}
}

func TestRecognise(t *testing.T) {
	for _, tc := range []struct {
		code     string
		number   rules.Number
		want     rules.URN
		ordinary bool
	}{
		{"generic", "911", rules.SOS, false},
		{"generic", "999", "", false},
		{"JP", "118", rules.Marine, false},
		{"JP", "119", rules.Ambulance, false},
		{"TW", "119", rules.Fire, false},
		{"AU", "000", rules.SOS, false},
		{"CH", "117", rules.Police, false},
		{"CH", "118", "", true},
		{"KR", "118", "urn:service:sos.country-specific.kr.118", false},
	} {
		p := country(t, tc.code)
		if got, ok := p.Recognise(tc.number); got != tc.want || ok != (tc.want != "") || p.Ordinary(tc.number) != tc.ordinary {
			t.Errorf("%+v: got %q, %t, ordinary %t", tc, got, ok, p.Ordinary(tc.number))
		}
	}
}

func TestLists(t *testing.T) {
	const kr118 = "urn:service:sos.country-specific.kr.118"
	if kr := country(t, "KR"); !kr.Lists(kr118) || kr.Lists(kr118+"9") || country(t, "JP").Lists(kr118) || country(t, "TW").Lists(rules.Fire) {
		t.Error("only Korea lists its country-specific URNs, and nothing else counts")
	}
}

func TestExtends(t *testing.T) {
	p := own(t, `extends: gb, code: lab, numbers: [{number: "999", routing: ordinary}, {number: "105", urn: "urn:service:sos.gas"}]`)
	want := rules.TypedList{"112": rules.TypePolice | rules.TypeAmbulance | rules.TypeFire, "105": 0}
	if !maps.Equal(p.Local(), want) || p.Emergency() != "112" || p.Code != "lab" || p.MultipleTypes != rules.Generic {
		t.Errorf("got %+v", p)
	}
	if gas, fire := p.Admit(rules.SOS+".gas"), p.Admit(rules.Fire); gas.Outcome != rules.Accept || fire.Outcome != rules.Generalise {
		t.Errorf("got %+v and %+v", gas, fire)
	}
	if got := country(t, "GB").Emergency(); got != "999" {
		t.Errorf("the built-in profile now starts with %s", got)
	}
}

func TestBadProfiles(t *testing.T) {
	const gb = `extends: GB, urns: {accept: ["urn:service:sos"], `
	for _, tc := range []struct{ keys, want string }{
		{`version: 2`, "write 1"},
		{`extends: XX`, "extends: unknown country"},
		{``, "none is routed as an emergency call"},
		{`numbers: [{types: [fire]}]`, "entry 1 has no number"},
		{`numbers: [{number: "112"}, {number: "112"}]`, "112 is listed twice"},
		{`numbers: [{number: "112", urn: "urn:service:counseling"}]`, "not an emergency URN"},
		{`extends: JP, numbers: [{number: "112"}]`, "112 maps to no accepted URN"},
		{`urns: {accept: ["urn:service:counseling"]}`, "urns: accept: urn:service:counseling is not"},
		{gb + `}`, "otherwise is missing"},
		{gb + `otherwise: redirect}`, "needs a contact"},
		{gb + `otherwise: redirect, contact: "urn:service:sos.fire"}`, "redirected for ever"},
		{gb + `otherwise: refuse, contact: "urn:service:sos"}`, "contact has no effect"},
		{gb + `otherwise: refuse, status: 200}`, "use 400 to 699"},
		{gb + `otherwise: accept, status: 403}`, "status has no effect"},
	} {
		_, err := resolve(t, tc.keys)
		wantError(t, err, tc.want)
	}
}

func BenchmarkCountry(b *testing.B) {
	for b.Loop() {
		if _, err := rules.Country("FR"); err != nil {
			b.Fatal(err)
		}
	}
}
