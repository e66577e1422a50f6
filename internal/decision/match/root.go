package match

import (
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// Certainty is a truth value that may depend on a document's content.
type Certainty uint8

// The certainties, in an order where min is "and" and max is "or".
const (
	No Certainty = iota
	Maybe
	Yes
)

// WithoutContent tells, from the name of the root element alone, whether the
// pattern selects the root (or the document node, which stands for it), and
// whether it may select something inside the root. A nil name is unknown.
func (p *Pattern) WithoutContent(name *dom.Name) (root Certainty, inside bool) {
	for _, b := range p.branches {
		if b.whole != nil {
			root = max(root, Maybe)
			inside = true
			continue
		}
		at := reached{document: Yes}
		for _, steps := range [][]xpath.Step{b.head, b.tail} {
			for i := range steps {
				at = at.take(&steps[i], name)
			}
		}
		root = max(root, at.document, at.root)
		inside = inside || at.inside
	}
	return root, inside
}

// HoldsRoot reports whether a stream must hold all of a root element with this name, because a tail
// looks into it, or a predicate that looking ahead cannot answer. A nil name is unknown.
func (p *Pattern) HoldsRoot(name *dom.Name) bool {
	return slices.ContainsFunc(p.branches, func(b branch) bool { return b.holdsRoot(name, true) })
}

func (b branch) holdsRoot(name *dom.Name, mayLookAhead bool) bool {
	at := reached{document: Yes}
	for i, step := range b.head {
		predicates := step.Predicates
		step.Predicates = nil
		at = at.take(&step, name)
		readsAll := max(at.root, at.document) == Yes && len(predicates) > 0 && reachOf(predicates[0].Term).content
		if readsAll && (!mayLookAhead || !canLookAhead(b.head[:i+1], name)) {
			return true
		}
		kept := filter(predicates...)
		at = at.take(&kept, name)
	}
	return at.root == Yes && len(b.tail) > 0
}

// canLookAhead is about the predicates of the last step.
func canLookAhead(steps []xpath.Step, name *dom.Name) bool {
	for _, predicate := range steps[len(steps)-1].Predicates {
		searches, complete := searchesIn(predicate)
		holdsRoot := func(s search) bool {
			return branch{head: slices.Concat(withoutPredicates(steps), s.steps)}.holdsRoot(name, false)
		}
		if !complete || slices.ContainsFunc(searches, holdsRoot) {
			return false
		}
	}
	return true
}

// reached is the nodes that the steps so far may have selected. Comments and processing
// instructions beside the root count as inside.
type reached struct {
	document, root Certainty
	inside         bool
}

func (at reached) take(step *xpath.Step, name *dom.Name) reached {
	var next reached
	below := at.root != No || at.inside
	switch step.Axis {
	case xpath.Self:
		next = at
	case xpath.Attribute:
		next.inside = below
	case xpath.Child:
		next = reached{root: at.document, inside: below || at.document != No && step.Test.Kind != dom.Element}
	case xpath.Descendant:
		next = reached{root: at.document, inside: below || at.document != No}
	case xpath.DescendantOrSelf:
		next = reached{document: at.document, root: max(at.document, at.root), inside: below || at.document != No}
	default:
		if below || at.document != No {
			next = reached{document: Maybe, root: Maybe, inside: true}
		}
	}
	if !step.Test.AnyKind {
		next.document = No
		next.root = min(next.root, testRoot(&step.Test, name))
	}
	if len(step.Predicates) > 0 {
		next.document, next.root = min(next.document, Maybe), min(next.root, Maybe)
	}
	return next
}

func testRoot(test *xpath.Test, name *dom.Name) Certainty {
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
