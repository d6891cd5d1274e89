package rules_test

import (
	"encoding"
	"encoding/json"
	"strings"
	"testing"

	"github.com/imssim/imssim/rules"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("error = %v, want one with %q", err, want)
	}
}

func TestBadText(t *testing.T) {
	const anqp = "urn:3gpp:sos-anqp"
	for _, tc := range []struct {
		into       encoding.TextUnmarshaler
		text, want string
	}{
		{new(rules.URN), "urn:services:sos", `is a typo for "urn:service:"; write "urn:service:sos"`},
		{new(rules.URN), "tel:112", "not a service URN"},
		{new(rules.URN), "urn:service:sos.", "offset 16: a label is empty"},
		{new(rules.URN), "urn:service:sos.fire-", "offset 20: unexpected '-'"},
		{new(rules.URN), "urn:service:sos.\u212a", "offset 16: unexpected"},
		{new(rules.URN), "urn:service:" + strings.Repeat("s", 28), "longer than 27"},
		{new(rules.SubService), "urn:service:sos.gas", `write only what follows "urn:service:sos.", which is "gas"`},
		{new(rules.SubService), "SOS.gas", `which is "gas"`},
		{new(rules.SubService), "sos", `which is ""`},
		{new(rules.SubService), "urn:services:sos.gas", "such as gas"},
		{new(rules.SubService), "gas leak", "offset 3"},
		{new(rules.Number), "", "empty"},
		{new(rules.Number), "11O", "offset 2"},
		{new(rules.Number), "1+1", "offset 1"},
		{new(rules.PLMN), "00101", "such as 001-01"},
		{new(rules.PLMN), "001-1", "such as 001-01"},
		{new(rules.Access), "lte", "use one of eps, 5gs, gprs, wlan-epc, wlan-5gc"},
		{new(rules.ECCRecord), "11 F2 FF", "offset 3: truncated"},
		{new(rules.ECCRecord), "11 FC FF 00", "offset 1: bad digit C"},
		{new(rules.ECCRecord), "11 2F FF 00", "offset 1: a digit follows the filler"},
		{new(rules.ECCRecord), "11 F2 FG 00", `offset 2: "FG" is not an octet`},
		{new(rules.ECCRecord), "11F2FF0", `offset 3: "0" is not an octet`},
		{new(rules.LocalIE), "", "offset 0: truncated"},
		{new(rules.LocalIE), "03 01 11 F0", "offset 0: the identifier is 03, not 34"},
		{new(rules.LocalIE), "34 00", "offset 2: truncated"},
		{new(rules.LocalIE), "34 04 03 01 11", "offset 1: truncated"},
		{new(rules.LocalIE), "34 04 03 01 11 F0 00", "offset 6: 1 octet(s) follow"},
		{new(rules.LocalIE), "34 04 04 01 11 F0", "offset 3: truncated: an entry"},
		{new(rules.LocalIE), "34 02 01 01", "offset 2: an entry of length 1"},
		{new(rules.LocalIE), "34 04 03 01 11 FE", "offset 5: bad digit E"},
		{new(rules.LocalIE), "34 34" + strings.Repeat("030111F0", 13), "offset 50"},
		{new(rules.ExtendedIE), "7A 00 00", "offset 3: truncated: the validity"},
		{new(rules.ExtendedIE), "7A 00 04 00 02 11 F7", "offset 7: truncated: the length of the sub-services"},
		{new(rules.ExtendedIE), "7A 00 03 00 00 00", "offset 5: the number has no digits"},
		{new(rules.ExtendedIE), "7A 00 08 00 02 11 F7 03 67 61 73", "offset 8: the sub-services of 117"},
		{new(rules.ExtendedIE), "7A 00 0C 00 02 11 F7 03 E7 F0 1C 02 11 F7 00", "offset 11: 117 is listed as both"},
		{new(rules.ANQP), "urn:3gpp:sos-anqpx", "offset 0"},
		{new(rules.ANQP), anqp + ":", "offset 18: expected mcc"},
		{new(rules.ANQP), anqp + ":100:sos.fire", "offset 18: expected mcc"},
		{new(rules.ANQP), anqp + ":mcc0011:112", "offset 18: expected mcc"},
		{new(rules.ANQP), anqp + ":mcc001:mnc1:112", "offset 25: expected mnc"},
		{new(rules.ANQP), anqp + ":mcc001:mnc01", "offset 30: expected a number"},
		{new(rules.ANQP), anqp + ":mcc001:sos.fire", "offset 25: expected a number"},
		{new(rules.ANQP), anqp + ":mcc001:112:fire", "offset 29: expected a number"},
		{new(rules.ANQP), anqp + ":mcc001:112:sos.-fire", "offset 33: unexpected '-'"},
	} {
		t.Run(tc.text, func(t *testing.T) { wantError(t, tc.into.UnmarshalText([]byte(tc.text)), tc.want) })
	}
}

func TestBadTypes(t *testing.T) {
	for text, want := range map[string]string{
		`["gas"]`:  `"gas": use any of police, ambulance, fire, marine, mountain`,
		`[""]`:     "unknown type",
		`"police"`: "a list of names",
	} {
		wantError(t, json.Unmarshal([]byte(text), new(rules.Types)), want)
	}
}
