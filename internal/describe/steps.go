package describe

import (
	"go/ast"
	"go/token"
	"reflect"
	"slices"
	"strings"

	"github.com/imssim/imssim/suites/lab"
)

// outline lists the calls of suites/lab that a case's body makes, with its helpers written out.
type outline struct {
	*source
	lines []string
	depth int // of branches
}

func (o *outline) add(words ...string) {
	o.lines = append(o.lines, strings.Repeat("  ", o.depth)+strings.TrimSpace(strings.Join(words, " ")))
}

// walk goes in the order of evaluation.
func (o *outline) walk(n ast.Node, in scope) {
	if n == nil {
		return
	}
	ast.Inspect(n, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
		case *ast.IfStmt:
			o.choice(n, in)
		case *ast.RangeStmt:
			o.branch("for each of "+o.text(n.X, in)+":", n.Body, in)
		case *ast.ForStmt:
			o.branch("repeatedly:", n.Body, in)
		case *ast.CallExpr:
			o.walk(n.Fun, in)
			for _, arg := range n.Args {
				o.walk(arg, in)
			}
			o.call(n, in)
		default:
			return true
		}
		return false
	})
}

// choice shows only the branch that is taken, where a helper compares its argument with a constant.
func (o *outline) choice(n *ast.IfStmt, in scope) {
	o.walk(n.Init, in)
	o.walk(n.Cond, in)
	var x, y string
	if test, ok := n.Cond.(*ast.BinaryExpr); ok && test.Op == token.EQL {
		x, y = o.constant(test.X, in), o.constant(test.Y, in)
	}
	switch {
	case x == "" || y == "":
		o.branch("if "+o.text(n.Cond, in)+":", n.Body, in)
		o.branch("otherwise:", n.Else, in)
	case x == y:
		o.walk(n.Body, in)
	default:
		o.walk(n.Else, in)
	}
}

// constant names the constant of package lab that an expression stands for, or is "".
func (o *outline) constant(e ast.Expr, in scope) string {
	e, _ = o.follow(e, in)
	if name, ok := e.(*ast.Ident); ok && name.IsExported() {
		return name.Name
	}
	return ""
}

const givesUp = "inconclusive if"

// branch leaves out a condition that guards nothing, or whose reason says the same in words.
func (o *outline) branch(heading string, body ast.Node, in scope) {
	inner := outline{source: o.source, depth: o.depth + 1}
	inner.walk(body, in)
	switch {
	case len(inner.lines) == 1 && strings.HasPrefix(strings.TrimSpace(inner.lines[0]), givesUp):
		o.add(strings.TrimSpace(inner.lines[0]))
	case len(inner.lines) > 0:
		o.add(heading)
		o.lines = append(o.lines, inner.lines...)
	}
}

func (o *outline) call(call *ast.CallExpr, in scope) {
	if helper, ok := o.resolve(call.Fun, in); ok && o.takesLab(helper) {
		o.walk(helper.body, o.bind(helper, call, in))
	}
	method, ok := call.Fun.(*ast.SelectorExpr)
	if !ok {
		return
	}
	name, receiver := method.Sel.Name, o.print(method.X)
	switch {
	case strings.HasPrefix(receiver, "Expect(") && len(call.Args) > 0:
		o.add("expect it", spaced(name), o.matcher(call.Args[0], in))
	case name == "Once" || name == "Always":
		o.add(o.role(method.X, in)+":", spaced(name), "on", o.text(call.Args[0], in)+",", o.text(call.Args[1], in))
	case receiver == "l.UE" || receiver == "l.PSAP":
		o.add(receiver[2:]+":", spaced(name), o.list(slices.DeleteFunc(slices.Clone(call.Args), func(e ast.Expr) bool { return isCall(name, e, call) }), in))
	case receiver != "l" || onlyAsks(name):
	case name == "Inconclusive":
		reason, _, _ := strings.Cut(o.message(call.Args[0], in), ": ") // what follows is advice
		o.add(givesUp, reason)
	case name == "WaitUntil" || name == "Await":
		o.add("wait, at most until", o.text(call.Args[0], in))
	default:
		o.add(spaced(name))
	}
}

// isCall reports whether an argument of an action is the *lab.Call that it acts on.
func isCall(action string, arg ast.Expr, call *ast.CallExpr) bool {
	for _, actor := range []reflect.Type{reflect.TypeFor[lab.UE](), reflect.TypeFor[lab.PSAP]()} {
		if m, ok := actor.MethodByName(action); ok && m.Type.NumIn() > 1 && m.Type.In(1) == reflect.TypeFor[*lab.Call]() {
			return arg == call.Args[0]
		}
	}
	return false
}

func (o *outline) role(e ast.Expr, in scope) string {
	e, _ = o.follow(e, in)
	return strings.TrimSuffix(strings.TrimPrefix(o.print(e), "l."), ".Role")
}

func onlyAsks(method string) bool {
	_, setting := reflect.TypeFor[lab.Settings]().MethodByName(method)
	return setting || method == "Binding" || method == "WentToCS"
}

func (o *outline) matcher(e ast.Expr, in scope) string {
	if name, ok := e.(*ast.Ident); ok && in[name.Name].Expr != nil {
		return o.matcher(in[name.Name].Expr, in[name.Name].scope)
	}
	if call, ok := e.(*ast.CallExpr); ok {
		return strings.TrimSuffix(spaced(o.print(call.Fun))+": "+o.list(call.Args, in), ": ")
	}
	return o.text(e, in)
}
