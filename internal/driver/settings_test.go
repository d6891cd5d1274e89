package driver_test

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/imssim/imssim/internal/driver"
)

func TestValidate(t *testing.T) {
	type S = driver.Settings
	for _, tc := range []struct {
		settings S
		badKey   string
	}{
		{S{}, ""},
		{S{Defects: []string{"x"}, Variants: []string{"y"}}, ""},
		{S{Type: "usb"}, "type"},
		{S{Timeout: -1}, "timeout"},
		{S{Command: []string{"./drive.sh"}}, "command"},
		{S{Type: driver.Exec}, "command"},
		{S{Type: driver.Exec, Command: []string{""}}, "command"},
		{S{Type: driver.Exec, Command: []string{"x"}}, ""},
		{S{Type: driver.Exec, Command: []string{"x"}, Defects: []string{"x"}}, "defects"},
		{S{Type: driver.HTTP}, "url"},
		{S{Type: driver.HTTP, URL: "127.0.0.1:8090"}, "url"},
		{S{Type: driver.HTTP, URL: "http://lab:secret@127.0.0.1"}, "url"},
		{S{Type: driver.HTTP, URL: "http://127.0.0.1/ue?x"}, "url"},
		{S{Type: driver.HTTP, URL: "http://[::1]:8090/ue/"}, ""},
		{S{Type: driver.ADB}, "serial"},
		{S{Type: driver.ADB, Serial: "-d"}, "serial"},
		{S{Type: driver.ADB, Serial: "a;id"}, "serial"},
		{S{Type: driver.ADB, Serial: "a\n"}, "serial"},
		{S{Type: driver.ADB, Serial: "[::1]:5555"}, ""},
		{S{Type: driver.ADB, Serial: "adb-R5C._adb-tls-connect._tcp", Root: driver.RootNo}, ""},
		{S{Type: driver.ADB, Serial: "a", Root: "maybe"}, "root"},
		{S{Type: driver.AT}, "port"},
		{S{Type: driver.AT, Port: "udp://127.0.0.1:1"}, "port"},
		{S{Type: driver.AT, Port: "tcp://127.0.0.1"}, "port"},
		{S{Type: driver.AT, Port: "tcp://127.0.0.1:70000"}, "port"},
		{S{Type: driver.AT, Port: "tcp://127.0.0.1:1", Baud: 9600}, "baud"},
		{S{Type: driver.AT, Port: "COM3", Baud: -1}, "baud"},
		{S{Type: driver.AT, Port: "COM3", Baud: 9600}, ""},
		{S{Type: driver.Manual, Serial: "a"}, "serial"},
	} {
		err := tc.settings.Validate()
		key := ""
		if bad, ok := errors.AsType[*driver.SettingError](err); ok {
			key = bad.Key
		}
		if key != tc.badKey || (err == nil) != (key == "") {
			t.Errorf("%+v: error = %v, want one about %q", tc.settings, err, tc.badKey)
		}
	}
}

func TestUnmarshalText(t *testing.T) {
	var s driver.Settings
	if err := errors.Join(s.Type.UnmarshalText([]byte("adb")), s.Root.UnmarshalText([]byte("no"))); err != nil || s.Type != driver.ADB || s.Root != driver.RootNo {
		t.Errorf("got %+v, %v", s, err)
	}
	if err := s.Type.UnmarshalText([]byte("ADB")); err == nil || !strings.Contains(err.Error(), "reference, exec, http, adb, at, manual") {
		t.Errorf("error = %v, want the list of types", err)
	}
}

func TestRadioNeedsShield(t *testing.T) {
	for _, s := range []driver.Settings{{Type: driver.ADB, Serial: "a"}, {Type: driver.AT, Port: os.DevNull}, {Type: driver.Manual}} {
		_, err := driver.Open(s, driver.Environment{})
		if !errors.Is(err, driver.ErrNotShielded) || !strings.Contains(err.Error(), "shielded: true") {
			t.Errorf("%s: error = %v", s.Type, err)
		}
	}
}

func TestOpenRefusesReference(t *testing.T) {
	if d, err := driver.Open(driver.Settings{}, driver.Environment{}); err == nil {
		t.Errorf("opened %v", d)
	}
}

type stuck struct{ driver.Driver }

func (stuck) Do(ctx context.Context, _ driver.Command) (driver.Reply, error) {
	<-ctx.Done()
	return driver.Reply{}, ctx.Err()
}

func TestDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := driver.WithDeadline(stuck{}, time.Minute)
		_, err := d.Do(t.Context(), command("reset"))
		if !errors.Is(err, context.DeadlineExceeded) || !strings.Contains(err.Error(), "1m0s (ue.driver.timeout)") {
			t.Errorf("error = %v", err)
		}
		if _, err := driver.Probe(t.Context(), d); !errors.Is(err, driver.ErrUnsupported) {
			t.Errorf("Probe of a driver without one: %v", err)
		}
	})
}
