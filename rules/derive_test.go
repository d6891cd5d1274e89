package rules_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"

	"github.com/imssim/imssim/rules"
)

// situation reads YAML keys over a UE at home in 001-01 on EPS.
func situation(t *testing.T, keys string) rules.Situation {
	t.Helper()
	var s struct {
		rules.Numbers `yaml:",inline"`
		Access        rules.Access              `yaml:"access"`
		Serving       rules.PLMN                `yaml:"serving"`
		Home          rules.PLMN                `yaml:"home"`
		Equivalent    []rules.PLMN              `yaml:"equivalent"`
		Policy        rules.MultipleTypes       `yaml:"policy"`
		Foreign       rules.ForeignExtendedList `yaml:"foreign"`
	}
	if err := yaml.UnmarshalWithOptions([]byte("{"+keys+"}"), &s, yaml.Strict()); err != nil {
		t.Fatal(err)
	}
	return rules.Situation{
		Access: s.Access, Serving: cmp.Or(s.Serving, rules.PLMN{MCC: "001", MNC: "01"}), Home: s.Home,
		Equivalent: s.Equivalent, Numbers: s.Numbers, MultipleTypes: s.Policy, ForeignExtendedList: s.Foreign,
	}
}

// rule is a situation in which 117 is dialled.
type rule struct {
	name, given string
	want        string // the URNs without "urn:service:", sorted
	clause      string // the end of a clause that the answer must cite
}

func checkRules(t *testing.T, table []rule) {
	t.Helper()
	for _, r := range table {
		t.Run(r.name, func(t *testing.T) {
			got := situation(t, r.given).Derive("117")
			var want []rules.URN
			for service := range strings.FieldsSeq(r.want) {
				want = append(want, rules.URN("urn:service:"+service))
			}
			if !slices.Equal(got.URNs, want) || got.Emergency != (len(want) > 0) {
				t.Errorf("got %v, want %v", got, want)
			}
			if !slices.ContainsFunc(got.Because, func(why rules.Reason) bool { return strings.HasSuffix(why.Clause, r.clause) }) {
				t.Errorf("%v does not cite %s", got.Because, r.clause)
			}
		})
	}
}

const (
	usimPolice  = `usim: {"117": [police]}, `
	usimSeveral = `usim: {"117": [ambulance, fire]}, `
	localFire   = `local: {"117": [fire]}, `
	ownGas      = `extended: {entries: {"117": gas}}, `
	foreignGas  = `extended: {from: 001-02, entries: {"117": gas}}, `
	wlanFire    = `wlan: {permitted: true, anqp: "urn:3gpp:sos-anqp:mcc001:117:sos.fire"}, `
	anyOne      = `policy: any-one, `
	wellKnown   = `foreign: well-known-only, `
)

func TestCategory(t *testing.T) {
	checkRules(t, []rule{
		{"on no list", ``, "", "L.2.2.6.1"},
		{"in the ME", `me: ["117"]`, "sos", "L.2.2.6.1A"},
		{"no type on the USIM", `usim: {"117": []}`, "sos", "L.2.2.6.1A"},
		{"no type anywhere", `usim: {"117": []}, local: {"117": []}`, "sos", "L.2.2.6.1A"},
		{"one USIM type ignores policy and roaming", usimPolice + `policy: generic, home: 002-01`, "sos.police", "L.2.2.6.1A"},
		{"every type", `usim: {"117": [Police, AMBULANCE, fire, marine, mountain]}, ` + anyOne, "sos.ambulance sos.fire sos.marine sos.mountain sos.police", "L.2.2.6.1A"},
		{"several at home, any one", usimSeveral + anyOne, "sos.ambulance sos.fire", "L.2.2.6.1A"},
		{"several at home, generic", usimSeveral + `policy: generic`, "sos", "L.2.2.6.1A, change request"},
		{"several at home, either", usimSeveral, "sos sos.ambulance sos.fire", "L.2.2.6.1A, change request"},
		{"several in a visited PLMN", usimSeveral + anyOne + `home: 001-02`, "sos", "L.2.2.6.1A"},
		{"an equivalent HPLMN is visited", usimSeveral + anyOne + `home: 001-02, equivalent: [001-02]`, "sos", "L.2.2.6.1"},
		{"MNC 001 is not MNC 01", usimSeveral + anyOne + `home: 001-001`, "sos", "L.2.2.6.1"},
		{"one network type, any one", localFire + anyOne, "sos.fire", "L.2.2.6.1A"},
		{"one network type, generic", localFire + `policy: generic`, "sos", "L.2.2.6.1A, change request"},
		{"one network type, either", localFire, "sos sos.fire", "L.2.2.6.1A, change request"},
		{"no USIM type is no clash", localFire + anyOne + `usim: {"117": []}`, "sos.fire", "L.2.2.6.1A"},
		{"agreement holds for a roamer", usimSeveral + anyOne + `local: {"117": [fire, ambulance]}, home: 002-01`, "sos.ambulance sos.fire", "L.2.2.6.1A"},
		{"a clash", usimPolice + localFire + `policy: generic`, "sos sos.fire sos.police", "L.2.2.6.1A"},
		{"an overlap is a clash", usimSeveral + localFire + anyOne, "sos sos.ambulance sos.fire", "L.2.2.6.1A"},
		{"no network type is a clash", usimPolice + anyOne + `local: {"117": []}`, "sos sos.police", "L.2.2.6.1A"},
		{"from EF_ECC", `ef_ecc: ["11 F7 FF 08"]`, "sos.marine", "TS 31.102 4.2.21"},
		{"eCall bits are no type", `ef_ecc: ["11 F7 FF 60"]`, "sos", "L.2.2.6.1A"},
	})
}

