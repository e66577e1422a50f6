package match

import (
	"slices"

	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// A search is a part of a predicate that asks whether some node inside the context node exists,
// such as header/type = 'x'. Its answer can be found as the content goes by.
type search struct {
	term xpath.Term
	// steps lead from the context node to the nodes that make the term true.
	steps []xpath.Step
	// levels is how far inside the context node those are, and deep says that they may be further.
	levels int
	deep   bool
	// against is what the nodes are compared with, or nil.
	against xpath.Term
}

// connectiveOf returns "and", "or" or "not" for such a term, and otherwise "".
func connectiveOf(term xpath.Term) string {
	switch t := term.(type) {
	case *xpath.Binary:
		if t.Operator == "and" || t.Operator == "or" {
			return t.Operator
		}
	case *xpath.Call:
		if t.Name == "not" {
			return t.Name
		}
	}
	return ""
}

// searchesIn takes a predicate apart. complete says that it needs nothing else of the content.
func searchesIn(predicate xpath.Predicate) (searches []search, complete bool) {
	if !reachOf(predicate.Term).content {
		return nil, true
	}
	if predicate.Positional {
		return nil, false
	}
	if connectiveOf(predicate.Term) == "" {
		s, is := asSearch(predicate.Term)
		return []search{s}, is
	}
	for _, operand := range xpath.Operands(predicate.Term) {
		more, complete := searchesIn(xpath.Predicate{Term: operand})
		if !complete {
			return nil, false
		}
		searches = append(searches, more...)
	}
	return searches, true
}

func asSearch(term xpath.Term) (search, bool) {
	steps, test, against := asStepsAndTest(term)
	s := search{term: term, steps: slices.Clone(steps), against: against}
	for i, step := range s.steps {
		switch {
		case step.Axis == xpath.Child || step.Axis == xpath.Attribute:
			s.levels++
		case i == 0 && step.Axis == xpath.Descendant:
			s.levels, s.deep = 1, true
		case i == 0 && step.Axis == xpath.DescendantOrSelf && step.TakesAll():
			s.deep = true
		default:
			return s, false
		}
	}
	if s.levels == 0 {
		return s, false
	}
	if test != nil {
		last := &s.steps[len(s.steps)-1]
		last.Predicates = append(slices.Clip(last.Predicates), xpath.Predicate{Term: test})
	}
	b := cut(s.steps)
	return s, len(b.tail) == 0 && b.reach().escape == ""
}

// asStepsAndTest takes a = 'x' for the step a and the test . = 'x'. A plain path has no
// test, and a term that is about no relative path has no steps.
func asStepsAndTest(term xpath.Term) (steps []xpath.Step, test, against xpath.Term) {
	original, isBinary := term.(*xpath.Binary)
	if !isBinary {
		return relativeSteps(term), nil, nil
	}
	comparison := *original
	operand, other := &comparison.Left, comparison.Right
	if isConstant(comparison.Left) {
		operand, other = &comparison.Right, comparison.Left
	}
	compares := comparison.Type() == xpath.BooleanType && connectiveOf(term) == ""
	if !compares || !isConstant(other) {
		return nil, nil, nil
	}
	steps = relativeSteps(*operand)
	*operand = &xpath.Path{}
	return steps, &comparison, other
}

func relativeSteps(term xpath.Term) []xpath.Step {
	path, isPath := term.(*xpath.Path)
	if !isPath || path.Absolute || path.Start != nil {
		return nil
	}
	return path.Steps
}

func isConstant(term xpath.Term) bool {
	switch term.(type) {
	case xpath.Literal, xpath.Number, xpath.Variable:
		return true
	}
	return false
}

// neededChild returns the test of the child that a predicate such as code = 'Z' is about, or nil.
func neededChild(predicate xpath.Predicate) *xpath.Test {
	steps, _, against := asStepsAndTest(predicate.Term)
	// A variable may be false, which no child equals.
	_, isVariable := against.(xpath.Variable)
	if isVariable || len(steps) == 0 || steps[0].Axis != xpath.Child {
		return nil
	}
	return &steps[0].Test
}
