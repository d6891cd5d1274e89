package check_test

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/judge/check"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/identity"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

// The proof drives each check through the reference UE. These tests are for what
// that UE never does: the other legal forms, and the edges of each rule. The
// messages are model-written.

const (
	cell     = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100070019B01"
	features = `;audio;+g.3gpp.icsi-ref="urn%%3Aurn-7%%3A3gpp-service.ims.icsi.mmtel"`
	register = `REGISTER sip:ims.test SIP/2.0
Via: SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bK%[1]d;rport
Max-Forwards: 70
From: <sip:001@ims.test>;tag=a
To: <sip:001@ims.test>
Call-ID: r%[1]d
CSeq: {cseq} REGISTER
Contact: <sip:u@127.0.0.1:5070;sos>;+sip.instance="<urn:gsma:imei:00499901-123456-0>"` + features + `
Supported: path, gruu
P-Access-Network-Info: ` + cell + `
Expires: 600000

`
	invite = `INVITE urn:service:sos SIP/2.0
Via: SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bK%[1]d;rport
Max-Forwards: 70
Route: <sip:127.0.0.1:5060;lr>
From: <sip:001@ims.test>;tag=a%[1]d
To: <urn:service:sos>
Call-ID: c%[1]d
CSeq: 1 INVITE
Contact: <sip:u@127.0.0.1:5070>;+sip.instance="<urn:gsma:imei:00499901-123456-0>"` + features + `
Accept-Contact: *;+g.3gpp.icsi-ref="urn%%3Aurn-7%%3A3gpp-service.ims.icsi.mmtel"
P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mmtel
Supported: 100rel, timer, 199
P-Early-Media: supported
P-Preferred-Identity: <sip:001@ims.test>
P-Access-Network-Info: ` + cell + `
Accept: application/sdp, application/3gpp-ims+xml
Content-Type: application/sdp

v=0
o=- 1 1 IN IP4 127.0.0.1
s=-
c=IN IP4 127.0.0.1
t=0 0
m=audio 4000 RTP/AVP 96 97 98 99
b=AS:41
a=rtpmap:96 AMR-WB/16000
a=rtpmap:97 AMR/8000
a=rtpmap:98 telephone-event/16000
a=rtpmap:99 telephone-event/8000
`
	userEnds      = "RELEASE_CAUSE;cause=1"
	path          = "<sip:127.0.0.1:5060;lr>"
	emergencyBody = `<ims-3gpp version="1"><alternative-service><type>emergency</type><reason/></alternative-service></ims-3gpp>`
)

// leg plays both ends of a UE's leg to a Judge.
type leg struct {
	t          *testing.T
	judge      *check.Judge
	directory  *identity.Directory
	now        time.Time
	seq        trace.Seq
	registered int // how many REGISTERs were sent
	pcscf      netip.AddrPort
	found      []string
}

func newLeg(t *testing.T, labFile string) *leg {
	settings, err := config.Parse("lab.yaml", []byte(labFile), config.Inspect)
	if err != nil {
		t.Fatal(err)
	}
	return &leg{t: t, judge: check.NewJudge(settings, check.Whole), directory: identity.NewDirectory(), now: time.Unix(1e9, 0), pcscf: netip.MustParseAddrPort("127.0.0.1:5060")}
}

// record gives a message of the UE's its access information, where a test has built it without.
func (l *leg) record(m *sip.Message, from, to trace.Party) {
	if from == trace.UE && m.Method != sip.Invite && m.Method != sip.Cancel && !m.Header.Has(sip.AccessNetworkInfo) {
		m.With(sip.AccessNetworkInfo, cell)
	}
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
	if template == register {
		l.registered++
		text = strings.Replace(text, "{cseq}", fmt.Sprint(l.registered), 1)
	}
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
		With(sip.AssociatedURI, "<sip:001@ims.test>, <sip:+15555550123@ims.test>, <tel:+15555550123>"), trace.PCSCF, trace.UE)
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

