package body

import (
	"bytes"
	"cmp"
	"fmt"
	"strconv"
)

// Limits on what Parse reads.
const (
	MaxParts = 32 // parts in one message, nested multiparts included
	MaxDepth = 4  // multiparts within one another
)

// Parse returns the parts of a message body, with nested multiparts flattened. They share memory with content.
// A body that is not multipart is one part, whose ID and Disposition are in the SIP header and so left empty.
//
// An emergency call must connect even when its body is broken, so Parse returns what it could salvage together
// with the first fault it met. That is why mime/multipart, which stops at a fault, is not used.
func Parse(contentType string, content []byte) (Parts, error) {
	if len(content) == 0 {
		return nil, nil
	}
	var p parser
	switch t := TypeOf(contentType); {
	case t.isMultipart():
		p.multipart(header{contentType: contentType}, content, 1)
	case t == "":
		p.failf("the body has no Content-Type (RFC 3261 20.15)")
	default:
		return Parts{{Type: t, Content: inUTF8(contentType, content)}}, nil
	}
	if _, found := p.parts.Find(SDP); p.err != nil && !found {
		p.salvageSDP(content)
	}
	return p.parts, p.err
}

type parser struct {
	parts Parts
	count int
	err   error
}

func (p *parser) failf(format string, args ...any) {
	if p.err == nil {
		p.err = fmt.Errorf(format, args...)
	}
}

// multipart reads the body of RFC 2046 5.1.1.
func (p *parser) multipart(h header, content []byte, depth int) {
	if depth > MaxDepth {
		p.failf("multipart bodies are nested more than %d deep", MaxDepth)
		return
	}
	dashes, first := p.boundary(h.contentType, content), len(p.parts)
	if dashes == nil {
		return
	}
	_, rest, end := dashes.cut(content)
	if end == closed {
		p.failf("the multipart body has no parts")
	}
	for end == more {
		if p.count++; p.count > MaxParts {
			p.failf("the multipart body has more than %d parts", MaxParts)
			return
		}
		rest, end = p.part(dashes, rest, depth)
	}
	if end == unterminated {
		p.failf("the multipart body does not end with %.80q", string(dashes)+"--")
	}
	flaw := dashes.flaw(content)
	for i := first; i < len(p.parts); i++ {
		part := &p.parts[i]
		part.Parent, part.Flaw = cmp.Or(part.Parent, Parent{TypeOf(h.contentType), h.disposition}), cmp.Or(flaw, part.Flaw)
	}
}

// boundary returns the declared boundary or, failing that, the one that the body seems to use.
func (p *parser) boundary(contentType string, content []byte) dashBoundary {
	declared := dashBoundary("--" + boundaryParameter(contentType))
	if len(declared) == len("--") {
		p.failf("Content-Type %.80q has no boundary parameter", contentType)
		return guessBoundary(content)
	}
	if _, _, end := declared.cut(content); end == unterminated {
		p.failf("no line of the multipart body is its boundary %.80q", declared)
		return guessBoundary(content)
	}
	return declared
}

// part reads the part at the start of data and returns what follows its delimiter.
func (p *parser) part(dashes dashBoundary, data []byte, depth int) ([]byte, ending) {
	raw, rest, end := dashes.cut(data)
	h, content, err := cutHeader(raw)
	if err != nil {
		p.failf("part %d: %w", p.count, err)
	}
	// Delimiters alone cannot tell whether binary content ends in CR, or holds a line that looks
	// like the boundary. So a part's own Content-Length is believed if a delimiter follows where it
	// ends.
	tail := data[len(raw)-len(content):]
	if n, err := strconv.Atoi(h.length); err == nil && n > len(content) && n < len(tail) {
		if gap, after, e := dashes.cut(tail[n:]); len(gap) == 0 && e != unterminated && tail[n-1] != '\n' {
			content, rest, end = tail[:n], after, e
		}
	}
	if TypeOf(h.contentType).isMultipart() {
		p.multipart(h, content, depth+1)
	} else {
		p.leaf(h, content)
	}
	return rest, end
}

// salvageSDP takes the run of "x=" lines that starts with "v=0", wherever it stands.
func (p *parser) salvageSDP(content []byte) {
	start, end := 0, 0
	for line := range bytes.Lines(content) {
		if start == end && string(bytes.TrimSpace(line)) != "v=0" {
			start += len(line)
		} else if len(line) < 2 || line[1] != '=' {
			break
		}
		end += len(line)
	}
	if start < end {
		p.parts = append(p.parts, Part{Type: SDP, Content: content[start:end:end]})
	}
}
