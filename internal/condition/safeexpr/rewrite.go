package safeexpr

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
)

// The rewritten tree calls these two functions, whose names no expression can spell. testName gives a boolean.
const callName, testName = "strict call", "strict test"

// function is the strict form of something that expr would do leniently.
type function func(r *run, args []any) (any, error)

func dispatch(args ...any) (any, error) {
	return args[0].(function)(args[1].(*run), args[2:])
}

// rewriter builds a new tree and refuses any construct that it does not know.
type rewriter struct {
	program   *Program
	variables []string
	nodes     int
	errs      []error
}

// fail records an error, and returns a stand-in so that the rewrite can go on.
func (w *rewriter) fail(at ast.Node, format string, args ...any) ast.Node {
	w.errs = append(w.errs, &file.Error{Location: at.Location(), Message: fmt.Sprintf(format, args...)})
	return &ast.NilNode{}
}

func call(name string, apply function, args ...ast.Node) ast.Node {
	return &ast.CallNode{
		Callee:    &ast.IdentifierNode{Value: name},
		Arguments: append([]ast.Node{&ast.ConstantNode{Value: apply}, &ast.IdentifierNode{Value: "$env"}}, args...),
	}
}

func located(n, original ast.Node) ast.Node {
	n.SetLocation(original.Location())
	return n
}

func (w *rewriter) rewrite(n ast.Node) ast.Node {
	if n == nil {
		return nil
	}
	// Chained comparisons share operands, so the new tree can outgrow the old.
	w.nodes++
	if w.nodes > 2*maxNodes {
		return w.fail(n, "the expression is too large")
	}
	return located(w.convert(n), n)
}

func (w *rewriter) each(nodes []ast.Node) []ast.Node {
	out := make([]ast.Node, len(nodes))
	for i, n := range nodes {
		out[i] = w.rewrite(n)
	}
	return out
}

func (w *rewriter) convert(node ast.Node) ast.Node {
	switch n := node.(type) {
	case *ast.NilNode, *ast.IntegerNode, *ast.FloatNode, *ast.BoolNode, *ast.StringNode, *ast.PointerNode:
		return n
	case *ast.IdentifierNode:
		return w.identifier(n)
	case *ast.ChainNode:
		return w.rewrite(n.Node)
	case *ast.MemberNode:
		if name, ok := w.attribute(n); ok {
			return w.read(name, (*run).get)
		}
		return call(callName, member(w.describe(n.Node)), w.operand(n.Node, containerGetter(n.Property)), w.rewrite(n.Property))
	case *ast.SliceNode:
		return &ast.SliceNode{Node: w.checked(n.Node, requireValue), From: w.bound(n.From), To: w.bound(n.To)}
	case *ast.UnaryNode:
		w.site(n, "operator "+n.Operator, n.Node)
		if n.Operator == "-" {
			return call(callName, negate, w.rewrite(n.Node))
		}
		return &ast.UnaryNode{Operator: n.Operator, Node: w.rewrite(n.Node)}
	case *ast.BinaryNode:
		return w.binary(n)
	case *ast.CallNode:
		return w.call(n)
	case *ast.BuiltinNode:
		return w.builtin(n)
	case *ast.PredicateNode:
		return &ast.PredicateNode{Node: w.checked(n.Node, requireValue)}
	case *ast.ConditionalNode:
		return &ast.ConditionalNode{Ternary: n.Ternary, Cond: w.rewrite(n.Cond), Exp1: w.rewrite(n.Exp1), Exp2: w.rewrite(n.Exp2)}
	case *ast.VariableDeclaratorNode:
		value := w.rewrite(n.Value)
		w.variables = append(w.variables, n.Name)
		defer func() { w.variables = w.variables[:len(w.variables)-1] }()
		return &ast.VariableDeclaratorNode{Name: n.Name, Value: value, Expr: w.rewrite(n.Expr)}
	case *ast.SequenceNode:
		return w.fail(n, "only the last part after ; would count: join the parts with && or ||")
	case *ast.ArrayNode:
		return &ast.ArrayNode{Nodes: w.each(n.Nodes)}
	case *ast.MapNode:
		return &ast.MapNode{Pairs: w.each(n.Pairs)}
	case *ast.PairNode:
		return &ast.PairNode{Key: w.rewrite(n.Key), Value: w.rewrite(n.Value)}
	}
	return w.fail(node, "this kind of expression is not supported")
}

func (w *rewriter) identifier(n *ast.IdentifierNode) ast.Node {
	switch {
	case slices.Contains(w.variables, n.Value):
		return &ast.IdentifierNode{Value: n.Value}
	case slices.Contains(w.program.bareNames, n.Value):
		return w.read(n.Value, (*run).get)
	}
	return w.fail(n, "%s is not an attribute: write a dotted name such as subject.ward, or put text in quotes", n.Value)
}

// attribute returns the dotted name that n spells, if it spells one.
func (w *rewriter) attribute(n ast.Node) (string, bool) {
	var parts []string
	for {
		switch m := n.(type) {
		case *ast.ChainNode:
			n = m.Node
		case *ast.MemberNode:
			key, ok := m.Property.(*ast.StringNode)
			if !ok {
				return "", false
			}
			parts = append(parts, key.Value)
			n = m.Node
		case *ast.IdentifierNode:
			parts = append(parts, m.Value)
			slices.Reverse(parts)
			return strings.Join(parts, "."), len(parts) > 1 && m.Value != "$env" && !slices.Contains(w.variables, m.Value)
		default:
			return "", false
		}
	}
}

