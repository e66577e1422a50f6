package xpath

import (
	"math"
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

var mirrored = map[string]string{"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}

// compare follows XPath 1.0 §3.4.
func (e *Evaluator) compare(t *Binary, f focus) bool {
	op := t.Operator
	right := e.value(t.Right, f)
	if path, ok := t.Left.(*Path); ok && path.isSearchable() && (right.Type == StringType || right.Type == NumberType) {
		return e.search(f.node, path.Steps, func(n *dom.Node) bool { return e.compareScalars(op, StringValue(e.text(n)), right) })
	}
	left := e.value(t.Left, f)
	rightTerm := t.Right
	if right.Type == NodeSetType && (left.Type != NodeSetType || len(left.Nodes) > len(right.Nodes)) {
		op, left, right, rightTerm = mirrored[op], right, left, t.Left
	}
	switch {
	case left.Type != NodeSetType:
		return e.compareScalars(op, left, right)
	case right.Type == NodeSetType:
		return e.compareSets(op, left.Nodes, right.Nodes, rightTerm)
	case right.Type == BooleanType:
		return e.compareScalars(op, booleanValue(left.Bool()), right)
	}
	return slices.ContainsFunc(left.Nodes, func(n *dom.Node) bool { return e.compareScalars(op, StringValue(e.text(n)), right) })
}

func (e *Evaluator) compareScalars(op string, a, b Value) bool {
	switch isEquality := op == "=" || op == "!="; {
	case isEquality && a.Type == StringType && b.Type == StringType:
		e.spend(min(len(a.text), len(b.text)) / 64)
		return (a.text == b.text) == (op == "=")
	case isEquality && (a.Type == BooleanType || b.Type == BooleanType):
		return (a.Bool() == b.Bool()) == (op == "=")
	}
	return compareNumbers(op, e.asNumber(a), e.asNumber(b))
}

func compareNumbers(op string, a, b float64) bool {
	switch op {
	case "=":
		return a == b
	case "!=":
		return a != b
	case "<":
		return a < b
	case "<=":
		return a <= b
	case ">":
		return a > b
	}
	return a >= b
}

// compareSets takes linear time. The right set is the larger.
func (e *Evaluator) compareSets(op string, left, right []*dom.Node, rightTerm Term) bool {
	if len(left) == 0 {
		return false
	}
	if op == "=" || op == "!=" {
		values := e.stringSet(right, rightTerm)
		return slices.ContainsFunc(left, func(n *dom.Node) bool {
			return values[e.text(n)] == (op == "=") || op == "!=" && len(values) > 1
		})
	}
	leftLow, leftHigh := e.numberRange(left)
	rightLow, rightHigh := e.numberRange(right)
	return compareNumbers(op, leftLow, rightHigh) || compareNumbers(op, leftHigh, rightLow)
}

// stringSet keeps the values of an absolute path, so that a join is not quadratic.
func (e *Evaluator) stringSet(nodes []*dom.Node, term Term) map[string]bool {
	cached := &cachedPath{}
	if path, ok := term.(*Path); ok && path.Absolute {
		cached = e.cached(path)
	}
	if cached.strings == nil {
		values := map[string]bool{}
		for _, n := range nodes {
			e.spend(8)
			values[e.text(n)] = true
		}
		cached.strings = values
	}
	return cached.strings
}

// numberRange is NaN when no node holds a number.
func (e *Evaluator) numberRange(nodes []*dom.Node) (low, high float64) {
	low, high = math.NaN(), math.NaN()
	for _, n := range nodes {
		switch number := ParseNumber(e.text(n)); {
		case math.IsNaN(low):
			low, high = number, number
		case !math.IsNaN(number):
			low, high = min(low, number), max(high, number)
		}
	}
	return low, high
}
