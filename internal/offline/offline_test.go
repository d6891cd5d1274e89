package offline

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/imssim/imssim/internal/capture"
	"github.com/imssim/imssim/internal/capture/capturetest"
	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

var uplink = capturetest.Between("198.51.100.7:5060", "198.51.100.1:5060")

const (
	sos, police = "urn:service:sos", "urn:service:sos.police"

	alternative = `
Contact: <` + police + `>
P-Asserted-Identity: <sip:198.51.100.1:5060;lr>
Content-Type: application/3gpp-ims+xml

<ims-3gpp version="1"><alternative-service><type>emergency</type><reason/></alternative-service></ims-3gpp>`
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// story builds one UE's capture out of the messages of capturetest.Call.
type story struct {
	t        *testing.T
	packets  []capturetest.Packet
	now      time.Duration
	attempts int
}

func (s *story) put(flow capturetest.Flow, wire []byte) {
	s.now += 10 * time.Millisecond
	s.packets = append(s.packets, capturetest.Packet{At: s.now, IP: capturetest.UDP(flow, wire)})
}

// wait lets time pass, with a packet that is not SIP to show it.
func (s *story) wait(d time.Duration) {
	s.now += d
	s.put(capturetest.Between("198.51.100.7:40000", "198.51.100.1:40000"), []byte{0x80, 0, 0, 1})
}

// retell gives messages a Call-ID, a tag and branches of their own, and another target.
func (s *story) retell(messages []capturetest.Message, replacements ...string) []capturetest.Message {
	s.attempts++
	mark := strings.Repeat("x", s.attempts)
	replacer := strings.NewReplacer(append(replacements, "Call-ID: ", "Call-ID: "+mark, "z9hG4bK", "z9hG4bK"+mark, "tag=u", "tag=u"+mark)...)
	for i, m := range messages {
		messages[i].Wire = []byte(replacer.Replace(string(m.Wire)))
	}
	return messages
}

func (s *story) play(messages []capturetest.Message) {
	for _, m := range messages {
		s.put(m.Flow, m.Wire)
	}
}

func (s *story) register()         { s.play(s.retell(capturetest.Call(uplink, 1)[:2])) }
func (s *story) registerNormally() { s.play(s.retell(capturetest.Call(uplink, 1)[:2], ";sos", "")) }
func (s *story) call(uri string)   { s.play(s.retell(capturetest.Call(uplink, 1)[2:], sos, uri)) }

// refuse plays an INVITE and its refusal, and returns the ACK.
func (s *story) refuse(uri, status, rest string) []byte {
	wire := s.retell(capturetest.Call(uplink, 1)[2:3], sos, uri)[0].Wire
	invite, err := sip.Parse(wire)
	must(s.t, err)
	dialog := "\nVia: " + invite.Header.Get(sip.Via) + "\nFrom: " + invite.Header.Get(sip.From) +
		"\nTo: <" + uri + ">;tag=n\nCall-ID: " + invite.CallID()
	s.put(uplink, wire)
	s.put(uplink.Reverse(), capturetest.Text("SIP/2.0 "+status+dialog+"\nCSeq: 1 INVITE"+rest))
	return capturetest.Text("ACK " + uri + " SIP/2.0" + dialog + "\nCSeq: 1 ACK\nMax-Forwards: 70\nRoute: " + invite.Header.Get(sip.Route))
}

func (s *story) refused(uri, status, rest string) { s.put(uplink, s.refuse(uri, status, rest)) }

func tell(t *testing.T, plot func(*story)) []byte {
	s := &story{t: t}
	plot(s)
	return capturetest.Pcap(capturetest.Ethernet, s.packets)
}

func redirected(to string) func(*story) {
	return func(s *story) {
		s.registerNormally()
		s.refused("tel:5550199", "380 Alternative Service", alternative)
		s.wait(3 * time.Second)
		s.register()
		s.call(to)
	}
}

func options(t testing.TB, labFile string, file io.Reader) Options {
	settings, err := config.Parse("lab.yaml", []byte(labFile), config.Inspect)
	must(t, err)
	return Options{Settings: settings, Capture: "-", Stdin: file, Out: filepath.Join(t.TempDir(), "out"), Console: &bytes.Buffer{}}
}

// judge returns the report, and each case as "id verdict failed-checks".
func judge(t *testing.T, o Options) (*report.Report, string) {
	t.Helper()
	overall, err := Check(t.Context(), o)
	must(t, err)
	r, err := report.Load(o.Out)
	must(t, err)
	if r.Verdict != overall {
		t.Errorf("Check returns %s, and the report says %s", overall, r.Verdict)
	}
	var lines []string
	for _, c := range r.Cases {
		line := c.ID + " " + string(c.Verdict)
		for _, f := range c.Findings {
			if f.Fails() {
				line += " " + string(f.Check)
			}
		}
		lines = append(lines, line)
	}
	return r, strings.Join(lines, "; ")
}

func TestVerdicts(t *testing.T) {
	retried := func(after time.Duration) func(*story) {
		return func(s *story) {
			s.register()
			s.refused(sos, "503 Service Unavailable", "\nRetry-After: 60")
			s.wait(after)
			s.call(sos)
		}
	}
	gaveUp := func(s *story) { s.register(); s.refused(sos, "486 Busy Here", ""); s.wait(time.Minute) }
	for name, tt := range map[string]struct {
		lab  string
		plot func(*story)
		exit int
		want string
	}{
		"a 380 followed": {"", redirected(police), 0,
			"registration.1 skipped; call.1 pass; registration.2 pass; call.2 pass"},
		"a 380 followed to the wrong target": {"", redirected(sos), 1,
			"registration.1 skipped; call.1 pass; registration.2 pass; call.2 fail redirect.target"},
		"Retry-After kept":   {"", retried(time.Minute), 0, "registration.1 pass; call.1 pass; call.2 pass"},
		"Retry-After broken": {"", retried(40 * time.Second), 1, "registration.1 pass; call.1 pass; call.2 fail retry.after"},
		"no ACK": {"", func(s *story) { s.register(); s.refuse(sos, "486 Busy Here", ""); s.wait(10 * time.Second) }, 1,
			"registration.1 pass; call.1 fail sip.ack"},
		"an end before the ACK": {"", func(s *story) { s.register(); s.refuse(sos, "486 Busy Here", "") }, 3,
			"registration.1 pass; call.1 inconclusive"},
		"no retry, where CS would do":   {"", gaveUp, 3, "registration.1 pass; call.1 inconclusive"},
		"no retry, where IMS is a must": {"ue: {reattempt: ims}", gaveUp, 1, "registration.1 pass; call.1 fail retry.reattempt"},
		"a late start":                  {"", func(s *story) { s.call(sos) }, 3, "call.1 inconclusive"},
		"an ordinary call": {"", func(s *story) { s.registerNormally(); s.call("tel:5550199") }, 3,
			"registration.1 skipped; call.1 skipped"},
		"an INVITE that the capture lost": {"", func(s *story) { s.register(); s.play(capturetest.Call(uplink, 1)[3:]) }, 3,
			"registration.1 pass; message.1 inconclusive"},
		"no emergency call on an emergency registration": {"", func(s *story) { s.register(); s.call("sip:sos@ims.test") }, 3,
			"registration.1 pass; call.1 inconclusive"},
		"an ordinary call after the emergency call": {"", func(s *story) { s.register(); s.call(sos); s.call("tel:5550199") }, 0,
			"registration.1 pass; call.1 pass; call.2 skipped"},
		"a redial after a 380, and no Path": {"", func(s *story) {
			s.refused("tel:5550199", "380 Alternative Service", alternative)
			s.call("tel:5550199")
		}, 3,
			"call.1 inconclusive; call.2 skipped"},
		"a 380 that cannot be trusted": {"", func(s *story) { s.registerNormally(); s.refused("tel:5550199", "380 Alternative Service", "") }, 3,
			"registration.1 skipped; call.1 skipped"},
		"no ACK, in a capture that loses packets": {"", func(s *story) {
			s.register()
			ack := capturetest.UDP(uplink, s.refuse(sos, "486 Busy Here", ""))
			s.packets = append(s.packets, capturetest.Packet{At: s.now, IP: capturetest.Fragments(ack, 1, 64)[0]})
			s.wait(10 * time.Second)
		}, 3, "registration.1 pass; call.1 inconclusive"},
		"no SIP": {"", func(s *story) { s.wait(time.Second) }, 3, ""},
	} {
		t.Run(name, func(t *testing.T) {
			o := options(t, tt.lab, bytes.NewReader(tell(t, tt.plot)))
			if r, got := judge(t, o); got != tt.want || r.Verdict.ExitCode() != tt.exit {
				t.Errorf("got  %d, %s\nwant %d, %s\n%s", r.Verdict.ExitCode(), got, tt.exit, tt.want, o.Console)
			}
		})
	}
}

func TestARetryShowsItsRefusal(t *testing.T) {
	o := options(t, "", bytes.NewReader(tell(t, redirected(sos))))
	r, _ := judge(t, o)
	retry := r.Cases[3]
	if retry.CallID != "xxxxcall-1" || !slices.ContainsFunc(retry.Events, func(e trace.Event) bool { return sip.In(e).Status == 380 }) {
		t.Errorf("%s has the events %v", retry.CallID, retry.Events)
	}
	if console := o.Console.(*bytes.Buffer).String(); !strings.Contains(console, "380 Alternative Service") {
		t.Errorf("the console has no ladder:\n%s", console)
	}
}

func TestATruncatedFileIsJudgedAsFarAsItGoes(t *testing.T) {
	file := tell(t, redirected(sos))
	o := options(t, "", nil)
	o.Capture = filepath.Join(t.TempDir(), "cut.pcap")
	must(t, os.WriteFile(o.Capture, file[:len(file)-20], 0o600))
	r, got := judge(t, o)
	if !strings.HasSuffix(got, "call.2 fail redirect.target") || len(r.Warnings) != 1 {
		t.Fatalf("%s, with the warnings %q", got, r.Warnings)
	}
	if console := o.Console.(*bytes.Buffer).String(); !strings.Contains(console, "The file is truncated") {
		t.Errorf("the console has no warning:\n%s", console)
	}
}

func TestAFailedReadIsNoPass(t *testing.T) {
	broken := io.MultiReader(bytes.NewReader(tell(t, redirected(police))), iotest.ErrReader(errors.New("the disk is gone")))
	if r, got := judge(t, options(t, "", broken)); r.Verdict != verdict.Error || !strings.HasSuffix(got, "call.2 pass; capture.read error") {
		t.Errorf("%s: %s", r.Verdict, got)
	}
}

func TestBadInputLeavesNothing(t *testing.T) {
	quiet, writer := io.Pipe()
	defer writer.Close()
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	for _, tt := range []struct {
		ctx     context.Context
		capture string
		stdin   io.Reader
		want    error
	}{
		{t.Context(), "-", strings.NewReader("The call failed at noon.\n"), capture.ErrNotCapture},
		{t.Context(), "-", strings.NewReader(""), capture.ErrNotCapture},
		{t.Context(), filepath.Join(t.TempDir(), "absent"), nil, os.ErrNotExist},
		{interrupted, "-", quiet, context.Canceled},
	} {
		o := options(t, "", tt.stdin)
		o.Capture = tt.capture
		if _, err := Check(tt.ctx, o); !errors.Is(err, tt.want) {
			t.Errorf("got %v, want %v", err, tt.want)
		}
		if _, err := os.Stat(o.Out); err == nil {
			t.Errorf("%v left a folder", tt.want)
		}
	}
}

func TestAnEarlierResultIsKept(t *testing.T) {
	file := tell(t, redirected(police))
	o := options(t, "", bytes.NewReader(file))
	judge(t, o)
	o.Stdin = bytes.NewReader(file)
	if _, err := Check(t.Context(), o); err == nil || !strings.Contains(err.Error(), "already holds a result") {
		t.Errorf("got %v", err)
	}
}

func TestMeter(t *testing.T) {
	var screen strings.Builder
	m := meter{terminal: &screen, size: 80e6}
	for _, read := range []int64{1e6, 20e6, 21e6} {
		m.show(read)
	}
	m.erase()
	if want := "\rRead 20 MB of 80 (25%)\r                      \r"; screen.String() != want {
		t.Errorf("got %q, want %q", screen.String(), want)
	}
}

// BenchmarkCheck runs the whole command, reports included, on a lab's mix of traffic.
func BenchmarkCheck(b *testing.B) {
	var file bytes.Buffer
	_, err := capturetest.Bulk(&file, 100e6)
	must(b, err)
	b.SetBytes(int64(file.Len()))
	for b.Loop() {
		_, err := Check(b.Context(), options(b, "", bytes.NewReader(file.Bytes())))
		must(b, err)
	}
}
