package capture

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

const (
	bufferSize    = 256 << 10
	progressEvery = 1 << 20
	// maxRecord stops a damaged length field from drawing the rest of the file into memory.
	maxRecord = 32 << 20
)

var (
	gzipMagic   = []byte{0x1f, 0x8b}
	pcapngMagic = []byte{0x0a, 0x0d, 0x0d, 0x0a}

	errRecordSize = errors.New("a record has an impossible length")
)

// A frame is one packet of the file. Its data lasts until the next is read.
type frame struct {
	time     time.Time
	device   int // the capture interface
	link     layers.LinkType
	data     []byte
	length   int // on the wire
	comments []string
}

// input counts the bytes of the file, and keeps a failure to read apart from a fault in what was read.
type input struct {
	ctx             context.Context
	from            io.Reader
	progress        func(int64)
	count, reported int64
	err             error
}

func (in *input) Read(p []byte) (int, error) {
	if err := in.ctx.Err(); err != nil {
		in.err = err
		return 0, err
	}
	n, err := in.from.Read(p)
	in.count += int64(n)
	if in.progress != nil && (in.count-in.reported >= progressEvery || err != nil) {
		in.reported = in.count
		in.progress(in.count)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		in.err = err
	}
	return n, err
}

func (in *input) failure(otherwise error) error {
	if in.err != nil {
		return fmt.Errorf("reading the capture: %w", in.err)
	}
	return otherwise
}

// A file is pcap or pcapng.
type file struct {
	budget io.LimitedReader
	pcap   *pcapgo.Reader
	ng     *pcapgo.NgReader
}

func openFile(in io.Reader, summary *Summary) (*file, error) {
	buffered := bufio.NewReaderSize(in, bufferSize)
	if startsWith(buffered, gzipMagic) {
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, ErrNotCapture
		}
		buffered = bufio.NewReaderSize(unzipped, bufferSize)
	}
	f := &file{budget: io.LimitedReader{R: buffered, N: maxRecord}}
	var err error
	if startsWith(buffered, pcapngMagic) {
		f.ng, err = pcapgo.NewNgReader(&f.budget, pcapgo.NgReaderOptions{WantMixedLinkType: true, StatisticsCallback: summary.dropCounter()})
	} else {
		f.pcap, err = pcapgo.NewReader(&f.budget)
	}
	if err != nil {
		return nil, ErrNotCapture
	}
	return f, nil
}

func startsWith(r *bufio.Reader, magic []byte) bool {
	start, _ := r.Peek(len(magic))
	return bytes.Equal(start, magic)
}

// dropCounter adds up interface statistics, in which each figure is a running total.
func (s *Summary) dropCounter() func(int, pcapgo.NgInterfaceStatistics) {
	counted := map[int]uint64{}
	return func(device int, statistics pcapgo.NgInterfaceStatistics) {
		if n := statistics.PacketsDropped; n != pcapgo.NgNoValue64 && n > counted[device] {
			s.Dropped += int64(n - counted[device])
			counted[device] = n
		}
	}
}

// next reads a frame. It returns io.EOF at a proper end, and io.ErrUnexpectedEOF inside a record.
func (f *file) next(into *frame) error {
	f.budget.N = maxRecord
	var err error
	if f.ng != nil {
		err = f.nextBlock(into)
	} else {
		err = f.nextRecord(into)
	}
	if f.budget.N == 0 {
		return errRecordSize
	}
	return err
}

func (f *file) nextRecord(into *frame) error {
	data, info, err := f.pcap.ZeroCopyReadPacketData()
	if errors.Is(err, io.EOF) && info.CaptureLength > 0 {
		return io.ErrUnexpectedEOF
	}
	*into = frame{time: info.Timestamp, link: f.pcap.LinkType(), data: data, length: info.Length}
	return err
}

func (f *file) nextBlock(into *frame) error {
	data, info, options, err := f.ng.ZeroCopyReadPacketDataWithOptions()
	if err != nil {
		return err
	}
	link, _ := info.AncillaryData[0].(layers.LinkType)
	*into = frame{time: info.Timestamp, device: info.InterfaceIndex, link: link, data: data, length: info.Length, comments: options.Comments}
	return nil
}
