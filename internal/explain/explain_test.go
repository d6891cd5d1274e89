package explain_test

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imssim/imssim/internal/explain"
	"github.com/imssim/imssim/rules"
)

var serving = rules.PLMN{MCC: "001", MNC: "01"}

// roamer knows 119 from its USIM, and the network's lists.
var roamer = rules.Situation{
	Serving: serving, Home: rules.PLMN{MCC: "002", MNC: "01"}, MultipleTypes: rules.AnyOne,
	Numbers: rules.Numbers{
		ME:       []rules.Number{},
		USIM:     rules.TypedList{"119": rules.TypeAmbulance | rules.TypeFire},
		Local:    rules.TypedList{"110": rules.TypePolice},
		Extended: &rules.ExtendedList{Entries: map[rules.Number]rules.SubService{"092": "police.municipal"}},
	},
}

func country(t *testing.T, code string) *rules.Profile {
	t.Helper()
	p, err := rules.Country(code)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func number(t *testing.T, s rules.Situation, p *rules.Profile, n rules.Number, f explain.Format) string {
	t.Helper()
	var b strings.Builder
	if err := explain.Number(&b, s, p, n, f); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func table(t *testing.T, s rules.Situation, p *rules.Profile, f explain.Format) string {
	t.Helper()
	var b strings.Builder
	if err := explain.Table(&b, s, p, f); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func wantParts(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("missing %q in:\n%s", part, got)
		}
	}
}

func compact(t *testing.T, text string) string {
	t.Helper()
	var b bytes.Buffer
	if err := json.Compact(&b, []byte(text)); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestNumberText(t *testing.T) {
	home := roamer
	home.Home = serving
	refusing := &rules.Profile{Code: "lab", Name: "lab", URNs: &rules.URNPolicy{Otherwise: rules.Refuse, Status: 404}}
	for _, tc := range []struct {
		situation rules.Situation
		profile   *rules.Profile
		number    rules.Number
		want      []string
	}{
		{roamer, country(t, "JP"), "119", []string{
			"119 is an emergency number. The UE must send urn:service:sos.\n",
			"several USIM types in a visited PLMN take urn:service:sos (TS 24.229 L.2.2.6.1A)",
			"urn:service:sos is not accepted: 380 to urn:service:sos.police",
			"not a statement of law",
		}},
		{home, country(t, "GB"), "119", []string{
			"may send urn:service:sos.ambulance or urn:service:sos.fire",
			"urn:service:sos.fire is accepted, and routed as urn:service:sos\n",
		}},
		{roamer, refusing, "110", []string{"Under profile lab:", "refused with 404", "(no source given)"}},
		{roamer, country(t, "JP"), "118", []string{"118 is not an emergency number", "by the network as urn:service:sos.marine"}},
		{roamer, country(t, "FR"), "15", []string{"15 is routed as an ordinary call"}},
		{roamer, country(t, "FR"), "5550199", []string{"5550199 is not listed"}},
	} {
		wantParts(t, number(t, tc.situation, tc.profile, tc.number, explain.Text), tc.want...)
	}
}

func TestNumberJSON(t *testing.T) {
	jp := country(t, "JP")
	wantParts(t, compact(t, number(t, roamer, jp, "119", explain.JSON)),
		`{"number":"119","emergency":true,"urns":["urn:service:sos"],"because":["119 is on the USIM with ambulance+fire (`,
		`"admissions":[{"urn":"urn:service:sos","accepted":false,"outcome":"redirect","to":"urn:service:sos.police","status":380,`)
	wantParts(t, compact(t, number(t, roamer, jp, "5550199", explain.JSON)),
		`{"number":"5550199","emergency":false,"urns":[],"because":["5550199 is on no list`, `"admissions":[]`)
}

func TestTheCountrysOwnURNIsNamed(t *testing.T) {
	const own = "urn:service:sos.country-specific.kr.111"
	kr := country(t, "KR")
	s := rules.Situation{Serving: serving, Numbers: rules.Numbers{Local: kr.Local()}}
	wantParts(t, number(t, s, kr, "111", explain.Text), "Profile KR maps 111 to "+own, "instead if the network supplied it")
	wantParts(t, table(t, s, kr, explain.Text), own+"  accepted; only for a UE that had it from the network")
	wantParts(t, compact(t, number(t, s, kr, "111", explain.JSON)), `"urns":["urn:service:sos"]`)

	s.Numbers.Extended = &rules.ExtendedList{Entries: map[rules.Number]rules.SubService{"111": "country-specific.kr.111"}}
	for _, n := range []rules.Number{"111", "119", "5550199"} {
		if got := number(t, s, kr, n, explain.Text); strings.Contains(got, "instead") {
			t.Errorf("%s has no other URN to offer:\n%s", n, got)
		}
	}
}

func TestAfter380(t *testing.T) {
	for _, tc := range []struct {
		contact    string
		dialled    rules.Number
		text, json string
	}{
		{
			"<urn:service:sos.fire>", "117",
			"is included, with fire.\nAn IMS attempt goes to urn:service:sos.fire.\nA CS attempt is an emergency call with fire.\n",
			`{"number":"117","included":true,"types":["fire"],"urn":"urn:service:sos.fire","cs":"emergency","because":["the 380 has`,
		},
		{
			"urn:service:sos.gas", "117",
			"is included, with no type.\nAn IMS attempt goes to urn:service:sos.gas.\nA CS attempt is a normal call to 117.\n",
			`"included":true,"types":[],"urn":"urn:service:sos.gas","cs":"normal"`,
		},
		{
			"", "",
			"is not included.\nAn IMS attempt goes to a URN of the UE's choice.\nA CS attempt is an emergency call with no type.\n",
			`{"included":false,"types":[],"cs":"emergency"`,
		},
	} {
		var text, asJSON strings.Builder
		for f, b := range map[explain.Format]*strings.Builder{explain.Text: &text, explain.JSON: &asJSON} {
			if err := explain.After380(b, rules.FiveGS, tc.contact, tc.dialled, f); err != nil {
				t.Fatal(err)
			}
		}
		wantParts(t, text.String(), tc.text, "(TS 24.229 U.2.2.6.1)", "(TS 23.167 7.1.2)")
		wantParts(t, compact(t, asJSON.String()), tc.json)
	}
}

func TestTableText(t *testing.T) {
	const want = `Profile JP (Japan). A UE from 002-01 in 001-01, on eps (TS 24.229 annex L).

NUMBER  THE UE MAY SEND                   IN THIS COUNTRY
092     urn:service:sos.police.municipal  accepted, and routed as urn:service:sos.police
110     urn:service:sos.police            accepted
118     the digits                        recognised by the network as urn:service:sos.marine
119     urn:service:sos                   not accepted: 380 to urn:service:sos.police

EF_ECC records (TS 31.102 4.2.21):
  11 F9 FF 06

Emergency Number List (TS 24.008 10.5.3.13):
  34 04 03 01 11 F0

Extended Emergency Number List (TS 24.301 9.9.3.37A):
  7A 00 13 00 02 90 F2 0E F0 37 3B 3D 2E BB DA 75 77 7A 9C 86 87 D9

ANQP Emergency Call Number (TS 24.302 annex I):
  urn:3gpp:sos-anqp:mcc001:110:sos.police

A country profile is an advisory default, not a statement of law.
`
	if diff := cmp.Diff(want, table(t, roamer, country(t, "JP"), explain.Text)); diff != "" {
		t.Error(diff)
	}
}

func TestTableJSON(t *testing.T) {
	s := roamer
	s.Numbers.WLAN = &rules.WLANList{ANQP: "urn:3gpp:sos-anqp:mcc001:115:sos.fire"}
	wantParts(t, compact(t, table(t, s, country(t, "JP"), explain.JSON)),
		`{"country":"JP","numbers":[{"number":"092",`, `{"number":"115","emergency":false`,
		`"encodings":{"ef_ecc":["11 F9 FF 06"],"local_ie":"34 04 03 01 11 F0","extended_ie":"7A 00 13 `,
		`"anqp":"urn:3gpp:sos-anqp:mcc001:115:sos.fire"}`)
}

func TestTableNamesAListThatDoesNotFit(t *testing.T) {
	s := rules.Situation{Serving: serving, Numbers: rules.Numbers{USIM: rules.TypedList{"1234567": 0}}}
	wantParts(t, table(t, s, country(t, "generic"), explain.Text),
		"1234567  urn:service:sos", "ef_ecc: number 1234567 is too long")
}

func TestUnsoundListsAreAnError(t *testing.T) {
	s := rules.Situation{Numbers: rules.Numbers{LocalIE: rules.LocalIE{0x34, 9}}}
	var b strings.Builder
	p := country(t, "generic")
	for _, err := range []error{explain.Table(&b, s, p, explain.Text), explain.Number(&b, s, p, "112", explain.Text)} {
		if err == nil || !strings.Contains(err.Error(), "local_ie: offset 1") {
			t.Errorf("error = %v, want one that names local_ie and the offset", err)
		}
	}
}
