package node

import (
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

func queueOf(socket syscall.RawConn) queue {
	var info [unix.SK_MEMINFO_VARS]uint32
	size := uint32(unsafe.Sizeof(info))
	// On a closed socket or an old kernel, info stays zero.
	_ = socket.Control(func(fd uintptr) {
		_, _, _ = unix.RawSyscall6(unix.SYS_GETSOCKOPT, fd, unix.SOL_SOCKET, unix.SO_MEMINFO,
			uintptr(unsafe.Pointer(&info)), uintptr(unsafe.Pointer(&size)), 0)
	})
	return queue{used: int(info[unix.SK_MEMINFO_RMEM_ALLOC]), size: int(info[unix.SK_MEMINFO_RCVBUF]), dropped: int(info[unix.SK_MEMINFO_DROPS])}
}
