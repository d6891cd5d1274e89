package offline

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	ct "github.com/imssim/imssim/internal/capture/capturetest"
)

func without(messages []ct.Message, flow ct.Flow) []ct.Message {
	return slices.DeleteFunc(messages, func(m ct.Message) bool { return m.Flow == flow })
}

func replace(file []byte, old, text string) []byte {
	return bytes.ReplaceAll(file, []byte(old), []byte(text))
}

func TestWhatATraceLacksFailsNothing(t *testing.T) {
	call := func() []ct.Message { return ct.Call(uplink, 1) }
	callback := ct.Message{Flow: uplink.Reverse(), Wire: ct.Text("INVITE sip:198.51.100.7:5060 SIP/2.0\nVia: SIP/2.0/UDP 198.51.100.1;branch=z9hG4bKc\n" +
		"From: <tel:112>;tag=c\nTo: <tel:+15555550001>\nCall-ID: back\nCSeq: 1 INVITE\nPriority: psap-callback")}
	captured := func(messages ...ct.Message) []byte {
		return tell(t, func(s *story) { s.play(messages); s.wait(time.Hour) })
	}
	var modem []ct.Packet
	for i, m := range call() {
		flow := map[bool]ct.Flow{true: ct.SCATUplink, false: ct.SCATUplink.Reverse()}[m.Flow == uplink]
		modem = append(modem, ct.Packet{At: time.Duration(i) * time.Second, IP: ct.SCAT(ct.UDP(flow, m.Wire))})
	}
	const passes = "registration.1 pass; call.1 pass"
	for name, tt := range map[string]struct {
		file          []byte
		want, warning string
	}{
		"a modem's log":    {ct.Pcap(ct.Ethernet, modem), passes, "lacks addresses, the transport and the IPsec headers, so"},
		"sngrep's text":    {ct.Sngrep(call(), time.Second), passes, "lacks the exact bytes, the transport and"},
		"pasted text":      {ct.Pasted(call(), "\n"), passes, "retry.after"},
		"one INVITE":       {call()[2].Wire, "call.1 inconclusive", "the messages to the UE"},
		"one faulty":       {replace(call()[2].Wire, "To: <urn:service:sos>", "To: <tel:112>"), "call.1 fail invite.to", "not applied"},
		"garbled text":     {replace(ct.Pasted(call()[:3], ""), "Call-ID: call", "wrapped\n"), "registration.1 pass; message.1 inconclusive", "at line"},
		"downlink only":    {captured(append(without(call(), uplink), callback)...), "message.1 inconclusive; call.1 skipped", "one direction only"},
		"uplink only":      {captured(without(call(), uplink.Reverse())...), "registration.1 inconclusive; call.1 inconclusive", "invite.registered"},
		"a silent UE":      {captured(append(call(), callback)...), passes + "; call.2 fail callback.answered", ""},
		"a damaged packet": {captured(append(call(), ct.Message{Flow: uplink, Wire: []byte("INVITE")})...), passes + "; message.1 fail sip.syntax", ""},
	} {
		t.Run(name, func(t *testing.T) {
			o := options(t, "", bytes.NewReader(tt.file))
			r, got := judge(t, o)
			warnings := strings.Join(r.Warnings, "\n")
			if got != tt.want || !strings.Contains(warnings, tt.warning) || tt.warning == "" && warnings != "" {
				t.Errorf("got  %s\nwant %s, and a warning with %q\n%s", got, tt.want, tt.warning, o.Console)
			}
			if console := o.Console.(*bytes.Buffer).String(); strings.Contains(console, "invalid") {
				t.Errorf("it speaks of an address that it lacks:\n%s", console)
			}
		})
	}
}

func TestTextGetsNoAdviceOnCapturing(t *testing.T) {
	call := ct.Call(uplink, 1)
	for want, text := range map[string][]byte{
		"add them to the text":             call[2].Wire,
		"add the registration to the text": ct.Pasted(call[2:], ""),
	} {
		r, _ := judge(t, options(t, "", bytes.NewReader(text)))
		said := strings.Join(append(r.Warnings, r.Cases[0].Reason), "\n")
		if !strings.Contains(said, want) || strings.Contains(said, "capture") {
			t.Errorf("want %q and no word of a capture in:\n%s", want, said)
		}
	}
}

