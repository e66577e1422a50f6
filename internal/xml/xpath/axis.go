package xpath

import (
	"fmt"
	"maps"
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

const (
	namespaceNodeSteps = 50

	// Namespace nodes are kept, and a document can have far more of them than bytes.
	maxNamespaceNodes = 1_000_000
)

// walk calls visit with the nodes of an axis, nearest first, until it returns false.
func (e *Evaluator) walk(from *dom.Node, axis Axis, visit func(*dom.Node) bool) {
	e.spend(1)
	switch axis {
	case Child:
		for n := from.First; n != nil && visit(n); n = n.Next {
			e.spend(1)
		}
	case Attribute:
		for n := from.Attr; n != nil && (n.Kind != dom.Attribute || visit(n)); n = n.Next {
			e.spend(1)
		}
	case Descendant, DescendantOrSelf:
		if axis == Descendant || visit(from) {
			for n := from.First; n != nil && visit(n); n = n.Following(from) {
				e.spend(1)
			}
		}
	case Preceding:
		e.walkPreceding(from, visit)
	case Namespace:
		for _, n := range e.namespaceNodes(from) {
			e.spend(1)
			if !visit(n) {
				return
			}
		}
	default:
		for n := e.first(from, axis); n != nil && visit(n); n = next(n, axis) {
			e.spend(1)
		}
	}
}

func (e *Evaluator) first(from *dom.Node, axis Axis) *dom.Node {
	switch {
	case axis == Self || axis == AncestorOrSelf:
		return from
	case axis == Parent || axis == Ancestor:
		return from.Parent
	case axis == Following && from.InStartTag():
		return from.Parent.Following(nil)
	case axis == Following:
		for from.Next == nil && from.Parent != nil {
			e.spend(1)
			from = from.Parent
		}
		return from.Next
	case from.InStartTag():
		return nil
	}
	return next(from, axis)
}

func next(n *dom.Node, axis Axis) *dom.Node {
	switch axis {
	case Ancestor, AncestorOrSelf:
		return n.Parent
	case FollowingSibling:
		return n.Next
	case PrecedingSibling:
		return n.Prev
	case Following:
		return n.Following(nil)
	}
	return nil
}

func (e *Evaluator) walkPreceding(n *dom.Node, visit func(*dom.Node) bool) {
	if n.InStartTag() {
		n = n.Parent
	}
	for ancestor := n.Parent; n.Parent != nil; {
		e.spend(1)
		if n.Prev == nil {
			n = n.Parent
			if n == ancestor {
				ancestor = n.Parent
				continue
			}
		} else {
			for n = n.Prev; n.Last != nil; n = n.Last {
				e.spend(1)
			}
		}
		if !visit(n) {
			return
		}
	}
}

// namespaceNodes makes an element's namespace nodes once, so that they keep their identity.
func (e *Evaluator) namespaceNodes(element *dom.Node) []*dom.Node {
	nodes, made := e.namespaces[element]
	if made || element.Kind != dom.Element {
		return nodes
	}
	for above := element; above != nil; above = above.Parent {
		e.walk(above, Attribute, func(*dom.Node) bool { return true }) // spends the steps that InScope takes
	}
	scope := element.InScope()
	scope["xml"] = dom.XMLNamespace
	e.madeNamespaces += len(scope)
	if e.madeNamespaces > maxNamespaceNodes {
		panic(abort{fmt.Errorf("%w: it needs more than %d namespace nodes", ErrTooCostly, maxNamespaceNodes)})
	}
	for i, prefix := range slices.Sorted(maps.Keys(scope)) {
		e.spend(namespaceNodeSteps)
		if scope[prefix] != "" {
			nodes = append(nodes, &dom.Node{Kind: dom.Namespace, Parent: element, Name: e.doc.NamespaceName(prefix), Value: scope[prefix], Order: uint32(i)})
		}
	}
	if e.namespaces == nil {
		e.namespaces = map[*dom.Node][]*dom.Node{}
	}
	e.namespaces[element] = nodes
	return nodes
}
