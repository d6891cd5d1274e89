package describe

import (
	"go/ast"
	"go/parser"
	"go/printer"
	"go/token"
	"io/fs"
	"maps"
	"regexp"
	"strconv"
	"strings"

	"github.com/imssim/imssim/internal/run"
)

// source is the Go text of the catalogue. Steps are read from it, so that they cannot drift from what runs.
type source struct {
	set   *token.FileSet
	files []*ast.File
	funcs map[string]*ast.FuncDecl
}

func parse(files fs.FS) *source {
	s := &source{set: token.NewFileSet(), funcs: map[string]*ast.FuncDecl{}}
	names, _ := fs.Glob(files, "*.go") // the pattern is sound
	for _, name := range names {
		text, _ := fs.ReadFile(files, name)
		file, err := parser.ParseFile(s.set, name, text, parser.SkipObjectResolution)
		if err != nil {
			continue // the compiler has taken it, so it is no file of the package
		}
		s.files = append(s.files, file)
		for _, d := range file.Decls {
			if f, ok := d.(*ast.FuncDecl); ok && f.Recv == nil {
				s.funcs[f.Name.Name] = f
			}
		}
	}
	return s
}

// scope gives each parameter the argument that was written for it.
type scope map[string]argument

type argument struct {
	ast.Expr
	scope scope
}

// function is one that is about to be called.
type function struct {
	*ast.FuncType
	body  *ast.BlockStmt
	scope scope
}

// bodyOf finds a case by the id in its declaration or, for a row of a table, by where its function stands.
func (s *source) bodyOf(c run.Case) (f function, found bool) {
	_, name, _ := strings.Cut(c.ID, ".")
	for n := range s.nodes {
		if call, ok := n.(*ast.CallExpr); ok && len(call.Args) > 1 {
			switch first := s.print(call.Args[0]); first {
			case strconv.Quote(c.ID):
				f, found = s.resolve(call.Args[len(call.Args)-1], nil)
			case strconv.Quote(name):
				f, found = s.resolve(call, nil)
			}
			if found && s.is(f, c) {
				return f, true
			}
		}
	}
	for n := range s.nodes {
		if literal, ok := n.(*ast.FuncLit); ok && s.is(function{literal.Type, literal.Body, nil}, c) {
			return function{literal.Type, literal.Body, s.row(literal, c)}, true
		} else if d, ok := n.(*ast.FuncDecl); ok && s.is(function{d.Type, d.Body, nil}, c) {
			return function{d.Type, d.Body, nil}, true
		}
	}
	return f, false
}

var numberInID = regexp.MustCompile(`[.-](\d+)(-|$)`)

// row is the scope of a body that a loop makes, one for each number. That number is in the case's id.
func (s *source) row(body *ast.FuncLit, c run.Case) scope {
	in, number := scope{}, numberInID.FindStringSubmatch(c.ID)
	for n := range s.nodes {
		loop, ok := n.(*ast.RangeStmt)
		if !ok || number == nil || loop.Value == nil || body.Pos() < loop.Pos() || loop.End() < body.End() {
			continue
		}
		in[s.print(loop.Value)] = argument{Expr: &ast.BasicLit{Kind: token.INT, Value: number[1]}}
		for _, statement := range loop.Body.List {
			if local, ok := statement.(*ast.AssignStmt); ok && local.Tok == token.DEFINE && len(local.Lhs) == 1 {
				in[s.print(local.Lhs[0])] = argument{local.Rhs[0], maps.Clone(in)}
			}
		}
		break
	}
	return in
}

// is reports whether a function of the text is the one that the case runs.
func (s *source) is(f function, c run.Case) bool {
	start := s.set.Position(f.Pos())
	return s.takesLab(f) && c.Written.Place == start.Filename+":"+strconv.Itoa(start.Line) && len(f.Params.List) == 1 && f.Results == nil
}

func (s *source) takesLab(f function) bool {
	return len(f.Params.List) > 0 && s.print(f.Params.List[0].Type) == "*Lab"
}

func (s *source) nodes(yield func(ast.Node) bool) {
	for _, file := range s.files {
		for n := range ast.Preorder(file) {
			if !yield(n) {
				return
			}
		}
	}
}

// resolve finds the function that an expression stands for. Of a Row, that is its Body.
func (s *source) resolve(e ast.Expr, in scope) (function, bool) {
	switch e := e.(type) {
	case *ast.FuncLit:
		return function{e.Type, e.Body, in}, true
	case *ast.Ident:
		if a, ok := in[e.Name]; ok {
			return s.resolve(a.Expr, a.scope)
		} else if d, ok := s.funcs[e.Name]; ok {
			return function{d.Type, d.Body, nil}, true
		}
	case *ast.CompositeLit:
		for _, field := range e.Elts {
			if pair, ok := field.(*ast.KeyValueExpr); ok && s.print(pair.Key) == "Body" {
				return s.resolve(pair.Value, in)
			}
		}
	case *ast.CallExpr:
		if maker, ok := s.resolve(e.Fun, in); ok && len(maker.body.List) > 0 {
			if last, ok := maker.body.List[len(maker.body.List)-1].(*ast.ReturnStmt); ok && len(last.Results) == 1 {
				return s.resolve(last.Results[0], s.bind(maker, e, in))
			}
		}
	}
	return function{}, false
}

// bind returns the scope inside a call of f.
func (s *source) bind(f function, call *ast.CallExpr, caller scope) scope {
	inner, args := scope{}, call.Args
	maps.Copy(inner, f.scope)
	for _, field := range f.Params.List {
		if _, variadic := field.Type.(*ast.Ellipsis); variadic {
			args = []ast.Expr{&ast.CompositeLit{Elts: args}}
		}
		for _, name := range field.Names {
			if len(args) > 0 {
				inner[name.Name], args = argument{args[0], caller}, args[1:]
			}
		}
	}
	return inner
}

func (s *source) print(n ast.Node) string {
	var text strings.Builder
	_ = printer.Fprint(&text, s.set, n) // a Builder takes everything
	return strings.Join(strings.Fields(text.String()), " ")
}
