// Command adb is the stand-in for adb. Like the real one, it only passes its arguments to a server,
// which is a drivertest.Phone. It imports little, since tests start it thousands of times.
package main

import (
	"encoding/json"
	"fmt"
	"net"
	"os"
)

type reply struct {
	Stdout, Stderr string
	Exit           int
}

func main() {
	r, err := ask(os.Getenv("IMSSIM_STANDIN_PHONE"), os.Args[1:])
	if err != nil {
		r = reply{Stderr: fmt.Sprintf("adb: no devices/emulators found (%v)\n", err), Exit: 1}
	}
	fmt.Fprint(os.Stdout, r.Stdout)
	fmt.Fprint(os.Stderr, r.Stderr)
	os.Exit(r.Exit)
}

func ask(server string, args []string) (r reply, err error) {
	conn, err := net.Dial("tcp", server)
	if err != nil {
		return r, err
	}
	defer conn.Close()
	if err := json.NewEncoder(conn).Encode(args); err != nil {
		return r, err
	}
	err = json.NewDecoder(conn).Decode(&r)
	return r, err
}
