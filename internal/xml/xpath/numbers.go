package xpath

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// FindNonNumber names a variable that the expression takes as a number, and whose
// value is none, or returns "". XPath would make it NaN, every comparison with it
// false, and so lift a deny. The result never depends on a document.
func (e *Expr) FindNonNumber(variables map[string]Value) string {
	if len(e.Variables) == 0 {
		return ""
	}
	return numberCheck(variables).within(e.Root)
}

type numberCheck map[string]Value

func (c numberCheck) within(t Term) string {
	for _, inner := range slices.Concat(Operands(t), predicateTerms(t)) {
		if name := c.within(inner); name != "" {
			return name
		}
	}
	for _, operand := range c.takenAsNumbers(t) {
		name, constant := variableInConstant(operand)
		if name != "" && constant && !c.isNumber(operand, t) {
			return name
		}
	}
	return ""
}

// takenAsNumbers returns the operands of t that XPath converts to numbers.
func (c numberCheck) takenAsNumbers(t Term) []Term {
	switch t := t.(type) {
	case *Negation:
		return Operands(t)
	case *Call:
		switch t.Name {
		case "number", "sum", "floor", "ceiling", "round":
			return t.Args
		case "substring":
			return t.Args[1:]
		}
	case *Binary:
		types := []Type{c.typeOf(t.Left), c.typeOf(t.Right)}
		comparesNumbers := slices.Contains(types, NumberType) && !slices.Contains(types, BooleanType)
		if t.Operator != "and" && t.Operator != "or" && (!isEquality(t) || comparesNumbers) {
			return Operands(t)
		}
	}
	return nil
}

func (c numberCheck) typeOf(t Term) Type {
	if name, ok := t.(Variable); ok {
		return c[string(name)].Type
	}
	return t.Type()
}

// isNumber judges an operand of parent that reads no document.
func (c numberCheck) isNumber(operand, parent Term) bool {
	name, isVariable := operand.(Variable)
	if !isVariable {
		doc := dom.NewDocument()
		value, err := NewEvaluator(context.Background(), doc, c, 0).Evaluate(operand, doc.Root)
		return err == nil && !math.IsNaN(value.Number())
	}
	value := c[string(name)]
	if value.Type != NodeSetType {
		return value.Type != BooleanType && !math.IsNaN(value.Number())
	}
	if len(value.Nodes) == 0 {
		// No number is in an empty list, and its sum is 0. It has no other use as a number.
		call, isCall := parent.(*Call)
		return isEquality(parent) || isCall && call.Name == "sum"
	}
	return !slices.ContainsFunc(value.Nodes, func(item *dom.Node) bool { return math.IsNaN(ParseNumber(item.Value)) })
}

func isEquality(t Term) bool {
	binary, ok := t.(*Binary)
	return ok && (binary.Operator == "=" || binary.Operator == "!=")
}

// variableInConstant names the first variable in t, and reports whether t reads no document.
func variableInConstant(t Term) (name string, constant bool) {
	switch t := t.(type) {
	case Variable:
		return string(t), true
	case *Path:
		return "", false
	case *Call:
		if slices.Contains([]string{"position", "last", "id", "lang"}, t.Name) {
			return "", false
		}
	}
	for _, operand := range Operands(t) {
		inner, constant := variableInConstant(operand)
		if !constant {
			return "", false
		}
		name = cmp.Or(name, inner)
	}
	return name, true
}

func predicateTerms(t Term) (terms []Term) {
	var predicates []Predicate
	switch t := t.(type) {
	case *Filter:
		predicates = t.Predicates
	case *Path:
		for _, step := range t.Steps {
			predicates = append(predicates, step.Predicates...)
		}
	}
	for _, p := range predicates {
		terms = append(terms, p.Term)
	}
	return terms
}
