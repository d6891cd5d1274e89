package capture

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Summary says how much of a capture was read, and how much could not be.
type Summary struct {
	Files       int // that hold packets or SIP
	Bytes       int64
	Packets     int64
	Texts       int64     // those of Packets that are messages in a text
	First, Last time.Time // the earliest and the latest packet of any kind

	Messages   int64 // on the UE's leg, and so emitted
	OtherHops  int64 // SIP messages elsewhere
	Doubtful   int64 // those of OtherHops that a faulty UE might have sent
	Duplicates int64 // further copies of a message

	ESPWithoutKeys  int64 // packets
	ESPBadICV       int64 // packets that the subscriber's keys do not open
	WrongKeys       int64 // challenges that were not made with the keys given
	TLS             int64 // records on port 5061
	WebSockets      int64 // TCP streams with SIP in frames
	Fragmented      int64 // IP packets that lack a fragment
	TCPGaps         int64 // holes in SIP streams
	PartialMessages int64 // on TCP, begun before the capture or unfinished at its end
	Snapped         int64 // packets cut by the snap length
	SnappedSIP      int64 // those of Snapped that held SIP or ESP
	TooDeep         int64 // packets in more than maxDepth wrappers
	Garbled         int64 // messages in a text that cannot be parsed
	Dropped         int64 // packets that the capturing tool says it lost

	UnknownLinks map[LinkType]int64 // packets
	Truncated    bool               // the file ends inside a record
	Damage       string             // why reading stopped before the end of the file
	Broken       []string           // the files that are truncated or damaged
	BrokenMidway bool               // one of those is not the last
	FirstGarbled string             // where it is, and what is wrong with it
	Unread       []string           // what else the zips hold
	Instead      string             // what a capture with no SIP does hold
}

// LinkType is a LINKTYPE number of the pcap formats.
type LinkType uint16

// Warnings says in plain words what could not be read, and what to do about it.
func (s Summary) Warnings() []string {
	var warnings []string
	switch {
	case s.Files > 1 && len(s.Broken) > 0:
		warnings = append(warnings, "These files are truncated or damaged, and were read as far as they go: "+firstFew(s.Broken)+".")
	case s.Truncated:
		warnings = append(warnings, fmt.Sprintf("The file is truncated: it was read as far as it goes, to packet %d.", s.Packets))
	case s.Damage != "":
		warnings = append(warnings, fmt.Sprintf("The file is damaged after packet %d (%s), and the rest was not read. Try pcapfix on it.", s.Packets, s.Damage))
	}
	if len(s.Unread) > 0 {
		warnings = append(warnings, "Not all of the zip was read: "+firstFew(s.Unread)+".")
	}
	warn := func(n int64, noun, why string) {
		if n > 0 {
			warnings = append(warnings, counted(n, noun)+" "+why)
		}
	}
	warn(s.Garbled, "message", "in the text could not be parsed, such as "+s.FirstGarbled+". Copy whole messages, with no lines wrapped.")
	warn(s.TooDeep, "packet", fmt.Sprintf("lay inside more than %d wrappers and went unread. Capture nearer to the UE.", maxDepth))
	warn(s.ESPWithoutKeys, "encrypted ESP packet", "could not be read. Put the subscriber's keys in the lab file, and start the capture before the UE registers.")
	warn(s.WrongKeys, "AKA challenge", "did not match the subscriber's keys. Check k, op or opc, and algorithm in the lab file.")
	warn(s.ESPBadICV, "ESP packet", "failed the integrity check and went unread: the sender used other keys or algorithms than were agreed.")
	warn(s.TLS, "TLS segment", "on port 5061 could not be read. Capture SIP without TLS.")
	warn(s.WebSockets, "TCP stream", "carried SIP over WebSocket, which imssim does not read. Have the UE use UDP or TCP.")
	warn(s.Fragmented, "fragmented IP packet", "lacked a fragment and went unread. A capture filter on ports drops every fragment but the first.")
	warn(s.TCPGaps, "gap", "in SIP over TCP never filled, so messages are missing.")
	warn(s.PartialMessages, "SIP message", "over TCP began before the capture or did not end within it, and went unread.")
	warn(max(s.Snapped, s.SnappedSIP), "packet", fmt.Sprintf("lost bytes to the snap length, and %d of them held SIP or ESP and went unread. Capture whole packets (-s 0).", s.SnappedSIP))
	warn(s.Dropped, "packet", "never reached the file, says the capturing tool. Give it a larger buffer (-B).")
	for _, link := range slices.Sorted(maps.Keys(s.UnknownLinks)) {
		warn(s.UnknownLinks[link], "packet", fmt.Sprintf("of unknown link type %d went unread. Capture on Ethernet, Linux cooked, raw IP or loopback.", link))
	}
	warn(s.Doubtful, "request", "with header fields of the network went unjudged, though a faulty UE might be the sender. Start the capture before the UE registers.")
	return warnings
}

// WhyNothing says, of files with no SIP on a UE's leg, what they hold and what to do.
func (s Summary) WhyNothing() string {
	switch {
	case s.Packets == 0:
		return "The capture holds no packets. Check the interface and the capture filter."
	case s.OtherHops > 0:
		return "The capture holds no SIP between a UE and its P-CSCF, only " + counted(s.OtherHops, "message") + " between nodes of the network. " +
			cmp.Or(s.Instead, captureThere)
	case s.ESPWithoutKeys+s.ESPBadICV+s.TLS+s.WebSockets+s.TooDeep+s.SnappedSIP+s.Fragmented+s.PartialMessages > 0 || len(s.UnknownLinks) > 0:
		return strings.TrimSpace("No SIP could be read, and the warnings above say what may hide it. " + s.Instead)
	}
	return "No SIP could be read in the capture. " + cmp.Or(s.Instead, captureThere)
}

const captureThere = "Capture between the UE and its P-CSCF, from before the UE registers."

func counted(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func firstFew(items []string) string {
	const few = 5
	if len(items) > few {
		return fmt.Sprintf("%s; and %d more", strings.Join(items[:few], "; "), len(items)-few)
	}
	return strings.Join(items, "; ")
}

// Lossy reports whether a message may be missing from the middle of the capture.
func (s Summary) Lossy() bool {
	return s.Fragmented+s.TCPGaps+s.SnappedSIP+s.Dropped+s.TooDeep+s.Garbled > 0 || s.BrokenMidway
}

// A span runs from the earliest of some times to the latest.
type span struct{ first, last time.Time }

func (s *span) include(t time.Time) {
	if s.first.IsZero() || t.Before(s.first) {
		s.first = t
	}
	if t.After(s.last) {
		s.last = t
	}
}

func (s *Summary) garbled(fault error) {
	if s.Garbled++; s.Garbled == 1 {
		s.FirstGarbled = fault.Error()
	}
}

func (s *Summary) count(f *frame) {
	if s.Packets++; f.text != nil {
		s.Texts++
	}
	all := span{s.First, s.Last}
	all.include(f.time)
	s.First, s.Last = all.first, all.last
	if len(f.data) < f.length {
		s.Snapped++
	}
}

// ended notes how a file ended.
func (s *Summary) ended(name string, err error) {
	switch {
	case errors.Is(err, io.EOF):
		return
	case errors.Is(err, io.ErrUnexpectedEOF):
		s.Truncated = true
	default:
		s.Damage = err.Error()
	}
	s.Broken = append(s.Broken, strconv.Quote(name))
}
