package flow

import (
	"slices"

	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/trace"
)

// Diagnose says why the registration was not granted. The events of IPsec belong
// to no episode, so it is given those around it.
func (r *Registration) Diagnose(events []trace.Event) string {
	final := r.Latest().Final
	switch {
	case final == nil:
		return "its REGISTER is unanswered"
	case final.Status != 401:
		return "its REGISTER was refused with " + final.Summary() + r.Remark()
	case !final.Header.Has(sip.SecurityServer) && r.Latest().Request.Header.Has(sip.SecurityClient):
		return "the UE went quiet after the 401. It asks for IPsec, and IPsec is off: set network.security to aka-ipsec"
	case !final.Header.Has(sip.SecurityServer):
		return "the UE went quiet after the 401. Check its credentials, and try network.qop: false"
	}
	since := func(kind trace.Kind) bool {
		return slices.ContainsFunc(events, func(e trace.Event) bool { return e.Kind == kind && e.Seq > final.Event.Seq })
	}
	switch {
	case since(trace.IntegrityFailure):
		return "after the 401 its ESP failed the integrity check, which means wrong keys: compare k, op or opc, and algorithm with the SIM's"
	case since(trace.UnknownSPI):
		return "after the 401 its ESP had an unknown SPI: it uses older associations, or misread Security-Server"
	case since(trace.Cleartext):
		return "after the 401 it sent to the protected port in the clear"
	}
	return "after the 401 no ESP came at all: a firewall or NAT may drop IP protocol 50, or the UE refused the challenge; try network.qop: false"
}

// Remark is the last thing that a simulator said about the episode, after a colon, or "".
func (e *Episode) Remark() string {
	for _, event := range slices.Backward(e.Events) {
		if event.Kind == trace.Note {
			return ": " + event.Text
		}
	}
	return ""
}
