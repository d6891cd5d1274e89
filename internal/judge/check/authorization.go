package check

import (
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/security/aka"
	"github.com/imssim/imssim/internal/security/secagree"
	"github.com/imssim/imssim/internal/sip"
)

// Checks on Authorization.
var (
	Authorization   = shall("security.authorization", "TS 24.229 5.1.1.2.2, 5.1.1.2.3, 5.1.1.4.2, 5.1.1.4.3", "Authorization with the private identity, the home domain as realm and uri, a nonce and a response")
	ChallengeAnswer = shall("security.answer", "TS 24.229 5.1.1.5.1, 5.1.1.5.4", "an answer with the Call-ID, realm, nonce and algorithm of its challenge")
	AKAv2           = shall("security.aka-v2", "TS 33.203 V19 6.1.1", "an answer by AKAv2-SHA-256 where that is offered first, from a UE that declares it")
)

func credentials(m *callflow.Step) sip.Params { return sip.AuthParams(m.Header.Get(sip.Authorization)) }

// authorization judges the parameters of Authorization. Only an emergency REGISTER is held to the values.
func (r *review) authorization(reg *callflow.Registration, req *callflow.Step) {
	given, observed := credentials(req), describe(req.Message, sip.Authorization)
	switch initial := req == reg.Opening() && reg.Refreshes == nil; {
	case slices.ContainsFunc([]string{"username", "realm", "uri", "nonce", "response"}, func(name string) bool { return !given.Has(name) }):
		r.flag(Authorization, observed)
	case !reg.Emergency || r.has(RegisterURI):
	case given.Get("username") == "" || !sip.URI(given.Get("uri")).Same(req.URI):
		r.flag(Authorization, observed).Expected = "the private identity as username, and the Request-URI as uri"
	case strings.HasSuffix(strings.ToLower(req.URI.Host()), derivedDomain) && strings.Trim(given.Get("username"), "0123456789") == "":
		r.flag(Authorization, observed).Expected = "the private identity as username, which is the IMSI with a domain (TS 24.229 5.1.1.1A)"
	case given.Get("nonce") == "" && given.Get("response") != "":
		r.flag(Authorization, observed).Expected = "an empty response beside an empty nonce"
	case given.Get("nonce") == "" && !strings.EqualFold(given.Get("realm"), req.URI.Host()):
		r.flag(Authorization, observed).Expected = "the home domain as realm"
	case initial && given.Get("nonce") != "" && r.served:
		r.doubt(Authorization, "an initial REGISTER with a nonce", "the UE may take it for a refresh")
	case req == reg.Opening() && reg.Refreshes != nil && given.Get("nonce") != "" && reg.Refreshes.Nonce != "" && given.Get("nonce") != reg.Refreshes.Nonce:
		r.flag(Authorization, observed).Expected = "the nonce of the last challenge"
	}
}

// digestAuthorization judges an emergency REGISTER under SIP digest (TS 24.229 5.1.1.2.3, 5.1.1.4.3).
func (r *review) digestAuthorization(reg *callflow.Registration, req *callflow.Step) {
	given, b := credentials(req), reg.Refreshes
	switch count := callflow.NonceCount(given); {
	case b == nil && req == reg.Opening() && !req.Header.Has(sip.Authorization):
		r.doubt(Authorization, "no Authorization in the first REGISTER", "the annex for an access may waive it, as R.3.1.3 does")
	case given.Get("nonce") != "" && given.Has("response") && given.Get("response") == "":
		r.flag(Authorization, describe(req.Message, sip.Authorization)).Expected = "a response to the nonce"
	case b != nil && given.Has("nc") && given.Get("nonce") == b.Nonce && count <= b.NonceCount:
		r.flag(Authorization, describe(req.Message, sip.Authorization)).Expected = "a nonce count that rises with each use of the nonce (RFC 2617 3.2.2)"
	default:
		r.authorization(reg, req)
	}
	// Until the challenge the UE cannot know that it will be one of SIP digest (TS 24.229 5.1.1.5.4).
	verify, _ := secagree.Parse(req.Header.Values(sip.SecurityVerify)...)
	if given.Get("nonce") != "" && callflow.Algorithm(given) == "MD5" && (offersIPsec(req) || len(verify) > 0) && !r.has(ChallengeAnswer) {
		r.flag(ChallengeAnswer, describe(req.Message, sip.SecurityClient)+"; "+describe(req.Message, sip.SecurityVerify)).
			Expected = "no sec-agree once the challenge is one of SIP digest"
	}
}

