package check

import (
	"strings"
	"testing"
)

const described = "v=0\no=- 1 1 IN IP4 192.0.2.1\ns=-\nc=IN IP4 192.0.2.1\nt=0 0\nm=audio 4000 RTP/AVP 0 8\nm=video 4002 RTP/AVP 31\n"

func TestMissingLine(t *testing.T) {
	for _, tt := range []struct{ old, added, want string }{
		{"", "", ""},
		{"o=", "", "o="},
		{"s=", "", "s="},
		{"t=", "", "t="},
		{"c=", "", "c="},
		{"c=", "c=IN IP4 192.0.2.1\n", "c="}, // only the video has one
	} {
		description := strings.Replace(described, "\n"+tt.old, "\n"+strings.Repeat("x", len(tt.old)), 1) + tt.added
		session, _ := streams([]byte(description))
		if got := missingLine([]byte(description), session); got != tt.want {
			t.Errorf("got %q, want %q, for\n%s", got, tt.want, description)
		}
	}
}

func TestUnlikeItsOffer(t *testing.T) {
	offer, _ := streams([]byte(described))
	for _, tt := range []struct{ media, want string }{
		{"m=audio 6000 RTP/AVP 8\nm=video 0 RTP/AVP 31", ""},
		{"m=audio 0 RTP/AVP 9\nm=video 6002 RTP/AVP 31", ""},
		{"m=audio 6000 RTP/AVP 96\na=rtpmap:96 pcma/8000\nm=video 0 RTP/AVP 31", ""},
		{"", "the answer has 0 m= lines, and the offer 2"},
		{"m=audio 6000 RTP/AVP 8", "the answer has 1 m= lines, and the offer 2"},
		{"m=video 0 RTP/AVP 31\nm=audio 6000 RTP/AVP 8", "m=video in answer to m=audio"},
		{"m=audio 6000 RTP/AVP 96\na=rtpmap:96 AMR/8000\nm=video 0 RTP/AVP 31", "the answer has [AMR], and the offer [PCMU PCMA]"},
	} {
		answer, _ := streams([]byte("v=0\n" + tt.media))
		if got := unlikeItsOffer(offer, answer); got != tt.want {
			t.Errorf("got %q, want %q, for\n%s", got, tt.want, tt.media)
		}
	}
}
