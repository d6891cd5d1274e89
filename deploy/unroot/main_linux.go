// Unroot runs a program as the image's unprivileged user, with the two
// capabilities that IPsec needs and no others:
//
//	unroot /imssim run -c lab.yaml
//
// Docker gives added capabilities only to root. File capabilities would stop the
// binary from starting in a container without them, and would not open a
// /dev/net/tun that the host keeps to root.
package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

const (
	user = 65532 // the Dockerfile's USER, and its group
	tun  = "/dev/net/tun"
)

var kept = []uintptr{unix.CAP_NET_ADMIN, unix.CAP_NET_RAW}

func main() {
	fmt.Fprintln(os.Stderr, "unroot:", become(os.Args[1:]))
	os.Exit(2)
}

// become returns only if it fails.
func become(command []string) error {
	if len(command) == 0 {
		return errors.New("name a program, as in: unroot /imssim run")
	}
	if err := shareTUN(); err != nil {
		return fmt.Errorf("%w; start the container as user 0 with --device %s", err, tun)
	}
	// Capabilities belong to a thread, and exec keeps those of its caller.
	runtime.LockOSThread()
	if err := leaveRoot(); err != nil {
		return fmt.Errorf("cannot leave root: %w; start the container as user 0 with SETUID and SETGID", err)
	}
	if err := keepCapabilities(); err != nil {
		return fmt.Errorf("cannot keep capabilities: %w; add NET_ADMIN and NET_RAW to the container", err)
	}
	return fmt.Errorf("cannot run %s: %w", command[0], unix.Exec(command[0], command, os.Environ()))
}

// shareTUN opens the device to the user. The node that --device makes is the
// container's own, but it copies the host's mode.
func shareTUN() error {
	const everyone = 0o666
	info, err := os.Stat(tun)
	if err != nil || info.Mode().Perm() == everyone {
		return err
	}
	return os.Chmod(tun, everyone)
}

func leaveRoot() error {
	if err := unix.Prctl(unix.PR_SET_KEEPCAPS, 1, 0, 0, 0); err != nil {
		return err
	}
	if err := unix.Setgroups(nil); err != nil {
		return err
	}
	if err := unix.Setgid(user); err != nil {
		return err
	}
	return unix.Setuid(user)
}

// keepCapabilities makes them ambient, the one set that outlives exec without root.
func keepCapabilities() error {
	var mask uint32
	for _, c := range kept {
		mask |= 1 << c
	}
	sets := [2]unix.CapUserData{{Effective: mask, Permitted: mask, Inheritable: mask}}
	if err := unix.Capset(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &sets[0]); err != nil {
		return err
	}
	for _, c := range kept {
		if err := unix.Prctl(unix.PR_CAP_AMBIENT, unix.PR_CAP_AMBIENT_RAISE, c, 0, 0); err != nil {
			return err
		}
	}
	return nil
}
