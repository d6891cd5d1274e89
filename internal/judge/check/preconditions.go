package check

import (
	"slices"
	"strings"

	pion "github.com/pion/sdp/v3"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
)

// Preconditions is about each offer of a UE that uses them.
var Preconditions = shall("sdp.preconditions", "TS 24.229 6.1.2, RFC 3312 4, 5.1.1", "segmented preconditions, mandatory for the local segment, with no request for confirmation")

func usesPreconditions(m *pion.MediaDescription) bool {
	return slices.ContainsFunc(m.Attributes, func(a pion.Attribute) bool { return a.Key == "des" || a.Key == "curr" })
}

func (r *review) preconditions(c *callflow.Call, m *pion.MediaDescription) {
	if !usesPreconditions(m) {
		return
	}
	if fault := unlikeSegmented(m); fault != "" {
		r.flag(Preconditions, clip(fault))
	} else if c.FromUE() && len(attributes(m, "conf")) > 0 { // a called UE must ask for it (TS 24.229 6.1.3)
		r.flag(Preconditions, "a=conf in the offer")
	}
}

// laterPreconditions wants them in each offer of a call that is being set up with them.
func (r *review) laterPreconditions(c *callflow.Call, req *callflow.Step, m *pion.MediaDescription) {
	agreed := func(res *callflow.Step) bool {
		return res.To().Tag() == req.To().Tag() && res.Header.Lists(sip.Require, "precondition")
	}
	if c.FromUE() && c.Final == nil && m.MediaName.Media == "audio" && !usesPreconditions(m) && slices.ContainsFunc(c.Responses, agreed) {
		r.flag(Preconditions, string(req.Method)+" with an offer that has lost its preconditions")
	}
	r.preconditions(c, m)
}

// says reports whether one of the status lines has all the words.
func says(lines []string, words ...string) bool {
	return slices.ContainsFunc(lines, func(line string) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains(strings.Fields(line), word) })
	})
}

func unlikeSegmented(m *pion.MediaDescription) string {
	desired, fault := attributes(m, "des"), unlikeStatusTable(m)
	if fault == "" && (!says(desired, "local", "mandatory") || !says(desired, "remote")) {
		return "a=des:" + strings.Join(desired, ", a=des:")
	}
	return fault
}

// unlikeStatusTable judges what an offer and an answer have in common.
func unlikeStatusTable(m *pion.MediaDescription) string {
	current, desired := attributes(m, "curr"), attributes(m, "des")
	switch malformed := slices.Concat(slices.DeleteFunc(slices.Clone(current), isCurrent), slices.DeleteFunc(slices.Clone(desired), isDesired)); {
	case len(malformed) > 0:
		return "the status " + malformed[0] + " is not of the form of RFC 3312 4"
	case says(current, "e2e") || says(desired, "e2e"):
		return "the status type is e2e"
	case !says(current, "local") || !says(current, "remote"):
		return "a segment has no a=curr"
	}
	return ""
}

func isCurrent(status string) bool {
	f := strings.Fields(status)
	return len(f) == 3 && slices.Contains([]string{"e2e", "local", "remote"}, f[1]) && slices.Contains([]string{"none", "send", "recv", "sendrecv"}, f[2])
}

func isDesired(status string) bool {
	f := strings.Fields(status)
	return len(f) == 4 && slices.Contains([]string{"mandatory", "optional", "none", "failure", "unknown"}, f[1]) && isCurrent(strings.Join(f[1:], " "))
}
