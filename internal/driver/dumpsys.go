package driver

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// androidRadios holds the names in ServiceState.rilRadioTechnologyToString.
var androidRadios = map[string]radio{
	"GSM": radio2G, "GPRS": radio2G, "EDGE": radio2G,
	"CDMA-IS95A": radio2G, "CDMA-IS95B": radio2G, "1xRTT": radio2G,
	"UMTS": radio3G, "HSDPA": radio3G, "HSUPA": radio3G, "HSPA": radio3G, "HSPAP": radio3G, "TD-SCDMA": radio3G,
	"LTE": packetRadio, "LTE_CA": packetRadio, "NR": packetRadio, "NR_SA": packetRadio, "IWLAN": packetRadio,
}

// hook is mCallState, one of TelephonyManager.CALL_STATE_*.
type hook string

const (
	onHook  hook = "0"
	ringing hook = "1"
	offHook hook = "2"
)

// slot is what "dumpsys telephony.registry" says of one SIM slot.
type slot struct {
	hook     hook
	radio    radio
	radioOff bool
}

type slots []slot

var voiceRadioPattern = regexp.MustCompile(`RilVoiceRadioTechnology=\d+\(([\w-]+)\)`)

// parseRegistry reads only lines that start with a field's name: the log at
// the end of the dump repeats old values in the middle of its lines.
func parseRegistry(dump string) slots {
	var all slots
	for line := range strings.Lines(dump) {
		name, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		switch {
		case name == "mCallState":
			all = append(all, slot{hook: hook(value), radio: noRadio})
		case name == "mServiceState" && len(all) > 0:
			s := &all[len(all)-1]
			s.radioOff = strings.Contains(value, "mVoiceRegState=3")
			if m := voiceRadioPattern.FindStringSubmatch(value); m != nil && androidRadios[m[1]] != "" {
				s.radio = androidRadios[m[1]]
			}
		}
	}
	return all
}

func (all slots) in(h hook) slots {
	return slices.DeleteFunc(slices.Clone(all), func(s slot) bool { return s.hook != h })
}

func (all slots) idle() bool { return len(all) > 0 && len(all.in(onHook)) == len(all) }

func (all slots) radiosOff() bool {
	return !slices.ContainsFunc(all, func(s slot) bool { return !s.radioOff })
}

// telecomCall is one "Call TC@n: {...}" block of "dumpsys telecom".
type telecomCall struct {
	id    int
	ended bool
	// ims and cs tell which of Android's two call paths the call has ever been on.
	ims, cs bool
}

var (
	callIDPattern    = regexp.MustCompile(`TC@(\d{1,9})`)
	callBlockPattern = regexp.MustCompile(`(?ms)^\s*Call TC@(\d{1,9}): \{\s*$(.*?)^\s*\}\s*$`)
)

// lastCallID is the highest call id anywhere in the dump, or 0.
func lastCallID(dump string) int {
	last := 0
	for _, m := range callIDPattern.FindAllStringSubmatch(dump, -1) {
		id, _ := strconv.Atoi(m[1])
		last = max(last, id)
	}
	return last
}

func parseTelecom(dump string) []telecomCall {
	var calls []telecomCall
	for _, m := range callBlockPattern.FindAllStringSubmatch(dump, -1) {
		var c telecomCall
		c.id, _ = strconv.Atoi(m[1])
		for line := range strings.Lines(m[2]) {
			switch name, value, _ := strings.Cut(strings.TrimSpace(line), ": "); name {
			case "endTime":
				c.ended = c.ended || value != "0"
			case "callTerminationReason":
				c.ended = c.ended || value != "NOT SET"
			case "callTechnologies":
				c.ims = strings.Contains(value, "IMS")
				c.cs = strings.Contains(value, "GSM") || strings.Contains(value, "CDMA")
			}
		}
		calls = append(calls, c)
	}
	return calls
}

// snapshot is both dumps at one moment.
type snapshot struct {
	slots    slots
	calls    []telecomCall
	lastCall int
}

// stateSince gives the state, and the reason for it. Calls that the earlier
// snapshot already knew are history, whatever the dump says of them.
func (now snapshot) stateSince(before snapshot) (State, string) {
	live := slices.DeleteFunc(slices.Clone(now.calls), func(c telecomCall) bool {
		return c.ended || c.id <= before.lastCall
	})
	busy := now.slots.in(offHook)
	switch {
	case len(now.slots) == 0:
		return Unknown, "dumpsys telephony.registry has no mCallState"
	case now.slots.idle() && len(live) == 0:
		return Idle, "every SIM slot is on hook, and Telecom has no call"
	case len(busy) != 1 || len(live) != 1:
		return Unknown, fmt.Sprintf("SIM slots off hook: %d; new calls in Telecom: %d", len(busy), len(live))
	}
	call, on := live[0], busy[0].radio
	beganOn3G := slices.ContainsFunc(before.slots, func(s slot) bool { return s.radio == radio3G })
	return call.domain(on, beganOn3G), fmt.Sprintf("call TC@%d, on %s; IMS path: %t; CS path: %t", call.id, on, call.ims, call.cs)
}

// domain needs the path and the radio to agree. The path alone proves nothing:
// it accumulates, and a modem that selects the domain itself can make an IMS
// call of what Android handed it on the CS path.
func (c telecomCall) domain(on radio, beganOn3G bool) State {
	switch {
	case c.ims && !c.cs && on == packetRadio:
		return IMS
	case c.cs && on == radio2G:
		return CS
	case c.cs && on == radio3G && (!c.ims || !beganOn3G):
		return CS
	default:
		return Unknown
	}
}
