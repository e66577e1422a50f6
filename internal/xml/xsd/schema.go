// Package xsd loads XML Schema 1.0 from local files, gives each element and
// attribute of a document its type, and validates.
//
// It takes the schema's author at their word where a mistake cannot make a
// document pass wrongly: it does not prove that a restriction's content is a
// subset of its base's, nor that a content model is deterministic.
package xsd

import (
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xsd/datatype"
)

// Namespace is that of XML Schema itself.
const Namespace = "http://www.w3.org/2001/XMLSchema"

// Schema is a loaded schema with all that it includes and imports. It is safe
// for concurrent use.
type Schema struct {
	elements   map[Name]*Decl
	attributes map[Name]*Decl
	types      map[Name]*Type
	root       Name

	digest   []byte
	warnings []string
}

// Digest stands for the text of all the schema's files, wherever they lie. It must not be changed.
func (s *Schema) Digest() []byte { return s.digest }

// Warnings names the imports that were not found, and that nothing uses.
func (s *Schema) Warnings() []string { return s.warnings }

// Declares reports whether there is a global element of this name.
func (s *Schema) Declares(uri, local string) bool { return s.elements[Name{uri, local}] != nil }

// Name is an expanded name.
type Name struct{ URI, Local string }

func nameOf(n *dom.Node) Name { return Name{n.Name.URI, n.Name.Local} }

func (n Name) String() string { return (&dom.Name{URI: n.URI, Local: n.Local}).Expanded() }

// Decl declares an element, or an attribute as one type uses it.
type Decl struct {
	Name Name
	Type *Type

	// Preset is the default or fixed value, if there is one.
	Preset *Preset

	// Required is for attributes.
	Required bool

	nillable, abstract bool
	block, final       methods
	head               *Decl
	substitutes        []*Decl
	constraints        []*Constraint
	selectors          *selectors
}

// Preset is a value that the schema gives.
type Preset struct {
	// Text is as the schema spells it. Value has no Type in mixed content.
	Text  string
	Value datatype.Value
	Fixed bool

	// Scope resolves the prefixes in Text.
	Scope datatype.Scope
}

// Type is a simple or a complex type.
type Type struct {
	// Name is zero for an anonymous type.
	Name Name

	// Base is nil for xs:anyType alone.
	Base *Type

	// Value is set for a simple type and for a complex type with simple content.
	Value *datatype.Type

	// Mixed is set where text may stand among the child elements.
	Mixed bool

	complex, abstract bool
	method            methods
	block, final      methods
	members           []*Type
	content           *particle
	model             func() *model
	attributes        attributeSet
}

// Named returns the nearest type, from t up, that has a name.
func (t *Type) Named() *Type {
	for t.Name.Local == "" {
		t = t.Base
	}
	return t
}

// methods is a set of ways in which one type or element can stand for another.
type methods uint8

const (
	extension methods = 1 << iota
	restriction
	substitution
	list
	union
)

// derivesFrom reports whether t comes from base by steps that are not blocked.
func (t *Type) derivesFrom(base *Type, blocked methods) bool {
	for step := t; step != nil; step = step.Base {
		if step == base {
			return true
		}
		if step.method&blocked != 0 {
			break
		}
	}
	return blocked&restriction == 0 &&
		slices.ContainsFunc(base.members, func(member *Type) bool { return t.derivesFrom(member, blocked) })
}

// admits reports whether xsi:type may name t on an element that d declares.
func (d *Decl) admits(t *Type) bool { return t.derivesFrom(d.Type, d.block|d.Type.block) }

// group returns the elements that may stand where d is named, d among them.
func (d *Decl) group() []*Decl {
	group := []*Decl{d}
	for i := 0; i < len(group) && d.block&substitution == 0; i++ {
		group = append(group, group[i].substitutes...)
	}
	return slices.DeleteFunc(group, func(member *Decl) bool {
		blocked := d.block | d.Type.block
		for t := member.Type; t != d.Type && t.Base != nil; t = t.Base {
			blocked |= t.Base.block
		}
		return member.abstract || !member.Type.derivesFrom(d.Type, blocked)
	})
}
