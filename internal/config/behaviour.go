package config

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/imssim/imssim/behaviours"
	"github.com/imssim/imssim/internal/config/yamlfile"
	"github.com/imssim/imssim/internal/payload/imsxml"
)

// Behaviour is a [behaviours.Rule] as a lab file or the HTTP API writes it.
type Behaviour struct {
	At    Role `yaml:"at" doc:"The role that acts. Default: pcscf."`
	When  When `yaml:"when" doc:"The requests that it picks. Default: all."`
	Times int  `yaml:"times" doc:"How often it fires for each UE. Default: always."`
	Do    Do   `yaml:"do" doc:"One action, with its options, and perhaps a delay before it."`
}

// When picks requests. A key that is left out matches anything.
type When struct {
	Method  Method  `yaml:"method" doc:"The request's method."`
	URI     string  `yaml:"uri" doc:"A glob on the Request-URI."`
	UE      string  `yaml:"ue" doc:"A glob on the UE's identity, +sip.instance or IP address."`
	Attempt int     `yaml:"attempt" doc:"Only a UE's nth request that matches the other keys."`
	Purpose Purpose `yaml:"purpose" doc:"emergency is an sos URN as Request-URI, or sos in a REGISTER's Contact."`
	Dialog  Dialog  `yaml:"dialog" doc:"Whether the request is inside a dialog. Default for INVITE: initial."`
}

// Do is what a behaviour does.
type Do struct {
	Delay time.Duration `yaml:"delay" doc:"Send nothing for this long, then act, or serve the request as usual."`

	Respond     int               `yaml:"respond" doc:"Answer with this status, 300 to 699; with msd, 200, 486, 600 or 603."`
	Reason      string            `yaml:"reason" doc:"respond: the reason phrase."`
	Headers     map[string]string `yaml:"headers" doc:"respond: header fields to add."`
	Body        string            `yaml:"body" doc:"respond: the body."`
	ContentType string            `yaml:"content_type" doc:"respond: the type of the body."`
	RetryAfter  *time.Duration    `yaml:"retry_after" doc:"respond: Retry-After, rounded up to whole seconds."`
	Contact     string            `yaml:"contact" doc:"respond: a URN or another URI for Contact."`
	ReachUE     bool              `yaml:"reach_ue,omitempty" doc:"respond at psap: the E-CSCF passes the response on and tries no other PSAP."`
	Action      Next              `yaml:"action" doc:"respond 380, 403, 420 or 504: the action in the XML body."`
	XML         bool              `yaml:"xml,omitempty" doc:"respond 403 or 420: add the XML body, with no action."`
	Assert      string            `yaml:"assert" doc:"respond 380: a URI for P-Asserted-Identity instead of the P-CSCF's."`
	Omit        []Piece           `yaml:"omit" doc:"respond 380: what to leave out."`
	MSD         MSD               `yaml:"msd" doc:"respond at psap: answer an eCall, and say whether its MSD arrived, say nothing of it, or acknowledge another."`

	Silence          bool           `yaml:"silence,omitempty" doc:"Send nothing at all."`
	Lose             bool           `yaml:"lose,omitempty" doc:"pcscf: drop a request that came on UDP, and take its retransmission for a new one."`
	Stall            bool           `yaml:"stall,omitempty" doc:"Send 100 Trying and then nothing."`
	Disconnect       bool           `yaml:"disconnect,omitempty" doc:"Reset the TCP connection. Over UDP it is silence."`
	HangUp           *time.Duration `yaml:"hang_up" doc:"Let the call be answered, and send BYE this long after the ACK."`
	Ring             RingTime       `yaml:"ring" doc:"psap: ring for this long before answering, or forever."`
	RingReliably     bool           `yaml:"ring_reliably,omitempty" doc:"psap: send the 180 reliably to a UE that supports 100rel, and answer after its PRACK."`
	Text             TextAnswer     `yaml:"text" doc:"psap: answer a call, and decline its real-time text or take it without redundancy."`
	TreatAsEmergency bool           `yaml:"treat_as_emergency,omitempty" doc:"pcscf: route an ordinary call to a PSAP."`
	RPError          int            `yaml:"rp_error" doc:"pcscf: take an SMS with 202, and report RP-ERROR with this cause, such as 41 for a temporary failure."`
	Expires          time.Duration  `yaml:"expires" doc:"pcscf: grant a REGISTER at most this lifetime."`
	MinExpires       time.Duration  `yaml:"min_expires" doc:"pcscf: answer 423 to a REGISTER that asks for less."`
	FirstPath        string         `yaml:"first_path" doc:"pcscf: a URI that stands in Path before the P-CSCF's own."`
	TwoCodecs        bool           `yaml:"two_codecs,omitempty" doc:"psap: keep two of the offered codecs in the first SDP answer."`
	GRUU             bool           `yaml:"gruu,omitempty" doc:"pcscf: give a public GRUU to a UE that supports them."`
	Challenge        Challenge      `yaml:"challenge" doc:"pcscf: send an AKA challenge that the USIM must refuse, challenge a refresh, or refuse a right answer."`
}

