package capture_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/imssim/imssim/internal/capture"
	ct "github.com/imssim/imssim/internal/capture/capturetest"
	"github.com/imssim/imssim/trace"
)

// Each scene is played on separate hosts and on one. A name with a prime is another port of the same host.
var stages = map[string]map[string]string{
	"apart": {
		"ue": "198.51.100.7:5060", "ue'": "198.51.100.7:40001", "ue2": "198.51.100.8:5060", "p": "198.51.100.1:5060", "p'": "198.51.100.1:40002",
		"p2": "198.51.100.5:5060", "s": "198.51.100.2:5060", "as": "198.51.100.3:5060", "psap": "198.51.100.4:5060",
	},
	"loopback": {
		"ue": "127.0.0.1:5080", "ue'": "127.0.0.1:40001", "ue2": "127.0.0.1:5081", "p": "127.0.0.1:5060", "p'": "127.0.0.1:40002",
		"p2": "127.0.0.1:5064", "s": "127.0.0.1:5061", "as": "127.0.0.1:5062", "psap": "127.0.0.1:5063",
	},
}

// A line is one message. Its route is "sender>receiver Via Via...", and its
// fields override those that every message has; an empty one is left out.
type line struct {
	sender trace.Party // or "" off the UE's leg
	route  string
	start  string
	fields map[string]string
}

func (l line) message(n int, stage map[string]string) ct.Message {
	names := strings.Fields(strings.Replace(l.route, ">", " ", 1))
	method, _, _ := strings.Cut(l.start, " ")
	text := l.start + " SIP/2.0"
	if method == "200" {
		text, method = "SIP/2.0 200 OK", l.start[4:]
	}
	for _, name := range names[2:] {
		text += fmt.Sprintf("\nVia: SIP/2.0/UDP %s;branch=z9hG4bK%s", stage[name], name)
	}
	fields := map[string]string{"From": "<sip:alice@ims.example>;tag=a", "To": "<urn:service:sos>", "Call-ID": "1", "CSeq": "1 " + method, "Subject": fmt.Sprint(n)}
	for name, value := range l.fields {
		fields[name] = value
	}
	for name, value := range fields {
		if value != "" {
			text += "\n" + name + ": " + value
		}
	}
	return ct.Message{Flow: ct.Between(stage[names[0]], stage[names[1]]), Wire: ct.Text(strings.ReplaceAll(text, "{ue}", stage["ue"]))}
}

