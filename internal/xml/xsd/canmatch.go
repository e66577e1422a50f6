package xsd

import (
	"maps"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// WithRoot returns the schema for documents whose root element has this name.
// Otherwise CanMatch must allow for any global element as the root.
func (s *Schema) WithRoot(uri, local string) *Schema {
	rooted := *s
	rooted.root = Name{uri, local}
	return &rooted
}

// CanMatch is false only if expr selects nothing in any valid document.
func (s *Schema) CanMatch(expr *xpath.Expr) bool { return s.canMatch(expr, true) }

// CanMatchDeclared is CanMatch without the undeclared nodes that wildcards let
// in. One wildcard anywhere lets //name match whatever the name is, so only this
// finds a misspelt name in most published schemas.
func (s *Schema) CanMatchDeclared(expr *xpath.Expr) bool { return s.canMatch(expr, false) }

func (s *Schema) canMatch(expr *xpath.Expr, undeclared bool) bool {
	return len(s.newReach(undeclared).term(expr.Root, shapes{{kind: dom.Root}: true})) > 0
}

func (s *Schema) newReach(undeclared bool) *reach {
	r := &reach{Schema: s, undeclared: undeclared, derived: map[*Type][]*Type{}, below: map[*Type]shapes{}}
	for _, t := range s.types {
		for base := t.Base; base != nil; base = base.Base {
			r.derived[base] = append(r.derived[base], t)
		}
	}
	return r
}

// shape stands for all the nodes of one kind that one declaration or wildcard allows.
type shape struct {
	kind     dom.Kind
	decl     *Decl
	wildcard *wildcard
}

type shapes map[shape]bool

// reach evaluates a path over shapes in place of nodes. In doubt it keeps a shape, so "no match" is certain.
type reach struct {
	*Schema
	undeclared bool
	derived    map[*Type][]*Type
	below      map[*Type]shapes
}

var instanceAttributes = &wildcard{namespaces: map[string]bool{dom.XSINamespace: true}}

func (r *reach) term(t xpath.Term, context shapes) shapes {
	switch t := t.(type) {
	case *xpath.Path:
		if t.Start != nil {
			context = r.term(t.Start, context)
		} else if t.Absolute {
			context = shapes{{kind: dom.Root}: true}
		}
		for _, step := range t.Steps {
			context = r.axis(step.Axis, context)
			maps.DeleteFunc(context, func(s shape, _ bool) bool { return !s.passes(step.Test) })
			context = r.filter(context, step.Predicates)
		}
		return context
	case *xpath.Filter:
		return r.filter(r.term(t.Primary, context), t.Predicates)
	case *xpath.Union:
		all := shapes{}
		for _, operand := range t.Operands {
			maps.Copy(all, r.term(operand, context))
		}
		return all
	}
	return r.everything()
}

func (r *reach) filter(context shapes, predicates []xpath.Predicate) shapes {
	for _, p := range predicates {
		if !r.canHold(p.Term, context) {
			return shapes{}
		}
	}
	return context
}

func (r *reach) canHold(t xpath.Term, context shapes) bool {
	hasNodes := func(t xpath.Term) bool { return t.Type() != xpath.NodeSetType || len(r.term(t, context)) > 0 }
	mayBeBoolean := func(t xpath.Term) bool { return t.Type() == xpath.BooleanType || t.Type() == xpath.VariableType }
	b, binary := t.(*xpath.Binary)
	switch {
	case !binary || b.Type() != xpath.BooleanType:
		return hasNodes(t)
	case b.Operator == "and":
		return r.canHold(b.Left, context) && r.canHold(b.Right, context)
	case b.Operator == "or":
		return r.canHold(b.Left, context) || r.canHold(b.Right, context)
	}
	// An empty node-set fails every comparison, except with a boolean.
	return mayBeBoolean(b.Left) || mayBeBoolean(b.Right) || hasNodes(b.Left) && hasNodes(b.Right)
}

func (s shape) passes(test xpath.Test) bool {
	switch {
	case test.AnyKind || s.kind != test.Kind:
		return test.AnyKind
	case s.wildcard != nil:
		return !test.HasURI || s.wildcard.takes(test.URI)
	case s.decl != nil:
		return (test.Local == "" || test.Local == s.decl.Name.Local) && (!test.HasURI || test.URI == s.decl.Name.URI)
	}
	return true
}

// axis returns a new set.
func (r *reach) axis(axis xpath.Axis, from shapes) shapes {
	found := shapes{}
	switch axis {
	case xpath.Self:
		return maps.Clone(from)
	case xpath.Child, xpath.Attribute, xpath.Namespace:
		for s := range from {
			maps.Copy(found, r.inside(s))
		}
	case xpath.Descendant, xpath.DescendantOrSelf:
		found = r.closure(from)
	default:
		if len(from) > 0 {
			found = r.everything()
		}
	}
	maps.DeleteFunc(found, func(s shape, _ bool) bool {
		return (s.kind == dom.Attribute) != (axis == xpath.Attribute) || (s.kind == dom.Namespace) != (axis == xpath.Namespace)
	})
	if axis == xpath.DescendantOrSelf || axis == xpath.AncestorOrSelf {
		maps.Copy(found, from)
	}
	return found
}

func (r *reach) everything() shapes {
	all := r.closure(shapes{{kind: dom.Root}: true})
	all[shape{kind: dom.Root}] = true
	return all
}

func (r *reach) closure(from shapes) shapes {
	found := shapes{}
	for len(from) > 0 {
		fresh := shapes{}
		for s := range from {
			for inner := range r.inside(s) {
				if !found[inner] {
					found[inner], fresh[inner] = true, true
				}
			}
		}
		from = fresh
	}
	return found
}

// inside returns the children, attributes and namespace nodes of a shape.
func (r *reach) inside(s shape) shapes {
	switch {
	case s.kind == dom.Root:
		found := shapes{{kind: dom.Comment}: true, {kind: dom.ProcInst}: true}
		for name, d := range r.elements {
			if !d.abstract && (r.root == Name{} || r.root == name) {
				found[shape{kind: dom.Element, decl: d}] = true
			}
		}
		return found
	case s.kind != dom.Element:
		return nil
	case s.decl == nil:
		return r.insideType(anyType)
	}
	return r.insideType(s.decl.Type)
}

// insideType takes in every type that xsi:type could put in the place of declared.
func (r *reach) insideType(declared *Type) shapes {
	if r.below[declared] != nil {
		return r.below[declared]
	}
	found := shapes{{kind: dom.Comment}: true, {kind: dom.ProcInst}: true, {kind: dom.Namespace}: true,
		{kind: dom.Attribute, wildcard: instanceAttributes}: true}
	r.below[declared] = found
	for _, member := range declared.members {
		maps.Copy(found, r.insideType(member))
	}
	for _, t := range append([]*Type{declared}, r.derived[declared]...) {
		if t.abstract || !t.derivesFrom(declared, declared.block) {
			continue
		}
		if t.Value != nil || t.Mixed || t.content != nil {
			found[shape{kind: dom.Text}] = true
		}
		for _, d := range t.attributes.ordered {
			found[shape{kind: dom.Attribute, decl: d}] = true
		}
		r.addWildcard(found, dom.Attribute, t.attributes.wildcard, r.attributes)
		if t.content != nil {
			r.addModel(found, t.model())
		}
	}
	return found
}

func (r *reach) addModel(found shapes, m *model) {
	for _, leaves := range m.byName {
		for _, l := range leaves {
			found[shape{kind: dom.Element, decl: l.decl}] = true
		}
	}
	for _, l := range m.wildcards {
		r.addWildcard(found, dom.Element, l.node.wildcard, r.elements)
	}
}

func (r *reach) addWildcard(found shapes, kind dom.Kind, w *wildcard, globals map[Name]*Decl) {
	if w == nil {
		return
	}
	if r.undeclared {
		found[shape{kind: kind, wildcard: w}] = true
		return
	}
	for name, d := range globals {
		if w.takes(name.URI) {
			found[shape{kind: kind, decl: d}] = true
		}
	}
}
