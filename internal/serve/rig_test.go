package serve

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/imssim/imssim/internal/capture/capturetest"
	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/sip"
)

// patience ends a test that waits for something that never comes.
const patience = time.Minute

const freePorts = `network: {pcscf: ["127.0.0.1:0"], http: "127.0.0.1:0"}` + "\n"

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func contains(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%.4000s", want, text)
		}
	}
}

func labOf(t testing.TB, file string) *config.Settings {
	t.Helper()
	settings, err := config.Parse("lab.yaml", []byte(file), config.Serve)
	must(t, err)
	return settings
}

// rig is a running serve.
type rig struct {
	*Server
	t       *testing.T
	console bytes.Buffer // to be read after stop
	out     string
	stop    func() *report.Report
}

func start(t *testing.T, labFile string, roles ...string) *rig {
	t.Helper()
	r := &rig{t: t, out: filepath.Join(t.TempDir(), "out")}
	var err error
	r.Server, err = Start(Options{Settings: labOf(t, labFile), Roles: roles, Out: r.out, Console: &r.console})
	must(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- r.Run(ctx) }()
	r.stop = sync.OnceValue(func() *report.Report {
		cancel()
		must(t, <-ended)
		written, err := report.Load(r.out)
		must(t, err)
		return written
	})
	t.Cleanup(func() { r.stop() })
	return r
}

func (r *rig) url(path string) string { return "http://" + r.HTTP().String() + path }

// ask makes a request that must get a status, and returns the body.
func (r *rig) ask(status int, method, path, body string) string {
	r.t.Helper()
	req, err := http.NewRequest(method, r.url(path), strings.NewReader(body))
	must(r.t, err)
	res, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(req)
	must(r.t, err)
	defer res.Body.Close()
	reply, err := io.ReadAll(res.Body)
	must(r.t, err)
	if res.StatusCode != status {
		r.t.Fatalf("%s %s: status %d, want %d: %s", method, path, res.StatusCode, status, reply)
	}
	return string(reply)
}

func (r *rig) get(path string) string {
	r.t.Helper()
	return r.ask(http.StatusOK, http.MethodGet, path, "")
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	must(t, json.Unmarshal([]byte(text), &value))
	return value
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("never saw", what)
		}
	}
}

// verdicts gives each case as "id verdict failed-checks".
func verdicts(r *report.Report) string {
	var lines []string
	for _, c := range r.Cases {
		line := c.ID + " " + string(c.Verdict)
		for _, f := range c.Findings {
			if f.Fails() {
				line += " " + string(f.Check)
			}
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "; ")
}

// phone is a UE on a UDP socket, moved one model-written message at a time.
type phone struct {
	t     *testing.T
	conn  *net.UDPConn
	user  string
	agent string
	sent  int
}

func (r *rig) phone(user string) *phone {
	conn, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(r.PCSCF()[0]))
	must(r.t, err)
	r.t.Cleanup(func() { _ = conn.Close() })
	return &phone{t: r.t, conn: conn, user: user, agent: "test-phone"}
}

func (p *phone) send(wire []byte) {
	p.t.Helper()
	_, err := p.conn.Write(wire)
	must(p.t, err)
}

func (p *phone) await(wanted func(*sip.Message) bool) *sip.Message {
	p.t.Helper()
	must(p.t, p.conn.SetReadDeadline(time.Now().Add(patience)))
	for {
		wire := make([]byte, 1<<16)
		n, err := p.conn.Read(wire)
		must(p.t, err)
		if m, err := sip.Parse(wire[:n]); err == nil && wanted(m) {
			return m
		}
	}
}

func (p *phone) via() string {
	p.sent++
	return fmt.Sprintf("SIP/2.0/UDP %s;branch=z9hG4bK%s.%d;rport", p.conn.LocalAddr(), p.user, p.sent)
}

func (p *phone) identity() string { return "sip:" + p.user + "@" + capturetest.Domain }

