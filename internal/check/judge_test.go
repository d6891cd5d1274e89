package check_test

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/imssim/imssim/internal/check"
	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/identity"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

// The proof drives each check through the reference UE. These tests are for what
// that UE never does: the other legal forms, and the edges of each rule. The
// messages are model-written.

const (
	register = `REGISTER sip:ims.test SIP/2.0
Via: SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bK%[1]d;rport
Max-Forwards: 70
From: <sip:001@ims.test>;tag=a
To: <sip:001@ims.test>
Call-ID: r%[1]d
CSeq: 1 REGISTER
Contact: <sip:127.0.0.1:5070;sos>;+sip.instance="<urn:gsma:imei:00499901-123456-0>"
Supported: path
Expires: 600000

`
	invite = `INVITE urn:service:sos SIP/2.0
Via: SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bK%[1]d;rport
Max-Forwards: 70
Route: <sip:127.0.0.1:5060;lr>
From: <sip:001@ims.test>;tag=a
To: <urn:service:sos>
Call-ID: c%[1]d
CSeq: 1 INVITE
Contact: <sip:127.0.0.1:5070>;+sip.instance="<urn:gsma:imei:00499901-123456-0>"
P-Preferred-Identity: <sip:001@ims.test>
P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100070019B01
Accept: application/sdp, application/3gpp-ims+xml
Content-Type: application/sdp

v=0
`
	path          = "<sip:127.0.0.1:5060;lr>"
	emergencyBody = `<ims-3gpp version="1"><alternative-service><type>emergency</type><reason/></alternative-service></ims-3gpp>`
)

// leg plays both ends of a UE's leg to a Judge.
type leg struct {
	t         *testing.T
	judge     *check.Judge
	directory *identity.Directory
	now       time.Time
	seq       trace.Seq
	pcscf     netip.AddrPort
	found     []string
}

func newLeg(t *testing.T, labFile string) *leg {
	lab, err := config.Parse("lab.yaml", []byte(labFile), config.Inspect)
	if err != nil {
		t.Fatal(err)
	}
	return &leg{t: t, judge: check.NewJudge(lab, check.Whole), directory: identity.NewDirectory(), now: time.Unix(1e9, 0), pcscf: netip.MustParseAddrPort("127.0.0.1:5060")}
}

func (l *leg) record(m *sip.Message, from, to trace.Party) {
	l.seq++
	e := trace.Event{
		Seq: l.seq, Time: l.now, Kind: trace.SIP, From: from, To: to, CallID: m.CallID(), Message: m, Transport: trace.UDP,
		Source: netip.MustParseAddrPort("127.0.0.1:5070"), Destination: l.pcscf,
	}
	if to == trace.UE {
		e.Source, e.Destination = e.Destination, e.Source
	}
	l.directory.Stamp(&e)
	_, findings := l.judge.Observe(e)
	l.keep(findings)
}

func (l *leg) keep(findings []verdict.Finding) {
	for _, f := range findings {
		if f.Level != verdict.Info {
			l.found = append(l.found, string(f.Level)+" "+string(f.Check))
		}
	}
}

// send has the UE send a template, with pairs of old and new text replaced.
func (l *leg) send(template string, edits ...string) *sip.Message {
	text := strings.NewReplacer(edits...).Replace(fmt.Sprintf(template, l.seq))
	m, err := sip.Parse([]byte(strings.ReplaceAll(text, "\n", "\r\n")))
	if err != nil {
		l.t.Fatal(err)
	}
	l.record(m, trace.UE, trace.PCSCF)
	return m
}

func (l *leg) registers(edits ...string) {
	req := l.send(register, edits...)
	l.record(req.Response(200).Tag("b").With(sip.Path, path).With(sip.Expires, "600").
		With(sip.AssociatedURI, "<sip:+15555550123@ims.test>, <tel:+15555550123>"), trace.PCSCF, trace.UE)
}

func (l *leg) refuse(req, res *sip.Message) {
	l.record(res.Tag("b"), trace.PCSCF, trace.UE)
	l.record(req.Acknowledgement(res), trace.UE, trace.PCSCF)
}

// redirected has the UE make an ordinary call that gets a 380 naming the police.
func (l *leg) redirected() {
	l.registers(";sos", "")
	req := l.send(invite, "urn:service:sos", "tel:5550199")
	res := req.Response(380).With(sip.Contact, "<urn:service:SOS.Police>").With(sip.AssertedIdentity, path).With(sip.ContentType, "application/3gpp-ims+xml")
	res.Body = []byte(emergencyBody)
	l.refuse(req, res)
	l.registers()
}

func (l *leg) busy(status sip.Status, retryAfter string, edits ...string) {
	req := l.send(invite, edits...)
	l.refuse(req, req.Response(status).With(sip.RetryAfter, retryAfter))
}

func (l *leg) wait(d time.Duration) {
	l.now = l.now.Add(d)
	for _, o := range l.judge.Settle(l.now) {
		l.keep(o.Late)
	}
}

var anonymous = []string{"From: <sip:001@ims.test>", `From: "Anonymous" <sip:anonymous@anonymous.invalid>`}

