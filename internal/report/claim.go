package report

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// lockFile is not the journal, since some systems bar writes to a locked file.
const lockFile = ".lock"

// Claim keeps other runs out of a folder until release, which is never nil. The
// system holds the lock, so it ends with the process however that ends.
func Claim(dir string) (release func(), err error) {
	path := filepath.Join(dir, lockFile)
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o644)
	switch {
	case errors.Is(err, fs.ErrNotExist): // Resume says so better
		return func() {}, nil
	case err != nil:
		return func() {}, cannotWrite(path, err)
	case heldByAnother(file):
		_ = file.Close() // nothing was written
		return func() {}, fmt.Errorf("the run in %s is still going: wait for it, or interrupt it first", dir)
	}
	return func() {
		_ = file.Close() // likewise
		_ = os.Remove(path)
	}, nil
}