func (p *phone) request(method sip.Method, uri, to, contactParams, rest string) *sip.Message {
	p.t.Helper()
	via := p.via()
	m, err := sip.Parse(capturetest.Text(fmt.Sprintf(`%[1]s %[2]s SIP/2.0
Via: %[3]s
Max-Forwards: 70
From: <%[4]s>;tag=t%[5]d
To: <%[6]s>
Call-ID: %[7]s-%[5]d
CSeq: 1 %[1]s
Contact: <sip:%[8]s%[9]s>;+sip.instance="<urn:gsma:imei:90420156-%06[10]d-0>";audio
P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010019B01
User-Agent: %[11]s
%[12]s`, method, uri, via, p.identity(), p.sent, to, p.user, p.conn.LocalAddr(), contactParams, len(p.user), p.agent, rest)))
	must(p.t, err)
	return m
}

// transact returns the final response.
func (p *phone) transact(req *sip.Message, want sip.Status) *sip.Message {
	p.t.Helper()
	p.send(req.Bytes())
	res := p.await(func(m *sip.Message) bool { return m.Status.Final() && m.TransactionID() == req.TransactionID() })
	if res.Status != want {
		p.t.Fatalf("%s got %s, want %d", req.Summary(), res.Summary(), want)
	}
	return res
}

// The Contact parameters of the two kinds of registration.
const normal, sos = "", ";sos"

func (p *phone) register(kind string) {
	p.t.Helper()
	p.transact(p.request(sip.Register, "sip:"+capturetest.Domain, p.identity(), kind, "Supported: path\nExpires: 600000"), 200)
}

func (p *phone) invite(uri string) *sip.Message {
	p.t.Helper()
	return p.request(sip.Invite, uri, uri, "", fmt.Sprintf(`Route: <sip:%s;lr>
P-Preferred-Identity: <%s>
Accept: application/sdp, application/3gpp-ims+xml
Content-Type: application/sdp

v=0
o=- 1 1 IN IP4 127.0.0.1
s=-
c=IN IP4 127.0.0.1
t=0 0
m=audio %d RTP/AVP 0
b=AS:80
`, p.conn.RemoteAddr(), p.identity(), p.conn.LocalAddr().(*net.UDPAddr).Port))
}

// refused makes a call that gets a failure, and acknowledges that.
func (p *phone) refused(uri string, status sip.Status) {
	p.t.Helper()
	invite := p.invite(uri)
	res := p.transact(invite, status)
	ack := &sip.Message{Method: sip.Ack, URI: invite.URI}
	for _, name := range []sip.Name{sip.Via, sip.From, sip.To, sip.CallID} {
		ack.With(name, res.Header.Get(name))
	}
	p.send(ack.With(sip.Route, invite.Header.Get(sip.Route)).With(sip.CSeq, "1 ACK").With(sip.MaxForwards, "70").Bytes())
}

// connect makes a call and leaves it up.
func (p *phone) connect(uri string) *sip.Dialog {
	p.t.Helper()
	invite := p.invite(uri)
	res := p.transact(invite, 200)
	dialog := sip.CallerDialog(invite, res)
	ack := dialog.Ack(res)
	ack.Header.Push(sip.Via, p.via())
	p.send(ack.Bytes())
	return dialog
}

// call makes a call and ends it.
func (p *phone) call(uri string) {
	p.t.Helper()
	bye := p.connect(uri).Request(sip.Bye)
	bye.Header.Push(sip.Via, p.via())
	p.transact(bye.With(sip.AccessNetworkInfo, "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010019B01"), 200)
}

// answer waits for a request, and gives it a status.
func (p *phone) answer(method sip.Method, status sip.Status) *sip.Message {
	p.t.Helper()
	req := p.await(func(m *sip.Message) bool { return m.Method == method })
	p.send(req.Response(status).Tag("answer").Bytes())
	return req
}
