package safeexpr

import (
	"slices"

	"github.com/expr-lang/expr/ast"

	"github.com/xxacf/xxacf/internal/base/fault"
)

// BagOfOne is a caller's attribute from a protocol that cannot tell a value from a list of one, as XACML
// cannot. It is a list where an expression needs a list, and the plain value everywhere else.
type BagOfOne struct{ Value any }

var errBagLength = fault.New(nil, "len() was given one value that may be text or a list; write len(string(...)) or count(..., true)")

// listFunctions take a list first, as do all functions with a predicate.
var listFunctions = []string{"first", "last", "sort", "uniq", "join", "take", "reverse", "flatten"}

// getter reads an attribute in the form that its place in the expression needs.
type getter func(r *run, name string) (any, error)

func (r *run) get(name string) (any, error) {
	if r.program.namesSubjectType && name == "subject.id" {
		return r.source.AnySubjectID()
	}
	value, err := r.source.Get(r.ctx, name)
	if err != nil {
		return nil, r.withWantedType(name, err)
	}
	return value, nil
}

func (r *run) getList(name string) (any, error) {
	value, err := r.get(name)
	if err != nil || !r.source.IsBagOfOne(name) {
		return value, err
	}
	return []any{value}, nil
}

// getForLength notes that a bag of one text has two lengths, so that Run can try the other.
func (r *run) getForLength(name string) (any, error) {
	value, err := r.get(name)
	if err != nil || !r.source.IsBagOfOne(name) {
		return value, err
	}
	if _, text := value.(string); text && !r.countsBags {
		r.measuredBag = true
		return value, nil
	}
	return []any{value}, nil
}

func (w *rewriter) read(name string, get getter) ast.Node {
	w.program.Reads = append(w.program.Reads, name)
	return call(callName, func(r *run, _ []any) (any, error) { return get(r, name) })
}

// operand is rewrite, but reads an attribute with get.
func (w *rewriter) operand(n ast.Node, get getter) ast.Node {
	if name, ok := w.attribute(n); ok {
		return located(w.read(name, get), n)
	}
	return w.rewrite(n)
}

// getters says how each operand of an operator reads an attribute.
func getters(n *ast.BinaryNode) (left, right getter) {
	left, right = (*run).get, (*run).get
	if _, list := n.Right.(*ast.ArrayNode); list && n.Operator != "in" {
		left = (*run).getList
	}
	if _, list := n.Left.(*ast.ArrayNode); list || n.Operator == "in" {
		right = (*run).getList
	}
	return left, right
}

// containerGetter says how to read an attribute that is indexed by key.
func containerGetter(key ast.Node) getter {
	if _, member := key.(*ast.StringNode); member {
		return (*run).get
	}
	return (*run).getList
}

// argumentGetter says how an argument of a function reads an attribute.
func argumentGetter(function string, position int, loops bool) getter {
	switch {
	case function == "len":
		return (*run).getForLength
	case function == "concat", position == 0 && (loops || slices.Contains(listFunctions, function)):
		return (*run).getList
	}
	return (*run).get
}