// The choices of a behaviour, as a file spells them.
type (
	// Role is a [behaviours.Role].
	Role string
	// Method is one that a rule can pick: any but ACK and CANCEL.
	Method string
	// Purpose is a [behaviours.Purpose].
	Purpose string
	// Dialog is a [behaviours.Dialog].
	Dialog string
	// Next is a [behaviours.Next].
	Next string
	// Piece is a [behaviours.Piece].
	Piece string
	// Challenge is a [behaviours.Challenge].
	Challenge string
	// MSD is what a PSAP says of an eCall's data.
	MSD string
	// TextAnswer is a [behaviours.Text].
	TextAnswer string
)

const (
	msdReceived       MSD = "received"
	msdNotReceived    MSD = "not-received"
	msdUnacknowledged MSD = "unacknowledged"
	msdWrongRef       MSD = "wrong-ref"
)

// Values lists the roles.
func (Role) Values() []string { return names(behaviours.PCSCF, behaviours.ECSCF, behaviours.PSAP) }

// Values lists the methods.
func (Method) Values() []string {
	return strings.Fields("INVITE REGISTER BYE PRACK UPDATE INFO OPTIONS SUBSCRIBE NOTIFY MESSAGE PUBLISH REFER")
}

// Values lists the purposes.
func (Purpose) Values() []string { return names(behaviours.Emergency, behaviours.Ordinary) }

// Values lists the two sides of a dialog.
func (Dialog) Values() []string { return names(behaviours.Initial, behaviours.Within) }

// Values lists the actions of the XML body.
func (Next) Values() []string {
	return names(behaviours.EmergencyRegistration, behaviours.AnonymousCall, initialRegistration)
}

const initialRegistration = behaviours.Next(imsxml.InitialRegistration)

// Values lists the pieces of a 380.
func (Piece) Values() []string { return names(behaviours.XMLBody, behaviours.AssertedIdentity) }

// Values lists the challenges.
func (Challenge) Values() []string {
	return names(behaviours.FalseMAC, behaviours.StaleSQN, behaviours.NewChallenge, behaviours.RefusedAnswer)
}

// Values lists the answers.
func (MSD) Values() []string {
	return names(msdReceived, msdNotReceived, msdUnacknowledged, msdWrongRef)
}

// Values lists the answers to text.
func (TextAnswer) Values() []string {
	return names(behaviours.DeclineText, behaviours.TextWithoutRedundancy)
}

func (m MSD) action(status int) behaviours.Action {
	if m == msdUnacknowledged || m == msdWrongRef {
		return behaviours.WithholdMSDAck{Status: status, WrongRef: m == msdWrongRef}
	}
	return behaviours.AnswerECall{Status: status, Received: m == msdReceived}
}

// RingTime is how long a PSAP rings.
type RingTime time.Duration

// Forever rings until the caller gives up.
const Forever RingTime = -1

// UnmarshalText reads a duration or "forever".
func (r *RingTime) UnmarshalText(text []byte) error {
	if strings.EqualFold(string(text), "forever") {
		*r = Forever
		return nil
	}
	d, err := yamlfile.ParseDuration(string(text))
	if err != nil || d == 0 {
		return fmt.Errorf("%q is not a time to ring: write one above zero with its unit, such as 5s, or forever", text)
	}
	*r = RingTime(d)
	return nil
}

// MarshalText is the inverse of UnmarshalText.
func (r RingTime) MarshalText() ([]byte, error) {
	if r == Forever {
		return []byte("forever"), nil
	}
	return []byte(time.Duration(r).String()), nil
}

// maxBehaviour is small because one may come over HTTP.
const maxBehaviour = 64 << 10

// ParseBehaviour reads and checks one behaviour in JSON or YAML.
func ParseBehaviour(data []byte) (Behaviour, error) {
	if len(data) > maxBehaviour {
		return Behaviour{}, fmt.Errorf("a behaviour is at most %d KiB: shorten its body", maxBehaviour>>10)
	}
	file, err := yamlfile.Parse("behaviour", data)
	if err != nil {
		return Behaviour{}, err
	}
	var b Behaviour
	if err := file.Decode(&b, nil); err != nil {
		return Behaviour{}, err
	}
	if err := b.check(file); err != nil {
		return Behaviour{}, err
	}
	return b, nil
}

// MarshalJSON writes what ParseBehaviour reads.
func (b Behaviour) MarshalJSON() ([]byte, error) { return json.Marshal(yamlfile.Plain(b)) }
