package run

import (
	"testing"

	"github.com/imssim/imssim/internal/sip"
)

func TestAnotherDeviceIsToldFromTheSame(t *testing.T) {
	a, b := claim{sip.Register, "A"}, claim{sip.Register, "B"}
	dialler := claim{sip.Invite, "A's dialler"}
	for name, tt := range map[string]struct {
		known, heard claims
		another      bool
	}{
		"the first name":            {nil, claims{a}, false},
		"nothing heard":             {claims{a}, nil, false},
		"the same":                  {claims{a}, claims{a, {sip.Invite, "A"}}, false},
		"another name for INVITE":   {claims{a}, claims{a, dialler}, false},
		"a call without a SIM":      {claims{a, dialler}, claims{dialler}, false},
		"another":                   {claims{a}, claims{b}, true},
		"another without a SIM":     {claims{a}, claims{{sip.Invite, "B"}}, true},
		"another after a last word": {claims{a}, claims{a, b}, true},
	} {
		byIMEI, byAgent := names{imeis: tt.known}, names{agents: tt.known}
		if byIMEI.contradict(names{imeis: tt.heard}) != tt.another || byAgent.contradict(names{agents: tt.heard}) != tt.another {
			t.Errorf("%s: another device should be %t", name, tt.another)
		}
	}
}

func TestAnIMEIOutweighsAUserAgent(t *testing.T) {
	imei := claims{{sip.Invite, "35999999-000001-0"}}
	known := names{imeis: imei, agents: claims{{sip.Invite, "Phone"}}}
	if known.contradict(names{imeis: imei, agents: claims{{sip.Invite, "Phone, emergency"}}}) {
		t.Error("one IMEI is taken for two devices")
	}
}
