package sip

import (
	"strconv"
	"strings"
)

// readPlain reads what follows the start line of nearly every message: whole lines that are not
// folded, and a body of the stated length. It allocates once, where sipgo does so three times for
// each field. For anything else it reports false and leaves m alone, so that only sipgo finds faults.
func (m *Message) readPlain(rest []byte, text string) bool {
	end := strings.Index(text, Ping)
	if end <= 0 || len(rest) > MaxSize/2 {
		return false
	}
	head, content := text[:end+2], rest[end+len(Ping):]
	header, size := make(Header, 0, strings.Count(head, "\n")), -1
	for head != "" {
		i := strings.IndexByte(head, '\r')
		colon := strings.IndexByte(head[:i], ':')
		if colon < 0 || head[i+1] != '\n' || head[0] == ' ' || head[0] == '\t' {
			return false
		}
		name, value := NameOf(strings.TrimSpace(head[:colon])), strings.TrimSpace(head[colon+1:i])
		if name == ContentLength {
			stated, _ := strconv.Atoi(value)
			if size >= 0 || stated < 0 || strconv.Itoa(stated) != value {
				return false
			}
			size = stated
		}
		header.addValues(name, value)
		head = head[i+2:]
	}
	if size < 0 || size > len(content) {
		return false
	}
	if m.Header = header; size > 0 {
		m.Body = content[:size:size]
	}
	return true
}
