package offline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"golang.org/x/term"
)

// input is a capture's bytes.
type input struct {
	io.ReadCloser
	name string
	size int64 // 0 if unknown
}

func open(ctx context.Context, path string, stdin io.Reader) (input, error) {
	if path == "-" {
		if f, ok := stdin.(*os.File); ok && isTerminal(f) {
			return input{}, errors.New("standard input is a terminal: pipe a capture in, or name a file")
		}
		return input{ReadCloser: interruptible(ctx, stdin), name: "standard input"}, nil
	}
	f, err := os.Open(path)
	if err != nil {
		return input{}, fmt.Errorf("cannot read the capture: %w", err)
	}
	in := input{ReadCloser: f, name: path}
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
		in.size = info.Size()
	}
	return in, nil
}

// interruptible lets a signal end a read from a pipe that has gone quiet.
func interruptible(ctx context.Context, from io.Reader) io.ReadCloser {
	r, w := io.Pipe()
	stop := context.AfterFunc(ctx, func() { w.CloseWithError(context.Cause(ctx)) })
	go func() {
		defer stop()
		_, err := io.Copy(w, from)
		w.CloseWithError(err)
	}()
	return r
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// meterStep is how much is read between two updates, so a small file shows none.
const meterStep = 16 << 20

// meter shows progress on one line of a terminal.
type meter struct {
	terminal io.Writer
	size     int64
	shown    int64
	width    int
}

func newMeter(w io.Writer, size int64) *meter {
	if f, ok := w.(*os.File); !ok || !isTerminal(f) {
		w = io.Discard
	}
	return &meter{terminal: w, size: size}
}

func (m *meter) show(read int64) {
	if read-m.shown < meterStep {
		return
	}
	text := fmt.Sprintf("Read %d MB", read/1e6)
	if m.size > 0 {
		text += fmt.Sprintf(" of %d (%d%%)", m.size/1e6, 100*read/m.size)
	}
	m.shown, m.width = read, len(text)
	_, _ = fmt.Fprint(m.terminal, "\r", text)
}

func (m *meter) erase() {
	if m.width > 0 {
		_, _ = fmt.Fprintf(m.terminal, "\r%*s\r", m.width, "")
	}
}
