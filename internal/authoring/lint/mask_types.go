package lint

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/mask"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xsd"
	"github.com/xxacf/xxacf/internal/xml/xsd/datatype"
)

// typicalHash stands for the results of a hash, which are the same kind of text whatever the key and the value.
const typicalHash = "7c3fa90d5b18e6247c3fa90d5b18e6247c3fa90d5b18e6247c3fa90d5b18e624"

// checkMaskTypes needs no sample. It keeps to what is certain, so it leaves out the values that a rival may decide.
func (c *Checker) checkMaskTypes(model *xsd.Schema, p *policy.Policy, all []*policy.Policy) {
	if p.Mask == nil || !slices.Contains([]string{"constant", "hash", "partial"}, p.Mask.Name) {
		return
	}
	fits := func(d *xsd.Decl) bool { return neverFits(p.Mask, d) == "" }
	var misfits []*xsd.Decl
	for _, b := range c.evidence[p.ID].branches {
		groups, exact := model.Values(b.term, levelsDown(p))
		for i := range groups {
			groups[i] = slices.DeleteFunc(groups[i], fits)
		}
		if exact || !slices.ContainsFunc(groups, func(group []*xsd.Decl) bool { return len(group) == 0 }) {
			misfits = append(misfits, slices.Concat(groups...)...)
		}
	}
	if len(misfits) == 0 {
		return
	}
	contested := c.contestedValues(model, p, all)
	slices.SortFunc(misfits, func(a, b *xsd.Decl) int {
		return cmp.Or(strings.Compare(a.Name.Local, b.Name.Local), strings.Compare(a.Type.Named().Name.Local, b.Type.Named().Name.Local))
	})
	for _, d := range slices.DeleteFunc(misfits, func(d *xsd.Decl) bool { return contested[d] }) {
		c.addMisfit(p, d.Type, fmt.Sprintf("%q in the XSD", d.Name.Local), neverFits(p.Mask, d))
	}
}

func levelsDown(p *policy.Policy) int {
	if p.Up {
		return 0
	}
	return p.LevelFor(dom.Element)
}

// contestedValues finds what a deny, an unmask or another mask may reach, for a subject with just the role of p.
func (c *Checker) contestedValues(model *xsd.Schema, p *policy.Policy, all []*policy.Policy) map[*xsd.Decl]bool {
	held, _ := simulation.Subject{User: p.User, Roles: []string{p.Role.Name}}.Held(c.set)
	contested := map[*xsd.Decl]bool{}
	for _, q := range all {
		meets := (q.User == "" || q.User == p.User) && (q.Role == c.policies.Anyone || slices.Contains(held, q.Role.Name))
		agrees := q.Type() == "grant" || q.Mask != nil && q.Mask.Identity == p.Mask.Identity
		if !meets || agrees || !slices.Contains(q.Operations, policy.Read) {
			continue
		}
		for _, b := range c.evidence[q.ID].branches {
			term, levels := b.term, levelsDown(q)
			if q.Climbs() || q.Follow != nil {
				term, levels = rootElement, policy.Unbounded
			}
			groups, _ := model.Values(term, levels)
			for _, d := range slices.Concat(groups...) {
				contested[d] = true
			}
		}
	}
	return contested
}

// neverFits says why the results of a mask are not valid for a declaration, or returns "".
func neverFits(m *mask.Mask, d *xsd.Decl) string {
	result, err := m.Apply(context.Background(), mask.Input{Value: "x"})
	t := d.Type.Value
	switch {
	case err != nil || t.Primitive.IsQualified() || d.Preset != nil && strings.TrimSpace(result) == "":
		return ""
	case m.Name == "hash":
		result = typicalHash[:len(result)]
	case m.Name == "partial" && (result != "*" || !refusesStars(t)):
		return ""
	}
	return misfit(t, d.Preset, result, &dom.Node{})
}

// refusesStars reports whether no value of the type has a * in it, wherever that stands.
func refusesStars(t *datatype.Type) bool {
	if len(t.Enumeration) > 0 {
		return !slices.ContainsFunc(t.Enumeration, func(v datatype.Value) bool { return strings.Contains(v.Text, "*") })
	}
	return !slices.Contains([]datatype.Primitive{datatype.AnySimple, datatype.String, datatype.AnyURI}, t.Primitive)
}
