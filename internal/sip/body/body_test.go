package body

import (
	"bytes"
	"io"
	"mime"
	"mime/multipart"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

const (
	mixed   = "multipart/mixed;boundary=b"
	offer   = "v=0\r\ns=-\r\n"
	sdpPart = "Content-Type: application/sdp\r\n\r\n" + offer + "\r\n"
)

var onlySDP = Parts{{Type: SDP, Content: []byte(offer)}}

var bodies = []struct {
	name, contentType, content string
	want                       Parts
	fault                      string
}{
	{"no body", "application/sdp", "", nil, ""},
	{"lone body", "Application/SDP ; charset=utf-8", offer, onlySDP, ""},
	{"bare boundary", mixed, "--b\r\n" + sdpPart + "--b--", onlySDP, ""},
	{"quoted boundary", `Multipart/Mixed; Boundary="a; b"`, "--a; b\r\n" + sdpPart + "--a; b--\r\n", onlySDP, ""},
	{"boundary that needed quotes", "multipart/mixed;boundary=--=_1", "----=_1\r\n" + sdpPart + "----=_1--", onlySDP, ""},
	{"preamble, padding, epilogue", mixed, "hello\r\n--b \t\r\n" + sdpPart + "--b-- \r\nbye", onlySDP, ""},
	{"nested", mixed, "--b\r\nContent-Type: multipart/related;boundary=bb\r\n\r\n--bb\r\n" + sdpPart + "--bb--\r\n--b--", onlySDP, ""},
	{"no header", mixed, "--b\r\n\r\nhi\r\n--b--", Parts{{Type: "text/plain", Content: []byte("hi")}}, ""},
	{
		"folded and compact fields, bare LF", mixed,
		"--b\nc: application/pidf+xml\ncontent-id:\n <a@b>\nContent-Disposition: render;handling=optional\n\n<x/>\n--b--",
		Parts{{Type: PIDF, ID: "a@b", Disposition: "render;handling=optional", Content: []byte("<x/>")}}, "",
	},
	{
		"binary", mixed, "--b\r\nContent-Type: application/EmergencyCallData.eCall.MSD\r\n\r\n\x00\xff\r\n--bx\r\r\n--b--",
		Parts{{Type: MSD, Content: []byte("\x00\xff\r\n--bx\r")}}, "",
	},
	{
		"Content-Length spans a false delimiter", mixed, "--b\r\nc: a/b\r\nContent-Length: 7\r\n\r\n1\n--b\n2\r\n--b--",
		Parts{{Type: "a/b", Content: []byte("1\n--b\n2")}}, "",
	},
	{"Content-Length too short", mixed, "--b\r\nContent-Length: 3\r\n" + sdpPart + "--b--", onlySDP, ""},
	{"Content-Length takes the line break", mixed, "--b\r\nContent-Length: 12\r\n" + sdpPart + "--b--", onlySDP, ""},
	{"Content-Length too long", mixed, "--b\r\nContent-Length: 999\r\n" + sdpPart + "--b--", onlySDP, ""},
	{
		"base64", mixed, "--b\r\nc: a/b\r\nContent-Transfer-Encoding: BASE64\r\n\r\nyv4=\r\n--b--",
		Parts{{Type: "a/b", Content: []byte{0xCA, 0xFE}}}, "",
	},
	{
		"quoted-printable Latin-1", mixed, "--b\r\nc: text/xml;charset=ISO-8859-1\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n<a>=E4</a>\r\n--b--",
		Parts{{Type: "text/xml", Content: []byte("<a>ä</a>")}}, "",
	},

	{"no Content-Type", "", offer, onlySDP, "no Content-Type"},
	{"no boundary parameter", "multipart/mixed", "--b\r\n" + sdpPart + "--b--", onlySDP, "no boundary parameter"},
	{"another boundary", mixed, "--c\r\n" + sdpPart + "--c--", onlySDP, `its boundary "--b"`},
	{"not multipart at all", mixed, offer, onlySDP, `its boundary "--b"`},
	{"not closed", mixed, "--b\r\nc: application/sdp\r\n\r\n" + offer, onlySDP, `does not end with "--b--"`},
	{"no empty line", mixed, "--b\r\nc: application/sdp\r\n" + offer + "\r\n--b--", onlySDP, "part 1: no empty line"},
	{"no parts", mixed, "--b--", nil, "no parts"},
	{"bad base64", mixed, "--b\r\nContent-Transfer-Encoding: base64\r\n\r\n!\r\n--b\r\n" + sdpPart + "--b--", onlySDP, "part 1: illegal base64"},
}

// framing is for TestFraming.
var framing = cmpopts.IgnoreFields(Part{}, "Encoding", "Parent", "Flaw")

func TestFraming(t *testing.T) {
	long := strings.Repeat("b", 71)
	for _, tt := range []struct{ contentType, content, flaw string }{
		{mixed, "--b\r\nContent-ID: <a@b>\r\n" + sdpPart + "--b--", ""},
		{mixed, "--b\r\nContent-ID: a@b\r\n" + sdpPart + "--b--", "angle brackets"},
		{mixed, "--b\n" + sdpPart + "--b--", "LF without CR"},
		{`multipart/mixed;boundary="a;b"`, "--a;b\r\n" + sdpPart + "--a;b--", "a character"},
		{"multipart/mixed;boundary=" + long, "--" + long + "\r\n" + sdpPart + "--" + long + "--", "71 characters"},
	} {
		parts, err := Parse(tt.contentType, []byte(tt.content))
		if err != nil || len(parts) != 1 || parts[0].Parent.Type != "multipart/mixed" {
			t.Fatalf("%q: got %v, %v", tt.content, parts, err)
		}
		if flaw := parts[0].Flaw; (flaw == nil) != (tt.flaw == "") || flaw != nil && !strings.Contains(flaw.Error(), tt.flaw) {
			t.Errorf("%q: got %v, want %q", tt.content, flaw, tt.flaw)
		}
	}
}

func TestParse(t *testing.T) {
	for _, tt := range bodies {
		t.Run(tt.name, func(t *testing.T) {
			got, err := Parse(tt.contentType, []byte(tt.content))
			if (err == nil) != (tt.fault == "") || err != nil && !strings.Contains(err.Error(), tt.fault) {
				t.Errorf("error %v, want %q", err, tt.fault)
			}
			if diff := cmp.Diff(tt.want, got, framing); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestParseHandsetBody(t *testing.T) {
	content, err := os.ReadFile("testdata/sdp-and-location.txt")
	if err != nil {
		t.Fatal(err)
	}
	parts, err := Parse("multipart/mixed;boundary=part-5e2a", bytes.ReplaceAll(content, []byte("\n"), []byte("\r\n")))
	if err != nil || len(parts) != 2 || parts[0].Type != SDP {
		t.Fatalf("got %q, %v", parts, err)
	}
	location, _ := parts.ByCID("cid:loc-31f8c2@ims.mnc001.mcc001.3gppnetwork.org")
	if location.Type != PIDF || !bytes.HasSuffix(location.Content, []byte("</presence>")) {
		t.Errorf("the location is %q", location)
	}
}

func TestLimits(t *testing.T) {
	for n, ok := range map[int]bool{MaxParts: true, MaxParts + 1: false} {
		parts, err := Parse(mixed, []byte(strings.Repeat("--b\r\n"+sdpPart, n)+"--b--"))
		if len(parts) != MaxParts || (err == nil) != ok {
			t.Errorf("%d parts: got %d, %v", n, len(parts), err)
		}
	}
	contentType, content := string(SDP), []byte(offer)
	for depth := 1; depth <= MaxDepth+1; depth++ {
		contentType, content = Compose(Part{Type: MediaType(contentType), ID: "x", Content: content})
		parts, err := Parse(contentType, content)
		if _, found := parts.Find(SDP); !found || (err == nil) != (depth <= MaxDepth) {
			t.Errorf("depth %d: got %q, %v", depth, parts, err)
		}
	}
}

func TestByCID(t *testing.T) {
	parts := Parts{{Type: SDP}, {Type: PIDF, ID: "+1%5@b"}}
	for url, want := range map[string]bool{
		"cid:+1%255@b": true, "CID:%2B1%255%40b": true,
		"cid:+1%5@b": false, "cid:": false, "cid:other@b": false, "sip:+1%255@b": false,
	} {
		if _, got := parts.ByCID(url); got != want {
			t.Errorf("ByCID(%q) = %t", url, got)
		}
	}
}

func TestComposeLonePart(t *testing.T) {
	if contentType, content := Compose(onlySDP...); contentType != "application/sdp" || string(content) != offer {
		t.Errorf("got %q, %q", contentType, content)
	}
}

func TestComposeSuitsAnotherReader(t *testing.T) {
	const msd = "\x03\r\n--imssim-part--\r\n"
	contentType, content := Compose(Part{Type: MSD, ID: "m@ue", Disposition: "by-reference", Content: []byte(msd)})
	_, parameters, err := mime.ParseMediaType(contentType)
	if err != nil {
		t.Fatal(err)
	}
	part, err := multipart.NewReader(bytes.NewReader(content), parameters["boundary"]).NextPart()
	if err != nil {
		t.Fatal(err)
	}
	data, _ := io.ReadAll(part)
	got := []string{part.Header.Get("Content-Type"), part.Header.Get("Content-ID"), part.Header.Get("Content-Disposition"), string(data)}
	if diff := cmp.Diff([]string{"application/EmergencyCallData.eCall.MSD", "<m@ue>", "by-reference", msd}, got); diff != "" {
		t.Error(diff)
	}
}

func FuzzParse(f *testing.F) {
	for _, tt := range bodies {
		f.Add(tt.contentType, []byte(tt.content))
	}
	f.Fuzz(func(t *testing.T, contentType string, content []byte) {
		if parts, _ := Parse(contentType, content); len(parts) > MaxParts+1 { // one may be salvaged
			t.Errorf("%d parts", len(parts))
		}
		want := Parts{{Type: MSD, ID: "m@ue", Content: content}, {Type: SDP, Content: []byte(contentType)}}
		got, err := Parse(Compose(want...))
		if diff := cmp.Diff(want, got, framing, cmpopts.EquateEmpty()); err != nil || diff != "" {
			t.Error(err, diff)
		}
	})
}
