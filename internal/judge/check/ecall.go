package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/callflow"
	"github.com/imssim/imssim/internal/payload/ecall"
	"github.com/imssim/imssim/internal/payload/pidf"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/rules"
)

// Checks on eCall.
var (
	ECallURN     = shall("ecall.urn", "TS 24.229 5.1.6.11.1, 5.1.6.11.2", "the eCall URN for the way in which it was triggered")
	MSD          = shall("ecall.msd", "TS 24.229 5.1.6.11.2, 5.1.6.11.3", "an MSD of at most 140 bytes that can be decoded")
	ECallHeaders = shall("ecall.headers", "TS 24.229 5.1.6.11.2, 5.1.6.11.3, RFC 8147 6",
		"eCall data in a multipart/mixed body, marked by Content-Disposition and named in Call-Info; in the INVITE also Accept and Recv-Info")
	ECallControl = shall("ecall.control", "RFC 8147 9.1", "a control block of the RFC's form")
	Activation   = should("ecall.activation", "EN 15722", "an MSD whose automaticActivation agrees with the URN")
	ECallOnWLAN  = shall("ecall.not-on-wlan", "TS 24.229 B.2.2.6.2, R.2.2.6.2, W.2.2.6.2", "no eCall URN over WLAN, 2G or 3G")

	VehicleData = fact("ecall.reported", "EN 15722", "the MSD that the vehicle sent")
)

const byReference = "by-reference"

// eCall judges the INVITE of an eCall.
func (r *review) eCall(settings *config.Settings, c *callflow.Call, parts body.Parts) {
	req := c.Request.Message
	if !c.RealECall() {
		if !r.has(RequestURI) && !c.TestECall {
			r.eCallData(c, req, parts) // a vehicle may have had to use another URN
		}
		return
	}
	if info, _ := sip.AccessOf(req); slices.Contains([]sip.Radio{sip.WLAN, sip.GERAN, sip.UTRAN}, info.Radio) {
		r.flag(ECallOnWLAN, string(c.URN)+" over "+clip(info.Type))
		return
	}
	r.eCallInvite(settings, c, parts)
}

// eCallInvite judges the data in the INVITE of a real or a test eCall.
func (r *review) eCallInvite(settings *config.Settings, c *callflow.Call, parts body.Parts) {
	req := c.Request.Message
	for _, part := range r.eCallData(c, req, parts) {
		r.partOfInvite(settings, req, part)
	}
	switch _, sent := parts.Find(body.MSD); {
	case !sent && c.TestECall:
		r.doubt(MSD, "no MSD part", "TS 34.229-1 V14.7.0 A.2.1 has none in a test eCall")
	case !sent && settings.UE.Can(config.ECall):
		r.flag(MSD, "no MSD part")
	case !sent: // without the capability, the cell may not have advertised eCall (TS 23.167 7.7.2)
	case !req.Header.Lists(sip.RecvInfo, sip.PackageMSD):
		r.flag(ECallHeaders, describe(req, sip.RecvInfo))
	default:
		r.accepts(ECallHeaders, req, body.Control)
	}
}

func (r *review) partOfInvite(settings *config.Settings, req *sip.Message, part body.Part) {
	if !inCallInfo(req, part) {
		r.flag(ECallHeaders, notInCallInfo(part))
	}
	r.marking(ECallHeaders, req, part, func(_ string, params sip.Params) bool { return params.Get("handling") == "optional" })
	switch {
	case part.Disposition == "" || isByReference(part):
	case slices.Contains(settings.Standards, config.TS34229):
		r.flag(ECallHeaders, notByReference(part))
	default:
		r.doubt(ECallHeaders, notByReference(part), "of an INVITE, RFC 8147 and TS 34.229-1 ask that, and TS 24.229 does not")
	}
}

