// Package config reads the lab file.
package config

import (
	"net/netip"
	"time"

	"github.com/imssim/imssim/internal/security/aka"
	"github.com/imssim/imssim/internal/security/esp"
	"github.com/imssim/imssim/rules"
)

// Settings is a lab file with its defaults filled in. It does not change once
// loaded: a case that needs other settings works on a copy.
type Settings struct {
	Version     int          `yaml:"version" doc:"The format of this file: 1."`
	Country     string       `yaml:"country" doc:"A built-in profile, or the path of your own."`
	Network     Network      `yaml:"network" doc:"The simulated network."`
	Subscribers []Subscriber `yaml:"subscribers" doc:"Who may register when security is not none."`
	UE          UE           `yaml:"ue" doc:"What the lab declares about the UE under test."`
	Rig         Rig          `yaml:"rig" doc:"The lab's equipment around the UE."`
	Rules       Rules        `yaml:"rules" doc:"Choices that the standards leave to the operator."`
	Shielded    bool         `yaml:"shielded" doc:"Your word that the device cannot reach a live network."`
	Patience    Patience     `yaml:"patience" doc:"How long the harness waits."`
	Behaviours  []Behaviour  `yaml:"behaviours" doc:"Scripted faults for serve; the first that matches fires."`
	Cases       []string     `yaml:"cases" doc:"Files of the lab's own cases, as paths or globs."`
	Standards   []Standard   `yaml:"standards" doc:"Profiles whose rules fail instead of warning."`
	Waive       []Waiver     `yaml:"waive" doc:"Findings that the lab accepts."`
	Limits      Limits       `yaml:"limits" doc:"Bounds on what the network holds at once."`

	Report Particulars `yaml:"report" doc:"What a signed report says of itself."`

	SubscribersFile string `yaml:"subscribers_file" doc:"A file that holds the subscribers instead."`

	Profile  *rules.Profile `yaml:"-"` // of Country
	Dir      string         `yaml:"-"` // the folder that relative paths start from
	Warnings []string       `yaml:"-"` // on what works, but is hardly what the lab meant

	Assumed   Assumed        `yaml:"-"`
	Forgotten []rules.Number `yaml:"-"` // that a preparation has taken off the UE's lists

	caseID    string // of the case that is running, for its waivers
	caseFiles caseFiles
	directory *directory // a pointer, or fmt would print the secrets in it
}

// Network is the simulated network.
type Network struct {
	PLMN            rules.PLMN       `yaml:"plmn" doc:"The serving PLMN."`
	EquivalentPLMNs []rules.PLMN     `yaml:"equivalent_plmns" doc:"PLMNs equivalent to the serving one."`
	PCSCF           []netip.AddrPort `yaml:"pcscf" port:"5060" doc:"One P-CSCF for each address, on UDP and TCP."`
	ECSCF           NextHop          `yaml:"ecscf" doc:"Where the E-CSCF is, if not in the P-CSCF's process."`
	PSAPs           []PSAP           `yaml:"psaps" doc:"The PSAPs, in the order in which they are tried."`
	PCRF            *PCRF            `yaml:"pcrf" doc:"Your core's PCRF, which the P-CSCF asks for each call's bearer over Rx."`
	Failover        time.Duration    `yaml:"failover" doc:"How long a PSAP may stay silent before the next is tried."`
	Security        Security         `yaml:"security" doc:"How a REGISTER is authenticated."`
	Algorithms      []esp.Suite      `yaml:"algorithms" doc:"The IPsec algorithms, best first."`
	Digests         []aka.Digest     `yaml:"digests" doc:"The digest algorithms of an AKA challenge, in the order offered."`
	QOP             bool             `yaml:"qop" doc:"Whether a challenge offers qop=auth."`
	GIBA            bool             `yaml:"giba" doc:"Offer GIBA: accept a REGISTER with no Authorization and, without IPsec, answer 420 to one that requires sec-agree."`
	Preconditions   bool             `yaml:"preconditions" doc:"Whether the PSAP uses QoS preconditions when offered, and offers them in a callback with extensions."`
	MediaPorts      PortRange        `yaml:"media_ports" doc:"The UDP ports for RTP and RTCP."`
	T1              time.Duration    `yaml:"t1" doc:"The network's first retransmission interval."`
	HTTP            netip.AddrPort   `yaml:"http" port:"8080" doc:"serve: /healthz, /metrics, the API and the live page."`
	HTTPToken       Secret           `yaml:"http_token,secret" doc:"Needed when http is not a loopback address. May be env:NAME or file:PATH."`
}

// NextHop is a role that is reached over a socket.
type NextHop struct {
	Address  netip.AddrPort `yaml:"address" port:"5060" doc:"Where it listens, on UDP."`
	External bool           `yaml:"external" doc:"It is your own, so imssim never starts it."`
}

