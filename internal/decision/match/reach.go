package match

import (
	"cmp"
	"slices"

	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// reach is how much of a document a term looks at, from its context node.
type reach struct {
	// content is false when the start tag is enough.
	content bool

	// escape names a construct that leaves the context node's subtree.
	escape string
}

// location says where the steps so far have led, relative to the context node.
type location struct {
	below     bool // they are strictly inside the context node
	attribute bool
}

// ignoresValues lists the functions that do not read the string-values of their nodes.
var ignoresValues = map[string]bool{"not": true, "boolean": true, "count": true, "name": true, "local-name": true, "namespace-uri": true}

func reachOf(predicate xpath.Term) (r reach) {
	r.term(predicate, location{}, false)
	return r
}

func (r *reach) escapeBy(construct string) { r.escape = cmp.Or(r.escape, construct) }

func (r *reach) term(term xpath.Term, at location, readsValues bool) {
	operandsAreRead := true
	switch t := term.(type) {
	case *xpath.Path:
		if t.Absolute {
			r.escapeBy("an absolute path inside a predicate")
		}
		if t.Start != nil {
			r.term(t.Start, at, false)
		}
		if end := r.steps(t.Steps, at); readsValues && !end.attribute {
			r.content = true
		}
		return
	case *xpath.Filter:
		r.predicates(t.Predicates, at)
		operandsAreRead = readsValues
	case *xpath.Union:
		operandsAreRead = readsValues
	case *xpath.Binary:
		operandsAreRead = t.Operator != "and" && t.Operator != "or"
	case *xpath.Call:
		operandsAreRead = !ignoresValues[t.Name]
		if t.Name == "id" {
			r.escapeBy("id()")
		}
	}
	for _, operand := range xpath.Operands(term) {
		r.term(operand, at, operandsAreRead)
	}
}

func (r *reach) steps(steps []xpath.Step, at location) location {
	for _, step := range steps {
		switch step.Axis {
		case xpath.Self:
		case xpath.Attribute:
			at = location{below: true, attribute: true}
		case xpath.Child, xpath.Descendant, xpath.DescendantOrSelf:
			r.content = r.content || !at.attribute
			at.below = at.below || step.Axis != xpath.DescendantOrSelf
		default:
			if step.Axis != xpath.FollowingSibling || !at.below {
				r.escapeBy("the " + step.Axis.String() + " axis")
			}
		}
		r.predicates(step.Predicates, at)
	}
	return at
}

func (r *reach) predicates(predicates []xpath.Predicate, at location) {
	for _, predicate := range predicates {
		r.term(predicate.Term, at, false)
	}
}

// ReadsOnlyOpenTags reports whether a term reads nothing but the attributes of its
// context node and of that node's ancestors, which a stream has at hand.
func ReadsOnlyOpenTags(term xpath.Term) bool {
	switch t := term.(type) {
	case *xpath.Path:
		last := len(t.Steps) - 1
		return t.Start == nil && last >= 0 && t.Steps[last].Axis == xpath.Attribute && !slices.ContainsFunc(t.Steps, leavesOpenTags)
	case *xpath.Filter:
		return false
	case *xpath.Call:
		if t.Name == "id" || len(t.Args) == 0 {
			return false
		}
	}
	return !slices.ContainsFunc(xpath.Operands(term), func(operand xpath.Term) bool { return !ReadsOnlyOpenTags(operand) })
}

func leavesOpenTags(step xpath.Step) bool {
	switch step.Axis {
	case xpath.Self, xpath.Parent, xpath.Ancestor, xpath.AncestorOrSelf, xpath.Attribute:
		return slices.ContainsFunc(step.Predicates, func(p xpath.Predicate) bool { return !ReadsOnlyOpenTags(p.Term) })
	}
	return true
}