// describe names an operand in errors without quoting the policy's literals.
func (w *rewriter) describe(n ast.Node) string {
	if name, ok := w.attribute(n); ok {
		return name
	}
	return unnamed
}

// site remembers what to call the operation at n, should it fail at run time.
func (w *rewriter) site(n ast.Node, what string, operands ...ast.Node) {
	var names []string
	for _, operand := range operands {
		if name, ok := w.attribute(operand); ok {
			names = append(names, name)
		}
	}
	if len(names) > 0 {
		what += " on " + strings.Join(names, " and ")
	}
	w.program.sites[n.Location().From] = what
}

func (w *rewriter) checked(n ast.Node, check function) ast.Node {
	return located(call(callName, check, w.rewrite(n)), n)
}

// bound rewrites an end of a slice, which may be left out.
func (w *rewriter) bound(n ast.Node) ast.Node {
	if n == nil {
		return nil
	}
	return w.checked(n, rangeBound)
}

func (w *rewriter) binary(n *ast.BinaryNode) ast.Node {
	w.site(n, "operator "+n.Operator, n.Left, n.Right)
	c := &comparison{operator: n.Operator, left: w.describe(n.Left), right: w.describe(n.Right)}
	_, nilLeft := n.Left.(*ast.NilNode)
	_, nilRight := n.Right.(*ast.NilNode)
	getLeft, getRight := getters(n)
	left, right := w.operand(n.Left, getLeft), w.operand(n.Right, getRight)
	switch n.Operator {
	case "==", "!=":
		if !nilLeft && !nilRight {
			return w.test(c.equality, n, left, right)
		}
	case "<", "<=", ">", ">=":
		return w.test(c.order, n, left, right)
	case "in":
		if span, ok := right.(*ast.BinaryNode); ok && span.Operator == ".." {
			return call(testName, c.inRange, left, span.Left, span.Right)
		}
		return w.test(c.membership, n, left, right)
	case "matches":
		return w.matches(n, c, left, right)
	case "+", "-", "*", "/", "**", "^":
		return call(callName, arithmetic[n.Operator], call(callName, weighed, left), call(callName, weighed, right))
	case "contains", "startsWith", "endsWith":
		left, right = call(callName, weighed, left), call(callName, weighed, right)
	case "..":
		left, right = call(callName, rangeBound, left), call(callName, rangeBound, right)
	}
	return &ast.BinaryNode{Operator: n.Operator, Left: left, Right: right}
}

func (w *rewriter) matches(n *ast.BinaryNode, c *comparison, left, right ast.Node) ast.Node {
	if literal, ok := n.Right.(*ast.StringNode); ok {
		var err error
		if c.pattern, err = compilePattern(literal.Value); err != nil {
			return w.fail(literal, "%v", err)
		}
	}
	return call(testName, c.match, left, right)
}

func (w *rewriter) call(n *ast.CallNode) ast.Node {
	switch callee := n.Callee.(type) {
	case *ast.IdentifierNode:
		if callee.Value != "has" {
			return w.fail(n, "unknown function %s", callee.Value)
		}
		if len(n.Arguments) == 1 {
			return w.has(n.Arguments[0])
		}
		return w.fail(n, hasUsage)
	case *ast.MemberNode:
		name, ok := callee.Property.(*ast.StringNode)
		if !ok || !isTimeMethod(name.Value) {
			return w.fail(n, "only the methods of times and durations can be called")
		}
		w.site(n, "method "+name.Value, callee.Node)
		return w.method(n, callee.Node, name.Value)
	}
	return w.fail(n, "only functions can be called")
}

func (w *rewriter) method(n *ast.CallNode, on ast.Node, name string) ast.Node {
	checkReceiver, checkArgument := receiver, weighed
	switch name {
	case "UnixNano":
		checkReceiver = inNanosecondRange
	case "AddDate":
		checkArgument = calendarStep
	}
	var args []ast.Node
	for _, arg := range n.Arguments {
		args = append(args, w.checked(arg, checkArgument))
	}
	if name == "Sub" && len(args) == 1 {
		return call(callName, timeBetween, w.checked(on, checkReceiver), args[0])
	}
	method := &ast.MemberNode{Node: w.checked(on, checkReceiver), Property: &ast.StringNode{Value: name}, Method: true}
	return &ast.CallNode{Callee: located(method, n), Arguments: args}
}

func isTimeMethod(name string) bool {
	_, onTime := reflect.TypeFor[time.Time]().MethodByName(name)
	_, onDuration := reflect.TypeFor[time.Duration]().MethodByName(name)
	return (onTime || onDuration) && name != "Local"
}

const hasUsage = "has takes one attribute name, as in has(subject.ward)"

func (w *rewriter) has(arg ast.Node) ast.Node {
	name, ok := w.attribute(arg)
	if literal, quoted := arg.(*ast.StringNode); quoted {
		name, ok = literal.Value, strings.Contains(literal.Value, ".")
	}
	if !ok {
		return w.fail(arg, hasUsage)
	}
	w.program.Reads = append(w.program.Reads, name)
	return call(testName, has(name))
}
