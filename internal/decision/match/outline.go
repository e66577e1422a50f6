package match

import (
	"cmp"
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// anyNode is //node() | //@*.
var anyNode = &xpath.Union{Operands: []xpath.Term{
	&xpath.Path{Absolute: true, Steps: []xpath.Step{{Axis: xpath.Descendant, Test: xpath.Test{AnyKind: true}}}},
	&xpath.Path{Absolute: true, Steps: []xpath.Step{{Axis: xpath.Descendant, Test: xpath.Test{AnyKind: true}}, {Axis: xpath.Attribute, Test: xpath.Test{Kind: dom.Attribute}}}},
}}

// Outline returns a pattern that goes by names alone and selects all that p could. exact says that it is p.
func (p *Pattern) Outline() (outline *Pattern, exact bool) {
	union := &xpath.Union{}
	exact = true
	for _, b := range p.branches {
		steps := slices.Concat(b.head, b.tail)
		if b.whole != nil || slices.ContainsFunc(steps, func(s xpath.Step) bool { return s.Axis > xpath.Attribute }) {
			return NewPattern(&xpath.Expr{Source: p.Expr.Source, Root: anyNode}), false
		}
		for i := range steps {
			exact = exact && len(steps[i].Predicates) == 0
			steps[i].Predicates = nil
		}
		union.Operands = append(union.Operands, &xpath.Path{Absolute: true, Steps: steps})
	}
	if exact {
		return p, true
	}
	return NewPattern(&xpath.Expr{Source: p.Expr.Source, Root: union}), false
}

// AddExamples adds nodes to doc, which has its root element, so that each branch of an outline selects one if it can.
func (p *Pattern) AddExamples(doc *dom.Document) {
	for _, b := range p.branches {
		at, anyDepth := doc.Root, false
		for _, step := range slices.Concat(b.head, b.tail) {
			anyDepth = anyDepth || step.Axis == xpath.Descendant || step.Axis == xpath.DescendantOrSelf
			switch {
			case step.Axis == xpath.Self || step.Axis == xpath.DescendantOrSelf && step.Test.AnyKind:
			case at == doc.Root && (step.Test.Matches(doc.Element()) || !anyDepth):
				at = doc.Element()
			case at == doc.Root:
				at = addExample(doc, doc.Element(), step)
			case at.Kind == dom.Element:
				at = addExample(doc, at, step)
			}
		}
	}
}

func addExample(doc *dom.Document, parent *dom.Node, step xpath.Step) *dom.Node {
	n := doc.New(dom.Element, doc.Name("", cmp.Or(step.Test.Local, "_"), step.Test.URI), "")
	switch {
	case step.Axis == xpath.Attribute:
		n.Kind = dom.Attribute
	case step.Test.AnyKind:
	case step.Test.Kind == dom.Text || step.Test.Kind == dom.Comment:
		n.Kind, n.Name, n.Value = step.Test.Kind, nil, "_"
	default:
		n.Kind = step.Test.Kind
	}
	parent.InsertBefore(n, nil)
	return n
}
