package body

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/quotedprintable"
	"strings"

	"golang.org/x/text/encoding/ianaindex"
)

func (p *parser) leaf(h header, content []byte) {
	var err error
	encoding := strings.ToLower(h.encoding)
	switch encoding {
	case "base64":
		content, err = base64.StdEncoding.AppendDecode(nil, content)
	case "quoted-printable":
		content, err = io.ReadAll(quotedprintable.NewReader(bytes.NewReader(content)))
	}
	if err != nil {
		p.failf("part %d: %w", p.count, err)
		return
	}
	part := Part{
		Type:        TypeOf(h.contentType),
		ID:          strings.TrimSuffix(strings.TrimPrefix(h.id, "<"), ">"),
		Disposition: h.disposition,
		Content:     inUTF8(h.contentType, content[:len(content):len(content)]),
		Encoding:    encoding,
	}
	if h.id != "" && h.id != "<"+part.ID+">" {
		part.Flaw = fmt.Errorf("the Content-ID %.80q is not in angle brackets (RFC 2045 7)", h.id)
	}
	p.parts = append(p.parts, part)
}

// inUTF8 converts XML whose character set only its Content-Type names (RFC 3863 4.1).
func inUTF8(contentType string, content []byte) []byte {
	if !strings.Contains(contentType, ";") || !strings.HasSuffix(string(TypeOf(contentType)), "xml") {
		return content
	}
	_, parameters, _ := mime.ParseMediaType(contentType)
	charset, _ := ianaindex.IANA.Encoding(parameters["charset"])
	prolog, _, _ := bytes.Cut(content, []byte(">"))
	if charset == nil || strings.HasPrefix(strings.ToUpper(parameters["charset"]), "UTF") || bytes.Contains(prolog, []byte("encoding")) {
		return content
	}
	if converted, err := charset.NewDecoder().Bytes(content); err == nil {
		return converted
	}
	return content
}

// header holds the fields of a part that matter here.
type header struct {
	contentType, id, disposition, length, encoding string
}

// cutHeader splits a part. When the empty line is missing, the content starts at the first line that is no field.
func cutHeader(raw []byte) (header, []byte, error) {
	h := header{contentType: "text/plain"} // RFC 2046 5.1
	for len(raw) > 0 {
		field, rest := cutField(raw)
		if field == "" {
			return h, rest, nil
		}
		name, value, found := strings.Cut(field, ":")
		if name = strings.TrimSpace(name); !found || strings.ContainsAny(name, " <=") {
			return h, raw, errors.New("no empty line between its header and its content")
		}
		h.set(name, strings.TrimSpace(value))
		raw = rest
	}
	return h, nil, nil
}

// cutField returns the first header field, unfolded (RFC 5322 2.2.3).
func cutField(raw []byte) (string, []byte) {
	var field []byte
	for {
		line, rest, _ := bytes.Cut(raw, []byte("\n"))
		field, raw = append(field, bytes.TrimSuffix(line, []byte("\r"))...), rest
		if len(field) == 0 || len(raw) == 0 || (raw[0] != ' ' && raw[0] != '\t') {
			return string(field), raw
		}
	}
}

func (h *header) set(name, value string) {
	switch strings.ToLower(name) {
	case "content-type", "c":
		h.contentType = value
	case "content-id":
		h.id = value
	case "content-disposition":
		h.disposition = value
	case "content-length", "l":
		h.length = value
	case "content-transfer-encoding":
		h.encoding = value
	}
}