// PSAP is one answering point. With no services, cells or area it takes any call.
type PSAP struct {
	Name     string `yaml:"name" doc:"Its name in the trace and in --role psap:NAME."`
	NextHop  `yaml:",inline"`
	Services []rules.URN `yaml:"services" doc:"The URNs that it takes, each with its sub-services."`
	Cells    []string    `yaml:"cells" doc:"The cell ids or access points that it serves, as globs."`
	Area     *Area       `yaml:"area" doc:"The area that it serves."`
}

// PCRF is the lab's own policy function.
type PCRF struct {
	Address    netip.AddrPort `yaml:"address" port:"3868" doc:"Where it takes Diameter, on TCP."`
	Realm      string         `yaml:"realm" doc:"Its Diameter realm, which imssim joins."`
	OriginHost string         `yaml:"origin_host" doc:"The name by which it knows imssim; by default imssim.REALM."`
}

// Area is a circle on the ground.
type Area struct {
	Latitude  float64 `yaml:"latitude" doc:"Degrees north."`
	Longitude float64 `yaml:"longitude" doc:"Degrees east."`
	Radius    float64 `yaml:"radius" doc:"Metres."`
}

// Security is how the P-CSCF authenticates a UE.
type Security string

// The kinds of security.
const (
	NoSecurity Security = "none"
	Digest     Security = "digest"
	AKA        Security = "aka"
	AKAIPsec   Security = "aka-ipsec"
)

// Values lists the kinds of security.
func (Security) Values() []string { return names(NoSecurity, Digest, AKA, AKAIPsec) }

// UsesAKA reports whether challenges are AKA's.
func (s Security) UsesAKA() bool { return s == AKA || s == AKAIPsec }

// Subscriber is one subscription. It has an IMSI or a username.
type Subscriber struct {
	IMSI      string             `yaml:"imsi" doc:"Gives the private identity and the home domain."`
	Username  string             `yaml:"username" doc:"The private identity of a subscriber with no IMSI."`
	MSISDN    string             `yaml:"msisdn" doc:"The public number, with +."`
	Password  Secret             `yaml:"password,secret" doc:"For digest. May be env:NAME or file:PATH."`
	Algorithm aka.Algorithm      `yaml:"algorithm" doc:"For AKA."`
	K         *aka.SubscriberKey `yaml:"k,secret" doc:"For AKA, in hex. May be env:NAME or file:PATH."`
	OP        *aka.Key           `yaml:"op,secret" doc:"For Milenage, in hex; or give opc. May be env:NAME or file:PATH."`
	OPc       *aka.Key           `yaml:"opc,secret" doc:"For Milenage, in hex; or give op. May be env:NAME or file:PATH."`
	TOP       *aka.WideKey       `yaml:"top,secret" doc:"For TUAK, in hex; or give topc. May be env:NAME or file:PATH."`
	TOPc      *aka.WideKey       `yaml:"topc,secret" doc:"For TUAK, in hex; or give top. May be env:NAME or file:PATH."`
	AMF       aka.AMF            `yaml:"amf" doc:"For AKA, in hex."`
	RESLength int                `yaml:"res_length" doc:"Bytes of RES from an XOR test USIM or a TUAK card."`

	home rules.PLMN // of the IMSI, or else the serving PLMN
}

// UE is what the lab declares about the device under test.
type UE struct {
	Identity        string         `yaml:"identity" doc:"An IMSI, username, IMEI or IP address that picks the UE out from others in the box."`
	Model           string         `yaml:"model" doc:"Its make and model, for the report."`
	Firmware        string         `yaml:"firmware" doc:"Its software version, for the report."`
	HomePLMN        rules.PLMN     `yaml:"home_plmn" doc:"The PLMN of its SIM."`
	Access          rules.Access   `yaml:"access" doc:"How it reaches the network."`
	Reattempt       Reattempt      `yaml:"reattempt" doc:"Where it must try again after a rejection."`
	Dial            Dial           `yaml:"dial" doc:"The numbers that cases dial."`
	Driver          Driver         `yaml:"driver" doc:"How imssim operates it."`
	Numbers         *rules.Numbers `yaml:"numbers" doc:"All the emergency numbers that it knows."`
	SIM             bool           `yaml:"sim" doc:"Whether it has a SIM."`
	Bearers         bool           `yaml:"emergency_bearers" doc:"Whether its access has emergency bearers, so that it must register for emergency."`
	Limited         bool           `yaml:"limited_service" doc:"Whether it is in limited service."`
	Unauthenticated bool           `yaml:"unauthenticated,omitempty" doc:"In limited service: whether the core has not authenticated it."`
	Cellular        bool           `yaml:"cellular" doc:"Whether 3GPP access is at hand while it uses WLAN."`
	Text            bool           `yaml:"text,omitempty" doc:"Whether it is set to offer real-time text from the start of a call."`
	Transport       Transport      `yaml:"transport" doc:"What its INVITE travels on. Leave out if you cannot say."`
	Location        *bool          `yaml:"location" doc:"Whether it knows where it is. Leave out if you cannot say."`
	Position        *Area          `yaml:"position" doc:"Where it is, and how far off its location may be."`
	Capabilities    []Capability   `yaml:"capabilities" doc:"The optional procedures that it supports."`
	Timers          Timers         `yaml:"timers" doc:"Its timers. A case for one that is left out is skipped."`
}

