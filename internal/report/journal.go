package report

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"os"
	"slices"
	"time"

	"github.com/imssim/imssim/internal/payload/rtt"
	"github.com/imssim/imssim/internal/rx/rxlink"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// record is one line of the journal: a header, which replaces any before it,
// or a case with its events.
type record struct {
	Header *Report       `json:"header,omitempty"`
	Case   *Result       `json:"case,omitempty"`
	Events []storedEvent `json:"events,omitempty"`
	Again  []Turn        `json:"again,omitempty"` // cases before it that a resumed run repeats

	Dropped []string `json:"dropped,omitempty"` // beside a header: the ids of cases that a Rolling no longer keeps
}

// storedEvent holds whatever a UE chose as bytes, because a JSON string cannot
// carry invalid UTF-8.
type storedEvent struct {
	Seq         trace.Seq       `json:"seq"`
	Time        time.Time       `json:"time"`
	Kind        trace.Kind      `json:"kind"`
	Device      []byte          `json:"ue,omitempty"`
	CallID      []byte          `json:"call_id,omitempty"`
	From        trace.Party     `json:"from,omitempty"`
	To          trace.Party     `json:"to,omitempty"`
	Source      netip.AddrPort  `json:"source,omitzero"`
	Destination netip.AddrPort  `json:"destination,omitzero"`
	Transport   trace.Transport `json:"transport,omitempty"`
	Protected   bool            `json:"protected,omitempty"`
	Message     []byte          `json:"message,omitzero"`
	Text        []byte          `json:"text,omitempty"`
	Format      rtt.Format      `json:"format,omitzero"` // of a packet of text
}

func recordOf(c Result) record {
	rec := record{Case: &c, Events: make([]storedEvent, 0, len(c.Events))}
	for _, e := range c.Events {
		s := storedEvent{
			Seq: e.Seq, Time: e.Time, Kind: e.Kind, Device: []byte(e.Device), CallID: []byte(e.CallID), From: e.From, To: e.To,
			Source: e.Source, Destination: e.Destination, Transport: e.Transport, Protected: e.Protected, Text: []byte(e.Text),
		}
		if e.Message != nil {
			s.Message = e.Message.Bytes()
		}
		if p := rtt.In(e); p != nil {
			s.Format = p.Format
		}
		rec.Events = append(rec.Events, s)
	}
	return rec
}

func (rec record) events() []trace.Event {
	events := slices.Grow([]trace.Event(nil), len(rec.Events))
	for _, s := range rec.Events {
		e := trace.Event{
			Seq: s.Seq, Time: s.Time, Kind: s.Kind, Device: trace.Device(s.Device), CallID: string(s.CallID), From: s.From, To: s.To,
			Source: s.Source, Destination: s.Destination, Transport: s.Transport, Protected: s.Protected, Text: string(s.Text),
		}
		switch {
		case s.Kind == trace.Diameter:
			e.Message = rxlink.Parse(s.Message)
		case s.Kind == trace.Text:
			e.Message = rtt.Parse(s.Message, s.Format)
		case s.Message != nil:
			e.Message, _ = sip.Parse(s.Message) // Parse keeps the bytes, and Kind says if they are malformed
		}
		events = append(events, e)
	}
	return events
}

// readJournal visits each whole record and returns where the last one ends. A
// crash can tear only the last line, so damage anywhere else is an error.
func readJournal(path string, visit func(record)) (size int64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	in := bufio.NewReader(file)
	for n := 1; ; n++ {
		line, err := in.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return size, nil
		} else if err != nil {
			return 0, err
		}
		var rec record
		err = json.Unmarshal(line, &rec)
		if rec.Header != nil && rec.Header.Version > Version {
			return 0, laterFormat(path, rec.Header.Version)
		}
		if err != nil {
			if _, end := in.Peek(1); end != nil {
				return size, nil
			}
			return 0, fmt.Errorf("%s:%d is damaged: %w", path, n, err)
		}
		visit(rec)
		size += int64(len(line))
	}
}

// caseKey finds a case of a report in the journal.
type caseKey struct {
	id, callID string
	round      int
	started    int64
}

func (c Result) key() caseKey {
	// The conversion through runes replaces invalid UTF-8 just as JSON does.
	return caseKey{string([]rune(c.ID)), string([]rune(c.CallID)), c.Round, c.Started.UnixNano()}
}

// recallEvents fills in, from a journal, the cases that have no events.
func recallEvents(path string, cases []Result) error {
	wanted := map[caseKey]*Result{}
	for i, c := range cases {
		if c.Events == nil {
			wanted[c.key()] = &cases[i]
		}
	}
	if len(wanted) == 0 {
		return nil
	}
	_, err := readJournal(path, func(rec record) {
		if rec.Case != nil && wanted[rec.Case.key()] != nil {
			wanted[rec.Case.key()].Events = rec.events()
		}
	})
	return err
}
