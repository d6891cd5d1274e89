package grammar_test

import (
	"strings"
	"testing"

	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/grammar"
)

// The fields are model-written, from the ABNF.

var legal = []string{
	`Via: SIP / 2.0 / UDP  [2001:db8::1] : 5060 ; branch = z9hG4bK.a~ ;rport;received=2001:db8::2`,
	`Via: SIP/2.0/TCP ue-1.ims.test.;branch=z9hG4bK1;maddr=[::1];x="a;b"`,
	`From: sip:+15555550123@ims.test;tag=a`,
	`From: Two words<sip:a%20b;phone-context=x?y@192.0.2.1:5060;user=phone>;tag=1`,
	`From: "a \" <b>, ü" <tel:+1-555-555-0123>;tag=1`,
	`To: <tel:112;phone-context=ims.test>`,
	`To: urn:service:sos`,
	`To: <sip:*31%23112@ims.test>`,
	`Contact: *`,
	`Contact: <sip:a@[::1]:1;sos;gr=urn:gsma:imei:00499901-123456-0?Subject=x>;q=0.5;audio;+sip.instance="<urn:a:b>", sip:b@c;expires=0`,
	`Contact: <sip:a@b>;+g.3gpp.icsi-ref="urn%3Aa,urn%3Ab";+g.other="#=1"`,
	`Route: "P" <sip:p;lr>;x`,
	`P-Preferred-Identity: tel:+15555550123;cpc=ordinary, <sip:a@b>`,
	`Accept-Contact: *;audio;require;explicit`,
	`Call-ID: a(b)<c>:"/[]?{}@2001:db8::1`,
	`Max-Forwards: 0070`,
	`Supported:`,
	`Allow: INVITE ,ACK,, BYE,`,
	`Accept: application/*;q=1.000, */*`,
	`Content-Type: multipart/mixed ; boundary="a:b c"`,
	`Authorization: Digest username="a@b" , nonce="",nc=0000000a,qop=auth,integrity-protected="no"`,
	`Reason: RELEASE_CAUSE ;cause=1 ;text="a, b", SIP;cause=200`,
	`Session-Expires: 1800;refresher=uac`,
	`RAck: 1  2 INVITE`,
	`P-Preferred-Service: URN:urn-7:3gpp-service.ims.icsi.mmtel`,
	`Date: Thu, 01 Jan 2026 10:00:00 GMT`,
	`X-Any: {"what": ever}`,
}

// Each is followed by what its fault says.
var illegal = [][2]string{
	{`Via: SIP/2.0/UDP 2001:db8::1;branch=z9hG4bK1`, "neither a host name"},
	{`Via: SIP/2.0/UDP a:70000;branch=z9hG4bK1`, "no port"},
	{`Via: SIP/2.0/UDP a;branch=z9hG4bK1;rport;RPORT`, "comes twice"},
	{`Via: SIP/2.0/UDP a;branch=z9hG4bK/1`, "does not belong"},
	{`From: Smith, John <sip:a@b>;tag=1`, "display name"},
	{`From: "open <sip:a@b>;tag=1`, "not closed"},
	{`From: <sip:a@b;tag=1`, `">"`},
	{`From: < sip:a@b>;tag=1`, "scheme"},
	{`From: <sip:a@b >;tag=1`, "escape"},
	{`From: <sip:a b@c>;tag=1`, "escape"},
	{`From: <sip:a%2@c>;tag=1`, "no escape"},
	{`From: <sip:a@b>;tag="1"`, "token"},
	{`From: <sip:a@b>;tag`, "value is missing"},
	{`To: <sip:a@b?Subject=x>`, "header fields"},
	{`To: <tel:+1 555>`, "escape"},
	{`To: <sip:a@ims_1.test>`, "escape"},
	{`To: <sip:a@192.0.2.256>`, "neither a host name"},
	{`To: <sip:a@[192.0.2.1]>`, "IPv6"},
	{`Contact: <sip:a@b;sos;sos>`, "comes twice"},
	{`Contact: <sip:a@b>;q=1.5`, "from 0 to 1"},
	{`Contact: <sip:a@b>;expires=-1`, "number"},
	{`Contact: <sip:a@b>;+sip.instance=<urn:a:b>`, "quoted string"},
	{`Contact: <sip:a@b>;+g.3gpp.icsi-ref="urn:urn-7:a"`, "escape"},
	{`Contact: <sip:a@b>, *`, "scheme"},
	{`Route: sip:p;lr`, "angle brackets"},
	{`P-Preferred-Identity: <sip:a@b>;tag=1`, "does not belong"},
	{`Accept-Contact: audio`, `"*"`},
	{`Call-ID: a b`, "does not belong"},
	{`Call-ID: a@b@c`, "does not belong"},
	{`Max-Forwards: 256`, "above 255"},
	{`Expires: 600000s`, "does not belong"},
	{`Supported: path gruu`, "does not belong"},
	{`Require:`, "value is missing"},
	{`Accept: sdp`, `"/"`},
	{`Authorization: Digest username=a`, "quoted string"},
	{`Authorization: Digest nc=1`, "eight hex digits"},
	{`Authorization: Digest qop="auth"`, "token"},
	{`Reason: RELEASE_CAUSE;cause=1;text=User ends call`, "quoted string"},
	{`P-Preferred-Service: <urn:urn-7:a>`, "urn:urn-7:"},
	{`Date: Thu, 01 Jan 2026 10:00:00 CET`, "GMT"},
	{"Subject: a\x01", "control character"},
	{"Subject: \xe9", "UTF-8"},
	{"My Field: a", "does not belong"},
}

func message(line string) *sip.Message {
	name, value, _ := strings.Cut(line, ":")
	return (&sip.Message{Method: sip.Invite, URI: "urn:service:sos"}).With(sip.NameOf(name), strings.TrimSpace(value))
}

func TestLegalFields(t *testing.T) {
	for _, line := range legal {
		if err := grammar.Check(message(line)); err != nil {
			t.Errorf("%s: %v", line, err)
		}
	}
}

func TestIllegalFields(t *testing.T) {
	for _, tt := range illegal {
		if err := grammar.Check(message(tt[0])); err == nil || !strings.Contains(err.Error(), tt[1]) {
			t.Errorf("%s: got %v, want %q", tt[0], err, tt[1])
		}
	}
}

func TestRequestURI(t *testing.T) {
	for uri, sound := range map[sip.URI]bool{
		"sip:ims.test;transport=tcp": true, "sip:a?b@ims.test": true,
		"sip:ims.test?Subject=x": false, "sip:ims.test;method=INVITE": false, "<sip:ims.test>": false, "urn:": false,
	} {
		if err := grammar.Check(&sip.Message{Method: sip.Invite, URI: uri}); (err == nil) != sound {
			t.Errorf("%s: %v", uri, err)
		}
	}
}

// FuzzCheck wants every fault to name its field.
func FuzzCheck(f *testing.F) {
	for _, line := range legal {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		if err := grammar.Check(message(line)); err != nil && !strings.HasPrefix(err.Error(), "in ") {
			t.Errorf("%q: %v", line, err)
		}
	})
}