func TestWebSocketIsDiagnosedAndFailsNobody(t *testing.T) {
	plain := func(size int) []byte { return []byte{0x81, 126, byte(size >> 8), byte(size)} }
	zeroKey := func(size int) []byte { return []byte{0x82, 0x80 | 126, byte(size >> 8), byte(size), 0, 0, 0, 0} }
	for name, tt := range map[string]struct {
		header          func(size int) []byte
		segment, missed int
	}{
		"unmasked":                   {plain, 1400, 0},
		"in small segments":          {plain, 3, 0},
		"masked with zeros":          {zeroKey, 1400, 0},
		"begun after a frame header": {plain, 1400, 4},
	} {
		t.Run(name, func(t *testing.T) {
			var packets []ct.Packet
			connection := ct.TCP{}
			for i, m := range ct.Call(uplink, 1) {
				wire := replace(m.Wire, "SIP/2.0/UDP", "SIP/2.0/WS")
				frame := append(tt.header(len(wire)), wire...)
				if i == 0 {
					frame = frame[tt.missed:]
				}
				for _, ip := range connection.Segments(m.Flow, frame, tt.segment) {
					packets = append(packets, ct.Packet{At: time.Duration(i) * time.Second, IP: ip})
				}
			}
			o := options(t, "", bytes.NewReader(ct.Pcap(ct.RawIP, packets)))
			r, got := judge(t, o)
			if got != "" || !strings.Contains(strings.Join(r.Warnings, "\n"), "2 TCP streams carried SIP over WebSocket") {
				t.Errorf("got %q, want no case and a warning\n%s", got, o.Console)
			}
		})
	}
}

// A phone is one UE at a proxy.
type phone struct {
	uplink ct.Flow
	n      int // its subscriber
}

func (p phone) identity() string { return fmt.Sprintf("sip:+1555555%04d@%s", p.n, ct.Domain) }

// ring plays a call through the proxy that forks to every callee. The first answers, and later hangs up with a tag.
func (s *story) ring(caller phone, callees []phone, stateless bool, byeTag string) {
	proxy := caller.uplink.Destination.String()
	via := func(socket fmt.Stringer, branch string) string {
		return fmt.Sprintf("\nVia: SIP/2.0/UDP %s;branch=z9hG4bK%s", socket, branch)
	}
	from, to := "<"+caller.identity()+">;tag=a", "<"+callees[0].identity()+">"
	send := func(flow ct.Flow, start, vias, from, to, cseq, more string) {
		s.put(flow, ct.Text(start+vias+"\nFrom: "+from+"\nTo: "+to+"\nCall-ID: shared\nCSeq: "+cseq+"\nMax-Forwards: 70"+more))
	}
	own := func(p phone) string {
		return "\nContact: <sip:" + p.uplink.Source.String() + ">\nP-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010019B01"
	}
	fork := func(i int) string {
		if stateless {
			i = 0
		}
		return via(caller.uplink.Destination, fmt.Sprint("p", i))
	}
	const ok = "SIP/2.0 200 OK"
	route, recorded, first := "\nRoute: <sip:"+proxy+";lr>", "\nRecord-Route: <sip:"+proxy+";lr>", via(caller.uplink.Source, "i")
	send(caller.uplink, "INVITE "+callees[0].identity()+" SIP/2.0", first, from, to, "1 INVITE", own(caller)+route)
	for i, p := range callees {
		send(p.uplink.Reverse(), "INVITE sip:"+p.uplink.Source.String()+" SIP/2.0", fork(i)+first, from, to, "1 INVITE", own(caller)+recorded)
	}
	for i, p := range callees {
		send(p.uplink, "SIP/2.0 180 Ringing", fork(i)+first, from, fmt.Sprint(to, ";tag=b", i), "1 INVITE", own(p)+recorded)
		send(caller.uplink.Reverse(), "SIP/2.0 180 Ringing", first, from, fmt.Sprint(to, ";tag=b", i), "1 INVITE", own(p)+recorded)
	}
	callee, answered, ack := callees[0], to+";tag=b0", via(caller.uplink.Source, "a")
	send(callee.uplink, ok, fork(0)+first, from, answered, "1 INVITE", own(callee)+recorded)
	send(caller.uplink.Reverse(), ok, first, from, answered, "1 INVITE", own(callee)+recorded)
	send(caller.uplink, "ACK sip:"+callee.uplink.Source.String()+" SIP/2.0", ack, from, answered, "1 ACK", route)
	send(callee.uplink.Reverse(), "ACK sip:"+callee.uplink.Source.String()+" SIP/2.0", fork(9)+ack, from, answered, "1 ACK", "")
	for i, p := range callees[1:] {
		target, tagged := " sip:"+p.uplink.Source.String()+" SIP/2.0", fmt.Sprint(to, ";tag=b", i+1)
		send(p.uplink.Reverse(), "CANCEL"+target, fork(i+1), from, to, "1 CANCEL", "")
		send(p.uplink, ok, fork(i+1), from, tagged, "1 CANCEL", "")
		send(p.uplink, "SIP/2.0 487 Request Terminated", fork(i+1)+first, from, tagged, "1 INVITE", own(p))
		send(p.uplink.Reverse(), "ACK"+target, fork(i+1), from, tagged, "1 ACK", "")
	}
	s.wait(40 * time.Second)
	bye, start, leaving := via(callee.uplink.Source, "b"), "BYE sip:"+caller.uplink.Source.String()+" SIP/2.0", to+";tag="+byeTag
	send(callee.uplink, start, bye, leaving, from, "1 BYE", own(callee)+route)
	send(caller.uplink.Reverse(), start, fork(8)+bye, leaving, from, "1 BYE", "")
	send(caller.uplink, ok, fork(8)+bye, leaving, from, "1 BYE", own(caller))
	send(callee.uplink.Reverse(), ok, bye, leaving, from, "1 BYE", "")
}