func TestLeg(t *testing.T) {
	type fields = map[string]string
	const (
		ue, pcscf     = trace.UE, trace.PCSCF
		sos, register = "INVITE urn:service:sos", "REGISTER sip:ims.example"
		alice, access = "<sip:alice@ims.example>", "3GPP-E-UTRAN-FDD"
	)
	self := fields{"To": alice, "Call-ID": "r"}
	fromPSAP := fields{"From": "<urn:service:sos>;tag=p", "To": alice + ";tag=a"}
	inCall := fields{"To": "<urn:service:sos>;tag=p"}
	callback := fields{"From": "<tel:112>;tag=c", "To": alice, "Call-ID": "c"}
	marked := fields{"From": "<tel:112>;tag=c", "To": alice, "Priority": "psap-callback"}
	copied := fields{"Call-ID": "b", "P-Access-Network-Info": access}
	scenes := map[string][]line{
		"registration and the requests that follow it": {
			{ue, "ue>p ue", register, self},
			{"", "p>s p ue", register, self},
			{"", "s>p p ue", "200 REGISTER", self},
			{pcscf, "p>ue ue", "200 REGISTER", self},
			{"", "s>as s", "REGISTER sip:as.example", fields{"From": "<sip:scscf.example>;tag=s", "To": alice, "Call-ID": "t"}},
			{"", "p'>s p", "SUBSCRIBE sip:alice@ims.example", fields{"To": alice, "Call-ID": "s"}},
			{"", "s>p s", "NOTIFY sip:{ue}", fromPSAP},
			{pcscf, "p>ue p s", "NOTIFY sip:{ue}", fromPSAP},
			{ue, "ue'>p p s", "200 NOTIFY", fromPSAP},
			{"", "p>s s", "200 NOTIFY", fromPSAP},
		},
		"the core alone": {
			{"", "s>as s", "REGISTER sip:as.example", fields{"From": "<sip:scscf.example>;tag=s", "To": alice}},
			{"", "p>s p", "SUBSCRIBE sip:alice@ims.example", fields{"From": "<sip:pcscf.example>;tag=s", "To": alice}},
			{"", "p>s p", "OPTIONS sip:s.example", fields{"To": "<sip:s.example>"}},
			{"", "as>psap as", sos, fields{"p-charging-vector": "icid-value=1"}},
			{"", "psap>as psap", "BYE sip:as.example", fromPSAP},
			{"", "p2>s p2 ue", sos, nil},
		},
		"a B2BUA, and a PSAP that hangs up and calls back": {
			{ue, "ue>p ue", sos, nil},
			{"", "p'>psap p", sos, copied},
			{"", "psap>p p", "200 INVITE", copied},
			{pcscf, "p>ue ue", "200 INVITE", inCall},
			{"", "psap>p psap", "BYE sip:p.example", fromPSAP},
			{pcscf, "p>ue p", "BYE sip:{ue}", fromPSAP},
			{"", "as>p as", "INVITE sip:alice@ims.example", callback},
			{pcscf, "p>ue p", "INVITE sip:{ue}", callback},
			{ue, "ue>p p", "200 INVITE", callback},
		},
		"a second P-CSCF, a new port and a second UE": {
			{ue, "ue>p ue", sos, nil},
			{ue, "ue'>p2 ue", sos, fields{"Call-ID": "2"}},
			{pcscf, "p2>ue' ue", "200 INVITE", fields{"Call-ID": "2"}},
			{ue, "ue2>p ue2", sos, fields{"Call-ID": "3"}},
		},
		"a capture that starts in the call": {
			{"", "psap>p psap", "INFO sip:{ue}", fromPSAP},
			{pcscf, "p>ue p psap", "INFO sip:{ue}", fromPSAP},
			{ue, "ue2>p ue2", "BYE sip:psap.example", inCall},
		},
		"a capture that starts with a callback": {
			{"", "psap>p psap", "INVITE sip:alice@ims.example", marked},
			{pcscf, "p>ue p psap", "INVITE sip:{ue}", marked},
			{ue, "ue>p p psap", "200 INVITE", marked},
		},
		"a faulty UE": {
			{ue, "ue>p", "INVITE tel:112", fields{"From": "", "To": "", "Call-ID": ""}},
			{ue, "ue>p ue ue2", sos, fields{"P-Asserted-Identity": alice, "Record-Route": "<sip:x;lr>"}},
			{ue, "ue2>p p", sos, fields{"Call-ID": "2"}},
			{ue, "ue>p", "200 BYE", nil},
		},
	}
	for name, scene := range scenes {
		for stageName, stage := range stages {
			t.Run(name+"/"+stageName, func(t *testing.T) {
				var messages []ct.Message
				for n, l := range scene {
					messages = append(messages, l.message(n, stage))
				}
				events, _ := read(t, ct.Pcap(ct.Loopback, wrapper(udp).packets(messages)), capture.Options{})
				senders := map[int]trace.Party{}
				for _, e := range events {
					senders[int(e.Time.Sub(ct.Start)/step)] = e.From
				}
				for n, l := range scene {
					if senders[n] != l.sender {
						t.Errorf("%s %s: sent by %q, want %q", l.route, l.start, senders[n], l.sender)
					}
				}
			})
		}
	}
}

func TestSeveralHops(t *testing.T) {
	call := ct.Call(uplink4, 1)
	var messages []ct.Message
	for _, m := range call {
		if beyond := ct.Relayed(m, uplink4, onward); m.Flow == uplink4 {
			messages = append(messages, m, beyond)
		} else {
			messages = append(messages, beyond, m)
		}
	}
	events, s := read(t, ct.Pcap(ct.Ethernet, wrapper(udp).packets(messages)), capture.Options{})
	wantLeg(t, events, uplink4, call)
	if s.OtherHops != 8 {
		t.Errorf("%d messages on other hops, want 8", s.OtherHops)
	}
}

func TestDoubtIsReported(t *testing.T) {
	invite := line{route: "as>psap as", start: "INVITE urn:service:sos", fields: map[string]string{"P-Asserted-Identity": "<tel:+15555550123>"}}
	events, s := read(t, ct.Pcap(ct.RawIP, wrapper(udp).packets([]ct.Message{invite.message(0, stages["apart"])})), capture.Options{})
	wantLeg(t, events, uplink4, nil)
	wantLosses(t, s, capture.Summary{Doubtful: 1})
}
