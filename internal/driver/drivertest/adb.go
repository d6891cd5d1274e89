// Package drivertest has model-written imitations of the far end of a driver: an
// Android phone behind adb, a modem and an operator. Each fronts a
// driver.Driver, so that tests can run real cases through the adb, at and
// manual drivers. They follow documented formats; none was recorded from a device.
package drivertest

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/imssim/imssim/internal/driver"
)

// Root is the way in which a Phone grants root.
type Root string

// The ways to root.
const (
	NoRoot    Root = ""
	ADBRoot   Root = "adbd"      // the shell itself is root
	UserDebug Root = "userdebug" // su 0 COMMAND
	Rooted    Root = "rooted"    // su -c 'COMMAND'
)

// Dialler is what makes a Phone's dialler app place the call, besides its button.
type Dialler string

// The dialler apps.
const (
	EnterKey   Dialler = "" // as AOSP's DialpadFragment.onKey
	CallKey    Dialler = "KEYCODE_CALL"
	ButtonOnly Dialler = "button"
)

// Phone is an Android phone behind the stand-in for adb.
type Phone struct {
	Serial string
	// URL is where driver.Handler serves the UE behind the phone. While the
	// UE's state is Unknown the phone is off hook, so the UE must know when it is idle.
	URL string
	// Dir is an existing folder, in which the phone remembers things between runs of adb.
	Dir  string
	Root Root
	// Locked keeps the lock screen in front of every app.
	Locked  bool
	Dialler Dialler
	// Hesitation is how long the dialler app takes to hand a call to Telecom.
	Hesitation time.Duration
	// Teardown is how long the radio stays on in airplane mode, to end its data calls.
	Teardown time.Duration
	// NoHeadsetKey leaves the button on the screen as the one way to end a call.
	NoHeadsetKey bool
	// NoMockLocation has the phone ignore the leave to give it a position.
	NoMockLocation bool
}

// Ring makes the phone show an incoming call until a key answers or rejects
// it. The driver verbs cannot tell that a UE rings, so a test must say so.
func (p Phone) Ring() error { return (&android{Phone: p}).remember(ringing, "yes") }

// Entered is the number on the dial pad.
func (p Phone) Entered() string { return (&android{Phone: p}).recall(entered) }

// InAirplaneMode reports whether airplane mode is on.
func (p Phone) InAirplaneMode() bool { return (&android{Phone: p}).recall(airplane) != "" }

// PlaceCallAfter ends the dialler app's Hesitation once adb has run so many more times.
func (p Phone) PlaceCallAfter(runs int) error {
	return (&android{Phone: p}).remember(countdown, strconv.Itoa(runs+1))
}

// adb plays the command, with one phone attached.
func (a *android) adb(ctx context.Context, args []string) (string, error) {
	if len(args) >= 2 && args[0] == "-s" {
		if args[1] != a.Serial {
			return "", fmt.Errorf("adb: device '%s' not found", args[1])
		}
		args = args[2:]
	}
	if err := a.catchUp(ctx); err != nil {
		return "", err
	}
	switch {
	case len(args) == 1 && args[0] == "reboot":
		return "", a.reboot(ctx)
	case len(args) > 1 && args[0] == "shell":
		// As adb does, join the words and let the phone's shell split them again.
		return a.shell(ctx, strings.Join(args[1:], " "), a.Root == ADBRoot)
	default:
		return "", fmt.Errorf("adb: unknown command %s", strings.Join(args, " "))
	}
}

// notFound is a program that the phone lacks.
type notFound string

func (n notFound) Error() string {
	return "/system/bin/sh: " + string(n) + ": inaccessible or not found"
}

func (a *android) shell(ctx context.Context, line string, root bool) (string, error) {
	words, err := splitWords(line)
	if err != nil {
		return "", err
	}
	if words[0] == "su" {
		return a.su(ctx, words[1:])
	}
	return a.run(ctx, words, root)
}

func (a *android) su(ctx context.Context, args []string) (string, error) {
	switch {
	case a.Root == UserDebug && len(args) > 1 && args[0] == "0":
		return a.run(ctx, args[1:], true)
	case a.Root == Rooted && len(args) == 2 && args[0] == "-c":
		return a.shell(ctx, args[1], true)
	case a.Root == UserDebug || a.Root == Rooted:
		return "", errors.New("su: invalid uid/gid")
	default:
		return "", notFound("su")
	}
}

// splitWords splits a line as sh would, and refuses one in which sh would find more than words.
func splitWords(line string) ([]string, error) {
	var (
		words           []string
		word            strings.Builder
		quoted, escaped bool
	)
	for _, r := range line + " " {
		switch {
		case escaped || quoted && r != '\'':
			word.WriteRune(r)
			escaped = false
		case r == '\'':
			quoted = !quoted
		case r == '\\':
			escaped = true
		case strings.ContainsRune(";&|<>()$`\"*?#\n", r):
			return nil, fmt.Errorf("/system/bin/sh: unquoted %q in %s", r, line)
		case r != ' ':
			word.WriteRune(r)
		case word.Len() > 0:
			words = append(words, word.String())
			word.Reset()
		}
	}
	if quoted || len(words) == 0 {
		return nil, errors.New("/system/bin/sh: syntax error")
	}
	return words, nil
}

// do passes a verb to the UE.
func do(ctx context.Context, ue driver.Driver, verb driver.Verb, argument string) error {
	_, err := ue.Do(ctx, driver.Command{Verb: verb, Argument: argument})
	return err
}

func stateOf(ctx context.Context, ue driver.Driver) (driver.State, error) {
	reply, err := ue.Do(ctx, driver.Command{Verb: driver.Query})
	if errors.Is(err, driver.ErrUnsupported) {
		return driver.Unknown, nil
	}
	return reply.State, err
}