// withoutAgreement judges a request on a registration by SIP digest (TS 24.229 5.1.2A.1.1).
func (r *review) withoutAgreement(c *callflow.Call, req *callflow.Step) {
	if r.settings.Network.Security != config.Digest || c.Binding == nil || c.Binding.MediaSecurity || c.Broke(ChallengeAnswer.ID) {
		return
	}
	for _, name := range []sip.Name{sip.SecurityVerify, sip.SecurityClient, sip.Require, sip.ProxyRequire} {
		if req.Header.Lists(name, "sec-agree") || strings.HasPrefix(string(name), "Security-") && req.Header.Has(name) {
			f := r.flag(ChallengeAnswer, string(req.Method)+" with "+describe(req.Message, name))
			f.Clause, f.Expected = "TS 24.229 5.1.2A.1.1", "no header field of the security agreement under SIP digest"
			return
		}
	}
}

// challengeAnswer judges the REGISTER that carries the nonce of a 401. A wrong
// response is no fault of form: the lab file may have other keys than the card.
func (r *review) challengeAnswer(challenged *callflow.Transaction, req *callflow.Step) {
	given := credentials(req)
	asked := challenged.Challenges().AnsweredBy(given)
	observed, refuses := describe(req.Message, sip.Authorization), given.Get("response") == ""
	switch earlier := credentials(challenged.Request); {
	case req.CallID() != challenged.Request.CallID():
		r.flag(ChallengeAnswer, describe(req.Message, sip.CallID)).Expected = "the Call-ID of the 401, " + clip(challenged.Request.CallID())
	case given.Get("realm") != asked.Get("realm"):
		r.flag(ChallengeAnswer, observed).Expected = "the realm of the 401"
	case earlier.Has("username") && given.Get("username") != earlier.Get("username"):
		r.flag(ChallengeAnswer, observed).Expected = "the username of the REGISTER that was challenged"
	case refuses:
	case callflow.Algorithm(given) != callflow.Algorithm(asked):
		r.flag(ChallengeAnswer, observed).Expected = "algorithm=" + clip(asked.Get("algorithm"))
	case asked.Has("qop") && !given.Has("qop"):
		r.flag(ChallengeAnswer, observed).Expected = "qop, which the 401 has (RFC 3261 22.4)"
	case given.Has("qop") && (!given.Has("nc") || !given.Has("cnonce")):
		r.flag(ChallengeAnswer, observed).Expected = "nc and cnonce beside qop"
	case asked.Has("opaque") && given.Get("opaque") != asked.Get("opaque"):
		r.flag(ChallengeAnswer, observed).Expected = "the opaque value of the 401"
	}
}

// owesAKAv2 is false for a UE that does not declare AKAv2, since that may be older than Release 17.
// The challenged transaction may be nil.
func owesAKAv2(settings *config.Settings, challenged *callflow.Transaction) bool {
	return challenged != nil && settings.UE.Can(config.AKAv2) && aka.V2SHA256.Is(callflow.Algorithm(challenged.Challenges()[0]))
}

func (r *review) digestChoice(challenged *callflow.Transaction, req *callflow.Step) {
	given := credentials(req)
	if owesAKAv2(r.settings, challenged) && given.Get("response") != "" && aka.V1MD5.Is(callflow.Algorithm(given)) && !r.has(ChallengeAnswer) {
		r.flag(AKAv2, "an answer by "+string(aka.V1MD5))
	}
}

// offersIPsec leaves out the mechanisms of the media plane.
func offersIPsec(req *callflow.Step) bool {
	client, err := secagree.Parse(req.Header.Values(sip.SecurityClient)...)
	return len(client) > 0 || err != nil
}

// unlikeGIBA says what a REGISTER has that one for GIBA must not (TS 24.229 5.1.1.2.6), or returns "".
func unlikeGIBA(req *callflow.Step) string {
	switch to := req.To().URI; {
	case req.Header.Has(sip.Authorization) || req.Header.Lists(sip.Require, "sec-agree") || req.Header.Lists(sip.ProxyRequire, "sec-agree"):
		return "it still has Authorization, or requires sec-agree"
	case offersIPsec(req):
		return describe(req.Message, sip.SecurityClient)
	case strings.Trim(to.User(), "0123456789") != "" || !strings.HasSuffix(strings.ToLower(to.Host()), derivedDomain):
		return "To is " + clip(string(to)) + ", which is not derived from an IMSI"
	}
	return ""
}
