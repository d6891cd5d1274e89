//go:build unix

package drivers

import (
	"fmt"
	"math/rand/v2"
	"net"
	"net/http/httptest"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/creack/pty"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/driver"
	"github.com/imssim/imssim/internal/driver/drivertest"
	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/test/internal/e2e"
)

// adbDir holds the stand-in for adb.
var adbDir string

func TestMain(m *testing.M) {
	var err error
	if adbDir, err = drivertest.BuildADB(); err != nil {
		panic(err)
	}
	defer os.RemoveAll(adbDir)
	e2e.Overlap(12)
	e2e.Main(m)
}

// bench is a reference UE in a process of its own, and the network that it expects.
type bench struct {
	t *testing.T
	// ue is what a stand-in fronts.
	ue      driver.Driver
	url     string
	network string // the part of the lab file that both ends share
	respond string // patience.respond
	settle  string // patience.settle
	// declares is more keys under ue, each followed by a comma.
	declares string
	phone    drivertest.Phone
	modem    drivertest.Modem
	// vendor is more keys under ue.driver for at, each after a comma.
	vendor string
}

// newBench starts "imssim ue" with some more arguments.
func newBench(t *testing.T, args ...string) *bench {
	t.Helper()
	b := &bench{t: t, respond: "30s", settle: "50ms", phone: drivertest.Phone{Serial: "STANDIN", Dir: t.TempDir(), Dialler: drivertest.CallKey}}
	b.network = fmt.Sprintf("network: {pcscf: [%q]}\nsubscribers: [{imsi: \"001010123456789\"}]\n", freeAddress(t))
	args = append([]string{"ue", "-c", "lab.yaml", "--listen", "127.0.0.1:0"}, args...)
	b.url = e2e.Start(t, e2e.Command(t, e2e.Lab(t, b.network), args...)).Await(`(http://\S+)\n`)[1]
	var err error
	b.ue, err = driver.Open(config.Driver{Type: config.HTTPDriver, URL: b.url}, driver.Environment{})
	must(t, err)
	t.Cleanup(func() { b.ue.Close() })
	return b
}

// freeAddress is for the P-CSCF, which a phone must know before the run starts.
// Its port lies below those that the system hands out.
func freeAddress(t *testing.T) netip.AddrPort {
	t.Helper()
	for range 100 {
		address := netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), 20000+rand.N[uint16](12000))
		if l, err := net.Listen("tcp", address.String()); err == nil {
			must(t, l.Close())
			return address
		}
	}
	t.Fatal("no free port")
	return netip.AddrPort{}
}

// wiring puts a stand-in before the bench's UE, connects it to imssim, and returns ue.driver.
type wiring func(b *bench, imssim *exec.Cmd) string

var wirings = map[config.DriverType]wiring{
	config.HTTPDriver: func(b *bench, _ *exec.Cmd) string { return fmt.Sprintf("{type: http, url: %q}", b.url) },
	config.ADBDriver: func(b *bench, imssim *exec.Cmd) string {
		b.phone.URL = b.url
		name, value := b.phone.Attach(b.t)
		imssim.Env = append(imssim.Env, name+"="+value)
		return fmt.Sprintf("{type: adb, serial: STANDIN, command: [%q]}", filepath.Join(adbDir, "adb"))
	},
	config.ATDriver: func(b *bench, _ *exec.Cmd) string {
		far, near := terminal(b.t)
		go b.modem.Serve(far, b.ue)
		return fmt.Sprintf("{type: at, port: %q%s}", near.Name(), b.vendor)
	},
	config.ManualDriver: func(b *bench, imssim *exec.Cmd) string {
		far, near := terminal(b.t)
		go drivertest.Operate(far, b.ue)
		imssim.Stdin, imssim.Stdout = near, near
		return "{type: manual}"
	},
}

func terminal(t *testing.T) (far, near *os.File) {
	t.Helper()
	far, near, err := pty.Open()
	must(t, err)
	t.Cleanup(func() { near.Close(); far.Close() })
	return far, near
}

// interpose puts a driver between the stand-in and the UE.
func (b *bench) interpose(d driver.Driver) {
	server := httptest.NewServer(driver.Handler(d))
	b.t.Cleanup(server.Close)
	b.ue, b.url = d, server.URL
}

// start runs cases through a driver.
func (b *bench) start(kind config.DriverType, cases ...string) *e2e.Process {
	b.t.Helper()
	cmd := e2e.Command(b.t, "", "run", "-c", "lab.yaml", "--out", "out")
	for _, id := range cases {
		cmd.Args = append(cmd.Args, "--case", id)
	}
	cmd.Dir = e2e.Lab(b.t, fmt.Sprintf("%sshielded: true\npatience: {respond: %s, quiet: 1s, settle: %s}\nue: {%s driver: %s}\n",
		b.network, b.respond, b.settle, b.declares, wirings[kind](b, cmd)))
	return e2e.Start(b.t, cmd)
}

func (b *bench) wantIdle() {
	b.t.Helper()
	if reply, err := b.ue.Do(b.t.Context(), driver.Command{Verb: driver.Query}); reply.State != driver.Idle {
		b.t.Errorf("the run left the UE in the state %s (%v)", reply.State, err)
	}
}

// eachDriver runs a test for every driver that has a wiring.
func eachDriver(t *testing.T, test func(*testing.T, config.DriverType)) {
	t.Parallel()
	for kind := range wirings {
		t.Run(string(kind), func(t *testing.T) {
			t.Parallel()
			test(t, kind)
		})
	}
}

// wantVerdict returns the first case. Every case, and the exit code, must show the verdict.
func wantVerdict(t *testing.T, r e2e.Result, want verdict.Verdict) report.Result {
	t.Helper()
	cases := r.Report(t).Cases
	for _, c := range cases {
		if c.Verdict != want {
			t.Fatalf("%s is %s, want %s: %s %+v\n%s", c.ID, c.Verdict, want, c.Reason, c.Findings, r.Output)
		}
	}
	if len(cases) == 0 || r.Exit != want.ExitCode() {
		t.Fatalf("exit code %d after %d cases, want %d:\n%s", r.Exit, len(cases), want.ExitCode(), r.Output)
	}
	return cases[0]
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%.2000s", part, text)
		}
	}
}

// output reads a file of the results.
func output(t *testing.T, r e2e.Result, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(r.Dir, "out", name))
	must(t, err)
	return string(content)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
