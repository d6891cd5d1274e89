package yamlfile

import (
	"errors"
	"strings"
	"unicode"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// Parse reads one YAML or JSON document. The name is what errors call it.
func Parse(name string, data []byte) (Value, error) {
	text, err := Text(name, data)
	if err != nil {
		return Value{}, err
	}
	b := builder{file: name, anchors: map[string]*node{}}
	body, err := b.document(text)
	if err != nil || body == nil {
		return Value{Place: Place{File: name}}, err
	}
	root, err := b.build(body)
	if err != nil {
		return Value{}, err
	}
	return Value{Place: Place{File: name}}.moved(root), nil
}

func (b *builder) document(text string) (body ast.Node, err error) {
	defer func() {
		// The parser follows nil pointers on some malformed input.
		if recover() != nil {
			body, err = nil, Place{File: b.file}.Errorf("this is not YAML: %s", quoteAdvice)
		}
	}()
	if err := b.checkIndentation(text); err != nil {
		return nil, err
	}
	tokens := lexer.Tokenize(text)
	if err := b.checkShape(tokens); err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		return nil, b.syntaxError(err)
	}
	for _, doc := range file.Docs {
		switch {
		case doc.Body == nil, doc.Body.Type() == ast.DirectiveType:
		case body != nil:
			return nil, b.errorf(positionOf(doc.Body), "a second document starts here: remove the --- above, or split the file")
		default:
			body = doc.Body
		}
	}
	return body, nil
}

// checkIndentation finds the look-alikes of a space that come with text pasted
// from a web page. YAML would take them as part of the key.
func (b *builder) checkIndentation(text string) error {
	number := 0
	for line := range strings.Lines(text) {
		number++
		rest := strings.TrimLeft(line, " \t")
		if strings.IndexFunc(rest, isOddSpace) == 0 {
			return b.errorf(position{number, len(line) - len(rest) + 1}, "a no-break or invisible space indents this line: use plain spaces")
		}
	}
	return nil
}

func isOddSpace(r rune) bool {
	return r > unicode.MaxASCII && (unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff')
}

// The parser's time and memory grow with the square of a document's depth, of
// the keys in one mapping, and of the length of a key with much below it.
const (
	maxDepth     = 32
	maxKeys      = 2000
	maxKeyLength = 256
)

func (b *builder) checkShape(tokens token.Tokens) error {
	type block struct{ column, keys int }
	var open []block
	flow := 0
	for _, t := range tokens {
		start := t
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			flow++
		case token.SequenceEndType, token.MappingEndType:
			flow = max(0, flow-1)
		case token.MappingValueType:
			if t.Prev != nil {
				start = t.Prev
			}
			if len(start.Value) > maxKeyLength {
				return b.errorf(tokenPosition(start), "this key is too long: check that this is the right file")
			}
			fallthrough
		case token.SequenceEntryType, token.MappingKeyType:
			if flow > 0 {
				break
			}
			column := start.Position.Column
			for len(open) > 0 && open[len(open)-1].column > column {
				open = open[:len(open)-1]
			}
			if len(open) == 0 || open[len(open)-1].column < column {
				open = append(open, block{column: column})
			}
			top := &open[len(open)-1]
			if t.Type != token.SequenceEntryType {
				top.keys++
			}
			if top.keys > maxKeys {
				return b.errorf(tokenPosition(start), "more than %d keys stand side by side: check that this is the right file", maxKeys)
			}
		default:
		}
		if flow+len(open) > maxDepth {
			return b.errorf(tokenPosition(t), "this is nested more than %d deep: check the brackets and the indentation", maxDepth)
		}
	}
	return nil
}

const quoteAdvice = `put quotes round a value that starts with one of * & ! [ { % @ | > or holds ": "`

// explanations stand in for the parser's messages, which quote the source.
var explanations = []struct{ clue, text string }{
	{"tab character", tabAdvice},
	{"'\t'", tabAdvice},
	{"quoted text", "a quote is never closed: add the closing quote"},
	{"escape", `a backslash in double quotes starts an escape: use single quotes, as in 'C:\lab'`},
	{"']'", "a list in [ ] is malformed: check its commas and its closing ], and quote an IPv6 address"},
	{"'}'", "a mapping in { } is malformed: check its commas and its closing }"},
	{"flow map", "a mapping in { } is malformed: check its commas and its closing }"},
	{"non-map value", `expected "key: value": check the colon and the space after it`},
}

const tabAdvice = "YAML does not allow a tab here: indent with spaces"

func (b *builder) syntaxError(err error) error {
	text := `this is not valid YAML: line up the keys of a section, write each as "key: value", and ` + quoteAdvice
	syntax, ok := errors.AsType[yaml.Error](err)
	if !ok {
		return b.errorf(position{}, "%s", text)
	}
	for _, e := range explanations {
		if strings.Contains(syntax.GetMessage(), e.clue) {
			text = e.text
			break
		}
	}
	return b.errorf(tokenPosition(syntax.GetToken()), "%s", text)
}