// connect plays a call up to its 200.
func (l *leg) connect() (req, res *sip.Message) {
	l.registers()
	req = l.send(invite)
	res = req.Response(200).Tag("b")
	l.record(res, trace.PCSCF, trace.UE)
	return req, res
}

// answered has the UE send a request in a call, with one header field changed.
func (l *leg) answered(method sip.Method, name sip.Name, value string) {
	d := sip.CallerDialog(l.connect())
	d.Sequence = 0
	req := d.Request(method).With(sip.Via, "SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bKlater")
	req.Header.Set(name, value)
	if method == sip.Bye {
		req.With(sip.ReleaseReason, userEnds)
	}
	l.record(req, trace.UE, trace.PCSCF)
}

// numbers has the UE send an UPDATE and then a BYE in a call, with these CSeqs.
func (l *leg) numbers(update, bye uint32) {
	d := sip.CallerDialog(l.connect())
	d.Sequence = update - 1
	l.record(d.Request(sip.Update).With(sip.Via, "SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bKupdate").With(sip.Contact, "<sip:u@127.0.0.1:5070>"), trace.UE, trace.PCSCF)
	d.Sequence = bye - 1
	l.record(d.Request(sip.Bye).With(sip.Via, "SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bKbye").With(sip.ReleaseReason, userEnds), trace.UE, trace.PCSCF)
}

func ack(invite, accepted *sip.Message) *sip.Message {
	return sip.CallerDialog(invite, accepted).Ack(accepted).With(sip.Via, "SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bKack")
}

// released plays a call, and returns the network's BYE.
func (l *leg) released() *sip.Message {
	req, res := l.connect()
	l.record(ack(req, res), trace.UE, trace.PCSCF)
	bye := sip.CalleeDialog(req, res).Request(sip.Bye).With(sip.Via, "SIP/2.0/UDP 127.0.0.1:5060;branch=z9hG4bKnetwork")
	l.record(bye, trace.PCSCF, trace.UE)
	return bye
}

const ipsec = "network: {security: aka-ipsec}"

// challenged edits a REGISTER to answer a nonce, under one Call-ID.
func challenged(nonce string) []string {
	return []string{"Call-ID: ", "Call-ID: same\nSubject: ", "Expires:",
		`Authorization: Digest username="001@ims.test",realm="ims.test",uri="sip:ims.test",nonce="` + nonce + `",response=""` + "\nExpires:"}
}

