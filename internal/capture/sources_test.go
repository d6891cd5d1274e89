package capture_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/imssim/imssim/internal/capture"
	"github.com/imssim/imssim/internal/capture/archive"
	ct "github.com/imssim/imssim/internal/capture/capturetest"
	"github.com/imssim/imssim/internal/judge/evidence"
	"github.com/imssim/imssim/trace"
)

func TestFilesAreJoinedByTime(t *testing.T) {
	call := ct.Call(uplink4, 1)
	packets := tcp(300).packets(call)
	for i := range packets {
		packets[i].At += time.Duration(i) * time.Microsecond
	}
	ring := [][]byte{ct.Gzip(ct.Pcap(ct.Ethernet, packets[5:9])), ct.Pcapng(packets[9:], ct.SLL), ct.Pcap(ct.RawIP, packets[:5])}
	var up, down []ct.Packet
	for i, p := range wrapper(udp).packets(call) {
		if call[i].Flow == uplink4 {
			up = append(up, p)
		} else {
			down = append(down, p)
		}
	}
	zipped := ct.Zip(ct.Entry{Name: "logs/"}, ct.Entry{Name: "c", Content: ring[0]}, ct.Entry{Name: "b", Content: ring[1]},
		ct.Entry{Name: "__MACOSX/._b", Content: []byte{0, 5}}, ct.Entry{Name: "../a", Content: ring[2]})
	for name, files := range map[string][][]byte{
		"a ring buffer":           ring,
		"a file for each way":     {ct.Pcap(ct.RawIP, down), ct.Pcap(ct.RawIP, up)},
		"the same file twice":     {ct.Pcap(ct.RawIP, packets), ct.Pcap(ct.RawIP, packets)},
		"a zip":                   {zipped},
		"a gzipped zip in a zip":  {ct.Zip(ct.Entry{Name: "inner", Content: ct.Gzip(zipped)})},
		"a zip, and another file": {ct.Zip(ct.Entry{Name: "down", Content: ct.Pcap(ct.RawIP, down)}), ct.Pcap(ct.RawIP, up)},
	} {
		t.Run(name, func(t *testing.T) {
			events, _, s := readAll(t, files...)
			wantLeg(t, events, uplink4, call)
			wantLosses(t, s, capture.Summary{})
		})
	}
	if s, err := capture.Read(t.Context(), piped(bytes.NewBuffer(zipped)), capture.Options{}, discard); err != nil || s.Messages != 8 {
		t.Errorf("a zip in a pipe gives %d messages and %v", s.Messages, err)
	}
}

func TestRetransmissionsAcrossFiles(t *testing.T) {
	file := func(times ...time.Duration) []byte {
		var packets []ct.Packet
		for _, at := range times {
			packets = append(packets, ct.Packet{At: at * time.Millisecond, IP: ct.UDP(uplink4, ct.Call(uplink4, 1)[2].Wire)})
		}
		return ct.Pcap(ct.RawIP, packets)
	}
	if events, _, _ := readAll(t, file(1500), file(0, 500)); len(events) != 3 {
		t.Errorf("a ring buffer shows %d transmissions, want 3", len(events))
	}
	if events, _, _ := readAll(t, file(0, 500), file(100, 600)); len(events) != 2 {
		t.Errorf("two probes show %d transmissions, want 2", len(events))
	}
}

func TestAZipSaysWhatElseItHolds(t *testing.T) {
	pcap := ct.Pcap(ct.RawIP, wrapper(udp).packets(ct.Call(uplink4, 1)))
	_, _, s := readAll(t, ct.Zip(ct.Entry{Name: "modem.qmdl", Content: make([]byte, 99)}, ct.Entry{Name: "a", Content: pcap[:900]}, ct.Entry{Name: "b", Content: pcap}))
	if got := strings.Join(s.Warnings(), "\n"); !strings.Contains(got, `"modem.qmdl" is a Qualcomm`) || !strings.Contains(got, `"file0/a"`) || !s.Lossy() {
		t.Errorf("lossy %v, with the warnings %s", s.Lossy(), got)
	}
}

