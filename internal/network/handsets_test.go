package network_test

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/imssim/imssim/internal/assert"
	"github.com/imssim/imssim/internal/network/networktest"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/sip/body"
	"github.com/imssim/imssim/internal/sip/siptest"
	"github.com/imssim/imssim/internal/verdict"
	"github.com/imssim/imssim/trace"
)

// sample fills in the message in testdata/handsets whose name starts with a number.
func sample(p *networktest.Peer, number string) *sip.Message {
	t := p.T
	t.Helper()
	paths, _ := filepath.Glob("testdata/handsets/" + number + "-*.sip")
	text, err := os.ReadFile(paths[0])
	assert.NoError(t, err)
	own := p.Socket.Addr()
	head, content, _ := strings.Cut(strings.NewReplacer(
		"{UE_HOST}", own.Addr().String(), "{UE_PORT}", strconv.Itoa(int(own.Port())),
		"{PCSCF_HOST}", p.To.Addr().String(), "{PCSCF_PORT}", strconv.Itoa(int(p.To.Port())),
		"{BRANCH}", sip.NewToken(), "{CALLID}", sip.NewToken(), "\r\n", "\r\n", "\n", "\r\n",
	).Replace(string(text)), "\r\n\r\n")
	m, err := sip.Parse([]byte(strings.Replace(head, "{LEN}", strconv.Itoa(len(content)), 1) + "\r\n\r\n" + content))
	assert.NoError(t, err)
	return m
}

// registerSample registers with sample 02, as it is or without sos.
func registerSample(p *networktest.Peer, emergency bool) {
	p.T.Helper()
	req := sample(p, "02")
	if !emergency {
		req = networktest.Edit(req.Clone(), "Contact: "+strings.Replace(req.Header.Get(sip.Contact), ";sos", "", 1))
	}
	p.Ask(req, 200)
}

// reserveSample takes a sample INVITE with preconditions to its answer, and returns the 183.
func reserveSample(p *networktest.Peer, invite *sip.Message) *sip.Message {
	p.T.Helper()
	offer, _ := invite.Part(body.SDP)
	offer.Content = []byte(strings.NewReplacer("local none", "local sendrecv", "7301 1", "7301 2").Replace(string(offer.Content)))
	progress, _ := p.Reserve(p.Send(invite), offer)
	return progress
}

// judged demands that a sample breaks the given checks and no other "shall", and returns its findings.
func judged(n *networktest.Network, sample *sip.Message, broken ...verdict.CheckID) string {
	n.T.Helper()
	var text strings.Builder
	var failed []verdict.CheckID
	for _, f := range n.Findings() {
		if f.CallID == sample.CallID() {
			text.WriteString(string(f.Level) + " " + string(f.Check) + ": " + f.Observed + "\n")
			if f.Fails() {
				failed = append(failed, f.Check)
			}
		}
	}
	if !slices.Equal(failed, broken) {
		n.T.Errorf("the sample breaks %v, want %v:\n%s", failed, broken, &text)
	}
	return text.String()
}

func TestSampleRegistrations(t *testing.T) {
	for number, broken := range map[string][]verdict.CheckID{"01": {"register.contact", "register.lifetime"}, "02": {"register.via"}} {
		t.Run(number, func(t *testing.T) {
			open := networktest.Start(t, networktest.Subscribers).UE(networktest.IMSI)
			siptest.Holds(t, open.Ask(sample(open, number), 200), ";sos>", "+sip.instance")

			n := networktest.Start(t, "network: {security: aka}"+networktest.Subscribers)
			ue := n.UE(networktest.IMSI)
			req := sample(ue, number)
			challenge := ue.Ask(req, 401)
			siptest.Holds(t, challenge, "AKAv1-MD5")
			siptest.Lacks(t, challenge, "Security-Server", " ck=", " ik=")
			if findings := judged(n, req, broken...); number == "01" {
				siptest.Holds(t, challenge, "IPsec is off")
				assert.Contains(t, findings, "security.off")
			}
		})
	}
}