func TestAccesses(t *testing.T) {
	const roamer = usimSeveral + anyOne + `home: 001-02, `
	checkRules(t, []rule{
		{"GPRS, visited", roamer + `access: gprs`, "sos", "B.2.2.6.1A"},
		{"5GS, visited", roamer + `access: 5gs`, "sos", "U.2.2.6.1A"},
		{"WLAN to 5GC is as 5GS", roamer + `access: wlan-5gc`, "sos", "W.2.2.6.1A"},
		{"WLAN to EPC goes by country", roamer + `access: wlan-epc`, "sos.ambulance sos.fire", "R.2.2.6.1A"},
		{"a country with two MCCs", usimSeveral + anyOne + `access: wlan-epc, home: 440-10, serving: 441-01`, "sos.ambulance sos.fire", "R.2.2.6.1A"},
		{"WLAN to EPC abroad", usimSeveral + `policy: generic, access: wlan-epc, home: 002-01`, "sos sos.ambulance sos.fire", "R.2.2.6.1A"},
		{"GPRS has no extended list", ownGas + `access: gprs`, "", "B.2.2.6.1"},
		{"GPRS gets none on reattaching", usimPolice + `access: gprs, reattach: {plmn: 001-03, extended: {"117": gas}}`, "sos.police", "B.2.2.6.1A"},
		{"5GS has one", ownGas + `access: 5gs`, "sos.gas", "U.2.2.6.1B"},
		{"WLAN to EPC has one", ownGas + `access: wlan-epc`, "sos.gas", "R.2.2.6.1B"},
		{"WLAN to 5GC has one", ownGas + `access: wlan-5gc`, "sos.gas", "W.2.2.6.1B"},
	})
}

func TestExtendedList(t *testing.T) {
	foreign := func(sub string) string { return wellKnown + `extended: {from: 001-02, entries: {"117": ` + sub + `}}` }
	checkRules(t, []rule{
		{"a sub-service", ownGas + `policy: generic`, "sos.gas", "L.2.2.6.1B"},
		{"no sub-service", `extended: {entries: {"117": ""}}`, "sos", "L.2.2.6.1B"},
		{"before the local list", ownGas + localFire, "sos.gas", "L.2.2.6.1"},
		{"beside the ME", ownGas + `me: ["117"]`, "sos sos.gas", "L.2.2.6.1"},
		{"beside the USIM", ownGas + usimPolice, "sos.gas sos.police", "L.2.2.6.1"},
		{"beside the ME and the local list", ownGas + localFire + anyOne + `me: ["117"]`, "sos.fire sos.gas", "L.2.2.6.1"},
		{"valid in its own PLMN", `extended: {valid: plmn, entries: {"117": gas}}`, "sos.gas", "L.2.2.6.1B"},
		{"not in another, even an equivalent", `extended: {from: 001-02, valid: plmn, entries: {"117": gas}}, equivalent: [001-02]`, "", "TS 24.301 5.3.7"},
		{"not in another country", `extended: {from: 002-01, entries: {"117": gas}}, ` + usimPolice, "sos.police", "TS 24.301 5.3.7"},
		{"foreign, as it is", foreignGas, "sos.gas", "L.2.2.6.1B"},
		{"foreign, not well known", foreign("gas"), "sos", "L.2.2.6.1B, change request"},
		{"foreign, below a well-known one", foreign("police.municipal"), "sos", "L.2.2.6.1B, change request"},
		{"foreign, well known", foreign("mountain"), "sos.mountain", "L.2.2.6.1B, change request"},
		{"foreign, country-specific", foreign("country-specific.kr.117"), "sos.country-specific.kr.117", "L.2.2.6.1B, change request"},
		{"foreign, on WLAN to 5GC", foreignGas + wellKnown + `access: wlan-5gc`, "sos", "W.2.2.6.1B, change request"},
		{"equivalent", foreignGas + wellKnown + `equivalent: [001-02]`, "sos.gas", "L.2.2.6.1B, change request"},
		{"its own", ownGas + wellKnown, "sos.gas", "L.2.2.6.1B"},
		{"a label that only begins with sos", `extended: {entries: {"117": sos-gas}}`, "sos.sos-gas", "L.2.2.6.1B"},
		{"an element that repeats sos is taken as it is", `extended_ie: "7A000C 00 0211F7 07F3F7DC750ECF1B"`, "sos.sos.gas", "L.2.2.6.1B"},
		{"from the element", `extended: {from: 001-02}, extended_ie: "7A0008 01 0211F7 03E7F01C"`, "", "TS 24.301 5.3.7"},
	})
}

