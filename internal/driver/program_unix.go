//go:build unix

package driver

import (
	"os"
	"syscall"
)

// ownGroup puts a child in a session of its own, out of reach of Ctrl-C at our
// terminal, which must not cut short the hangup that it causes.
func ownGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }

func terminateGroup(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGTERM) }

func killGroup(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGKILL) }
