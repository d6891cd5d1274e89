// Package safexml is the one way in which imssim reads XML from a UE.
// It bounds size and depth, and refuses a DOCTYPE, so that no entity is ever defined, expanded or fetched.
package safexml

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Limits on what Parse reads.
const (
	MaxSize  = 64 << 10 // bytes
	MaxDepth = 32       // elements within one another
)

// Parse reads a well-formed document, in the encoding that it declares, and returns its root.
// Where a fault leaves no doubt of what was meant, it returns the root as well as the error.
func Parse(data []byte) (*Element, error) {
	if len(data) > MaxSize {
		return nil, fmt.Errorf("the XML has %d bytes; the limit is %d", len(data), MaxSize)
	}
	// A byte order mark is removed, and UTF-16, which must have one (XML 1.0 4.3.3), becomes UTF-8.
	wide := bytes.HasPrefix(data, []byte("\xff\xfe")) || bytes.HasPrefix(data, []byte("\xfe\xff"))
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil {
		return nil, fmt.Errorf("decoding the XML: %w", err)
	}
	decoder := xml.NewDecoder(bytes.NewReader(data))
	var t tree
	decoder.CharsetReader = func(name string, input io.Reader) (io.Reader, error) {
		if !strings.HasPrefix(strings.ToUpper(name), "UTF-16") {
			return declaredEncoding(name, input)
		}
		if !wide {
			t.flawed("the XML is declared to be UTF-16, and is not (XML 1.0 4.3.3)")
		}
		return input, nil // the declaration was legible, so this is UTF-8 by now
	}
	for ; ; t.begun = true {
		token, err := decoder.Token()
		switch {
		case errors.Is(err, io.EOF) && t.root == nil:
			return nil, errors.New("the XML has no root element")
		case errors.Is(err, io.EOF):
			return t.root, t.flaw
		case err != nil:
			return nil, err
		}
		if err := t.add(token); err != nil {
			line, _ := decoder.InputPos()
			return nil, fmt.Errorf("XML line %d: %w", line, err)
		}
	}
}

func declaredEncoding(name string, input io.Reader) (io.Reader, error) {
	encoding, err := ianaindex.IANA.Encoding(name)
	if err != nil || encoding == nil {
		return nil, errors.New("unknown encoding; use UTF-8")
	}
	return encoding.NewDecoder().Reader(input), nil
}

const xmlNamespace = "http://www.w3.org/XML/1998/namespace"

// tree builds elements from tokens, and makes the checks that encoding/xml leaves out.
type tree struct {
	root     *Element
	open     []openElement
	begun    bool
	declared bool
	flaw     error
}

func (t *tree) flawed(text string) { t.flaw = cmp.Or(t.flaw, errors.New(text)) }

type openElement struct {
	*Element
	characters []byte
}

func (t *tree) add(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		return t.start(token)
	case xml.EndElement:
		top := t.top()
		top.text = string(bytes.TrimSpace(top.characters))
		t.open = t.open[:len(t.open)-1]
	case xml.CharData:
		if top := t.top(); top != nil {
			top.characters = append(top.characters, token...)
		} else if len(bytes.TrimSpace(token)) > 0 {
			return errors.New("text outside the root element")
		}
	case xml.ProcInst:
		if t.declared = t.declared || token.Target == "xml"; token.Target == "xml" && t.begun {
			t.flawed("something stands before the XML declaration (XML 1.0 2.8)")
		}
	case xml.Directive:
		return errors.New("a DOCTYPE or entity declaration is not accepted")
	}
	return nil
}

func (t *tree) start(token xml.StartElement) error {
	e := &Element{Name: token.Name, attributes: token.Attr}
	switch parent := t.top(); {
	case len(t.open) == MaxDepth:
		return fmt.Errorf("elements are nested more than %d deep", MaxDepth)
	case parent != nil:
		parent.Children = append(parent.Children, e)
	case t.root != nil:
		return errors.New("a second root element")
	default:
		t.root, e.Declared = e, t.declared
	}
	t.open = append(t.open, openElement{Element: e})
	if !t.declares(e.Name.Space) {
		return fmt.Errorf("the prefix %.40q is not declared", e.Name.Space)
	}
	seen := make(map[xml.Name]bool, len(token.Attr))
	for _, a := range token.Attr {
		if seen[a.Name] {
			t.flawed(fmt.Sprintf("<%.40s> has the attribute %.40s twice (XML 1.0 3.1)", e.Name.Local, a.Name.Local))
		} else if space := a.Name.Space; t.flaw == nil && space != "" && space != "xmlns" && space != xmlNamespace && !t.declares(space) {
			t.flawed(fmt.Sprintf("the prefix %.40q is not declared", space))
		}
		seen[a.Name] = true
	}
	return nil
}

// declares reports whether a namespace is in scope. For an undeclared prefix, encoding/xml gives the prefix itself.
func (t *tree) declares(space string) bool {
	for _, e := range t.open {
		for _, a := range e.attributes {
			if a.Value == space && (a.Name.Space == "xmlns" || a.Name.Local == "xmlns") {
				return true
			}
		}
	}
	return space == ""
}

func (t *tree) top() *openElement {
	if len(t.open) == 0 {
		return nil
	}
	return &t.open[len(t.open)-1]
}

// Escape returns s as it must be written in character data or in a quoted attribute value.
func Escape(s string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(s)) // a Builder does not fail
	return b.String()
}