func TestRefusals(t *testing.T) {
	header := ct.Pcap(ct.RawIP, nil)
	nested := header
	for range archive.MaxNesting + 1 {
		nested = ct.Zip(ct.Entry{Name: "again", Content: nested})
	}
	megabyte := ct.Gzip(ct.Pcap(ct.RawIP, slices.Repeat([]ct.Packet{{IP: make([]byte, 1<<16)}}, 16))[len(header):])
	lying := ct.Zip(ct.Entry{Name: "large", Content: header})
	copy(lying[bytes.LastIndex(lying, []byte("PK\x01\x02"))+24:], "\x00\x00\x00\x70")
	for want, tt := range map[string]struct {
		file []byte
		kind error
	}{
		"more than 1000 entries":   {ct.Zip(make([]ct.Entry, archive.MaxEntries+1)...), archive.ErrLimit},
		"more than 4 deep":         {nested, archive.ErrLimit},
		"more than 200 times its":  {lying, archive.ErrLimit},
		"expands to more":          {ct.Gzip(append(ct.Gzip(header), bytes.Repeat(megabyte, 10000)...)), archive.ErrLimit},
		"there is no file":         {ct.Zip(), capture.ErrNotCapture},
		`"notes" is text with no`:  {ct.Zip(ct.Entry{Name: "notes", Content: []byte("It failed.")}), capture.ErrNotCapture},
		"unfinished zip":           {nested[:100], capture.ErrNotCapture},
		"compressed with xz":       {[]byte("\xfd7zXZ\x00\x00\x04"), capture.ErrNotCapture},
		"as a vendor's log is":     {append(make([]byte, 500), small.Wire...), capture.ErrNotCapture},
		"an unknown binary format": {make([]byte, 500), capture.ErrNotCapture},
		"damaged header":           {header[:10], capture.ErrNotCapture},
		"It is empty":              {nil, capture.ErrNotCapture},
	} {
		_, err := capture.Read(t.Context(), named(tt.file), capture.Options{}, discard)
		if !errors.Is(err, tt.kind) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAGzipIsReadHoweverFarItExpands(t *testing.T) {
	header, call := ct.Pcap(ct.RawIP, nil), ct.Call(uplink4, 1)
	zeros := ct.UDP(ct.Between("198.51.100.7:5001", "198.51.100.9:5001"), make([]byte, 60000))
	filler := ct.Pcap(ct.RawIP, slices.Repeat([]ct.Packet{{IP: zeros}}, 16))[len(header):]
	times := 3 * archive.Allowance / len(filler)
	file := slices.Concat(ct.Gzip(header), bytes.Repeat(ct.Gzip(filler), times), ct.Gzip(ct.Pcap(ct.RawIP, wrapper(udp).packets(call))[len(header):]))
	if times*len(filler) <= archive.Allowance+archive.MaxRatio*len(file) {
		t.Fatal("the file is within the limit on nested archives")
	}
	events, _, s := readAll(t, file)
	wantLeg(t, events, uplink4, call)
	wantLosses(t, s, capture.Summary{})
}

func TestACaptureWithoutSIPSaysWhatItHolds(t *testing.T) {
	to := func(port int) ct.Flow { return ct.Between("198.51.100.7:50000", fmt.Sprint("198.51.100.1:", port)) }
	protocol := func(number byte) []byte { ip := ct.UDP(to(9), make([]byte, 80)); ip[9] = number; return ip }
	for want, ip := range map[string][]byte{
		"TLS (1 packet). If SIP runs over TLS": ct.TCP{}.Segments(to(443), []byte("\x16\x03\x01\x00\x09hello"), 99)[0],
		"encrypted ESP packet":                 protocol(50),
		"ePDG":                                 ct.UDP(to(500), make([]byte, 40)),
		"unknown IP protocol 115":              protocol(115),
		"unknown wrapper on UDP port 1701":     ct.UDP(to(1701), append([]byte{0, 2, 0, 1}, ct.UDP(small.Flow, small.Wire)...)),
		"GSMTAP":                               ct.UDP(to(4729), make([]byte, 20)),
		"RTP":                                  ct.UDP(to(40000), append([]byte{0x80}, make([]byte, 20)...)),
		"other UDP (1 packet). Capture betw":   ct.UDP(to(53), make([]byte, 20)),
		"only 1 message between nodes":         ct.UDP(onward, ct.Relayed(ct.Call(uplink4, 1)[2], uplink4, onward).Wire),
	} {
		_, _, s := readAll(t, ct.Pcap(ct.Ethernet, []ct.Packet{{IP: ip}}))
		if got := strings.Join(append(s.Warnings(), s.WhyNothing()), " "); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestText(t *testing.T) {
	call := ct.Call(uplink4, 1)
	pasted := ct.Pasted(call, "")
	replaced := func(pairs ...string) []byte { return []byte(strings.NewReplacer(pairs...).Replace(string(pasted))) }
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) []byte {
		text, _ := unicode.UTF16(order, bom).NewEncoder().Bytes(pasted)
		return text
	}
	var logcat []byte
	for i, l := range strings.Split(string(pasted), "\r\n") {
		if logcat = fmt.Appendf(logcat, "01-02 03:04:05.%03d D SIPMSG: %s\n", i, l); strings.HasPrefix(l, "CSeq") {
			logcat = append(logcat, "01-02 03:04:05.000 I Radio: idle\n"...)
		}
	}
	for name, text := range map[string][]byte{
		"CRLF":                 pasted,
		"LF":                   replaced("\r", ""),
		"CR CR LF":             replaced("\r", "\r\r"),
		"a BOM":                append([]byte("\ufeff"), pasted...),
		"UTF-16":               utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE with no BOM": utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"log lines":            ct.Pasted(call, "12:00:01 sending INVITE sip:x SIP/2.0\n<--- SIP read from UDP --->\n\n"),
		"a prefix":             ct.Pasted(call, "\n[12:00:01] tx: "),
		"keep-alives":          ct.Pasted(call, "jaK"),
		"indented":             append([]byte("    "), replaced("\r\n", "\n    ")...),
		"a prefix on all":      logcat,
		"no empty lines":       replaced("Length: 0\r\n\r\n", "Length: 0\r\n"),
		"wrong lengths":        replaced("Length: 2", "Length: 9"),
		"gzipped":              ct.Gzip(pasted),
	} {
		t.Run(name, func(t *testing.T) {
			events, lacks, s := readAll(t, text)
			wantSides(t, events, uplink4, call)
			wantLacks(t, lacks, evidence.Bytes|evidence.Times|evidence.Packets)
			wantLosses(t, s, capture.Summary{})
		})
	}
}

func TestTextWithCaptions(t *testing.T) {
	for _, uplink := range []ct.Flow{uplink4, uplink6} {
		call := ct.Call(uplink, 1)
		events, lacks, _ := readAll(t, ct.Sngrep(call, step))
		wantLeg(t, events, uplink, call)
		if wantLacks(t, lacks, evidence.Bytes|evidence.Transport|evidence.Protection); !events[2].Time.Equal(ct.Start.Add(2 * step)) {
			t.Errorf("the INVITE is at %s", events[2].Time)
		}
	}
}

func TestTheLogsOfSIPpAndNgrep(t *testing.T) {
	call := ct.Call(uplink4, 1)
	events, lacks, _ := readAll(t, ct.Pasted(call, "\n"+strings.Repeat("-", 47)+" 2026-01-02 03:04:05.000000\nTCP message sent (9 bytes):\n\n"))
	wantSides(t, events, uplink4, call)
	if wantLacks(t, lacks, evidence.Bytes|evidence.Addresses|evidence.Protection); events[0].Transport != trace.TCP || !events[0].Time.Equal(ct.Start) {
		t.Errorf("SIPp's first message is %+v", events[0])
	}
	byLine := strings.NewReplacer("\r\n", ".\n", "2026/", "U 2026/").Replace(string(ct.Sngrep(call, step)))
	events, lacks, _ = readAll(t, []byte(byLine))
	wantLeg(t, events, uplink4, call)
	wantLacks(t, lacks, evidence.Bytes|evidence.Protection)
}

func TestBodiesInText(t *testing.T) {
	head := strings.Split(string(ct.Call(uplink4, 1)[2].Wire), "\r\nContent-Type")[0]
	for _, body := range []string{
		"--b\nContent-Type: application/sdp\n\nv=0\n\n--b\nContent-Type: text/plain\n\n12\n--b--\n",
		"<?xml version=\"1.0\"?>\n<presence>\n\n<a/>\n</presence>\n",
		"SIP/2.0 200 OK\n",
		"Signal=1",
	} {
		wire := ct.Text(strings.ReplaceAll(head, "\r", "") + "\nContent-Type: x/y\n\n" + body)
		events, _, _ := readAll(t, bytes.ReplaceAll(append(slices.Clone(wire), "\n<--- the log goes on --->\n"...), []byte("\r"), nil))
		wantSides(t, events, uplink4, []ct.Message{{Flow: uplink4, Wire: wire}})
	}
}

func TestAGarbledMessageIsNamed(t *testing.T) {
	text := bytes.Replace(ct.Pasted(ct.Call(uplink4, 1)[:1], "a\nb\n"), []byte("Call-ID: "), []byte("wrapped\n"), 1)
	events, _, s := readAll(t, text)
	if len(events) != 1 || events[0].Kind != trace.Malformed || !strings.Contains(strings.Join(s.Warnings(), ""), "at line 3") {
		t.Errorf("%+v, with the warnings %q", events, s.Warnings())
	}
}

// fuzzFile holds that a file is either read or refused, and that the count is true.
func fuzzFile(f *testing.F, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		var messages int64
		s, err := capture.Read(t.Context(), named(file), capture.Options{}, func(e trace.Event, _ evidence.Set) {
			if e.Message != nil {
				messages++
			}
		})
		if err != nil && !errors.Is(err, capture.ErrNotCapture) && !errors.Is(err, archive.ErrLimit) || s.Messages != messages {
			t.Fatalf("emitted %d messages, with summary %+v and error %v", messages, s, err)
		}
	})
}

func FuzzText(f *testing.F) {
	two := []ct.Message{small, {Flow: uplink4, Wire: ct.Text("SIP/2.0 200 OK\nc: a/b\n\n--b\n<a>\nv=0\n</a>\n--b--")}}
	follow := fmt.Appendf(nil, "Follow: tcp,ascii\nNode 0: 192.0.2.1:1\nNode 1: ::1:2\n9\n%s\n\t2\nab\n%d\n%s\n==========\n", small.Wire[:9], len(small.Wire)-9, small.Wire[9:])
	fuzzFile(f, ct.Sngrep(two, step), ct.Pasted(two, "-------------------- 2026-01-02 03:04:05\nUDP message sent\n\n  "), follow, []byte("\xff\xfeA\x00\n\x00"))
}

func FuzzArchive(f *testing.F) {
	inner := ct.Zip(ct.Entry{Name: "a", Content: small.Wire}, ct.Entry{Name: "b", Content: ct.Gzip(ct.Pcap(ct.RawIP, nil))})
	fuzzFile(f, inner, ct.Gzip(inner), ct.Zip(ct.Entry{Name: "z", Content: inner}))
}
