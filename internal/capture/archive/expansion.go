package archive

import (
	"bufio"
	"io"
)

var errExpansion = refusal("it expands to more than %d times its size", MaxRatio)

// room is how much more may come out of the archives. It grows as they are read, and
// not with their whole size at once, so that a large bomb is refused as quickly as a small one.
func (o *Opener) room() int64 { return Allowance + MaxRatio*o.packed - o.expanded }

// A packedFile counts what is read of a file.
type packedFile struct {
	File
	opener  *Opener
	counted int64
}

func (f *packedFile) Read(p []byte) (int, error) {
	n, err := f.Reader.Read(p)
	f.opener.packed += int64(n)
	return n, err
}

// ReadAt counts no more than the file's size, since the entries of a zip may overlap.
func (f *packedFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.Reader.(io.ReaderAt).ReadAt(p, offset)
	fresh := min(int64(n), f.Size-f.counted)
	f.counted, f.opener.packed = f.counted+fresh, f.opener.packed+fresh
	return n, err
}

// An expandingReader counts what comes out of a zip or a nested archive, at each level.
type expandingReader struct {
	from   io.Reader
	opener *Opener
}

func (o *Opener) expanding(from io.Reader) *bufio.Reader {
	return bufio.NewReaderSize(expandingReader{from, o}, bufferSize)
}

func (r expandingReader) Read(p []byte) (int, error) {
	if r.opener.room() < 0 {
		r.opener.refuse(errExpansion)
		return 0, errExpansion
	}
	n, err := r.from.Read(p)
	r.opener.expanded += int64(n)
	return n, err
}
