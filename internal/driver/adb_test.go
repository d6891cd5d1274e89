//go:build unix

package driver_test

import (
	"errors"
	"testing"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/driver"
	"github.com/imssim/imssim/internal/driver/drivertest"
)

// attach puts the stand-in adb alone on PATH, and opens a driver on the phone "R5C".
func attach(t *testing.T, phone *drivertest.Phone, root config.Root) (driver.Driver, *scriptedUE) {
	t.Helper()
	ue := newUE()
	phone.URL, phone.Dir = serve(t, driver.Handler(ue)), t.TempDir()
	t.Setenv("PATH", adbDir)
	return openPhone(t, phone, root), ue
}

func openPhone(t *testing.T, phone *drivertest.Phone, root config.Root) driver.Driver {
	t.Helper()
	t.Setenv(phone.Attach(t))
	return open(t, config.Driver{Type: config.ADBDriver, Serial: "R5C", Root: root}, driver.Environment{})
}

func TestADBCalls(t *testing.T) {
	d, ue := attach(t, &drivertest.Phone{Serial: "R5C"}, "")
	wantProbe(t, d, "R5C: Stand-in, Android 14; no call; dials through the dialler app")
	do(t, d, "hangup")
	callTwice(t, d, ue)
	do(t, d, "reset")
	ue.wantReceived(t, "reset", "dial 112", "hangup", "dial *31#", "hangup", "reset")
}

func TestADBRoot(t *testing.T) {
	for _, tc := range []struct {
		phone   drivertest.Root
		setting config.Root
		want    string
	}{
		{drivertest.ADBRoot, config.RootAuto, "dialled as root"},
		{drivertest.UserDebug, config.RootYes, "dialled as root"},
		{drivertest.Rooted, config.RootAuto, "dialled as root"},
		{drivertest.Rooted, config.RootNo, "dialled through the dialler app"},
	} {
		d, ue := attach(t, &drivertest.Phone{Serial: "R5C", Root: tc.phone}, tc.setting)
		if got := do(t, d, "dial +1*2#").Output; got != tc.want {
			t.Errorf("%+v: %s", tc, got)
		}
		ue.wantReceived(t, "dial +1*2#")
	}
}

func TestADBDoesNotDial(t *testing.T) {
	d, ue := attach(t, &drivertest.Phone{Serial: "R5C"}, config.RootYes)
	refuseBadNumbers(t, d)
	wantFailure(t, d, "dial 112", "grants no root")
	ue.wantReceived(t)

	d, ue = attach(t, &drivertest.Phone{Serial: "R5C", Locked: true}, config.RootNo)
	wantFailure(t, d, "dial 112", "turn off the screen lock")
	ue.wantReceived(t)

	d, ue = attach(t, &drivertest.Phone{Serial: "another"}, "")
	wantFailure(t, d, "dial 112", "device 'R5C' not found")
	wantFailure(t, d, "state", "device 'R5C' not found")
	ue.wantReceived(t)

	d, ue = attach(t, &drivertest.Phone{Serial: "R5C", Root: drivertest.ADBRoot}, "")
	ue.fail(driver.Dial, errors.New("barred"))
	wantFailure(t, d, "dial 112", "shows no new call")
}

func TestADBAnswerAndHangup(t *testing.T) {
	phone := &drivertest.Phone{Serial: "R5C"}
	d, ue := attach(t, phone, "")
	wantFailure(t, d, "answer", "not ringing")
	for _, verb := range []string{"hangup", "answer"} {
		if err := phone.Ring(); err != nil {
			t.Fatal(err)
		}
		wantState(t, d, driver.Unknown)
		do(t, d, verb)
	}
	ue.wantReceived(t, "answer")
	ue.cling(driver.Unknown)
	wantFailure(t, d, "hangup", "STILL UP")
}

func TestADBPrepare(t *testing.T) {
	d, ue := attach(t, &drivertest.Phone{Serial: "R5C", Root: drivertest.ADBRoot}, "")
	wantUnsupported(t, d, "ecall manual")
	wantUnsupported(t, d, `prepare {"power_cycle":true,"sim":false}`)
	do(t, d, `prepare {"power_cycle":true}`)
	ue.wantReceived(t, `prepare {"power_cycle":true}`)
}
