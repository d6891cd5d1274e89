//go:build !linux

package node

import "syscall"

func queueOf(syscall.RawConn) queue { return queue{} }
