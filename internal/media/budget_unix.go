//go:build unix

package media

import (
	"math"
	"syscall"
)

// pairBudget leaves a quarter of the process's open files for SIP over TCP, HTTP
// and the reports, so that they still work under a flood of calls.
func pairBudget() int {
	var files syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_NOFILE, &files) != nil {
		return math.MaxInt
	}
	return int(min(files.Cur, math.MaxInt32)) / 4 * 3 / 2
}
