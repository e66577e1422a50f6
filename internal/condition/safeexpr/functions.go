package safeexpr

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/builtin"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/base/textfile"
)

// maxCutsetBytes bounds the second argument of trim, which is searched for each character.
const maxCutsetBytes = 512

// strictFunctions replace the functions of expr that guess, overflow, or depend on the host or on map order.
var strictFunctions = map[string]function{
	"int": toInt, "float": toFloat, "abs": abs, "string": toText, "fromJSON": fromJSON,
	"min": overNumbers("min"), "max": overNumbers("max"), "mean": overNumbers("mean"), "median": overNumbers("median"),
	"bitshl": shiftLeft,
	"date":   date, "timezone": timezone, "duration": exprBuiltin("duration"), "trim": trim,
	"keys":    entries(func(key, _ any) any { return key }),
	"values":  entries(func(_, value any) any { return value }),
	"toPairs": entries(func(key, value any) any { return []any{key, value} }),
}

// argumentChecks has the functions whose arguments need another check than weighed.
var argumentChecks = map[string]function{
	"uniq": ofOneKind, "fromJSON": weighedText, "toJSON": weighedText, "first": requireList, "last": requireList, "len": measurable,
	"ceil": exactAsFloat, "floor": exactAsFloat, "round": exactAsFloat,
}

func (w *rewriter) builtin(n *ast.BuiltinNode) ast.Node {
	w.site(n, n.Name+"()", n.Arguments...)
	switch {
	case n.Name == "now":
		return call(callName, now, append([]ast.Node{w.read("env.time", (*run).get)}, w.each(n.Arguments)...)...)
	case n.Name == "get" && len(n.Arguments) == 2:
		return call(callName, member(w.describe(n.Arguments[0])), w.operand(n.Arguments[0], containerGetter(n.Arguments[1])), w.rewrite(n.Arguments[1]))
	case n.Name == "date" || n.Name == "timezone" || n.Name == "duration":
		if constant := w.fold(n); constant != nil {
			return constant
		}
	case n.Name == "sum" && len(n.Arguments) == 1:
		return call(callName, sum, w.arguments(n)...)
	case n.Name == "sum" && len(n.Arguments) == 2:
		return call(callName, sum, located(&ast.BuiltinNode{Name: "map", Arguments: w.arguments(n)}, n))
	}
	if strict := strictFunctions[n.Name]; strict != nil {
		return call(callName, strict, w.arguments(n)...)
	}
	return &ast.BuiltinNode{Name: n.Name, Arguments: w.arguments(n)}
}

func (w *rewriter) arguments(n *ast.BuiltinNode) (checked []ast.Node) {
	loops := builtin.Builtins[builtin.Index[n.Name]].Predicate
	for i, arg := range n.Arguments {
		_, body := arg.(*ast.PredicateNode)
		if body || loops && i > 1 {
			checked = append(checked, w.rewrite(arg))
			continue
		}
		read := w.operand(arg, argumentGetter(n.Name, i, loops))
		checked = append(checked, located(call(callName, argumentCheck(n.Name, i, loops), read), arg))
	}
	return checked
}

func argumentCheck(name string, position int, loops bool) function {
	switch {
	case loops:
		return iterable
	case name == "sort" && position == 0:
		return sortable
	case argumentChecks[name] != nil:
		return argumentChecks[name]
	}
	return weighed
}

// fold calls a function on literal texts at load, so that a slip in them stops the load. It returns nil for other arguments.
func (w *rewriter) fold(n *ast.BuiltinNode) ast.Node {
	var args []any
	for _, arg := range n.Arguments {
		text, literal := arg.(*ast.StringNode)
		if !literal {
			return nil
		}
		args = append(args, text.Value)
	}
	if args == nil {
		return nil
	}
	value, err := strictFunctions[n.Name](new(run), args)
	if err != nil {
		return w.fail(n, "%s(): %v", n.Name, err)
	}
	return call(callName, func(*run, []any) (any, error) { return value, nil })
}

// exprBuiltin returns expr's own function of that name.
func exprBuiltin(name string) function {
	own := builtin.Builtins[builtin.Index[name]]
	return func(_ *run, args []any) (any, error) { return own.Func(args...) }
}

func trim(r *run, args []any) (any, error) {
	if len(args) > 1 && len(args[1].(string)) > maxCutsetBytes {
		return nil, fault.New(nil, "trim was given more than %d bytes to cut", maxCutsetBytes)
	}
	return exprBuiltin("trim")(r, args)
}

func toText(_ *run, args []any) (any, error) {
	if kind := kindOf(args[0]); kind == aList || kind == aMap {
		return nil, fault.New(nil, "string() was given %s; join() and toJSON() make text of one", kind)
	}
	if f, ok := args[0].(float64); ok {
		return strconv.FormatFloat(f, 'f', -1, 64), nil // 1234567.0 must not become 1.234567e+06
	}
	return fmt.Sprint(args[0]), nil
}

func fromJSON(_ *run, args []any) (any, error) { return textfile.JSON([]byte(args[0].(string))) }

// entries lists a map in the order of its keys.
func entries(item func(key, value any) any) function {
	return func(_ *run, args []any) (any, error) {
		members := reflect.ValueOf(args[0])
		keys := members.MapKeys()
		slices.SortFunc(keys, func(a, b reflect.Value) int { return cmp.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
		list := make([]any, len(keys))
		for i, key := range keys {
			list[i] = item(key.Interface(), members.MapIndex(key).Interface())
		}
		return list, nil
	}
}
