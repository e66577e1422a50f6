package xsd

import (
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/xsd/datatype"
)

func (at place) simpleType() *Type {
	t := &Type{Base: builtinType("anySimpleType"), method: restriction, final: at.methods("final")}
	var err error
	at = at.needChild("restriction", "list", "union")
	switch at.tag() {
	case "restriction":
		t.Base = at.simpleBase(at.typeGiven("base"), restriction)
		t.Value = at.facets(t.Base.Value)
	case "list":
		t.Value, err = datatype.ListOf(at.simpleBase(at.typeGiven("itemType"), list).Value)
	default:
		for name := range strings.FieldsSeq(at.get("memberTypes")) {
			t.members = append(t.members, at.lookupType(name))
		}
		for child := range at.children() {
			t.members = append(t.members, child.simpleType())
		}
		var values []*datatype.Type
		for _, member := range t.members {
			values = append(values, at.simpleBase(member, union).Value)
		}
		t.Value, err = datatype.UnionOf(values)
	}
	at.check(err)
	return t
}

// simpleBase checks that base is a simple type that may be used in this way.
func (at place) simpleBase(base *Type, method methods) *Type {
	if base == nil {
		at.fail("xs:%s names no type", at.tag())
	}
	if base.complex {
		at.fail("%s is not a simple type", base.Name)
	}
	at.checkFinal(base, method)
	return base
}

func (at place) checkFinal(base *Type, method methods) {
	if base.final&method != 0 && base.Name.Local != "" {
		at.fail("%s is final, so xs:%s cannot use it", base.Name, at.tag())
	}
	steps := 0
	for t := base; t != nil; t = t.Base {
		steps++
		if steps > MaxChain {
			at.fail("more than %d types each derive from the next", MaxChain)
		}
	}
}

func (at place) facets(base *datatype.Type) *datatype.Type {
	var r *datatype.Restriction
	for facet := range at.children() {
		if slices.Contains(grammar[facet.tag()].attributes, "value") {
			if r == nil {
				r = base.Restrict()
			}
			facet.check(r.Add(facet.tag(), facet.need("value"), facet.node))
		}
	}
	if r == nil {
		return base
	}
	restricted, err := r.Type()
	at.check(err)
	return restricted
}

func (at place) complexType() *Type {
	t := &Type{
		Base: anyType, method: restriction, complex: true, Mixed: at.flag("mixed"), abstract: at.flag("abstract"),
		block: at.methods("block"), final: at.methods("final"),
	}
	content, derived := at.child("simpleContent", "complexContent")
	if derived {
		for child := range at.children() {
			if child.node != content.node {
				child.fail("xs:%s belongs inside the derivation", child.tag())
			}
		}
		at = content.needChild("restriction", "extension")
		t.Base, t.method = at.lookupType(at.need("base")), methodNames[at.tag()]
		at.checkFinal(t.Base, t.method)
		if content.has("mixed") {
			t.Mixed = content.flag("mixed")
		}
	}
	if derived && content.tag() == "simpleContent" {
		at.simpleContent(t)
	} else {
		at.complexContent(t)
	}
	t.attributes = at.inheritAttributes(t)
	return t
}

func (at place) simpleContent(t *Type) {
	t.Mixed, t.Value = false, t.Base.Value
	if inline, ok := at.child("simpleType"); ok {
		t.Value = inline.simpleType().Value
	}
	if t.Value == nil {
		at.fail("%s has no simple content", t.Base.Name)
	}
	t.Value = at.facets(t.Value)
}

func (at place) complexContent(t *Type) {
	var own *particle
	if child, ok := at.child("group", "all", "choice", "sequence"); ok {
		own = child.particle()
		// A group that is written empty, or can never occur, is no content at all.
		if own.max == 0 || child.tag() != "group" && own.size == 1 && (own.term != choiceTerm || own.min == 0) {
			own = nil
		}
	}
	base := t.Base
	switch {
	case !base.complex || t.method == extension && base.Value != nil && own != nil:
		at.fail("%s has simple content, so xs:complexContent cannot derive from it", base.Name)
	case t.method == restriction:
		t.setContent(own)
	case own == nil:
		t.Value, t.content, t.model = base.Value, base.content, base.model
		t.Mixed = base.Mixed || t.Mixed && base.Value == nil
	case base.content == nil:
		t.setContent(own)
	default:
		t.setContent(at.combine(&particle{term: sequenceTerm, min: 1, max: 1}, base.content, own))
	}
}
