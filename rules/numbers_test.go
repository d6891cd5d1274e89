package rules_test

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imssim/imssim/rules"
)

const everyList = `{"me":[],"usim":{"119":["ambulance","fire"]},"local":{"000":[]},` +
	`"extended":{"from":"001-02","valid":"plmn","entries":{"116":""}},` +
	`"wlan":{"permitted":true,"anqp":"urn:3gpp:sos-anqp:mcc001:115:sos.fire"},` +
	`"reattach":{"plmn":"001-03","extended":{"113":"fire"}},` +
	`"ef_ecc":["11 F0 FF 01"],"local_ie":"34 04 03 00 99 F9","extended_ie":"7A 00 08 01 02 11 F7 03 E7 F0 1C"}`

func numbers(t *testing.T, text string) rules.Numbers {
	t.Helper()
	var n rules.Numbers
	if err := json.Unmarshal([]byte(text), &n); err != nil {
		t.Fatal(err)
	}
	return n
}

func TestNumbersRoundTripAsJSON(t *testing.T) {
	for _, text := range []string{`{}`, `{"extended":{"entries":{"117":"gas"}}}`, everyList} {
		if got, err := json.Marshal(numbers(t, text)); err != nil || string(got) != text {
			t.Errorf("got %s, %v\nwant %s", got, err, text)
		}
	}
}

func TestAll(t *testing.T) {
	for text, want := range map[string][]rules.Number{
		`{"usim":{"112":[]}}`: {"112", "911"},
		everyList:             {"000", "110", "113", "115", "116", "117", "119", "999"},
	} {
		if got := numbers(t, text).All(); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestResolvedFoldsHexIntoACopy(t *testing.T) {
	declared := numbers(t, everyList)
	got, err := declared.Resolved()
	if err != nil {
		t.Fatal(err)
	}
	want := numbers(t, everyList)
	if diff := cmp.Diff(want, declared); diff != "" {
		t.Errorf("the receiver changed: %s", diff)
	}
	want.USIM["110"], want.Local["999"], want.Extended.Entries["117"] = rules.TypePolice, 0, "gas"
	want.EFECC, want.LocalIE, want.ExtendedIE = nil, nil, nil
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestResolvedRefusesContradictions(t *testing.T) {
	const gas = `"extended_ie":"7A00080102 11F703E7F01C"`
	for text, want := range map[string]string{
		`{"usim":{"110":["fire"]},"ef_ecc":["11F0FF01"]}`:     "usim gives 110 as (fire) and ef_ecc as (police)",
		`{"local":{"110":[]},"local_ie":"3404030111F0"}`:      "local gives 110 as (no type) and local_ie as (police)",
		`{"extended":{"entries":{"117":"fire"}},` + gas + `}`: "extended.entries gives 117 as (fire) and extended_ie as (gas)",
		`{"extended":{"valid":"country"},` + gas + `}`:        "extended.valid says country and extended_ie says plmn",
		`{"reattach":{}}`: "reattach has no plmn",
	} {
		_, err := numbers(t, text).Resolved()
		wantError(t, err, want)
	}
}
