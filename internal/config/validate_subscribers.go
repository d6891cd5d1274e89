package config

import (
	"regexp"
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/config/yamlfile"
	"github.com/imssim/imssim/internal/security/aka"
	"github.com/imssim/imssim/rules"
)

// No message in this file quotes a value: all stand beside secrets.

var (
	imsiPattern     = regexp.MustCompile(`^\d{6,15}$`)
	scientific      = regexp.MustCompile(`^\d([.,]\d+)?[eE]\+?\d\d?$`)
	msisdnPattern   = regexp.MustCompile(`^\+\d{2,15}$`)
	usernamePattern = regexp.MustCompile(`^[\w.!~*'()&=+$-]+(@([\w.-]+|\[[[:xdigit:]:.]+\]))?$`)
)

func (ld *loader) checkSubscribers() {
	if security := ld.Network.Security; security != NoSecurity && len(ld.Subscribers) == 0 && ld.use.needsSecrets() {
		ld.Addf(ld.file.At("network.security"), "%s needs someone to authenticate: add subscribers, or use none", security)
	}
	if !ld.subscribers.Present() {
		return
	}
	taken := claims{}
	ld.checkLeadingZeros()
	for i, s := range ld.Subscribers {
		at := ld.subscribers.Item(i)
		ld.checkIdentity(s, at, taken)
		ld.checkCredentials(s, at)
	}
}

const importAsText = "take the vendor's file as it came, or import its columns as text"

// checkLeadingZeros only warns of YAML, where a short IMSI may be meant.
func (ld *loader) checkLeadingZeros() {
	const lost = "this IMSI seems to have lost its leading zeros, as it does in a spreadsheet"
	var short []yamlfile.Value
	for i, s := range ld.Subscribers {
		if ld.lostZeros(s.IMSI) {
			short = append(short, ld.subscribers.Item(i).At("imsi"))
		}
	}
	switch {
	case len(short) == 0:
	case ld.fromCSV:
		ld.Addf(short[0], "%s (%d in all): %s", lost, len(short), importAsText)
	default:
		ld.warn(short[0].Place, "%s (%d in all): put them back, or the SIM will not be recognised", lost, len(short))
	}
}

// lostZeros reports whether an IMSI starts with a test or declared PLMN only once zeros are put before it.
func (ld *loader) lostZeros(imsi string) bool {
	known := append([]rules.PLMN{testPLMN, {MCC: "001", MNC: "001"}, ld.Network.PLMN}, ld.Network.EquivalentPLMNs...)
	if ld.file.At("ue.home_plmn").Present() { // else it was derived from an IMSI
		known = append(known, ld.UE.HomePLMN)
	}
	fits := func(imsi string) bool {
		return len(imsi) <= longestIMSI && slices.ContainsFunc(known, func(p rules.PLMN) bool { return strings.HasPrefix(imsi, p.MCC+p.MNC) })
	}
	return imsiPattern.MatchString(imsi) && !fits(imsi) && (fits("0"+imsi) || fits("00"+imsi))
}

func (ld *loader) checkIdentity(s Subscriber, at yamlfile.Value, taken claims) {
	switch {
	case s.IMSI == "" && s.Username == "":
		ld.Addf(at, "a subscriber needs an imsi or a username: add one")
	case s.IMSI != "" && s.Username != "":
		ld.Addf(at.At("username"), "imsi is given too: keep one of them")
	case scientific.MatchString(s.IMSI):
		ld.Addf(at.At("imsi"), "a spreadsheet has turned this IMSI into a number in scientific notation, and its digits are lost: %s", importAsText)
	case s.IMSI != "" && !imsiPattern.MatchString(s.IMSI):
		ld.Addf(at.At("imsi"), "an IMSI is %d to %d digits and nothing else, such as 001010123456789", shortestIMSI, longestIMSI)
	case s.Username != "" && !usernamePattern.MatchString(s.Username):
		ld.Addf(at.At("username"), "write it as name or name@domain, with no sip: and no spaces")
	default:
		ld.claim(taken, qualified(s.user(), s.Domain()), at, "subscriber")
	}
	switch {
	case s.MSISDN == "":
	case !msisdnPattern.MatchString(s.MSISDN):
		ld.Addf(at.At("msisdn"), "write + and up to 15 digits with no spaces, such as +15555550123")
	default:
		ld.claim(taken, s.MSISDN, at.At("msisdn"), "number")
	}
}

// checkCredentials goes by the keys that are written, since under Inspect their secrets may be absent.
func (ld *loader) checkCredentials(s Subscriber, at yamlfile.Value) {
	has := func(key string) bool { return at.At(key).Present() }
	switch security := ld.Network.Security; {
	case security == Digest && !has("password"):
		ld.Addf(at, "network.security is digest, so this subscriber needs a password: add one")
	case has("op") && has("opc"):
		ld.Addf(at.At("opc"), "op is given too: keep the one that came with the SIM")
	case has("top") && has("topc"):
		ld.Addf(at.At("topc"), "top is given too: keep the one that came with the SIM")
	case security.UsesAKA() && !has("k"):
		ld.Addf(at, "network.security is %s, so this subscriber needs keys: add k, and for milenage op or opc", security)
	default:
		ld.checkKeysOfAlgorithm(s, at)
	}
	if s.RESLength != 0 {
		if err := (aka.Credentials{Algorithm: s.Algorithm, RESLength: s.RESLength}).Validate(); err != nil {
			ld.Addf(at.At("res_length"), "%w", err)
		}
	}
}

func (ld *loader) checkKeysOfAlgorithm(s Subscriber, at yamlfile.Value) {
	has := func(key string) bool { return at.At(key).Present() }
	switch op, top := has("op") || has("opc"), has("top") || has("topc"); {
	case op && !has("k"):
		ld.Addf(at, "op and opc are of no use without k: add it")
	case top && !has("k"):
		ld.Addf(at, "top and topc are of no use without k: add it")
	case s.Algorithm != aka.TUAK && top:
		ld.Addf(at, "only tuak uses top and topc: set algorithm: tuak, or remove that key")
	case s.Algorithm != aka.TUAK && s.K != nil && s.K.Wide():
		ld.Addf(at.At("k"), "a key is 32 hex digits for %s, and this has 64: check it, or set algorithm: tuak", s.Algorithm)
	case s.Algorithm != aka.Milenage && op:
		ld.Addf(at.At("algorithm"), "%s uses neither op nor opc: remove that key, or use milenage", s.Algorithm)
	case s.Algorithm == aka.Milenage && has("k") && !op:
		ld.Addf(at, "milenage needs op or opc beside k: add one, or set algorithm: xor for a test USIM")
	case s.Algorithm == aka.TUAK && has("k") && !top:
		ld.Addf(at, "tuak needs top or topc beside k: add one")
	}
}