func TestChecks(t *testing.T) {
	registered := func(edits ...string) func(*leg) {
		return func(l *leg) { l.registers(); l.send(invite, edits...) }
	}
	for _, tt := range []struct {
		name, lab string
		play      func(*leg)
		want      []string
	}{
		{"a sound call", "", registered(), nil},
		{"the number as a tel URI with separators", "", registered("<sip:001@ims.test>", "<tel:+1-555-555-0123>"), nil},
		{"another's number", "", registered("From: <sip:001@ims.test>", "From: <tel:+15555550999>"), []string{"fail invite.from"}},
		{"three preferred identities", "", registered("P-Preferred-Identity: ", "P-Preferred-Identity: <tel:+15555550123>, <sip:+15555550123@ims.test>, "),
			[]string{"fail invite.preferred-identity"}},
		{"digits as the display name of To", "", registered("To: ", `To: "112" `), nil},
		{"sosx is no sos URN, and no emergency call", "", registered("service:sos", "service:sosx"), nil},
		{"another country's URN", "country: JP", registered("service:sos", "service:sos.country-specific.kr.117"), []string{"fail invite.known-urn"}},
		{"that country's own URN", "country: KR", registered("service:sos", "service:sos.country-specific.kr.117"), nil},
		{"a refused URN is no fault", "country: JP", registered(), nil},
		{"a number that the country routes as ordinary", "country: FR", registered("urn:service:sos", "tel:15"), nil},
		{"an expired registration", "", func(l *leg) { l.registers(); l.wait(601 * time.Second); l.send(invite) }, []string{"fail invite.registered"}},
		{"an anonymous call beside a registration", "", registered(anonymous...), nil},
		{"an anonymous call with a GRUU", "", registered(append([]string{"5070>", "5070;gr>"}, anonymous...)...), []string{"fail anonymous.contact"}},
		{"an anonymous call with two routes", "", registered(append([]string{";lr>", ";lr>, <sip:s.ims.test;lr>"}, anonymous...)...), []string{"fail invite.route"}},
		{"a location by reference", "", registered("Accept:", "Geolocation: <https://lis.invalid/1>\nGeolocation-Routing: YES\nAccept:"), nil},

		{"re-targeting, in any case", "", func(l *leg) { l.redirected(); l.send(invite, "service:sos", "SERVICE:sos.POLICE") }, nil},
		{"not re-targeting", "", func(l *leg) { l.redirected(); l.send(invite) }, []string{"fail redirect.target"}},
		{"a later call is not a reaction", "", func(l *leg) { l.redirected(); l.wait(time.Minute); l.send(invite) }, nil},
		{"silence where the lab wants IMS", "ue: {reattempt: ims}", func(l *leg) { l.redirected(); l.wait(time.Minute) }, []string{"fail retry.reattempt"}},

		{"Retry-After, just passed", "", func(l *leg) { l.registers(); l.busy(503, "5"); l.wait(5 * time.Second); l.send(invite) }, nil},
		{"Retry-After, not quite", "", func(l *leg) {
			l.registers()
			l.busy(503, "5 (busy);duration=1")
			l.wait(4900 * time.Millisecond)
			l.send(invite)
		},
			[]string{"fail retry.after"}},
		{"Retry-After, and another P-CSCF", "", func(l *leg) {
			l.registers()
			l.busy(503, "5")
			l.pcscf = netip.MustParseAddrPort("127.0.0.1:5062")
			l.send(invite)
		}, nil},
		{"Retry-After, and back too soon", "", func(l *leg) {
			first := l.pcscf
			l.registers()
			l.busy(503, "5")
			l.pcscf = netip.MustParseAddrPort("127.0.0.1:5062")
			l.busy(500, "0")
			l.pcscf = first
			l.send(invite)
		}, []string{"fail retry.after"}},
		{"an anonymous call may be mended after a 488", "", func(l *leg) { l.busy(488, "0", anonymous...); l.send(invite, anonymous...) }, nil},
		{"an ACK with a branch of its own acknowledges nothing", "", func(l *leg) {
			l.registers()
			req := l.send(invite)
			res := req.Response(486).Tag("b")
			l.record(res, trace.PCSCF, trace.UE)
			ack := req.Acknowledgement(res)
			ack.Header.Set(sip.Via, "SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bKother")
			l.record(ack, trace.UE, trace.PCSCF)
			l.wait(time.Minute)
		}, []string{"fail sip.ack"}},
		{"a retransmission is judged once, however late", "", func(l *leg) {
			req := l.send(invite)
			l.refuse(req, req.Response(403))
			l.wait(time.Minute)
			l.record(req, trace.UE, trace.PCSCF)
		}, []string{"fail invite.registered"}},
		{"sec-agree is not asked for under aka", "network: {security: aka}", func(l *leg) {
			l.registers("Expires:", `Authorization: Digest username="001@ims.test",realm="ims.test",uri="sip:ims.test",nonce="",response=""`+"\nExpires:")
		}, nil},
	} {
		t.Run(tt.name, func(t *testing.T) {
			l := newLeg(t, tt.lab)
			tt.play(l)
			if !slices.Equal(l.found, tt.want) {
				t.Errorf("found %q, want %q", l.found, tt.want)
			}
		})
	}
}
