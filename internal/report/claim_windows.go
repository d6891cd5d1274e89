package report

import (
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

// heldByAnother takes the lock if it can. A file system without locks stops no run.
func heldByAnother(file *os.File) bool {
	const flags = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY
	err := windows.LockFileEx(windows.Handle(file.Fd()), flags, 0, 1, 0, &windows.Overlapped{})
	return errors.Is(err, windows.ERROR_LOCK_VIOLATION)
}
