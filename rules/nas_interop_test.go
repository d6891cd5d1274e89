//go:build interop

package rules_test

import (
	"bytes"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/imssim/imssim/rules"
)

// trackingAreaUpdateAccept is the mandatory part of a message that may carry both lists (TS 24.301 8.2.26).
var trackingAreaUpdateAccept = []byte{0x07, 0x49, 0x00}

func TestInteropTsharkReadsTheNASElements(t *testing.T) {
	local, err := rules.TypedList{"000": 0, "110": rules.TypePolice, "1414": rules.TypeAmbulance | rules.TypeMountain}.IE()
	if err != nil {
		t.Fatal(err)
	}
	extended, err := rules.ExtendedList{
		Valid:   rules.ValidInPLMN,
		Entries: map[rules.Number]rules.SubService{"092": "police.municipal", "116000": "", "117": "gas", "122": "traffic"},
	}.IE()
	if err != nil {
		t.Fatal(err)
	}
	message := slices.Concat(trackingAreaUpdateAccept, []byte(local), []byte(extended))

	const list = "nas_eps.emm.ext_emerg_num_list."
	want := map[string]string{
		"gsm_a.dtap.emergency_bcd_num": "000,110,1414",
		"gsm_a.dtap.serv_cat_b1":       "0,1,0",
		"gsm_a.dtap.serv_cat_b2":       "0,0,1",
		"gsm_a.dtap.serv_cat_b5":       "0,0,1",
		list + "eenlv":                 "1",
		list + "emerg_num":             "092,116000,117,122",
		list + "sub_serv_field":        `police.municipal,gas,traffic\r`, // tshark shows the padding
		"_ws.expert":                   "",
	}
	if diff := cmp.Diff(want, dissect(t, message, want)); diff != "" {
		t.Error(diff)
	}
}

// dissect has tshark read a plain NAS message, and gives the value of each key of fields.
func dissect(t *testing.T, message []byte, fields map[string]string) map[string]string {
	t.Helper()
	const linkTypeUser0 = 147
	var capture, stderr bytes.Buffer
	w := pcapgo.NewWriter(&capture)
	if err := w.WriteFileHeader(65535, linkTypeUser0); err != nil {
		t.Fatal(err)
	}
	if err := w.WritePacket(gopacket.CaptureInfo{CaptureLength: len(message), Length: len(message)}, message); err != nil {
		t.Fatal(err)
	}

	args := []string{"-n", "-r", "-", "-o", `uat:user_dlts:"User 0 (DLT=147)","nas-eps_plain","0","","0",""`, "-T", "fields"}
	var names []string
	for name := range fields {
		names, args = append(names, name), append(args, "-e", name)
	}
	tshark := exec.CommandContext(t.Context(), "tshark", args...)
	tshark.Stdin, tshark.Stderr = &capture, &stderr
	out, err := tshark.Output()
	if err != nil {
		t.Fatalf("tshark: %v\n%s", err, &stderr)
	}
	got := map[string]string{}
	for i, value := range strings.SplitN(strings.TrimSuffix(string(out), "\n"), "\t", len(names)) {
		got[names[i]] = value
	}
	return got
}
