package drivertest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"sync"
	"testing"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/driver"
)

// BuildADB puts the stand-in for adb into a new folder, which the caller removes.
func BuildADB() (dir string, err error) {
	if dir, err = os.MkdirTemp("", "imssim-adb"); err != nil {
		return "", err
	}
	build := exec.Command("go", "build", "-ldflags=-w", "-o", dir, "github.com/imssim/imssim/internal/driver/drivertest/adb")
	if output, err := build.CombinedOutput(); err != nil {
		return "", errors.Join(fmt.Errorf("building adb: %w\n%s", err, output), os.RemoveAll(dir))
	}
	return dir, nil
}

// Attach serves the phone until the test ends. It returns the variable by which the stand-in for adb finds it.
func (p Phone) Attach(t testing.TB) (name, value string) {
	t.Helper()
	ue, err := driver.Open(config.Driver{Type: config.HTTPDriver, URL: p.URL}, driver.Environment{})
	if err != nil {
		t.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	var runs sync.WaitGroup
	runs.Go(func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			runs.Go(func() { (&android{Phone: p, ue: ue}).serve(t.Context(), conn) })
		}
	})
	t.Cleanup(func() {
		_ = listener.Close()
		runs.Wait()
		_ = ue.Close()
	})
	return "IMSSIM_STANDIN_PHONE", listener.Addr().String()
}

// serve answers one run of adb.
func (a *android) serve(ctx context.Context, conn net.Conn) {
	defer conn.Close()
	var args []string
	if json.NewDecoder(conn).Decode(&args) != nil {
		return // the driver has stopped adb
	}
	var reply struct {
		Stdout, Stderr string
		Exit           int
	}
	var err error
	if reply.Stdout, err = a.adb(ctx, args); err != nil {
		reply.Stderr, reply.Exit = err.Error()+"\n", 1
	}
	if _, ok := errors.AsType[notFound](err); ok {
		reply.Exit = 127
	}
	_ = json.NewEncoder(conn).Encode(reply) // or it has by now
}
