//go:build unix

package report

import (
	"errors"
	"os"
	"syscall"
)

// heldByAnother takes the lock if it can. A file system without locks stops no run.
func heldByAnother(file *os.File) bool {
	return errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}
