package capture_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/imssim/imssim/internal/capture"
	ct "github.com/imssim/imssim/internal/capture/capturetest"
	"github.com/imssim/imssim/trace"
)

func TestTCPStartsLate(t *testing.T) {
	call := ct.Call(uplink4, 1)
	invite := call[2]
	// The end of a body, with no line end, shares a segment with the INVITE.
	late := slices.Concat([]ct.Message{{Flow: uplink4, Wire: append([]byte("</presence>"), invite.Wire...)}}, call[3:])
	events, s := read(t, ct.Pcap(ct.Ethernet, tcp(1400).packets(late)), capture.Options{})
	wantLeg(t, events, uplink4, call[2:])
	wantLosses(t, s, capture.Summary{PartialMessages: 1})
	if events[0].Transport != trace.TCP {
		t.Errorf("transport %s", events[0].Transport)
	}
}

func TestTCPGapKeepsTheOrder(t *testing.T) {
	for name, pace := range map[string]time.Duration{"the file ends first": 1, "patience ends first": 40} {
		t.Run(name, func(t *testing.T) {
			call := ct.Call(uplink4, 1)
			packets := tcp(1400).packets(call)
			for i := range packets {
				packets[i].At *= pace
			}
			events, s := read(t, ct.Pcap(ct.Ethernet, slices.Delete(packets, 3, 4)), capture.Options{})
			wantLeg(t, events, uplink4, slices.Delete(call, 3, 4))
			wantLosses(t, s, capture.Summary{TCPGaps: 1})
		})
	}
}

func TestTCPEnds(t *testing.T) {
	register := ct.Call(uplink4, 1)[0].Wire
	open := func(first uint32, data []byte) []ct.Packet {
		return []ct.Packet{{IP: ct.SYN(uplink4, first)}, {At: time.Duration(first), IP: ct.TCP{uplink4: first}.Segments(uplink4, data, 1400)[0]}}
	}
	tests := []struct {
		name    string
		packets []ct.Packet
		want    []trace.Kind
		partial int64
	}{
		{"the capture ends inside a message", open(0, register[:200]), nil, 1},
		{"the UE closes inside a message", append(open(0, register[:200]), ct.Packet{IP: ct.FIN(uplink4, 200)}), []trace.Kind{trace.Malformed}, 0},
		{"a broken first line", open(0, bytes.Replace(register, []byte("SIP/2.0"), []byte("SIP/3.0"), 1)), []trace.Kind{trace.Malformed}, 0},
		{"lines that end in LF", open(0, bytes.ReplaceAll(register, []byte("\r"), nil)), []trace.Kind{trace.Malformed}, 0},
		{"the same ports again", append(open(0, register), open(1e9, register)...), []trace.Kind{trace.SIP, trace.SIP}, 0},
		{"keep-alives", open(0, slices.Concat([]byte("\r\n\r\n"), register, []byte("\r\n"))), []trace.Kind{trace.SIP}, 0},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			events, s := read(t, ct.Pcap(ct.RawIP, tt.packets), capture.Options{})
			if !slices.EqualFunc(events, tt.want, func(e trace.Event, k trace.Kind) bool { return e.Kind == k }) {
				t.Errorf("got %+v, want %v", events, tt.want)
			}
			wantLosses(t, s, capture.Summary{PartialMessages: tt.partial})
		})
	}
}

func TestTCPInAnyOrderGivesEachMessageOnce(t *testing.T) {
	var stream []byte
	var want []string
	for n := range 4 {
		invite := ct.Call(uplink4, n)[2].Wire
		stream, want = append(stream, invite...), append(want, string(invite))
	}
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		first := random.Uint32()
		var packets []ct.Packet
		for range 1 + random.IntN(2) { // a second pass overlaps the first
			for _, ip := range (ct.TCP{uplink4: first}).Segments(uplink4, stream, 40+random.IntN(1400)) {
				packets = append(packets, ct.Packet{IP: ip})
			}
		}
		random.Shuffle(len(packets), func(i, j int) { packets[i], packets[j] = packets[j], packets[i] })
		if seed%2 == 0 {
			packets = slices.Insert(packets, 0, ct.Packet{IP: ct.SYN(uplink4, first)})
		}
		events, s := read(t, ct.Pcap(ct.RawIP, packets), capture.Options{})
		var got []string
		for _, e := range events {
			got = append(got, string(e.Message.Bytes()))
		}
		if slices.Sort(got); !slices.Equal(got, want) || len(s.Warnings()) > 0 {
			t.Fatalf("seed %d: %d messages, warnings %q", seed, len(got), s.Warnings())
		}
	}
}
