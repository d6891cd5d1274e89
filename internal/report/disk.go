package report

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"syscall"
)

// durability says whether a write waits for the disk.
type durability bool

const (
	synced   durability = true
	buffered durability = false
)

// content writes what a file holds.
type content func(io.Writer) error

// writeFile adds content to a file. If that fails, the file is as it was: no
// longer than before, or absent if flag has O_EXCL.
func writeFile(path string, flag int, d durability, write content) error {
	file, err := os.OpenFile(path, os.O_WRONLY|flag, 0o644)
	if err != nil {
		return err
	}
	end, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return cmp.Or(err, file.Close())
	}
	out := bufio.NewWriter(file)
	err = cmp.Or(write(out), out.Flush())
	if err == nil && d == synced {
		err = file.Sync()
	}
	if err = cmp.Or(err, file.Close()); err != nil {
		if flag&os.O_EXCL != 0 {
			_ = os.Remove(path)
		} else {
			_ = os.Truncate(path, end)
		}
	}
	return err
}

type output struct {
	name  string
	write content
}

// replaceFiles writes the files side by side. It renames nothing until all is written, so that a full disk
// leaves the earlier files whole and agreeing with each other.
func replaceFiles(dir string, outputs ...output) error {
	draft := func(o output) string { return filepath.Join(dir, "."+o.name+".tmp") }
	defer func() {
		for _, o := range outputs {
			_ = os.Remove(draft(o))
		}
	}()
	var writers sync.WaitGroup
	failures := make([]error, len(outputs))
	for i, o := range outputs {
		writers.Go(func() { failures[i] = writeFile(draft(o), os.O_CREATE|os.O_TRUNC, synced, o.write) })
	}
	writers.Wait()
	for i, err := range failures {
		if err != nil {
			return cannotWrite(filepath.Join(dir, outputs[i].name), err)
		}
	}
	for _, o := range outputs {
		if err := os.Rename(draft(o), filepath.Join(dir, o.name)); err != nil {
			return cannotWrite(filepath.Join(dir, o.name), err)
		}
	}
	syncNames(dir)
	return nil
}

// syncNames makes new file names survive a power cut, where a system can.
func syncNames(dir string) {
	if d, err := os.Open(dir); err == nil {
		_ = d.Sync()
		_ = d.Close()
	}
}

func cannotWrite(path string, err error) error {
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		err = pathErr.Err
	}
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return fmt.Errorf("cannot write %s: %w; what was written before is intact, so free some space and try again", path, err)
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
