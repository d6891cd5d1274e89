package media

import "strings"

// Preconditions says what an answer makes of the preconditions in an offer (RFC 3312).
type Preconditions int

const (
	// UsePreconditions answers them, and waits until they are met.
	UsePreconditions Preconditions = iota
	// IgnorePreconditions answers as a peer that does not know them.
	IgnorePreconditions
)

// QoS is the state of an offerer's own resources.
type QoS int

// The states that an offer can declare.
const (
	NoQoS      QoS = iota // the offer has no preconditions
	QoSPending            // resources are required, and not reserved yet
	QoSMet                // resources are reserved
)

// PeerUsesPreconditions reports whether the peer's latest description of the audio states any of its own.
func (s *Session) PeerUsesPreconditions() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.stream != nil && s.stream.remote.qos.local.stated
}

// qosTable is the status table in the peer's description (RFC 3312 section 5), as the peer sees it.
// Its remote segment is ours, which needs no reservation and so is not read.
type qosTable struct {
	local, endToEnd qosStatus
}

type qosStatus struct {
	stated                      bool
	current, desired, mandatory direction
}

// readCurrent reads "qos local none".
func (t *qosTable) readCurrent(value string) {
	if f := strings.Fields(strings.ToLower(value)); len(f) == 3 && f[0] == "qos" {
		if status := t.status(f[1]); status != nil {
			status.current, _ = parseDirection(qosDirections, f[2])
		}
	}
}

// readDesired reads "qos mandatory local sendrecv".
func (t *qosTable) readDesired(value string) {
	f := strings.Fields(strings.ToLower(value))
	if len(f) != 4 || f[0] != "qos" || t.status(f[2]) == nil {
		return
	}
	status := t.status(f[2])
	d, _ := parseDirection(qosDirections, f[3])
	status.stated = true
	status.desired |= d
	if f[1] == "mandatory" {
		status.mandatory |= d
	}
}

func (t *qosTable) status(statusType string) *qosStatus {
	switch statusType {
	case "local":
		return &t.local
	case "e2e":
		return &t.endToEnd
	default:
		return nil
	}
}

// answer returns the attributes that answer the table, and whether a mandatory precondition is unmet.
func (t qosTable) answer() (attributes []string, waiting bool) {
	if t.local.stated {
		attributes = append(attributes, "curr:qos local sendrecv", t.local.currentAs("remote"), "des:qos mandatory local sendrecv")
		attributes = t.local.appendDesired(attributes, "remote")
		attributes = t.local.appendConfirm(attributes, "remote")
	}
	if t.endToEnd.stated {
		t.endToEnd.current |= recv // what the peer receives, we send
		attributes = append(attributes, t.endToEnd.currentAs("e2e"))
		attributes = t.endToEnd.appendDesired(attributes, "e2e")
		attributes = t.endToEnd.appendConfirm(attributes, "e2e")
	}
	return attributes, t.local.unmet()|t.endToEnd.unmet() != 0
}

// offer returns the attributes of our offer, given what the peer has said so far (TS 24.229 6.1.2).
func (t qosTable) offer(ours QoS) []string {
	if ours == NoQoS {
		return nil
	}
	current := "curr:qos local none"
	if ours == QoSMet {
		current = "curr:qos local sendrecv"
	}
	if !t.local.stated {
		t.local.desired = sendrecv
	}
	return t.local.appendDesired([]string{current, t.local.currentAs("remote"), "des:qos mandatory local sendrecv"}, "remote")
}

func (s qosStatus) unmet() direction { return s.mandatory &^ s.current }

func (s qosStatus) currentAs(statusType string) string {
	return "curr:qos " + statusType + " " + qosDirections[s.current.reverse()]
}

func (s qosStatus) appendDesired(attributes []string, statusType string) []string {
	if s.mandatory != 0 {
		attributes = append(attributes, "des:qos mandatory "+statusType+" "+qosDirections[s.mandatory.reverse()])
	}
	if optional := s.desired &^ s.mandatory; optional != 0 || s.mandatory == 0 {
		attributes = append(attributes, "des:qos optional "+statusType+" "+qosDirections[optional.reverse()])
	}
	return attributes
}

// appendConfirm asks the peer to tell us when its resources are there (RFC 3312 section 7).
func (s qosStatus) appendConfirm(attributes []string, statusType string) []string {
	if s.unmet() == 0 {
		return attributes
	}
	return append(attributes, "conf:qos "+statusType+" "+qosDirections[s.unmet().reverse()])
}