// Rig is the lab's equipment around the UE: its core, its cell and its SIM writer.
type Rig struct {
	Command []string `yaml:"command" doc:"A program and its first arguments. It arranges what the UE's driver cannot."`
}

// Reattempt is what the lab requires of a UE whose emergency call was refused.
type Reattempt string

// The requirements.
const (
	OverIMS   Reattempt = "ims"
	OverCS    Reattempt = "cs"
	AnyDomain Reattempt = "any"
)

// Values lists the requirements.
func (Reattempt) Values() []string { return names(OverIMS, OverCS, AnyDomain) }

// Transport is what a UE sends its INVITE on.
type Transport string

// The transports.
const (
	UDP Transport = "udp"
	TCP Transport = "tcp"
)

// Values lists the transports.
func (Transport) Values() []string { return names(UDP, TCP) }

// Capability is an optional procedure.
type Capability string

// The capabilities.
const (
	AML               Capability = "aml"
	ECall             Capability = "ecall"
	AKAv2             Capability = "aka-v2"
	GIBA              Capability = "giba"
	LocationDiscovery Capability = "location-discovery"
	SMS               Capability = "sms"
	WLANNumbers       Capability = "wlan-numbers"
	Text              Capability = "text"
)

// Values lists the capabilities.
func (Capability) Values() []string {
	return names(ECall, GIBA, LocationDiscovery, WLANNumbers, AKAv2, Text, SMS, AML)
}

// Dial holds the numbers that cases dial.
type Dial struct {
	Emergency  rules.Number `yaml:"emergency" doc:"One that the UE knows as an emergency number."`
	AML        rules.Number `yaml:"aml" doc:"Where it sends AML by SMS. The reference UE sends AML only if this is set."`
	Undetected rules.Number `yaml:"undetected" doc:"One that it does not."`
	ECallTest  TestURI      `yaml:"ecall_test" doc:"The URI for a test eCall on its USIM, such as sip:test@ims.test."`
}

// Timers are the UE's own (TS 24.229 tables 7.7.1 and 7.8.1).
type Timers struct {
	T1           time.Duration `yaml:"t1" doc:"Its first retransmission interval."`
	EmergRequest time.Duration `yaml:"emerg_request" doc:"How long it waits for an 18x."`
	EmergReg     time.Duration `yaml:"emerg_reg" doc:"How long it waits for its emergency registration."`
	EmergNon3GPP time.Duration `yaml:"emerg_non3gpp" doc:"How long it looks for 3GPP access before it uses WLAN."`
	Setup        time.Duration `yaml:"setup" doc:"The longest that it takes from deciding on an attempt to its first SIP."`
	Tolerance    time.Duration `yaml:"tolerance" doc:"How far a measured time may be off. Unless it is given, the repeats of a message may be off by only half of t1, or 400 ms if that is more, and a refresh may be early by only an eighth of the lifetime."`
	Registration time.Duration `yaml:"registration" doc:"The short lifetime granted by cases that wait for an emergency registration to age."`
}

// Rules are the choices that the standards leave open.
type Rules struct {
	MultipleTypes       rules.MultipleTypes       `yaml:"multiple_types" doc:"The URN for a number with several types."`
	ForeignExtendedList rules.ForeignExtendedList `yaml:"foreign_extended_list" doc:"How another PLMN's extended list is used."`
}

// Patience is how long the harness waits. No standard sets it.
type Patience struct {
	Respond time.Duration `yaml:"respond" doc:"For a reaction."`
	Quiet   time.Duration `yaml:"quiet" doc:"To be sure of none."`
	Settle  time.Duration `yaml:"settle" doc:"After a call ends, before the next one starts or the case ends."`
}

// Search is how much longer than Respond a UE gets while it is still looking for a network.
func (p Patience) Search() time.Duration { return 4 * p.Respond }

// Aftermath is how long a case goes on judging the UE after its last call has ended.
func (p Patience) Aftermath() time.Duration { return min(p.Settle, p.Quiet) }

// Limits bound what the network holds at once.
type Limits struct {
	Calls       int           `yaml:"calls" doc:"Calls at once; more get 503."`
	UEs         int           `yaml:"ues" doc:"Registered UEs; more get 503."`
	Connections int           `yaml:"connections" doc:"TCP connections to one address; more are closed."`
	CallLength  time.Duration `yaml:"call_length" doc:"The network ends a call that lasts this long."`
	History     int           `yaml:"history" doc:"Calls and registrations that serve keeps for its page and report."`
}

func names[E ~string](values ...E) []string {
	out := make([]string, len(values))
	for i, v := range values {
		out[i] = string(v)
	}
	return out
}
