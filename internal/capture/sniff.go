package capture

import (
	"bytes"
	"regexp"

	"github.com/imssim/imssim/internal/sip"
)

var (
	sipVersion = []byte("SIP/2.0")

	// sipOpening is lenient, so that a broken start line is judged and not passed over.
	sipOpening = regexp.MustCompile(`^(?i:SIP/\d|[a-z]+[ \t]+(<?(sips?|tel|urn:service):|[^\r\n]*\bSIP/\d))`)
	// startLine finds a message inside a stream. Only a known method can be told from the body before it.
	startLine = regexp.MustCompile(`SIP/2\.0 [1-6]\d\d [^\r\n]*\r\n|` +
		`(` + sip.KnownMethods + `) [^\r\n]* SIP/2\.0\r?\n`)
)

// opensLikeSIP reports whether data starts with a SIP start line, sound or not.
func opensLikeSIP(data []byte) bool {
	const shortestLine, longestLine = 8, 1024
	for len(data) > 0 && (data[0] == '\r' || data[0] == '\n') {
		data = data[1:]
	}
	// The first tests turn away nearly all other traffic, and spare it the pattern.
	return len(data) >= shortestLine && data[0] >= 'A' && isText(data[:shortestLine]) &&
		(opensSoundly(data) || sipOpening.Match(data[:min(len(data), longestLine)]))
}

// opensSoundly knows the usual openings, and so spares nearly all SIP the pattern too.
func opensSoundly(data []byte) bool {
	method := 0
	for method < min(len(data), len(sip.Subscribe)) && 'A' <= data[method] && data[method] <= 'Z' {
		method++
	}
	return bytes.HasPrefix(data, sipVersion) ||
		method > 0 && (bytes.HasPrefix(data[method:], []byte(" sip:")) || bytes.HasPrefix(data[method:], []byte(" urn:service:")))
}

// findMessage returns where the first message in part of a stream starts, or -1.
func findMessage(data []byte) int {
	if showsSIP(data) {
		if at := startLine.FindIndex(data); at != nil {
			return at[0]
		}
	}
	return -1
}

// mayBeSIP reports whether a segment gives reason to follow its TCP stream.
func mayBeSIP(data []byte) bool {
	const short = 128 // segments this small can split every "SIP/2.0" of a message
	return len(data) > 0 && len(data) < short && isText(data) || showsSIP(data) && !quotesSIP(data)
}

// quotesSIP knows the protocols that carry copies of SIP: Diameter (RFC 6733 3), HEP, syslog and HTTP.
func quotesSIP(data []byte) bool {
	diameter := len(data) >= 20 && data[0] == 1 && data[1] == 0 && data[3]%4 == 0 && data[4]&0x0f == 0
	syslog := len(data) > 1 && data[0] == '<' && '0' <= data[1] && data[1] <= '9'
	return diameter || syslog || bytes.HasPrefix(data, hep3Magic) ||
		bytes.HasPrefix(data, []byte("HTTP/")) || bytes.HasPrefix(data, []byte("POST /"))
}

func showsSIP(data []byte) bool { return bytes.Contains(data, sipVersion) }

func isText(data []byte) bool {
	for _, b := range data {
		if (b < ' ' || b > '~') && b != '\r' && b != '\n' && b != '\t' {
			return false
		}
	}
	return true
}
