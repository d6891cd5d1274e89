package sdp_test

import (
	"strings"
	"testing"

	"github.com/imssim/imssim/internal/payload/sdp"
)

// It is model-written.
const description = `v=0
o=- 1 1 IN IP4 192.0.2.1
s=-
c=IN IP4 192.0.2.1
t=0 0
m=audio 4000 RTP/AVP 96 0
b=AS:41
a=rtpmap:96 AMR-WB/16000/1
a=fmtp:96 max-red=0
a=ptime:20
`

func TestCheck(t *testing.T) {
	for _, tt := range []struct{ old, next, fault string }{
		{"s=-", "s= ", ""},
		{"t=0 0", "t=0 0\nr=1 1 0\nt=1 2\na=tool:a b", ""},
		{"c=IN IP4 192.0.2.1", "c=IN IP6 ue.test", ""},
		{"a=ptime:20\n", "a=ptime:20.5", ""},
		{"a=ptime:20", "m=video 0 RTP/AVP 99\nm=application 9 UDP/DTLS/SCTP webrtc-datachannel\na=fmtp:other x", ""},
		{"v=0", "v=1", "not v=0"},
		{"s=-", "s=", "a letter"},
		{"s=-", "s=-\ns=-", "second of its type"},
		{"s=-", "s=-\n", "a letter"},
		{"s=-", "s=-\nx=1", "no type"},
		{"- 1 1 IN", "- 1 IN", "two numbers"},
		{"c=IN IP4", "c=IN IP6", "address with its type"},
		{"c=IN IP4 192.0.2.1", "c=IN IP6 [::1]", "address with its type"},
		{"t=0 0", "t=0", "two times"},
		{"t=0 0", "t=0 0\nb=AS:41", "belongs before t="},
		{"t=0 0", "t=0 0\na=rtpmap:96 AMR/8000", "after its m= line"},
		{"a=ptime:20", "t=0 0", "before the first m="},
		{"a=ptime:20", "b=RS:0", "belongs before a="},
		{"b=AS:41", "b=AS:4.1", "a number"},
		{"4000", "70000", "a port"},
		{" 96 0", "", "its formats"},
		{" 96 0", " 96 128", "no RTP payload type"},
		{" 96 0", " 96 97", "no rtpmap for its payload type 97"},
		{"/16000/1", "", "clock rate"},
		{"/16000/1", "/8000", "16000"},
		{"a=ptime:20", "a=rtpmap:96 AMR/8000", "second rtpmap"},
		{"fmtp:96", "fmtp:97", "lacks"},
		{"ptime:20", "ptime:20ms", "milliseconds"},
		{"ptime:20", "ptime 20", "colon"},
	} {
		text := strings.ReplaceAll(strings.Replace(description, tt.old, tt.next, 1), "\n", "\r\n")
		if err := sdp.Check([]byte(text)); (err == nil) != (tt.fault == "") || err != nil && !strings.Contains(err.Error(), tt.fault) {
			t.Errorf("%q in place of %q: got %v, want %q", tt.next, tt.old, err, tt.fault)
		}
	}
}

// FuzzCheck wants a PSAP to be able to read whatever is sound.
func FuzzCheck(f *testing.F) {
	f.Add(description)
	f.Fuzz(func(t *testing.T, text string) {
		if sdp.Check([]byte(text)) != nil || !strings.HasPrefix(text, "v=0\n") || !strings.Contains(text, "\nm=") {
			return
		}
		if _, err := sdp.Parse([]byte(text)); err != nil {
			t.Errorf("%q is sound, and cannot be read: %v", text, err)
		}
	})
}
