package xsd

import (
	"maps"
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// Values returns the declarations of the attributes and the elements whose simple values a path reaches,
// in one group for each kind of node that it may select. It goes down so many levels from a selected
// element. Unless exact is set, a predicate or an axis may keep the path from some of the groups.
func (s *Schema) Values(path xpath.Term, levels int) (groups [][]*Decl, exact bool) {
	r := s.newReach(false)
	root := shapes{{kind: dom.Root}: true}
	selected := r.term(path, root)
	exact = goesOnlyDown(path)
	if selected[shape{kind: dom.Root}] {
		maps.Copy(selected, r.inside(shape{kind: dom.Root}))
	}
	for one := range selected {
		if one.decl != nil {
			groups = append(groups, r.valuesIn(one, levels))
		}
	}
	if !selected[shape{kind: dom.Text}] {
		return groups, exact
	}
	parents, known := r.textParents(path, root)
	for parent := range parents {
		if parent.kind == dom.Element && parent.decl != nil {
			groups = append(groups, valuesAmong(shapes{parent: true}))
		}
	}
	return groups, exact && known
}

// textParents is needed because all text has one shape. Unless known is set, it gives every shape.
func (r *reach) textParents(t xpath.Term, root shapes) (parents shapes, known bool) {
	path, isPath := t.(*xpath.Path)
	if !isPath || len(path.Steps) == 0 {
		return r.everything(), false
	}
	last := len(path.Steps) - 1
	parents = r.term(&xpath.Path{Absolute: path.Absolute, Start: path.Start, Steps: path.Steps[:last]}, root)
	switch axis := path.Steps[last].Axis; {
	case axis == xpath.Child:
		return parents, true
	case axis == xpath.Descendant || axis == xpath.DescendantOrSelf && !parents[shape{kind: dom.Text}]:
		return r.axis(xpath.DescendantOrSelf, parents), true
	}
	return r.everything(), false
}

func (r *reach) valuesIn(top shape, levels int) []*Decl {
	found := shapes{top: true}
	for depth, layer := 0, []shape{top}; len(layer) > 0; depth++ {
		var next []shape
		for _, outer := range layer {
			for inner := range r.inside(outer) {
				if !found[inner] && (inner.kind == dom.Attribute || depth < levels) {
					found[inner] = true
					next = append(next, inner)
				}
			}
		}
		layer = next
	}
	return valuesAmong(found)
}

func valuesAmong(all shapes) (values []*Decl) {
	for s := range all {
		if s.decl != nil && s.decl.Type.Value != nil {
			values = append(values, s.decl)
		}
	}
	return values
}

// goesOnlyDown reports whether t is a path for which reach keeps no shape out of doubt.
func goesOnlyDown(t xpath.Term) bool {
	path, isPath := t.(*xpath.Path)
	down := []xpath.Axis{xpath.Self, xpath.Child, xpath.Attribute, xpath.Descendant, xpath.DescendantOrSelf}
	return isPath && path.Start == nil && !slices.ContainsFunc(path.Steps, func(step xpath.Step) bool {
		return len(step.Predicates) > 0 || !slices.Contains(down, step.Axis)
	})
}
