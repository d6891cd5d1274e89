package main

import (
	"context"
	"fmt"
	"net"
	"strings"
	"time"
)

// scriptedDelay is the delay in lab.yaml.
const scriptedDelay = 20 * time.Millisecond

// latency is timed at the client's socket, so it includes loopback and the client's waking.
func (b *bench) latency(ctx context.Context, d time.Duration) ([]line, error) {
	n, err := b.startImssim(ctx)
	if err != nil {
		return nil, err
	}
	defer n.stop()
	conn, err := net.Dial("udp", n.pcscf)
	if err != nil {
		return nil, err
	}
	defer conn.Close()

	ue := caller{conn: conn}
	var lines []line
	for _, script := range []struct {
		measure, urn string
		delay        time.Duration
	}{
		{"Time before a scripted response, p99", "urn:service:sos.police", 0},
		{fmt.Sprintf("Error of a scripted delay of %v, p99", scriptedDelay), "urn:service:sos.fire", scriptedDelay},
	} {
		times, err := sample(ctx, d, func() (time.Duration, error) {
			took, err := ue.refusedCall(script.urn)
			return (took - script.delay).Abs(), err
		})
		if err != nil {
			return nil, err
		}
		lines = append(lines, line{measure: script.measure, target: "under 2 ms", imssim: times.String()})
	}
	return lines, nil
}

// caller is one UE on a bare socket, so that no SIP stack's time is counted as imssim's.
type caller struct {
	conn  net.Conn
	calls int
}

// refusedCall gives the time from an INVITE to its 486, which it then acknowledges.
func (c *caller) refusedCall(urn string) (time.Duration, error) {
	c.calls++
	invite := c.request("INVITE", urn, "<"+urn+">", offer)
	buffer := make([]byte, 1<<16)
	if err := c.conn.SetDeadline(time.Now().Add(5 * time.Second)); err != nil {
		return 0, err
	}
	sent := time.Now()
	if _, err := c.conn.Write(invite); err != nil {
		return 0, err
	}
	for {
		size, err := c.conn.Read(buffer)
		took := time.Since(sent)
		if err != nil {
			return 0, fmt.Errorf("no 486 to the INVITE for %s: %w", urn, err)
		}
		response := string(buffer[:size])
		if strings.HasPrefix(response, "SIP/2.0 486 ") && header(response, "Call-ID") == c.callID() {
			_, err = c.conn.Write(c.request("ACK", urn, header(response, "To"), ""))
			return took, err
		}
	}
}

func (c *caller) callID() string { return fmt.Sprint("latency-", c.calls) }

const offer = "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio 9 RTP/AVP 0\r\n"

func (c *caller) request(method, urn, to, sdp string) []byte {
	here := c.conn.LocalAddr().String()
	lines := []string{
		method + " " + urn + " SIP/2.0",
		"Via: SIP/2.0/UDP " + here + ";branch=z9hG4bK-" + c.callID() + ";rport;keep",
		"Route: <sip:" + c.conn.RemoteAddr().String() + ";lr>",
		"Max-Forwards: 70",
		`From: "Anonymous" <sip:anonymous@anonymous.invalid>;tag=` + c.callID(),
		"To: " + to,
		"Call-ID: " + c.callID(),
		"CSeq: 1 " + method,
		fmt.Sprint("Content-Length: ", len(sdp)),
	}
	if sdp != "" {
		lines = append(lines,
			"Contact: <sip:"+here+`>;+sip.instance="<urn:gsma:imei:00101012-345678-0>"`,
			"P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010019B01",
			"Accept: application/sdp,application/3gpp-ims+xml",
			"Content-Type: application/sdp")
	}
	return []byte(strings.Join(append(lines, "", sdp), "\r\n"))
}

func header(message, name string) string {
	_, rest, _ := strings.Cut(message, "\r\n"+name+": ")
	value, _, _ := strings.Cut(rest, "\r\n")
	return value
}
