package capture

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"github.com/imssim/imssim/internal/capture/archive"
	"github.com/imssim/imssim/internal/capture/packet"
	"github.com/imssim/imssim/internal/judge/evidence"
	"github.com/imssim/imssim/internal/security/aka"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// ErrNotCapture marks a file that holds neither packets nor SIP as text.
var ErrNotCapture = errors.New("not a pcap or pcapng file, nor SIP as text")

// A File is a capture, SIP as text, or an archive of those.
type File = archive.File

// Options are all optional.
type Options struct {
	// Keys finds a subscriber's credentials, to decrypt ESP.
	Keys func(privateIdentity string) (aka.Credentials, bool)
	// Progress is told, about once a megabyte, how much of the files has been read.
	Progress func(bytesRead int64)
}

// Emit takes an event, and what its source could not say of it.
type Emit func(e trace.Event, lacks evidence.Set)

// Read streams files, joined by time, and emits the messages between UE and P-CSCF,
// once each and in order, and the real-time text that their SDP sets up. From a file that Write
// made it also emits the ESP incidents, the driver's commands and answers, and what else the
// judge reads. Seq and Device are left zero.
//
// A file that is cut short or damaged is read as far as it goes, and is no
// error: the Summary tells of it.
func Read(ctx context.Context, files []File, o Options, emit Emit) (Summary, error) {
	in := &input{ctx: ctx, progress: o.Progress}
	r := newReader(o, emit)
	var opener archive.Opener
	all := sources{summary: &r.summary}
	for _, f := range files {
		members, _ := opener.Open(in.watch(f))
		err := all.add(f.Name, members)
		if opener.Refused != nil {
			err = fmt.Errorf("%s: %w", f.Name, opener.Refused)
		}
		if err != nil {
			return Summary{}, cmp.Or(in.err, err)
		}
	}
	if err := all.dropUntimed(); err != nil {
		return Summary{}, err
	}
	for f := all.next(); f != nil; f = all.next() {
		r.frame(f)
	}
	r.finish()
	r.summary.Bytes = in.count
	if opener.Refused != nil { // the file that it cut short is among the broken ones
		return r.summary, fmt.Errorf("%s: %w", firstFew(r.summary.Broken), opener.Refused)
	}
	return r.summary, in.err
}

// An arrival says when, where and how a packet was seen.
type arrival struct {
	number    int64 // of the packet, among those of all the files
	line      int   // of a message in a text
	time      time.Time
	point     capturePoint
	ends      packet.Endpoints
	protected bool
	lacks     evidence.Set
}

// A message is SIP, or what stood in its place, at any hop.
type message struct {
	arrival
	*sip.Message
	transport trace.Transport
	digest    uint64 // of its bytes
	fault     error  // why it is malformed
	// stray means that it does not look like SIP, and counts only if a UE sent it.
	stray bool
}

type reader struct {
	summary Summary
	emit    Emit

	// The packet in hand. Each header that comes off it fills in more.
	at                  arrival
	source, destination netip.Addr
	insideESP           [2]netip.Addr // the source and destination of the innermost ESP
	snapped             bool          // the capture lacks its end
	inSCAT              bool
	depth, reassemblies int
	marks               []mark

	marked     []byte // the earlier segments of a message that Write split
	fragments  *fragments
	streams    *streams
	keyring    *keyring
	queue      []message // waiting behind a gap in a TCP stream, or for the lookahead
	directions directions
	legs       *legs
	sides      sides
	copies     copies
	census     census
	texts      *texts

	// A probe's clock need not agree with the capture's, so only its messages say how long it listened.
	probeClock bool
	messages   span
}

func newReader(o Options, emit Emit) *reader {
	r := &reader{emit: emit, directions: newDirections(), legs: newLegs(), texts: newTexts(), sides: newSides(), copies: newCopies(), census: census{}}
	r.fragments = newFragments(&r.summary)
	r.streams = newStreams(&r.summary, r.arrive, r.hepInStream)
	r.keyring = newKeyring(o.Keys, &r.summary)
	return r
}

func (r *reader) frame(f *frame) {
	r.summary.count(f)
	r.at = arrival{number: r.summary.Packets, time: f.time, point: capturePoint{lane: f.lane, device: f.device}}
	r.source, r.destination, r.insideESP = netip.Addr{}, netip.Addr{}, [2]netip.Addr{}
	r.snapped, r.inSCAT, r.depth, r.reassemblies, r.marks = false, false, 0, 0, r.marks[:0]
	for _, comment := range f.comments {
		if m, ok := parseMark(comment); ok {
			r.marks = append(r.marks, m)
		}
	}
	r.streams.expire(f.time, len(r.queue) > maxQueue)
	if f.text != nil {
		r.text(f.text)
	} else {
		r.link(f)
	}
	r.release(lookahead)
}

func (r *reader) finish() {
	r.fragments.table.clear()
	r.streams.table.clear()
	if r.release(0); r.probeClock && !r.messages.first.IsZero() {
		r.summary.First, r.summary.Last = r.messages.first, r.messages.last
	}
	if r.searching() {
		r.summary.Instead = r.census.String()
	}
}
