package driver

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// ownGroup puts a child in a group of its own, out of reach of Ctrl-C at our
// console, which must not cut short the hangup that it causes.
func ownGroup() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// terminateGroup ends the whole tree at once: Windows has no gentler signal
// for it, and cannot find the tree once its leader has gone.
func terminateGroup(leader *os.Process) {
	_ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(leader.Pid)).Run()
}

func killGroup(leader *os.Process) { _ = leader.Kill() }