func TestReattach(t *testing.T) {
	const (
		toNone   = `reattach: {plmn: 001-03}, `
		toPoison = `reattach: {plmn: 001-03, extended: {"117": poison}}, `
		toOthers = `reattach: {plmn: 001-03, extended: {"116": poison}}, `
		abroad   = `reattach: {plmn: 002-01}, `
	)
	checkRules(t, []rule{
		{"no new list", `extended: {entries: {"117": police}}, ` + toNone + wellKnown, "sos", "L.2.2.6.1"},
		{"the new list lacks it", ownGas + toOthers + `access: 5gs`, "sos", "U.2.2.6.1"},
		{"the new list has it", ownGas + toPoison + wellKnown, "sos.poison", "L.2.2.6.1B"},
		{"an equivalent PLMN is a different one", ownGas + toNone + `equivalent: [001-03]`, "sos", "L.2.2.6.1"},
		{"back to the sender", foreignGas + wellKnown + `reattach: {plmn: 001-02}`, "sos.gas", "L.2.2.6.1B"},
		{"never detected", toPoison, "", "L.2.2.6.1"},
		{"stored, and the old list stays", ownGas + localFire + toNone, "sos.gas", "L.2.2.6.1B"},
		{"stored, and the old list is now foreign", ownGas + localFire + toNone + wellKnown, "sos", "L.2.2.6.1B, change request"},
		{"stored, and the old list is an equivalent's", ownGas + localFire + toNone + wellKnown + `equivalent: [001-03]`, "sos.gas", "L.2.2.6.1B, change request"},
		{"stored, and the old list lapses", `extended: {valid: plmn, entries: {"117": gas}}, ` + usimPolice + toNone, "sos.police", "TS 24.301 5.3.7"},
		{"stored, and the old list is replaced", ownGas + usimPolice + toOthers, "sos.police", "TS 24.301 5.3.7"},
		{"stored, and in the new list", usimPolice + toPoison, "sos.poison sos.police", "L.2.2.6.1B"},
		{"the local list stays in its country", localFire + anyOne + toNone, "sos.fire", "L.2.2.6.1A"},
		{"and under that country's other MCC", localFire + anyOne + `serving: 440-10, reattach: {plmn: 441-01}`, "sos.fire", "L.2.2.6.1A"},
		{"the local list is deleted abroad", localFire + anyOne + abroad, "sos", "TS 24.301 5.3.7"},
		{"which leaves the USIM's type", localFire + usimPolice + abroad, "sos.police", "TS 24.301 5.3.7"},
		{"or the new list's entry", localFire + `reattach: {plmn: 002-01, extended: {"117": poison}}`, "sos.poison", "TS 24.301 5.3.7"},
		{"the WLAN's entry lapses abroad", wlanFire + anyOne + abroad, "sos", "I.2.3"},
		{"home becomes visited", usimSeveral + anyOne + toNone, "sos", "L.2.2.6.1A"},
		{"WLAN to 5GC takes the new list", ownGas + toPoison + `access: wlan-5gc`, "sos.poison", "W.2.2.6.1B"},
		{"WLAN to EPC takes the WLAN's entry", ownGas + toPoison + wlanFire + anyOne + `access: wlan-epc`, "sos.fire", "R.2.2.6.1"},
		{"WLAN to EPC with no such entry", ownGas + toPoison + `access: wlan-epc`, "sos", "R.2.2.6.1"},
		{"WLAN to EPC, attached before dialling", foreignGas + `access: wlan-epc`, "sos", "R.2.2.6.1"},
	})
}