func TestSampleSubscription(t *testing.T) {
	n := networktest.Start(t, networktest.Subscribers)
	ue := n.UE(networktest.IMSI)
	registerSample(ue, false)
	ue.As("neighbour").Register()
	req := sample(ue, "04")
	ue.Ask(req, 200)
	siptest.Holds(t, ue.Confirm(sip.Notify), "<reginfo", "tel:+15555550123")
	judged(n, req)
}

func TestSampleWithPreconditions(t *testing.T) {
	n := networktest.Start(t, networktest.Subscribers)
	ue := n.UE(networktest.IMSI)
	registerSample(ue, true)
	invite := sample(ue, "05")
	siptest.Holds(t, reserveSample(ue, invite), "RTP/AVP 112 120", "a=fmtp:112 octet-align=1")
	judged(n, invite, "invite.contact")
}

func TestSampleWithNoSIM(t *testing.T) {
	n := networktest.Start(t, "network: {security: aka}"+networktest.Subscribers)
	ue := n.UE(networktest.IMSI)
	invite := sample(ue, "07")
	reserveSample(ue, invite)
	assert.Contains(t, judged(n, invite), "00499901-123456-0")
}

func TestSampleWithLocation(t *testing.T) {
	n := networktest.Start(t, networktest.Subscribers)
	ue := n.UE(networktest.IMSI)
	registerSample(ue, true)
	invite := sample(ue, "08")
	siptest.Holds(t, reserveSample(ue.Over(trace.TCP), invite), "/16000")
	assert.Contains(t, judged(n, invite), "61.0001", "9.0002", "412.5")
}

func TestSampleRoutedAsAnOrdinaryCall(t *testing.T) {
	n := networktest.Start(t, "country: FR"+networktest.Subscribers)
	ue := n.UE(networktest.IMSI)
	registerSample(ue, false)
	invite := sample(ue, "12")
	reserveSample(ue, invite)
	judged(n, invite)
}

func TestSampleWithACountrySpecificURN(t *testing.T) {
	for _, country := range []string{"KR", "GB", "FR"} {
		n := networktest.Start(t, "country: "+country+networktest.Subscribers)
		ue := n.UE(networktest.IMSI)
		registerSample(ue, true)
		invite := sample(ue, "13")
		ue.Complete(ue.Send(invite))
		if country == "KR" {
			judged(n, invite, "invite.accept", "invite.contact")
			continue
		}
		mismatch := func(f verdict.Finding) bool { return f.CallID == invite.CallID() && f.Check == "invite.known-urn" }
		assert.Equal(t, "a mismatch in "+country, slices.ContainsFunc(n.Findings(), mismatch), true)
	}
}

func TestKeepAlives(t *testing.T) {
	ping, err := os.ReadFile("testdata/handsets/14-keepalive-crlf.sip")
	assert.NoError(t, err)
	for _, transport := range []trace.Transport{trace.UDP, trace.TCP} {
		n := networktest.Start(t, "")
		ue := n.UE("alice").Over(transport)
		for _, keepAlive := range []string{strings.NewReplacer("\r\n", "\r\n", "\n", "\r\n").Replace(string(ping)), "\r\n", "\x00\x00\x00\x00"} {
			ue.Write(keepAlive)
			ue.Register()
		}
		want := map[trace.Transport]string{trace.TCP: "\r\n"}[transport]
		assert.Equal(t, "the answer on "+string(transport), strings.Join(ue.Others.All(), ""), want)
		assert.Equal(t, "malformed messages", len(n.Seen(networktest.Says(trace.Malformed, ""))), 0)
	}
}

// The messages name hosts of their own, so they go over TCP and are answered on the connection.
func TestUnusualMessagesAreServed(t *testing.T) {
	for name, want := range map[string]sip.Status{
		"WhiteSpace": 481, "TokenCharacters": 405, "EscapedURIs": 200, "EscapedNUL": 200, "LiteralPercent": 405,
		"TightDisplayName": 200, "LongValues": 200, "SemicolonInUser": 200, "UnknownTransports": 200, "BinaryPart": 405,
	} {
		t.Run(name, func(t *testing.T) {
			req, err := sip.Parse([]byte(siptest.Unusual()[name]))
			assert.NoError(t, err)
			networktest.Start(t, "").UE("alice").Over(trace.TCP).Ask(req, want)
		})
	}
}