func offering(nonce, alg string, port int) []string {
	return append(challenged(nonce), "Supported:",
		fmt.Sprintf("Security-Client: ipsec-3gpp;alg=%s;spi-c=1;spi-s=2;port-c=7000;port-s=%d\nRequire: sec-agree\nProxy-Require: sec-agree\nSupported:", alg, port))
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
		{"an anonymous call with a name in Contact", "", registered(append([]string{"@127.0.0.1:5070>", "@ue.invalid>"}, anonymous...)...),
			[]string{"fail anonymous.contact"}},
		{"an anonymous call with no IMEI", "", registered(append([]string{"gsma:imei", "uuid"}, anonymous...)...), []string{"fail anonymous.contact"}},
		{"a Route that is no SIP URI", "", registered(path, "garbage"), []string{"fail invite.route"}},
		{"a Route to another address", "", registered("127.0.0.1:5060", "127.0.0.9"), []string{"fail invite.route"}},
		{"a Route by name", "", registered("127.0.0.1:5060", "pcscf.ims.test"), []string{"fail invite.route"}},
		{"an offer with no media", "", registered("m=audio", "hello"), []string{"fail invite.offer"}},
		{"a first INVITE with a To tag", "", registered("To: <urn:service:sos>", "To: <urn:service:sos>;tag=x"), []string{"fail sip.dialog"}},
		{"an emergency registration with another domain", "", func(l *leg) { l.registers(";sos", ""); l.registers("REGISTER sip:ims", "REGISTER sip:other") },
			[]string{"fail register.request-uri"}},
		{"another domain, where only one of the two may be GIBA", "", func(l *leg) {
			l.registers(append(challenged(""), ";sos", "")...)
			l.registers("REGISTER sip:ims", "REGISTER sip:other")
		}, []string{"warn register.request-uri"}},
		{"a waiver hides no other fault", "waive: [{check: sip.body, reason: known}]", registered("Type: application/sdp", "Type: multipart/mixed", "m=audio", "a=audio"),
			[]string{"fail sip.body", "fail invite.offer"}},
		{"an empty Geolocation", "", registered("Accept:", "Geolocation: \nAccept:"), []string{"fail location.cid"}},
		{"a location by reference", "", registered("Accept:", "Geolocation: <https://lis.invalid/1>\nGeolocation-Routing: YES\nAccept:"), []string{"warn location.by-value"}},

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
			l.registers()
			l.send(invite, ":5060", ":5062")
		}, nil},
		{"another P-CSCF, where it has not registered", "", func(l *leg) {
			l.registers()
			l.pcscf = netip.MustParseAddrPort("127.0.0.1:5062")
			l.send(invite, ":5060", ":5062")
		}, []string{"fail invite.route"}},
		{"Retry-After, and back too soon", "", func(l *leg) {
			first := l.pcscf
			l.registers()
			l.busy(503, "5")
			l.pcscf = netip.MustParseAddrPort("127.0.0.1:5062")
			l.registers()
			l.busy(500, "0", ":5060", ":5062")
			l.pcscf = first
			l.registers()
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
		{"an ACK for another dialog", "", func(l *leg) { l.answered(sip.Ack, sip.To, "<urn:service:sos>;tag=other") }, []string{"fail sip.dialog"}},
		{"an UPDATE with no To tag", "", func(l *leg) { l.answered(sip.Update, sip.To, "<urn:service:sos>") }, []string{"fail sip.dialog"}},
		{"a CSeq that leaps over two, which may have been lost", "", func(l *leg) { l.numbers(2, 5) }, []string{"warn sip.dialog"}},
		{"a CSeq that leaps over more", "", func(l *leg) { l.numbers(2, 6) }, []string{"fail sip.dialog"}},
		{"a CSeq that repeats", "", func(l *leg) { l.numbers(2, 2) }, []string{"fail sip.dialog"}},
		{"a CSeq that leaps and falls, as loss on UDP can make it", "", func(l *leg) { l.numbers(3, 2) }, []string{"warn sip.dialog", "warn sip.dialog"}},
		{"a BYE that repeats the INVITE's CSeq", "", func(l *leg) { l.answered(sip.Bye, sip.CSeq, "1 BYE") }, []string{"fail sip.dialog"}},
		{"a sound BYE", "", func(l *leg) { l.answered(sip.Bye, sip.CSeq, "2 BYE") }, nil},
		{"a 200 for another dialog", "", func(l *leg) {
			res := l.released().Response(200)
			res.Header.Set(sip.To, "<sip:001@ims.test>;tag=other")
			l.record(res, trace.UE, trace.PCSCF)
		}, []string{"fail sip.dialog"}},
		{"a REGISTER with a To tag", "", func(l *leg) { l.registers("To: <sip:001@ims.test>", "To: <sip:001@ims.test>;tag=x") }, []string{"fail sip.dialog"}},
		{"a CANCEL for a REGISTER", "", func(l *leg) { l.record(l.send(register).Cancellation(), trace.UE, trace.PCSCF) }, []string{"warn sip.recommended"}},
		{"another INVITE under the same branch", "", func(l *leg) {
			l.registers()
			l.record(l.send(invite).Clone().With("Subject", "again"), trace.UE, trace.PCSCF)
		}, []string{"fail timer.retransmission"}},
		{"no answer to a BYE", "", func(l *leg) { l.released(); l.wait(time.Minute) }, []string{"fail call.bye-answered"}},
		{"a storm after a pause", "", func(l *leg) {
			l.registers()
			l.busy(500, "0")
			l.wait(3 * time.Second)
			for range 30 {
				l.busy(500, "0")
			}
		}, []string{"warn retry.storm"}},
		{"an early refresh", "", func(l *leg) { l.registers(challenged("n")...); l.registers(challenged("n")...) }, []string{"fail register.no-refresh"}},
		{"a new registration under the same Call-ID", "", func(l *leg) { l.registers(challenged("n")...); l.registers(challenged("")...) }, nil},
		{"a newer algorithm alone", ipsec, func(l *leg) { l.send(register, offering("", "null;ealg=aes-gcm-us", 6000)...) }, []string{"warn register.contents"}},
		{"no encryption", ipsec, func(l *leg) { l.send(register, offering("", "hmac-sha-1-96", 6000)...) }, []string{"warn security.client"}},
		{"MD5 beside a newer algorithm", ipsec, func(l *leg) {
			l.send(register, offering("", "hmac-sha2-256-128;mod=UDP-enc-tun, ipsec-3gpp;alg=hmac-md5-96;ealg=aes-cbc", 6000)...)
		}, []string{"warn register.contents"}},
		{"algorithms that nobody has", ipsec, func(l *leg) { l.send(register, offering("", "rot13", 6000)...) }, []string{"fail security.client"}},
		{"5060 as a protected port", ipsec, func(l *leg) { l.send(register, offering("", "hmac-sha-1-96", 5060)...) }, []string{"fail security.client"}},
		{"the same offer after a refused challenge", ipsec, func(l *leg) {
			l.record(l.send(register, offering("", "hmac-sha-1-96;ealg=aes-cbc", 6000)...).Response(401), trace.PCSCF, trace.UE)
			l.send(register, offering("n", "hmac-sha-1-96;ealg=aes-cbc", 6000)...)
		}, []string{"fail security.client"}},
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

func TestAQuietUEIsNotToldOfAnothersKeys(t *testing.T) {
	for source, want := range map[string]string{"127.0.0.1:7000": "wrong keys", "127.0.0.9:7000": "no ESP came at all"} {
		l := newLeg(t, ipsec)
		req := l.send(register, offering("", "hmac-sha-1-96;ealg=aes-cbc", 6000)...)
		l.record(req.Response(401).With(sip.SecurityServer, "ipsec-3gpp"), trace.PCSCF, trace.UE)
		incident := trace.Event{Seq: l.seq + 1, Kind: trace.IntegrityFailure, Source: netip.MustParseAddrPort(source)}
		if got := l.judge.Open[0].Registration.Diagnose([]trace.Event{incident}); !strings.Contains(got, want) {
			t.Errorf("with bad ESP from %s: %s", source, got)
		}
	}
}

func TestAMissingBearerIsTheRigs(t *testing.T) {
	for name, play := range map[string]func(*leg){
		"580": func(l *leg) { l.registers(); l.busy(580, "0") },
		"BYE": func(l *leg) {
			req, res := l.connect()
			l.record(ack(req, res), trace.UE, trace.PCSCF)
			l.record(sip.CallerDialog(req, res).Request(sip.Bye).With(sip.Via, "SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bKbye").
				With(sip.ReleaseReason, "RELEASE_CAUSE;cause=3"), trace.UE, trace.PCSCF)
		},
	} {
		l := newLeg(t, "ue: {reattempt: ims}")
		play(l)
		if o := l.judge.Finish(l.now.Add(time.Hour))[1]; o.Verdict != verdict.Inconclusive || !strings.Contains(o.Reason, "dedicated bearer") {
			t.Errorf("%s: %s: %s", name, o.Verdict, o.Reason)
		}
	}
}
