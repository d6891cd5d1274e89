package driver_test

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/driver"
	"github.com/imssim/imssim/internal/driver/drivertest"
)

// adbDir holds the stand-in for adb, and nothing else.
var adbDir string

func TestMain(m *testing.M) {
	var err error
	if adbDir, err = drivertest.BuildADB(); err != nil {
		panic(err)
	}
	defer os.RemoveAll(adbDir)
	driver.HurryDevices()
	m.Run()
}

// scriptedUE is in an IMS call from dial to hangup, and notes what it is told.
type scriptedUE struct {
	mu       sync.Mutex
	state    driver.State
	commands []driver.Command
	errs     map[driver.Verb]error
	// clings keeps the call up, whatever the UE is told.
	clings bool
	// dialling, if not nil, is closed by a dial, which then lasts until it is cancelled.
	dialling chan struct{}
}

func newUE() *scriptedUE { return &scriptedUE{state: driver.Idle, errs: map[driver.Verb]error{}} }

func (u *scriptedUE) Do(ctx context.Context, c driver.Command) (driver.Reply, error) {
	reply, err := u.act(c)
	if c.Verb == driver.Dial && u.dialling != nil {
		close(u.dialling)
		<-ctx.Done()
	}
	return reply, err
}

func (u *scriptedUE) act(c driver.Command) (driver.Reply, error) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if err := u.errs[c.Verb]; err != nil {
		return driver.Reply{}, err
	}
	switch c.Verb {
	case driver.Query:
		return driver.Reply{State: u.state}, nil
	case driver.Dial, driver.ECall, driver.Answer:
		u.state = driver.IMS
	case driver.Hangup, driver.Reset:
		if !u.clings {
			u.state = driver.Idle
		}
	default:
	}
	u.commands = append(u.commands, c)
	return driver.Reply{}, nil
}

func (*scriptedUE) Close() error { return nil }

func (u *scriptedUE) enter(s driver.State) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.state = s
}

func (u *scriptedUE) cling(s driver.State) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.state, u.clings = s, true
}

func (u *scriptedUE) fail(v driver.Verb, err error) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.errs[v] = err
}

func (u *scriptedUE) received() []driver.Command {
	u.mu.Lock()
	defer u.mu.Unlock()
	return slices.Clone(u.commands)
}

func (u *scriptedUE) wantReceived(t *testing.T, want ...string) {
	t.Helper()
	var got []string
	for _, c := range u.received() {
		got = append(got, c.String())
	}
	if !slices.Equal(got, want) {
		t.Errorf("the UE received %q, want %q", got, want)
	}
}

func open(t *testing.T, s config.Driver, env driver.Environment) driver.Driver {
	t.Helper()
	env.Shielded = true
	d, err := driver.Open(s, env)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { d.Close() })
	return d
}

func command(text string) driver.Command {
	verb, argument, _ := strings.Cut(text, " ")
	return driver.Command{Verb: driver.Verb(verb), Argument: argument}
}

func do(t *testing.T, d driver.Driver, text string) driver.Reply {
	t.Helper()
	reply, err := d.Do(t.Context(), command(text))
	if err != nil {
		t.Fatal(err)
	}
	return reply
}

// start runs a command in the background.
func start(ctx context.Context, d driver.Driver, c driver.Command) <-chan error {
	result := make(chan error, 1)
	go func() {
		_, err := d.Do(ctx, c)
		result <- err
	}()
	return result
}

func wantState(t *testing.T, d driver.Driver, want driver.State) {
	t.Helper()
	if got := do(t, d, "state"); got.State != want {
		t.Errorf("state = %s (%s), want %s", got.State, got.Output, want)
	}
}

func wantFailure(t *testing.T, d driver.Driver, text, want string) {
	t.Helper()
	_, err := d.Do(t.Context(), command(text))
	if err == nil || errors.Is(err, driver.ErrUnsupported) || !strings.Contains(err.Error(), want) {
		t.Errorf("%q: error = %v, want a failure with %q", text, err, want)
	}
}

func wantUnsupported(t *testing.T, d driver.Driver, text string) {
	t.Helper()
	if _, err := d.Do(t.Context(), command(text)); !errors.Is(err, driver.ErrUnsupported) {
		t.Errorf("%q: error = %v, want ErrUnsupported", text, err)
	}
}

func wantProbe(t *testing.T, d driver.Driver, want string) {
	t.Helper()
	if got, err := driver.Probe(t.Context(), d); err != nil || !strings.Contains(got, want) {
		t.Errorf("Probe = %q, %v, want %q", got, err, want)
	}
}

// callTwice makes a call that falls back to CS, and then one that does not.
func callTwice(t *testing.T, d driver.Driver, ue *scriptedUE) {
	t.Helper()
	do(t, d, "reset")
	wantState(t, d, driver.Idle)
	do(t, d, "dial 112")
	ue.enter(driver.Unknown)
	wantState(t, d, driver.Unknown)
	ue.enter(driver.CS)
	wantState(t, d, driver.CS)
	do(t, d, "hangup")
	wantState(t, d, driver.Idle)
	do(t, d, "dial *31#")
	wantState(t, d, driver.IMS)
}

// refuseBadNumbers checks that nothing but a number gets as far as the device.
func refuseBadNumbers(t *testing.T, d driver.Driver) {
	t.Helper()
	for _, number := range []string{"", "112;id", "112 113", "$(id)", "112'", "112\rATH", "112\n", "-112", "1+1", "١١٢", strings.Repeat("1", 33)} {
		wantFailure(t, d, "dial "+number, "a number is")
	}
	wantFailure(t, d, "ecall 2;ATH", "manual, automatic")
	wantFailure(t, d, "prepare null", "JSON object")
}
