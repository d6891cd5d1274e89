package drivertest

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/imssim/imssim/internal/driver"
)

const dialler = "com.android.dialer"

// android is a Phone during one run of adb.
type android struct {
	Phone
	ue driver.Driver
}

// fact is something that the phone remembers. Each has a file of its own,
// replaced whole, because runs of adb overlap.
type fact string

const (
	airplane  fact = "airplane"  // since when it has been in airplane mode
	boots     fact = "boots"     // how often it has restarted
	calls     fact = "calls"     // how many calls Telecom has had
	current   fact = "current"   // which of them is the UE's
	ordinary  fact = "ordinary"  // not empty if that is to no emergency number
	ringing   fact = "ringing"   // not empty while a call comes in
	dialpad   fact = "dialpad"   // not empty while the dial pad is open
	entered   fact = "entered"   // the number on it
	last      fact = "last"      // the number that it dialled last
	pressed   fact = "pressed"   // when, if that call has yet to reach Telecom
	countdown fact = "countdown" // in how many runs of adb it will, if a test has said
	window    fact = "window"    // the file that uiautomator wrote
)

func (a *android) recall(f fact) string {
	value, _ := os.ReadFile(filepath.Join(a.Dir, string(f))) // no file, no value
	return string(value)
}

func (a *android) remember(f fact, value string) error {
	path := filepath.Join(a.Dir, string(f))
	draft := path + "." + rand.Text()
	if err := os.WriteFile(draft, []byte(value), 0o600); err != nil {
		return err
	}
	return os.Rename(draft, path)
}

func (a *android) count(f fact) int {
	n, _ := strconv.Atoi(a.recall(f))
	return n
}

func (a *android) increment(f fact) error { return a.remember(f, strconv.Itoa(a.count(f)+1)) }

func (a *android) stamp(f fact) error { return a.remember(f, time.Now().Format(time.RFC3339Nano)) }

// elapsed reports whether f was stamped at least so long ago.
func (a *android) elapsed(f fact, d time.Duration) bool {
	at, err := time.Parse(time.RFC3339Nano, a.recall(f))
	return err == nil && time.Since(at) >= d
}

var fixedReplies = map[string]string{
	"getprop ro.product.model":         "Stand-in\n",
	"getprop ro.build.version.release": "14\n",
	"getprop sys.boot_completed":       "1\n",
	"telecom get-default-dialer":       dialler + "\n",
	"wm dismiss-keyguard":              "",
}

func (a *android) run(ctx context.Context, words []string, root bool) (string, error) {
	line := strings.Join(words, " ")
	if reply, ok := fixedReplies[line]; ok {
		return reply, nil
	}
	state, err := stateOf(ctx, a.ue)
	if err != nil {
		return "", err
	}
	switch {
	case line == "id -u":
		return uid(root) + "\n", nil
	case line == "cat /proc/sys/kernel/random/boot_id":
		return fmt.Sprintf("00000000-0000-4000-8000-%012d\n", a.count(boots)), nil
	case line == "cmd connectivity airplane-mode enable":
		return "", a.enterAirplaneMode(state)
	case line == "cmd connectivity airplane-mode disable":
		return "", a.leaveAirplaneMode(ctx)
	case line == "dumpsys window":
		return a.windowDump(), nil
	case line == "dumpsys telephony.registry":
		return a.registryDump(state), nil
	case line == "dumpsys telecom":
		return a.telecomDump(state), nil
	case strings.HasPrefix(line, "am start "):
		return a.start(ctx, option(words, "-a"), option(words, "-d"), root)
	case strings.HasPrefix(line, "cmd location "), words[0] == "appops":
		return a.locationCommand(ctx, words, uid(root))
	default:
		return a.screenCommand(ctx, words, state)
	}
}

func uid(root bool) string {
	if root {
		return "0"
	}
	return "2000"
}

func option(words []string, name string) string {
	if i := slices.Index(words, name); i >= 0 && i+1 < len(words) {
		return words[i+1]
	}
	return ""
}

// enterAirplaneMode does nothing, and says nothing, during an emergency call.
func (a *android) enterAirplaneMode(state driver.State) error {
	if state != driver.Idle {
		return nil
	}
	return a.stamp(airplane)
}

func (a *android) radioOff() bool { return a.elapsed(airplane, a.Teardown) }

// leaveAirplaneMode keeps the UE's registration if the radio has not gone off yet.
func (a *android) leaveAirplaneMode(ctx context.Context) error {
	wasOff := a.radioOff()
	if err := a.remember(airplane, ""); err != nil || !wasOff {
		return err
	}
	return do(ctx, a.ue, driver.Reset, "")
}

func (a *android) reboot(ctx context.Context) error {
	return errors.Join(
		do(ctx, a.ue, driver.Prepare, `{"power_cycle":true}`),
		a.remember(calls, ""),
		a.remember(current, ""),
		a.remember(providers, ""),
		a.increment(boots))
}