func TestWLANNumbers(t *testing.T) {
	anqp := func(rest string) string {
		return anyOne + `wlan: {permitted: true, anqp: "urn:3gpp:sos-anqp` + rest + `"}, `
	}
	const barred = anyOne + `wlan: {anqp: "urn:3gpp:sos-anqp:mcc001:117:sos.fire"`
	checkRules(t, []rule{
		{"permitted", wlanFire + anyOne, "sos.fire", "TS 24.302 4.7"},
		{"not permitted", barred + `}`, "", "TS 24.302 4.7"},
		{"WLAN only", barred + `}, access: wlan-epc`, "sos.fire", "TS 24.302 4.7, change request"},
		{"WLAN and 3GPP", barred + `, also_3gpp: true}, access: wlan-epc`, "", "TS 24.302 4.7"},
		{"they are network types", wlanFire + usimPolice + anyOne, "sos sos.fire sos.police", "L.2.2.6.1A"},
		{"after the extended list", wlanFire + ownGas, "sos.gas", "L.2.2.6.1"},
		{"two labels", anqp(":mcc001:117:sos.police:SOS.Ambulance"), "sos.ambulance sos.police", "I.2.3"},
		{"no label", anqp(":mcc001:117:115:sos.fire"), "sos", "I.2.3"},
		{"only six URNs result", anqp(":mcc001:117:sos.gas:sos.police.municipal"), "sos", "I.2.3"},
		{"another country", anqp(":mcc222:117:sos.fire"), "", "I.2.3"},
		{"two countries", anqp(":mcc222:117:sos.fire:mcc01:117:sos.marine"), "sos.marine", "I.2.3"},
		{"this PLMN", anqp(":mcc001:mnc01:117:sos.fire"), "sos.fire", "I.2.3"},
		{"another PLMN", anqp(":mcc001:mnc02:117:sos.fire"), "", "I.2.3"},
		{"the proposed empty list", anqp(""), "", "L.2.2.6.1"},
		{"the published empty list", anqp(":mcc001"), "", "L.2.2.6.1"},
	})
}

func TestVectors(t *testing.T) {
	data, err := os.ReadFile("testdata/urn-vectors.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(data) {
		var v struct {
			Why    string
			Number rules.Number
			URNs   []rules.URN
			Lab    struct {
				Country string
				Network struct{ PLMN rules.PLMN }
				UE      struct {
					Home    rules.PLMN `json:"home_plmn"`
					Numbers rules.Numbers
				}
				Rules struct {
					MultipleTypes rules.MultipleTypes       `json:"multiple_types"`
					Foreign       rules.ForeignExtendedList `json:"foreign_extended_list"`
				}
			}
		}
		dec := json.NewDecoder(bytes.NewReader(line))
		dec.DisallowUnknownFields()
		if err := dec.Decode(&v); err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		s := rules.Situation{
			Serving: v.Lab.Network.PLMN, Home: v.Lab.UE.Home, Numbers: v.Lab.UE.Numbers, ForeignExtendedList: v.Lab.Rules.Foreign,
			MultipleTypes: cmp.Or(v.Lab.Rules.MultipleTypes, country(t, cmp.Or(v.Lab.Country, "generic")).MultipleTypes),
		}
		if got := s.Derive(v.Number); !slices.Equal(got.URNs, v.URNs) {
			t.Errorf("%s: got %v, want %v", v.Why, got, v.URNs)
		}
	}
}

func TestAfterAlternativeService(t *testing.T) {
	const specific = "urn:service:sos.country-specific.xy.567"
	for _, tc := range []struct {
		contact string
		dialled rules.Number
		urn     rules.URN
		types   rules.Types
		cs      rules.CSCall
	}{
		{"", "117", "", 0, rules.CSNormal},
		{"", "", "", 0, rules.CSEmergency},
		{"<sip:sos@example.org>", "117", "", 0, rules.CSNormal},
		{"<urn:service:counseling>", "117", "", 0, rules.CSNormal},
		{"<urn:services:sos>", "117", "", 0, rules.CSNormal},
		{"urn:service:sos;q=1", "117", rules.SOS, 0, rules.CSEmergency},
		{`"Fire" <URN:service:SOS.fire>;q=1`, "117", rules.Fire, rules.TypeFire, rules.CSEmergency},
		{"urn:service:sos.police.municipal", "117", "urn:service:sos.police.municipal", 0, rules.CSNormal},
		{specific, "117", specific, 0, rules.CSNormal},
		{specific, "", specific, 0, rules.CSEmergency},
	} {
		got := rules.AfterAlternativeService(rules.FiveGS, tc.contact, tc.dialled)
		if got.Included != (tc.urn != "") || got.URN != tc.urn || got.Type != tc.types || got.CS != tc.cs {
			t.Errorf("%+v: got %+v", tc, got)
		}
		if first, last := got.Because[0], got.Because[len(got.Because)-1]; first.Clause != "TS 24.229 U.2.2.6.1" || last.Clause != "TS 23.167 7.1.2" {
			t.Errorf("%q: cites %v", tc.contact, got.Because)
		}
	}
}
