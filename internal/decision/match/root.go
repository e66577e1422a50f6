package match

import (
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// Answer is a truth value that may depend on a document's content.
type Answer uint8

// The answers, in an order where min is "and" and max is "or".
const (
	No Answer = iota
	Maybe
	Yes
)

// WithoutContent tells, from the name of the root element alone, whether the
// pattern selects the root (or the document node, which stands for it), and
// whether it may select something inside the root. A nil name is unknown.
func (p *Pattern) WithoutContent(name *dom.Name) (root Answer, inside bool) {
	for _, b := range p.branches {
		if b.whole != nil {
			root, inside = max(root, Maybe), true
			continue
		}
		at := position{document: Yes}
		for _, steps := range [][]xpath.Step{b.head, b.tail} {
			for i := range steps {
				at = at.take(&steps[i], name)
			}
		}
		root, inside = max(root, at.document, at.root), inside || at.inside
	}
	return root, inside
}

// HoldsRoot reports whether a stream must hold all of a root element with this
// name, because a predicate or a tail looks into it. A nil name is unknown.
func (p *Pattern) HoldsRoot(name *dom.Name) bool {
	for _, b := range p.branches {
		at := position{document: Yes}
		for _, step := range b.head {
			predicates := step.Predicates
			step.Predicates = nil
			if at = at.take(&step, name); at.root == Yes && len(predicates) > 0 && reachOf(predicates[0].Term).content {
				return true
			}
			at = at.take(&xpath.Step{Axis: xpath.Self, Test: xpath.Test{AnyKind: true}, Predicates: predicates}, name)
		}
		if at.root == Yes && len(b.tail) > 0 {
			return true
		}
	}
	return false
}

// position is where a path may have come to. Comments and processing
// instructions beside the root count as inside.
type position struct {
	document, root Answer
	inside         bool
}

func (at position) take(step *xpath.Step, name *dom.Name) position {
	var next position
	below := at.root != No || at.inside
	switch step.Axis {
	case xpath.Self:
		next = at
	case xpath.Attribute:
		next.inside = below
	case xpath.Child:
		next = position{root: at.document, inside: below || at.document != No && step.Test.Kind != dom.Element}
	case xpath.Descendant:
		next = position{root: at.document, inside: below || at.document != No}
	case xpath.DescendantOrSelf:
		next = position{document: at.document, root: max(at.document, at.root), inside: below || at.document != No}
	default:
		if below || at.document != No {
			next = position{document: Maybe, root: Maybe, inside: true}
		}
	}
	if !step.Test.AnyKind {
		next.document, next.root = No, min(next.root, testRoot(&step.Test, name))
	}
	if len(step.Predicates) > 0 {
		next.document, next.root = min(next.document, Maybe), min(next.root, Maybe)
	}
	return next
}

func testRoot(test *xpath.Test, name *dom.Name) Answer {
	switch {
	case test.Kind != dom.Element:
		return No
	case name == nil && test.HasURI:
		return Maybe
	case name == nil || test.Matches(&dom.Node{Kind: dom.Element, Name: name}):
		return Yes
	}
	return No
}
