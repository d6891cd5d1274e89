package capture

import (
	"encoding/json"
	"fmt"
	"net/netip"
	"strings"
	"time"
	"unicode"

	"github.com/imssim/imssim/internal/payload/rtt"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

const (
	// markPrefix starts a mark. No other comment starts with text from a UE, so a UE cannot forge one.
	markPrefix = "imssim: "
	// maxText, in characters, keeps any comment within the 65,535 bytes of a pcapng option.
	maxText = 2000
)

// A mark is a packet comment that says what the packet alone cannot. That of
// an event with no packet stands on a neighbouring packet, and so has its own time and
// addresses.
type mark struct {
	Kind      trace.Kind      `json:"kind"`
	From      trace.Party     `json:"from,omitempty"`
	To        trace.Party     `json:"to,omitempty"`
	Transport trace.Transport `json:"transport,omitempty"`
	Protected bool            `json:"protected,omitempty"`
	Continues bool            `json:"continues,omitempty"` // the message ends in a later packet
	Text      string          `json:"text,omitempty"`

	Time        time.Time      `json:"time,omitzero"`
	Source      netip.AddrPort `json:"source,omitzero"`
	Destination netip.AddrPort `json:"destination,omitzero"`
	CallID      string         `json:"call_id,omitempty"`
	Refused     []byte         `json:"refused,omitempty"` // the start of the message, if it was SIP

	Format rtt.Format `json:"format,omitzero"` // of a packet of text
}

func isMessage(k trace.Kind) bool { return k == trace.SIP || k == trace.Malformed }

func isIncident(k trace.Kind) bool {
	return k == trace.Cleartext || k == trace.UnknownSPI || k == trace.IntegrityFailure || k == trace.DroppedESP
}

// isJudged reports whether the judge reads events of a kind that no packet shows.
func isJudged(k trace.Kind) bool {
	switch k {
	case trace.Driver, trace.Expectation, trace.Behaviour, trace.Media, trace.Listening, trace.BearerFailure, trace.Overload:
		return true
	default:
		return false
	}
}

func markOf(e trace.Event) mark {
	m := mark{Kind: e.Kind, From: e.From, To: e.To, Transport: e.Transport, Protected: e.Protected, Text: printable(e.Text)}
	if p := rtt.In(e); p != nil {
		m.CallID, m.Format = printable(e.CallID), p.Format
	}
	if isIncident(e.Kind) || isJudged(e.Kind) {
		m.Time, m.Source, m.Destination, m.CallID = e.Time.UTC(), e.Source, e.Destination, printable(e.CallID)
		if e.Message != nil {
			wire := e.Message.Bytes()
			m.Refused = wire[:min(len(wire), 4*maxText)]
		}
	}
	return m
}

func (m mark) event() trace.Event {
	e := trace.Event{
		Time: m.Time, Kind: m.Kind, CallID: m.CallID, From: m.From, To: m.To, Text: m.Text,
		Source: m.Source, Destination: m.Destination, Transport: m.Transport, Protected: m.Protected,
	}
	if m.Refused != nil {
		e.Message, _ = sip.Parse(m.Refused) // it may have been cut short
	}
	return e
}

func (m mark) String() string {
	text, _ := json.Marshal(m) // fails only for a year past 9999, and then leaves a comment that is no mark
	return markPrefix + string(text)
}

func parseMark(comment string) (m mark, ok bool) {
	text, ok := strings.CutPrefix(comment, markPrefix)
	return m, ok && json.Unmarshal([]byte(text), &m) == nil
}

// eventComments describe an event for a person, for the reader in this package, or for both.
func eventComments(e trace.Event) []string {
	switch {
	case isMessage(e.Kind) || isIncident(e.Kind) || e.Kind == trace.Text:
		return []string{markOf(e).String()}
	case isJudged(e.Kind):
		return []string{remark(e), markOf(e).String()}
	}
	return []string{remark(e)}
}

func remark(e trace.Event) string {
	what := string(e.Kind)
	if e.From != "" {
		what += " at " + string(e.From)
	}
	return printable(fmt.Sprintf("%s %s: %s", e.Time.UTC().Format("15:04:05.000"), what, e.Text))
}

func findingComment(f verdict.Finding) string {
	text := fmt.Sprintf("%s %s", strings.ToUpper(string(f.Level)), f.Check)
	if f.Clause != "" {
		text += " (" + f.Clause + ")"
	}
	for _, part := range [][2]string{{"Expected", f.Expected}, {"Observed", f.Observed}, {"Waived", f.Waived}} {
		if part[1] != "" {
			text += fmt.Sprintf(" | %s: %s", part[0], printable(part[1]))
		}
	}
	return text
}

// printable shortens text and disarms it, for tshark prints comments to a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, fmt.Sprintf("%.*s", maxText, text))
}
