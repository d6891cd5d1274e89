package check

import (
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/sip"
)

// Checks on what a UE says that it supports. Which option tags a call needs is for Extensions.
var (
	OptionTags = shall("sip.option-tags", "RFC 3261 8.1.1.9, 19.2", "only option tags that an RFC defines")
	Allow      = shall("sip.allow", "RFC 3261 20.5", "in any Allow, every method that the UE understands")
)

// allow knows of the methods that every call has, and of INFO from a UE that asks for one.
func (r *review) allow(m *sip.Message) {
	if !m.Header.Has(sip.Allow) || m.Method == sip.Register { // what a REGISTER lists is for RFC 3840
		return
	}
	understood := []sip.Method{sip.Invite, sip.Ack, sip.Cancel, sip.Bye}
	if m.Header.Get(sip.RecvInfo) != "" {
		understood = append(understood, sip.Info)
	}
	for _, method := range understood {
		if !m.Header.Lists(sip.Allow, string(method)) {
			r.flag(Allow, "no "+string(method)+" in "+describe(m, sip.Allow))
			return
		}
	}
}

// registeredTags are those of IANA's registry.
var registeredTags = strings.Fields(`100rel 199 answermode early-session eventlist explicitsub from-change geolocation-http
	geolocation-sip gin gruu histinfo ice join multiple-refer norefersub nosub outbound path policy precondition pref privacy
	recipient-list-invite recipient-list-message recipient-list-subscribe record-aware replaces resource-priority sdp-anat
	sec-agree siprec tdialog timer trickle-ice uui`)

func (r *review) optionTags(m *sip.Message) {
	if m.IsRequest() && m.Method != sip.Invite && m.Header.Lists(sip.Require, "100rel") {
		f := r.flag(OptionTags, string(m.Method)+" with "+describe(m, sip.Require))
		f.Clause, f.Expected = "RFC 3262 4", "100rel required by no request but an INVITE"
		return
	}
	for _, name := range []sip.Name{sip.Require, sip.ProxyRequire, sip.Supported} {
		for _, tag := range m.Header.List(name) {
			switch lower := strings.ToLower(tag); {
			case slices.Contains(registeredTags, lower):
				continue
			case strings.HasPrefix(lower, "x-") || strings.Contains(tag, "."): // the two forms of a private name
				r.flag(OptionTags, clip(tag)+" in "+string(name))
			default:
				r.doubt(OptionTags, clip(tag)+" in "+string(name), "a later RFC may define it")
			}
			return
		}
	}
}