// eCallData judges the MSDs and the control blocks of any request, and returns them.
func (r *review) eCallData(c *callflow.Call, req *sip.Message, parts body.Parts) (data body.Parts) {
	for _, part := range parts {
		switch part.Type {
		case body.MSD:
			r.msd(c, part)
		case body.Control:
			r.control(part)
		default:
			continue
		}
		data = append(data, part)
	}
	if len(data) > 0 && body.TypeOf(req.Header.Get(sip.ContentType)) != multipartMixed {
		r.flag(ECallHeaders, describe(req, sip.ContentType))
	}
	for _, a := range req.Addresses(sip.CallInfo) {
		_, named := parts.ByCID(string(a.URI))
		if len(data) > 0 && !named && a.URI.Scheme() == "cid" && !slices.ContainsFunc(data, func(p body.Part) bool { return !inCallInfo(req, p) }) {
			r.flag(ECallHeaders, "Call-Info names "+clip(string(a.URI))+", which is no part of the body")
		}
	}
	return data
}

func purposeOf(part body.Part) string {
	if part.Type == body.Control {
		return ecall.ControlPurpose
	}
	return sip.PackageMSD
}

func inCallInfo(req *sip.Message, part body.Part) bool {
	return slices.ContainsFunc(req.Addresses(sip.CallInfo), func(a sip.Address) bool {
		_, named := body.Parts{part}.ByCID(string(a.URI))
		return named && strings.EqualFold(a.Params.Get("purpose"), purposeOf(part))
	})
}

func notInCallInfo(part body.Part) string {
	return fmt.Sprintf("no Call-Info with the purpose %s names the part with the Content-ID %q", purposeOf(part), clip(part.ID))
}

func isByReference(part body.Part) bool {
	kind, _ := sip.CutParams(part.Disposition)
	return strings.EqualFold(kind, byReference)
}

func notByReference(part body.Part) string {
	return fmt.Sprintf("the %s part is not marked By-Reference, but %q", part.Type.Registered(), clip(part.Disposition))
}

func (r *review) control(part body.Part) {
	control, err := ecall.ParseControl(part.Content)
	if err != nil {
		r.flag(ECallControl, clip(err.Error()))
	}
	if control.Ack == nil {
		return
	}
	for _, result := range control.Ack.Results {
		if result.Reason != "" && !result.HasRegisteredReason() {
			r.doubt(ECallControl, fmt.Sprintf("the reason %q is none of RFC 8147 14.8.2", clip(result.Reason)), "it may have been registered since")
		}
	}
}

func (r *review) msd(c *callflow.Call, part body.Part) {
	msd, err := ecall.DecodeMSD(part.Content)
	if err != nil {
		r.flag(MSD, clip(err.Error()))
		return
	}
	r.flag(VehicleData, msd.String())
	if part.Encoding != "" && part.Encoding != "binary" { // RFC 8147 5
		r.flag(MSD, "its transfer encoding is "+clip(part.Encoding)).Expected = "an MSD in binary"
	}
	if msd.MessageID == 0 {
		r.doubt(MSD, "the message identifier is 0", "EN 15722 is known only from descriptions, by which it starts at 1")
	}
	r.vehicleDistance(msd)
	r.testFlag(c, msd)
	if c.RealECall() && msd.Automatic != (c.URN == rules.ECallAutomatic) {
		r.flag(Activation, fmt.Sprintf("automaticActivation is %t in a call to %s", msd.Automatic, c.URN))
	}
}

// vehicleDistance finds a wrong unit, or axes that are swapped.
func (r *review) vehicleDistance(msd ecall.MSD) {
	const trustedWithin = 150 // metres
	declared := r.settings.UE.Position
	if declared == nil || !msd.Trusted || msd.Latitude == ecall.UnknownCoordinate || msd.Longitude == ecall.UnknownCoordinate {
		return
	}
	at := pidf.Position{Latitude: msd.Latitude.Degrees(), Longitude: msd.Longitude.Degrees()}
	if off := pidf.Distance(at, pidf.Position{Latitude: declared.Latitude, Longitude: declared.Longitude}); off > declared.Radius+trustedWithin {
		r.flag(Distance, fmt.Sprintf("the MSD has %s as trusted, which is %.0f m away", at, off))
	}
}

var isECallTo = expect(Expectation{Name: "ecall-to", rule: func(s scene) Ruling {
	if c := s.Call; !slices.Contains(s.arguments, string(c.URN)) {
		return broken(ECallURN, c.Request, string(c.Request.URI)).expecting(strings.Join(s.arguments, " or "))
	}
	return met
}})

// IsECallTo expects an eCall URN as the Request-URI.
func IsECallTo(urn rules.URN) Expectation { return with(isECallTo, urn) }
