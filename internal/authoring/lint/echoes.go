package lint

import (
	"fmt"
	"slices"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/echo"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// maxEchoes bounds the kinds of value that are named for one policy and sample.
const maxEchoes = 8

// hider is the policy, or for a role the default, that hides values in one sample.
type hider struct {
	at         policy.Position
	name, file string
}

// echoGroup is the echoes of one kind of hidden value, such as all family names.
type echoGroup struct {
	kind, example, hint string
	places              map[int]bool // by node ID
}

func (v *reading) findEchoes() {
	var hidden echo.Set
	sources := map[string]*dom.Node{}
	for _, n := range v.sim.Nodes {
		if !v.hides(n) {
			continue
		}
		value := tellingValue(n, v.Treatment(n) == simulation.Masked)
		if value != "" && sources[value] == nil {
			sources[value] = n
			hidden.Add(value, nil, value)
		}
	}
	for _, n := range v.sim.Nodes {
		if !v.mayEcho(n) {
			continue
		}
		for _, value := range hidden.Find(v.Value(n)) {
			if source := sources[value]; source != n {
				v.addEcho(source, n)
			}
		}
	}
}

// hides is false for a node that is only undecided, as under a path whose variable has no value here.
func (v *reading) hides(n *dom.Node) bool {
	d := v.Decisions[n.ID]
	if !simulation.IsValue(n) || d.Effect == engine.Indeterminate {
		return false
	}
	return !d.Allowed || v.Treatment(n) == simulation.MaskFailed || d.Mask != nil && v.Value(n) != trimmed(n.Value)
}

// mayEcho is false for what a mask made up, and for what an unmask shows on purpose.
func (v *reading) mayEcho(n *dom.Node) bool {
	if n.Kind == dom.Element || !v.InView[n.ID] || v.Treatment(n) == simulation.Unmasked || isTechnical(n) {
		return false
	}
	p := v.Decisions[n.ID].Mask
	return p == nil || p.Mask.KeepsText
}

func (v *reading) addEcho(source, place *dom.Node) {
	by, hint := v.hiderOf(source)
	if v.echoes[by] == nil {
		v.hiders = append(v.hiders, by)
	}
	kind := kindOf(source)
	i := slices.IndexFunc(v.echoes[by], func(g *echoGroup) bool { return g.kind == kind })
	if i < 0 {
		i = len(v.echoes[by])
		example := fmt.Sprintf("%s %s, but %s still reads that value in %s", by.name, v.place(source), v.subject, v.paths.Of(place))
		v.echoes[by] = append(v.echoes[by], &echoGroup{kind: kind, example: example, hint: hint, places: map[int]bool{}})
	}
	v.echoes[by][i].places[int(place.ID)] = true
}

func (v *reading) hiderOf(n *dom.Node) (by hider, hint string) {
	d := v.Decisions[n.ID]
	const hintForRefused = `a mask with everywhere="true" on the hidden value replaces it there`
	switch {
	case d.Mask != nil:
		return hider{d.Mask.At, fmt.Sprintf("policy %q masks", d.Mask.ID), v.file}, `everywhere="true" on the mask replaces it there`
	case len(d.Final) > 0:
		return hider{d.Final[0].At, fmt.Sprintf("policy %q hides", d.Final[0].ID), v.file}, hintForRefused + ", and <follow> hides what a node refers to"
	}
	// The warning stands at a policy of the subject, since the default may be written nowhere.
	return hider{v.Candidates[0].Policy.Role.At, "the default hides", v.file}, hintForRefused
}

// kindOf names a value by its element and, for an attribute, its own name.
func kindOf(n *dom.Node) string {
	if n.Kind == dom.Attribute {
		return n.Parent.Name.Local + "/@" + n.Name.Local
	}
	return n.Parent.Name.Local
}

func (c *Checker) reportEchoes() {
	for _, by := range c.hiders {
		groups := c.echoes[by]
		for i, g := range groups[:min(len(groups), maxEchoes)] {
			message := g.example
			if len(g.places) > 1 {
				message += fmt.Sprintf(" (values of %s stand in %d places)", g.kind, len(g.places))
			}
			if i == 0 {
				message += "; " + g.hint
			}
			c.warn(by.at, "%s", message)
		}
		if more := len(groups) - maxEchoes; more > 0 {
			c.note(by.at, "%s %d more kinds of value that stand elsewhere in %s", by.name, more, by.file)
		}
	}
}
