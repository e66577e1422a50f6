package safeexpr

import (
	"cmp"
	"errors"
	"reflect"
	"strings"
	"time"

	"github.com/expr-lang/expr/ast"

	"github.com/xxacf/xxacf/internal/base/fault"
)

// The types that an expression can want, by their names in XML Schema.
const (
	stringType   = "string"
	booleanType  = "boolean"
	integerType  = "integer"
	doubleType   = "double"
	timeType     = "dateTime"
	durationType = "dayTimeDuration"
)

// wanted stands behind the error for an absent attribute, and has its type.
type wanted string

func (w wanted) Error() string { return "the attribute should be a " + string(w) }

func (wanted) Unwrap() error { return fault.ErrAbsent }

// WantedType names, as XML Schema does, a type that the absent attribute of err could be supplied in.
func WantedType(err error) string {
	if w, ok := errors.AsType[wanted](err); ok {
		return string(w)
	}
	return stringType
}

// withWantedType adds to the error for an absent attribute the type that the expression uses it as.
func (r *run) withWantedType(name string, err error) error {
	if !errors.Is(err, fault.ErrAbsent) {
		return err
	}
	want := r.program.wants.types[name]
	if peer := r.program.wants.peers[name]; want == "" && peer != "" {
		value, _ := r.source.Get(r.ctx, peer) // with no value it says nothing
		want = typeOfValue(value)
	}
	if want == "" {
		return err
	}
	typed, _ := errors.AsType[*fault.Error](fault.New(wanted(want), "%s", err))
	typed.Absent = name
	return typed
}

func typeOfValue(value any) string {
	switch v := value.(type) {
	case bool:
		return booleanType
	case int:
		return integerType
	case float64:
		return doubleType
	case time.Time:
		return timeType
	case time.Duration:
		return durationType
	case []any:
		if len(v) > 0 {
			return typeOfValue(v[0])
		}
	}
	return ""
}

// wants holds what an expression shows of its attributes' types.
type wants struct {
	types map[string]string
	// peers has the attribute that each is compared with.
	peers map[string]string
}

func inferWants(root ast.Node, condition bool) wants {
	w := wants{types: map[string]string{}, peers: map[string]string{}}
	ast.Walk(&root, w)
	if condition {
		w.expect(root, booleanType)
	}
	return w
}

func nameOf(n ast.Node) string {
	if name, ok := new(rewriter).attribute(n); ok {
		return name
	}
	return ""
}

// Visit meets operands before their operator, so the wider context has the last word.
func (w wants) Visit(node *ast.Node) {
	switch n := (*node).(type) {
	case *ast.UnaryNode:
		w.expect(n.Node, cmp.Or(typeOf(n), doubleType))
	case *ast.ConditionalNode:
		w.expect(n.Cond, booleanType)
	case *ast.BinaryNode:
		w.binary(n)
	case *ast.MemberNode:
		if n.Method {
			w.expect(n.Node, receiverType(n))
		}
	case *ast.CallNode:
		if len(n.Arguments) == 1 {
			w.expect(n.Arguments[0], methodArguments[methodName(n)])
		}
	case *ast.BuiltinNode:
		for _, arg := range n.Arguments {
			w.expect(arg, numericType(n.Name))
		}
	}
}

func (w wants) binary(n *ast.BinaryNode) {
	switch n.Operator {
	case "and", "&&", "or", "||":
		w.expect(n.Left, booleanType)
		w.expect(n.Right, booleanType)
	case "==", "!=", "<", "<=", ">", ">=", "in":
		w.expect(n.Left, typeOf(n.Right))
		w.expect(n.Right, typeOf(n.Left))
		w.peers[nameOf(n.Left)] = nameOf(n.Right)
		w.peers[nameOf(n.Right)] = nameOf(n.Left)
	case "%", "..":
		w.expect(n.Left, integerType)
		w.expect(n.Right, integerType)
	case "*", "/", "**", "^":
		w.expect(n.Left, doubleType)
		w.expect(n.Right, doubleType)
	case "+", "-":
		w.expect(n, typeOf(n))
	}
}

