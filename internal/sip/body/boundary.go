package body

import (
	"bytes"
	"errors"
	"fmt"
	"mime"
	"strings"
)

// dashBoundary is a boundary with its two leading hyphens (RFC 2046 5.1.1).
type dashBoundary []byte

// ending says what ended a stretch of a multipart body.
type ending int

const (
	unterminated ending = iota // the end of the data
	more                       // a delimiter: another part follows
	closed                     // the close delimiter
)

// cut splits data around its first delimiter line. The line break before that line belongs to the delimiter.
func (d dashBoundary) cut(data []byte) (before, after []byte, end ending) {
	offset := 0
	for line := range bytes.Lines(data) {
		if end := d.match(line); end != unterminated {
			before = bytes.TrimSuffix(data[:offset], []byte("\n"))
			return bytes.TrimSuffix(before, []byte("\r")), data[offset+len(line):], end
		}
		offset += len(line)
	}
	return data, nil, unterminated
}

// flaw says how a boundary, or a body's delimiters, break RFC 2046 5.1.1 in a way that cut passes over.
func (d dashBoundary) flaw(content []byte) error {
	const longest = 70
	first := bytes.Index(content, d)
	line, _, _ := bytes.Cut(content[max(first, 0):], []byte("\n"))
	switch boundary := string(d[len("--"):]); {
	case len(boundary) > longest:
		return fmt.Errorf("the boundary has %d characters, and %d are allowed (RFC 2046 5.1.1)", len(boundary), longest)
	case strings.Trim(boundary, boundaryChars) != "":
		return fmt.Errorf("the boundary %q has a character that none may have (RFC 2046 5.1.1)", boundary)
	case !bytes.HasSuffix(line, []byte("\r")):
		return errors.New("a delimiter ends in LF without CR (RFC 2046 5.1.1)")
	}
	return nil
}

const boundaryChars = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'()+_,-./:=? "

func (d dashBoundary) match(line []byte) ending {
	if suffix, found := bytes.CutPrefix(line, d); found {
		switch string(bytes.TrimRight(suffix, " \t\r\n")) {
		case "":
			return more
		case "--":
			return closed
		}
	}
	return unterminated
}

// boundaryParameter returns the boundary, even if it lacks the quotes that characters such as "="
// require.
func boundaryParameter(contentType string) string {
	if _, parameters, err := mime.ParseMediaType(contentType); err == nil {
		return parameters["boundary"]
	}
	for parameter := range strings.SplitSeq(contentType, ";") {
		if name, value, _ := strings.Cut(parameter, "="); strings.EqualFold(strings.TrimSpace(name), "boundary") {
			return strings.Trim(value, "\" \t")
		}
	}
	return ""
}

// guessBoundary returns the first line that looks like a delimiter, or nil.
func guessBoundary(content []byte) dashBoundary {
	for line := range bytes.Lines(content) {
		if bytes.HasPrefix(line, []byte("--")) {
			return bytes.TrimSpace(line)
		}
	}
	return nil
}
