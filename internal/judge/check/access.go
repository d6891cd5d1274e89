package check

import (
	"fmt"
	"slices"

	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/rules"
)

// Checks on P-Access-Network-Info.
var (
	AccessNetwork = shall("location.access-network", "TS 24.229 5.1.2A.1.1, 5.1.6.8.2, 5.1.6.8.3, 7.2A.4", "P-Access-Network-Info with an access type, and the cell or the access point")
	AccessType    = shall("location.access-type", "TS 24.229 7.2A.4.3", "the access in use as the type in P-Access-Network-Info")
)

// Expectations of the access that a call names.
var (
	AvoidsWLAN = expect(Expectation{Name: "avoids-wlan", rule: avoidsWLAN})
	namesRadio = expect(Expectation{Name: "names-radio", rule: namesOneRadioOf})
)

// accessNetwork judges a request or a response that must say where the UE is attached.
func (r *review) accessNetwork(m *sip.Message) {
	values := m.Header.List(sip.AccessNetworkInfo)
	if len(values) == 0 {
		r.flag(AccessNetwork, "no P-Access-Network-Info")
	}
	for _, value := range values {
		info := sip.ParseAccess(value)
		r.accessAndCell(info)
		r.accessParams(info.Params)
	}
}

func (r *review) accessAndCell(info sip.AccessInfo) {
	word := clip(info.Type)
	switch err := info.Validate(); {
	case info.Kind == sip.UnknownAccess:
		r.flag(AccessNetwork, fmt.Sprintf("%q is no access type that a UE may give", word))
	case info.Params.Repeated() != "":
		f := r.flag(AccessNetwork, "the parameter "+clip(info.Params.Repeated())+" comes twice")
		f.Clause, f.Expected = "RFC 3261 7.3.1", "each parameter once"
	case info.Kind == sip.OtherAccess:
		r.doubt(AccessType, word+", which is neither 3GPP access nor WLAN", "the UE may really be attached in that way")
	case info.Kind == sip.AccessClass && err != nil:
		r.flag(AccessNetwork, "an access class in place of a type, and "+clip(err.Error()))
	case info.Radio == sip.WLAN && info.Cell == "":
		r.doubt(AccessNetwork, clip(err.Error()), "the UE need name its access point only if it knows it")
	case err != nil:
		r.flag(AccessNetwork, clip(err.Error()))
	case info.Kind == sip.AccessClass:
		r.doubt(AccessNetwork, word+" is an access class, which only the network sets", `7.2A.4.2 says so without a "shall"`)
	case info.Kind == sip.LaterAccess:
		r.doubt(AccessNetwork, word+" is no access type of TS 24.229 V16.6.0", "a later release may list it")
	}
}

// accessParams finds what TS 24.229 7.2A.4.2 leaves to the network.
func (r *review) accessParams(params sip.Params) {
	for _, name := range []string{"local-time-zone", "daylight-saving-time", "gstn-location"} {
		if params.Has(name) {
			r.flag(AccessNetwork, "the parameter "+name+", which a UE must not insert")
		}
	}
	if params.Has("network-provided") {
		r.doubt(AccessNetwork, "the parameter network-provided, which only the network sets", `7.2A.4.2 says so without a "shall"`)
	}
}

// declaredAccess holds the first attempt of a case against ue.access. A UE on 5GS may fall back, and one on WLAN prefer a cell.
func (r *review) declaredAccess(c *callflow.Call) {
	if c.Dial == nil || c.Dial.First != c || c.Refused != nil || r.has(AccessNetwork) || r.has(AccessType) {
		return
	}
	info, _ := sip.AccessOf(c.Request.Message)
	if declared := r.settings.UE.Access; info.Radio == sip.WLAN && !declared.WLAN() || declared == rules.EPS && info.Radio == sip.EUTRAN && !info.OnEPC() {
		r.doubt(AccessType, describe(c.Request.Message, sip.AccessNetworkInfo)+", and ue.access is "+string(declared), "the UE may have moved")
	}
}

// NamesRadio expects one of some families as the type in P-Access-Network-Info, and a cell of it.
func NamesRadio(radios ...sip.Radio) Expectation { return with(namesRadio, radios...) }

// namesOneRadioOf leaves the findings on a header field that says nothing to AccessNetwork.
func namesOneRadioOf(s scene) Ruling {
	req := s.Call.Request
	switch info, _ := sip.AccessOf(req.Message); {
	case info.Kind == sip.UnknownAccess:
		return accessUnknown
	case !slices.Contains(s.arguments, string(info.Radio)):
		return broken(AccessType, req, info.Type).expecting(fmt.Sprint("an access type of ", s.arguments))
	case info.Cell == "":
		return undecided("the INVITE names no cell and no access point")
	}
	return met
}

var accessUnknown = undecided("the INVITE does not show which radio it came over")

func avoidsWLAN(s scene) Ruling {
	switch info, _ := sip.AccessOf(s.Call.Request.Message); info.Radio {
	case sip.WLAN:
		return broken(RedirectAccess, s.Call.Request, "the attempt is over WLAN")
	case "":
		return accessUnknown
	default:
		return met
	}
}
