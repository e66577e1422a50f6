package xsd

import "strings"

// attributeSet holds the attributes of a type or of an attribute group.
type attributeSet struct {
	ordered  []*Decl
	byName   map[Name]*Decl
	required int
	wildcard *wildcard
}

// add keeps the first declaration of a name.
func (s *attributeSet) add(d *Decl) {
	if s.byName[d.Name] != nil {
		return
	}
	if s.byName == nil {
		s.byName = map[Name]*Decl{}
	}
	s.byName[d.Name] = d
	s.ordered = append(s.ordered, d)
	if d.Required {
		s.required++
	}
}

func (at place) attribute() *Decl {
	at.within = nil
	d := &Decl{Name: at.declaredName(), Type: at.typeGiven("type")}
	if d.Type == nil {
		d.Type = builtinType("anySimpleType")
	}
	d.Preset = at.preset(at.simpleBase(d.Type, 0))
	return d
}

func (at place) attributeUse() *Decl {
	if !at.has("ref") {
		return at.attribute()
	}
	use := *at.lookup("attribute", at.get("ref")).decl
	if preset := at.preset(use.Type); preset != nil {
		use.Preset = preset
	}
	return &use
}

// attributeSet reads the attributes among the children.
func (at place) attributeSet() (set attributeSet, prohibited map[Name]bool) {
	prohibited = map[Name]bool{}
	for child := range at.children() {
		switch child.tag() {
		case "attribute":
			d := child.attributeUse()
			use := child.keyword("use", "optional", "required", "prohibited")
			d.Required = use == "required"
			if use == "prohibited" {
				prohibited[d.Name] = true
			} else {
				set.add(d)
			}
		case "attributeGroup":
			group := child.lookup("attributeGroup", child.need("ref")).attributes
			for _, d := range group.ordered {
				set.add(d)
			}
			set.wildcard = set.wildcard.intersect(group.wildcard)
		case "anyAttribute":
			set.wildcard = child.wildcard().intersect(set.wildcard)
		}
	}
	return set, prohibited
}

func (at place) inheritAttributes(t *Type) attributeSet {
	set, prohibited := at.attributeSet()
	inherited := t.Base.attributes
	if t.method == extension {
		set.wildcard = set.wildcard.union(inherited.wildcard)
		prohibited = nil // an extension cannot take attributes away
	}
	if set.ordered == nil && len(prohibited) == 0 {
		inherited.wildcard = set.wildcard
		return inherited
	}
	for _, d := range inherited.ordered {
		if !prohibited[d.Name] {
			set.add(d)
		}
	}
	return set
}

// process is processContents: how strictly the nodes that a wildcard takes are validated.
type process uint8

const (
	strict process = iota
	lax
	skip
)

// wildcard takes the listed namespaces, or all except them. "" is no namespace.
type wildcard struct {
	namespaces map[string]bool
	except     bool
	process    process
}

func (at place) wildcard() *wildcard {
	w := &wildcard{namespaces: map[string]bool{}}
	at.file.wildcards = append(at.file.wildcards, w)
	switch at.keyword("processContents", "strict", "lax", "skip") {
	case "lax":
		w.process = lax
	case "skip":
		w.process = skip
	}
	switch value := at.get("namespace"); {
	case value == "##any" || !at.has("namespace"):
		w.except = true
	case value == "##other":
		w.except = true
		w.namespaces = map[string]bool{"": true, at.file.namespace: true}
	default:
		for word := range strings.FieldsSeq(value) {
			switch word {
			case "##targetNamespace":
				word = at.file.namespace
			case "##local":
				word = ""
			}
			w.namespaces[word] = true
		}
	}
	return w
}

func (w *wildcard) takes(uri string) bool { return w != nil && w.namespaces[uri] != w.except }

func (w *wildcard) union(other *wildcard) *wildcard {
	return w.merge(other, func(a, b bool) bool { return a || b })
}

func (w *wildcard) intersect(other *wildcard) *wildcard {
	return w.merge(other, func(a, b bool) bool { return a && b })
}

// merge combines the namespaces with op, and keeps the processContents of w. A nil wildcard is ignored.
func (w *wildcard) merge(other *wildcard, op func(a, b bool) bool) *wildcard {
	if w == nil {
		return other
	}
	if other == nil {
		return w
	}
	merged := &wildcard{map[string]bool{}, op(w.except, other.except), w.process}
	for _, listed := range []map[string]bool{w.namespaces, other.namespaces} {
		for uri := range listed {
			if op(w.takes(uri), other.takes(uri)) != merged.except {
				merged.namespaces[uri] = true
			}
		}
	}
	return merged
}
