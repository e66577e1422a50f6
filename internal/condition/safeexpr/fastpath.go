package safeexpr

import "github.com/expr-lang/expr/ast"

// test makes a comparison. The usual one, between attributes and literals,
// becomes a single call that fetches its own operands. With soleComparison,
// this saves about a fifth of the time of a decision (bench/decide.go).
func (w *rewriter) test(apply function, n *ast.BinaryNode, left, right ast.Node) ast.Node {
	getLeft, getRight := getters(n)
	first, second := w.leaf(n.Left, getLeft), w.leaf(n.Right, getRight)
	if first == nil || second == nil {
		return call(testName, apply, left, right)
	}
	return call(testName, func(r *run, _ []any) (result any, err error) {
		if r.operands[0], err = first(r); err != nil {
			return nil, err
		}
		if r.operands[1], err = second(r); err != nil {
			return nil, err
		}
		return apply(r, r.operands[:])
	})
}

// leaf returns how to get an attribute or a literal, and nil for anything else.
func (w *rewriter) leaf(node ast.Node, get getter) func(*run) (any, error) {
	if name, ok := w.attribute(node); ok {
		return func(r *run) (any, error) { return get(r, name) }
	}
	var value any
	switch n := node.(type) {
	case *ast.StringNode:
		value = n.Value
	case *ast.IntegerNode:
		value = n.Value
	default:
		return nil
	}
	return func(*run) (any, error) { return value, nil }
}

// soleComparison returns the function of an expression that is only one such call, and nil for any other.
func soleComparison(root ast.Node) function {
	call, ok := root.(*ast.CallNode)
	if !ok || len(call.Arguments) != 2 || call.Callee.String() != testName {
		return nil
	}
	return call.Arguments[0].(*ast.ConstantNode).Value.(function)
}
