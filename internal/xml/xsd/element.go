package xsd

// element compiles a declaration. Its type follows once all top-level definitions are built.
func (at place) element() *Decl {
	l := at.file.loader
	d := &Decl{
		Name: at.declaredName(), nillable: at.flag("nillable"), abstract: at.flag("abstract"),
		block: at.methods("block"), final: at.methods("final"),
	}
	if at.has("substitutionGroup") {
		// The head is built first, so it also gets its type first.
		d.head = at.lookup("element", at.get("substitutionGroup")).decl
		d.head.substitutes = append(d.head.substitutes, d)
	}
	for child := range at.children() {
		if child.tag() != "simpleType" && child.tag() != "complexType" {
			d.constraints = append(d.constraints, child.constraint())
		}
	}
	if d.constraints != nil {
		d.selectors = newSelectors(d.constraints)
	}
	// An element's type is never the original that a redefinition replaces.
	at.within = nil
	l.pending = append(l.pending, func() { at.completeElement(d) })
	return d
}

func (at place) completeElement(d *Decl) {
	d.Type = at.typeGiven("type")
	switch {
	case d.Type == nil && d.head != nil:
		d.Type = d.head.Type
	case d.Type == nil:
		d.Type = anyType
	case d.head != nil && !d.Type.derivesFrom(d.head.Type, d.head.final):
		at.fail("%s cannot substitute for %s: its type is not derived from that element's in a way that it allows", d.Name, d.head.Name)
	}
	d.Preset = at.preset(d.Type)
}

// typeGiven returns the type that an attribute names or a child defines, or nil.
func (at place) typeGiven(attribute string) *Type {
	inline, ok := at.child("simpleType", "complexType")
	switch {
	case ok && at.has(attribute):
		at.fail("xs:%s has both the attribute %s and a type of its own", at.tag(), attribute)
	case ok:
		return inline.typeDefinition()
	case at.has(attribute):
		return at.lookupType(at.get(attribute))
	}
	return nil
}

func (at place) typeDefinition() *Type {
	if at.tag() == "simpleType" {
		return at.simpleType()
	}
	return at.complexType()
}

func (at place) preset(t *Type) *Preset {
	attribute := "default"
	switch {
	case at.has("fixed") && at.has("default"):
		at.fail("a value cannot be both fixed and a default")
	case at.has("fixed"):
		attribute = "fixed"
	case !at.has("default"):
		return nil
	}
	p := &Preset{Text: at.need(attribute), Fixed: attribute == "fixed", Scope: at.node}
	if t.Value == nil {
		if !t.Mixed {
			at.fail("an element that holds no text cannot have a %s value", attribute)
		}
		return p
	}
	var err error
	if p.Value, err = t.Value.Parse(p.Text, at.node); err != nil {
		at.fail("the %s value %q is not valid: %v", attribute, p.Text, err)
	}
	return p
}
