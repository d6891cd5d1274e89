package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Fields of /proc/PID/stat, numbered as in proc(5).
const (
	statPID      = 1
	statState    = 3
	statParent   = 4
	statUser     = 14
	statSystem   = 15
	statResident = 24

	tick = time.Second / 100 // USER_HZ
)

// cpuTime is user and system time so far.
func (n *network) cpuTime() (time.Duration, error) {
	ticks, err := n.sum(statUser, statSystem)
	return time.Duration(ticks) * tick, err
}

func (n *network) residentBytes() (int, error) {
	pages, err := n.sum(statResident)
	return pages * os.Getpagesize(), err
}

// sum adds up fields over the network's processes and their children, where Kamailio works.
func (n *network) sum(fields ...int) (int, error) {
	ours := func(pid int) bool {
		return slices.ContainsFunc(n.processes, func(p *exec.Cmd) bool { return p.Process.Pid == pid })
	}
	files, _ := filepath.Glob("/proc/[0-9]*/stat") // the pattern is well formed
	total, found := 0, 0
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			continue // the process has ended since
		}
		stat := parseStat(string(text))
		if ours(stat[statPID]) || ours(stat[statParent]) {
			found++
			for _, field := range fields {
				total += stat[field]
			}
		}
	}
	if found < len(n.processes) {
		return 0, fmt.Errorf("%s is not in /proc: this needs Linux", n.name)
	}
	return total, nil
}

// parseStat gives the numeric fields by their numbers. The name in brackets may hold anything.
func parseStat(text string) map[int]int {
	pid, _, _ := strings.Cut(text, " ")
	stat := map[int]int{}
	stat[statPID], _ = strconv.Atoi(pid)
	for i, field := range strings.Fields(text[strings.LastIndexByte(text, ')')+1:]) {
		if value, err := strconv.Atoi(field); err == nil {
			stat[statState+i] = value
		}
	}
	return stat
}