// expect notes that n should give this type.
func (w wants) expect(n ast.Node, want string) {
	if want == "" {
		return
	}
	if name := nameOf(n); name != "" {
		w.types[name] = want
		return
	}
	if sum, ok := n.(*ast.BinaryNode); ok && (sum.Operator == "+" || sum.Operator == "-") {
		left, right := termTypes(sum, want)
		w.expect(sum.Left, left)
		w.expect(sum.Right, right)
	}
}

// termTypes gives the operands' types for a sum or a difference of this type.
func termTypes(n *ast.BinaryNode, result string) (left, right string) {
	hasTime := typeOf(n.Left) == timeType || typeOf(n.Right) == timeType
	switch {
	case result == durationType && n.Operator == "-" && (hasTime || typeOf(n.Left)+typeOf(n.Right) == ""):
		return timeType, timeType
	case result == timeType && typeOf(n.Left) != durationType && typeOf(n.Right) != timeType:
		return timeType, durationType
	case result == timeType:
		return durationType, timeType
	}
	return result, result
}

// typeOf gives the type of a node or of its items, or "" if the node does not show it.
func typeOf(node ast.Node) string {
	switch n := node.(type) {
	case *ast.StringNode:
		return stringType
	case *ast.BoolNode:
		return booleanType
	case *ast.IntegerNode:
		return integerType
	case *ast.FloatNode:
		return doubleType
	case *ast.ArrayNode:
		if len(n.Nodes) > 0 {
			return typeOf(n.Nodes[0])
		}
	case *ast.UnaryNode:
		if n.Operator == "!" || n.Operator == "not" {
			return booleanType
		}
		return typeOf(n.Node)
	case *ast.BinaryNode:
		return operatorType(n)
	case *ast.BuiltinNode:
		return cmp.Or(resultTypes[n.Name], numericType(n.Name))
	case *ast.CallNode:
		return methodResults[methodName(n)]
	case *ast.MemberNode:
		if nameOf(n) == "env.time" {
			return timeType
		}
	}
	return ""
}

func operatorType(n *ast.BinaryNode) string {
	switch n.Operator {
	case "%", "..":
		return integerType
	case "/", "**", "^":
		return doubleType
	case "+", "-", "*", "??":
		left, right := typeOf(n.Left), typeOf(n.Right)
		if n.Operator == "-" && right == timeType || n.Operator == "*" && right == durationType {
			return durationType
		}
		return cmp.Or(left, right)
	}
	return booleanType
}

var resultTypes = map[string]string{
	"int": integerType, "len": integerType, "count": integerType, "float": doubleType,
	"now": timeType, "date": timeType, "duration": durationType,
}

var methodArguments = map[string]string{"Before": timeType, "After": timeType, "Equal": timeType, "Sub": timeType, "Add": durationType}

var methodResults = map[string]string{
	"Add": timeType, "AddDate": timeType, "Sub": durationType, "Hours": doubleType, "Minutes": doubleType, "Seconds": doubleType,
	"Year": integerType, "Month": integerType, "Day": integerType, "Weekday": integerType, "Hour": integerType, "Minute": integerType, "Unix": integerType,
}

// numericType gives the type that a function over numbers takes, and "" for any other function.
func numericType(function string) string {
	switch function {
	case "abs", "ceil", "floor", "round", "min", "max", "sum", "mean", "median":
		return doubleType
	}
	if strings.HasPrefix(function, "bit") {
		return integerType
	}
	return ""
}

func receiverType(method *ast.MemberNode) string {
	name, ok := method.Property.(*ast.StringNode)
	if !ok {
		return ""
	}
	if _, onTime := reflect.TypeFor[time.Time]().MethodByName(name.Value); onTime {
		return timeType
	}
	return durationType
}
