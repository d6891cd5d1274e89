package describe

import (
	"go/ast"
	"go/token"
	"regexp"
	"strconv"
	"strings"
)

// follow gives the argument that a parameter stands for. Of a value that is worked out
// from the lab file, the parameter's name says more.
func (s *source) follow(e ast.Expr, in scope) (ast.Expr, scope) {
	if name, ok := e.(*ast.Ident); ok {
		if a, ok := in[name.Name]; ok && !strings.Contains(s.print(a.Expr), "Settings") {
			return s.follow(a.Expr, a.scope)
		}
	}
	return e, in
}

var (
	units     = map[string]string{"time.Millisecond": "ms", "time.Second": "s", "time.Minute": "min"}
	operators = map[token.Token]string{token.EQL: "is", token.NEQ: "is not", token.LAND: "and", token.LOR: "or"}
)

// text says an expression in words, with arguments in the place of parameters.
func (s *source) text(e ast.Expr, in scope) string {
	switch e, in := s.follow(e, in); e := e.(type) {
	case *ast.Ident:
		if ast.IsExported(e.Name) || e.Name == "true" || e.Name == "false" {
			return spaced(e.Name)
		}
		return "<" + spaced(e.Name) + ">" // its value is not in the text of the steps
	case *ast.SelectorExpr:
		if unit, ok := units[s.print(e)]; ok {
			return "1 " + unit
		}
		if s.print(e.X) == "l.Patience()" {
			return "patience." + spaced(e.Sel.Name)
		}
		if derivation, ok := e.X.(*ast.CallExpr); ok && e.Sel.Name == "Emergency" {
			return detailed("an emergency number", s.list(derivation.Args, in))
		}
		return s.text(e.Sel, nil)
	case *ast.KeyValueExpr:
		return s.text(e.Key, nil) + ": " + s.text(e.Value, in)
	case *ast.CompositeLit:
		if _, isList := e.Type.(*ast.ArrayType); isList || e.Type == nil {
			return s.list(e.Elts, in)
		}
		return detailed(s.text(e.Type, nil), s.list(e.Elts, in))
	case *ast.FuncLit: // of an Arrangement
		var changes []ast.Expr
		for n := range ast.Preorder(e.Body) {
			if change, ok := n.(*ast.AssignStmt); ok {
				changes = append(changes, &ast.KeyValueExpr{Key: change.Lhs[0], Value: change.Rhs[0]})
			}
		}
		return s.list(changes, in)
	case *ast.IndexExpr:
		return "one of " + s.text(e.X, in)
	case *ast.UnaryExpr:
		return strings.Replace(e.Op.String(), "!", "not ", 1) + s.text(e.X, in)
	case *ast.BinaryExpr:
		return s.operation(e, in)
	case *ast.CallExpr:
		return s.result(e, in)
	default:
		return s.print(e)
	}
}

func (s *source) operation(e *ast.BinaryExpr, in scope) string {
	x, y := s.text(e.X, in), s.text(e.Y, in)
	switch unit := units[s.print(e.Y)]; {
	case unit != "" && e.Op == token.MUL:
		return x + " " + unit
	case s.print(e.X) == "ok" && e.Op == token.LAND:
		return y
	case s.print(e.Y) == "nil" && e.Op == token.NEQ:
		return x + " came"
	case operators[e.Op] != "":
		return x + " " + operators[e.Op] + " " + y
	}
	return x + " " + e.Op.String() + " " + y
}

// result says what a call gives.
func (s *source) result(call *ast.CallExpr, in scope) string {
	args := s.list(call.Args, in)
	method, ok := call.Fun.(*ast.SelectorExpr)
	switch {
	case s.print(call.Fun) == "string":
		return args
	case !ok:
		return detailed(spaced(s.print(call.Fun)), args)
	case s.print(method) == "time.Now().Add":
		return args + " from now"
	case s.print(method) == "time.Now().Before":
		return "it is before " + args
	case method.Sel.Name == "Add":
		return s.text(method.X, in) + " plus " + args
	}
	return detailed(spaced(method.Sel.Name), args)
}

func detailed(what, details string) string {
	if details == "" {
		return what
	}
	return what + " (" + details + ")"
}

func (s *source) list(args []ast.Expr, in scope) string {
	var texts []string
	for _, arg := range args {
		if s.print(arg) != "l" {
			texts = append(texts, s.text(arg, in))
		}
	}
	return strings.Join(texts, ", ")
}

var verb = regexp.MustCompile(`%\w`)

// message is the text that a string expression makes, with its values in words.
func (s *source) message(e ast.Expr, in scope) string {
	switch e, in := s.follow(e, in); e := e.(type) {
	case *ast.BasicLit:
		if text, err := strconv.Unquote(e.Value); err == nil {
			return text
		}
	case *ast.BinaryExpr:
		return s.message(e.X, in) + s.message(e.Y, in)
	case *ast.CallExpr:
		if values := e.Args; s.print(e.Fun) == "fmt.Sprintf" {
			return verb.ReplaceAllStringFunc(s.message(values[0], in), func(string) string {
				values = values[1:] // go vet sees that there is one for each verb
				return s.text(values[0], in)
			})
		}
	}
	return s.text(e, in)
}

var (
	// A word starts at a capital that follows a small letter, or that ends an abbreviation such as MSD or ACKs.
	afterWord         = regexp.MustCompile(`([a-z])([A-Z\d])`)
	afterAbbreviation = regexp.MustCompile(`([A-Z\d])([A-Z][a-z]{2})`)
	eCall             = regexp.MustCompile(`\be call\b`)
)

// spaced turns BeAnsweredByUE into "be answered by UE".
func spaced(name string) string {
	words := strings.Fields(afterAbbreviation.ReplaceAllString(afterWord.ReplaceAllString(name, "$1 $2"), "$1 $2"))
	for i, w := range words {
		if w[1:] == strings.ToLower(w[1:]) {
			words[i] = strings.ToLower(w)
		}
	}
	return eCall.ReplaceAllString(strings.Join(words, " "), "eCall")
}
