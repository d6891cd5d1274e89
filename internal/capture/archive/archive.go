// Package archive finds the files inside zip and gzip files. It reads them as
// streams, writes nothing to disk, and bounds what a small file can cost.
package archive

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// The limits, for all the files that one Opener is given.
const (
	MaxEntries = 1000
	MaxNesting = 4
	// Zips and nested archives may expand to Allowance, and beyond that to MaxRatio times their size.
	Allowance = 64 << 20
	MaxRatio  = 200
	// MaxHeld bounds the zips that lie in a pipe or in another archive. A zip has its index at its end, so these are held in memory.
	MaxHeld = 64 << 20
)

const bufferSize = 64 << 10

// ErrLimit marks an archive that is past a limit.
var ErrLimit = errors.New("the archive is refused")

func refusal(format string, limit int) error {
	return fmt.Errorf("%w: %s. Unpack it yourself, and name the captures", ErrLimit, fmt.Sprintf(format, limit))
}

// A File is a stream of bytes. If it is also an io.ReaderAt and has a Size, a zip is read in place.
type File struct {
	Name string
	io.Reader
	Size int64 // 0 if unknown
}

// A Member is a file that is no archive.
type Member struct {
	Name string // with the names of the zips around it
	*bufio.Reader
	InZip bool
	Err   error // why it cannot be read
}

// An Opener opens files, which share its limits. Its zero value is ready.
type Opener struct {
	// Refused is set once a limit has been passed, which may be while a member is read.
	Refused error

	entries                int
	packed, expanded, held int64
}

// Open returns the members of an archive, or else the file itself. All can be read side by side.
func (o *Opener) Open(f File) ([]Member, error) {
	_, seeks := f.Reader.(io.ReaderAt)
	packed := &packedFile{File: f, opener: o}
	m := Member{Name: f.Name, Reader: bufio.NewReaderSize(packed, bufferSize)}
	if seeks && f.Size > 0 && m.isZip() {
		members := o.unzip(m, packed, f.Size, 1)
		return members, o.Refused
	}
	members := o.open(m, 1)
	return members, o.Refused
}

func (m Member) startsWith(magic string) bool {
	start, _ := m.Peek(len(magic))
	return string(start) == magic
}

func (m Member) isGzip() bool { return m.startsWith("\x1f\x8b") }
func (m Member) isZip() bool  { return m.startsWith("PK\x03\x04") || m.startsWith("PK\x05\x06") }

func (m Member) failed(err error) []Member {
	m.Err = err
	return []Member{m}
}

func (o *Opener) refuse(err error) []Member {
	if o.Refused == nil {
		o.Refused = err
	}
	return nil
}

func (o *Opener) open(m Member, depth int) []Member {
	switch {
	case !m.isGzip() && !m.isZip():
		return []Member{m}
	case depth > MaxNesting:
		return o.refuse(refusal("it nests archives more than %d deep", MaxNesting))
	case m.isGzip():
		unzipped, err := gzip.NewReader(m.Reader)
		if err != nil {
			return m.failed(fmt.Errorf("a damaged gzip file (%w)", err))
		}
		// One gzip is bounded by its format, at about a thousand times its size, and a real capture can come near that.
		if depth == 1 {
			m.Reader = bufio.NewReaderSize(unzipped, bufferSize)
		} else {
			m.Reader = o.expanding(unzipped)
		}
		return o.open(m, depth+1)
	}
	whole, err := io.ReadAll(io.LimitReader(m, MaxHeld-o.held+1))
	if o.held += int64(len(whole)); o.held > MaxHeld {
		return o.refuse(refusal("a zip in a pipe or in another archive may have %d MiB", MaxHeld>>20))
	}
	if err != nil {
		return m.failed(fmt.Errorf("a damaged zip (%w)", err))
	}
	return o.unzip(m, bytes.NewReader(whole), int64(len(whole)), depth)
}

func (o *Opener) unzip(m Member, at io.ReaderAt, size int64, depth int) (members []Member) {
	index, err := zip.NewReader(at, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no name is used as a path
		return m.failed(fmt.Errorf("a damaged or unfinished zip (%w)", err))
	}
	if o.entries += len(index.File); o.entries > MaxEntries {
		return o.refuse(refusal("it has more than %d entries", MaxEntries))
	}
	room := uint64(Allowance + MaxRatio*size)
	for _, entry := range index.File {
		if entry.UncompressedSize64 > room {
			return o.refuse(errExpansion)
		}
		room -= entry.UncompressedSize64
	}
	for _, entry := range index.File {
		// macOS adds a "._" file of attributes for each file.
		if o.Refused == nil && !entry.FileInfo().IsDir() && !strings.HasPrefix(path.Base(entry.Name), "._") {
			members = append(members, o.entry(Member{Name: m.Name + "/" + entry.Name, InZip: true}, entry, depth)...)
		}
	}
	return members
}

func (o *Opener) entry(m Member, entry *zip.File, depth int) []Member {
	const encrypted = 0x1
	if entry.Flags&encrypted != 0 {
		return m.failed(errors.New("encrypted: unpack it with its password"))
	}
	content, err := entry.Open() // it holds no resource but memory
	if err != nil {
		return m.failed(fmt.Errorf("not readable (%w): unpack it yourself", err))
	}
	m.Reader = o.expanding(content)
	return o.open(m, depth+1)
}
