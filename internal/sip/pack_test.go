package sip

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/imssim/imssim/trace"
)

func TestPackedMessagesKeepEveryByte(t *testing.T) {
	var packer Packer
	var calls [][]trace.Event
	var packs []*Pack
	began := time.Now().Round(0)
	for _, hops := range []int{400, 3} { // the first has more lines than the table has places
		events := []trace.Event{{Time: began, Kind: trace.Note, Text: "no message"}, {Time: began, Kind: trace.Text, Message: foreign("a")}, {Time: began, Kind: trace.Text, Message: foreign("b")}}
		for hop := range hops {
			m := (&Message{Method: Invite, URI: "urn:service:sos", Body: []byte("v=0\r\n\x00\xff")}).
				With(Via, fmt.Sprint("SIP/2.0/UDP a;branch=", hop)).With(CallID, "c").With(CSeq, fmt.Sprint(hop, " INVITE"))
			garbled, _ := Parse(m.Bytes()[:hop%60])
			for _, m := range []*Message{m, m.Response(180), garbled} {
				events = append(events, trace.Event{
					Seq: trace.Seq(len(events)), Time: began.Add(time.Duration(hop - 2)), Kind: trace.SIP, CallID: m.CallID(), Protected: hop%2 == 0, Message: m,
				})
			}
		}
		calls, packs = append(calls, events), append(packs, packer.Pack(events))
	}
	for call, events := range calls {
		unpacked := packs[call].Events()
		for i, want := range events {
			got := unpacked[i]
			if got.Label() != want.Label() || want.Message != nil && !bytes.Equal(got.Message.Bytes(), want.Message.Bytes()) || (In(got) == nil) != (In(want) == nil) {
				t.Fatalf("event %d of call %d is %q, want %q", i, call, got.Message.Bytes(), want.Message.Bytes())
			}
			if got.Message, want.Message = nil, nil; got != want {
				t.Fatalf("event %d of call %d is %+v, want %+v", i, call, got, want)
			}
		}
	}
}

// foreign is a message that is not SIP, and that == would panic on.
type foreign []byte

func (f foreign) Bytes() []byte   { return f }
func (f foreign) Summary() string { return string(f) }
