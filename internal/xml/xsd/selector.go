package xsd

import (
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// selectors holds the selectors of one declaration's constraints as trees of their
// steps, so that an element meets only the constraints that concern it.
type selectors struct {
	fromScope, anyDepth step
}

// step is where the routes that start with the same names have got to.
type step struct {
	next map[nameTest]*step

	// always holds the routes that end here. Those that can pass over an element
	// with none of their fields are in byField instead, under each field's first name.
	always  []branch
	byField map[Name][]branch
}

// branch is a route of a selector, by its place in the declaration.
type branch struct{ constraint, route int }

// hit is an element that a route selects.
type hit struct {
	branch
	target *dom.Node
}

func newSelectors(constraints []*Constraint) *selectors {
	s := &selectors{}
	for i, c := range constraints {
		for j, r := range c.selector {
			at := &s.fromScope
			if r.anyDepth {
				at = &s.anyDepth
			}
			for _, test := range r.steps {
				at = at.extend(test)
			}
			at.end(branch{i, j}, c.fieldNames())
		}
	}
	return s
}

func (s *step) extend(test nameTest) *step {
	if s.next == nil {
		s.next = map[nameTest]*step{}
	}
	if s.next[test] == nil {
		s.next[test] = &step{}
	}
	return s.next[test]
}

func (s *step) end(b branch, fieldNames []Name) {
	if fieldNames == nil {
		s.always = append(s.always, b)
		return
	}
	if s.byField == nil {
		s.byField = map[Name][]branch{}
	}
	for _, name := range fieldNames {
		s.byField[name] = append(s.byField[name], b)
	}
}

// fieldNames returns the names of which a selected element needs one, on a child
// or an attribute, to matter to the constraint. It is nil if there are no such names.
func (c *Constraint) fieldNames() (names []Name) {
	if c.IsKey {
		return nil // the lack of a field is a fault
	}
	for _, r := range slices.Concat(c.fields...) {
		first := r.attribute
		if len(r.steps) > 0 {
			first = &r.steps[0]
		}
		if r.anyDepth || first == nil || first.Local == "*" {
			return nil
		}
		names = append(names, first.Name)
	}
	return names
}

// follow appends what the routes reach from n, where they have got to s. A hit may be there twice.
func (w *tableWalk) follow(hits []hit, s *step, n *dom.Node) []hit {
	w.steps++
	add := func(branches []branch) {
		w.steps += len(branches)
		for _, b := range branches {
			hits = append(hits, hit{b, n})
		}
	}
	add(s.always)
	if s.byField != nil {
		for a := range n.Attributes() {
			add(s.byField[nameOf(a)])
		}
		for d := range w.absentWithPreset(n) {
			add(s.byField[d.Name])
		}
	}
	for c := range n.Elements() {
		name := nameOf(c)
		add(s.byField[name])
		if s.next == nil || w.Of(c).Type == nil {
			continue
		}
		for _, test := range [...]nameTest{{Name: name}, {Name: Name{name.URI, "*"}}, {Name{Local: "*"}, true}} {
			if next := s.next[test]; next != nil {
				hits = w.follow(hits, next, c)
			}
		}
	}
	return hits
}