func TestEachUEIsJudgedOnItsOwnLeg(t *testing.T) {
	at := func(socket string, n int) phone { return phone{ct.Between(socket, "198.51.100.1:5060"), n} }
	caller := at("198.51.100.7:5060", 1)
	for name, callees := range map[string][]phone{
		"apart":                   {at("198.51.100.8:5060", 2)},
		"on one address":          {at("198.51.100.7:5070", 2)},
		"a fork":                  {at("198.51.100.8:5060", 2), at("198.51.100.9:5060", 3)},
		"a fork on one address":   {at("198.51.100.7:5070", 2), at("198.51.100.7:5080", 3)},
		"a fork to one identity":  {at("198.51.100.8:5060", 2), at("198.51.100.9:5060", 2)},
		"the caller's own number": {at("198.51.100.8:5060", 1)},
	} {
		for _, stateless := range []bool{false, true} {
			for tag, failures := range map[string]int{"b0": 0, "wrong": 1} {
				t.Run(fmt.Sprint(name, "/stateless=", stateless, "/", tag), func(t *testing.T) {
					o := options(t, "", bytes.NewReader(tell(t, func(s *story) {
						for i, p := range append([]phone{caller}, callees...) {
							s.play(s.retell(ct.Call(p.uplink, p.n)[:2], ";sos", "", "90420156", fmt.Sprint(90420150+i)))
						}
						s.ring(caller, callees, stateless, tag)
					})))
					_, got := judge(t, o)
					if strings.Count(got, "call.") != 1+len(callees) || strings.Count(got, "fail") != failures || strings.Count(got, "call.2 fail sip.dialog") != failures {
						t.Errorf("%s\n%s", got, o.Console)
					}
				})
			}
		}
	}
}

func TestSeveralFiles(t *testing.T) {
	s := &story{t: t}
	s.play(ct.Call(uplink, 1))
	o := options(t, "", bytes.NewReader(ct.Pcap(ct.RawIP, s.packets[3:])))
	o.Joined = []string{filepath.Join(t.TempDir(), "earlier.zip")}
	must(t, os.WriteFile(o.Joined[0], ct.Zip(ct.Entry{Name: "a.pcap", Content: ct.Pcap(ct.RawIP, s.packets[:3])}), 0o600))
	if r, got := judge(t, o); got != "registration.1 pass; call.1 pass" || len(r.Warnings) > 0 {
		t.Errorf("%s, with the warnings %q", got, r.Warnings)
	}
}

// BenchmarkForms runs the whole command on each form, at a usual size and at ten times that.
func BenchmarkForms(b *testing.B) {
	const step = 100 * time.Millisecond
	probe := ct.Between("203.0.113.1:40000", "203.0.113.2:9060")
	for _, calls := range []int{100, 1000} {
		var (
			messages []ct.Message
			reports  []ct.Packet
			ring     []ct.Entry
		)
		for n := range calls {
			for _, m := range ct.Call(ct.Between(fmt.Sprintf("10.1.%d.%d:5060", n/256, n%256), "198.51.100.1:5060"), n) {
				at := time.Duration(len(messages)) * step
				report := ct.UDP(probe, ct.HEP3(m, ct.Start.Add(at), 1))
				messages, reports = append(messages, m), append(reports, ct.Packet{At: at, IP: ct.VXLAN(probe, 1, ct.Ethernet.Frame(report))})
			}
			ring = append(ring, ct.Entry{Name: fmt.Sprint(n), Content: ct.Pcap(ct.Ethernet, reports[8*n:])})
		}
		for name, file := range map[string][]byte{
			"hep": ct.Pcap(ct.Ethernet, reports), "sngrep": ct.Sngrep(messages, step), "pasted": ct.Pasted(messages, "a log line\n"), "ring": ct.Zip(ring...),
		} {
			b.Run(fmt.Sprint(name, "/", calls), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					_, err := Check(b.Context(), options(b, "", bytes.NewReader(file)))
					must(b, err)
				}
			})
		}
	}
}
