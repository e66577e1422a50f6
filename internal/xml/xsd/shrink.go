package xsd

import (
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// Needed returns the fewest child elements that must be kept, besides the ones for
// which stays is true, so that parent fits its content model and no child changes
// type. It prefers earlier children. If parent does not fit even with all its
// children, it returns the ones that the model declares as required.
func (t *Typing) Needed(parent *dom.Node, stays func(*dom.Node) bool) []*dom.Node {
	info := t.Of(parent)
	if info.Type == nil || info.Type.content == nil || info.Nil {
		return nil
	}
	m := info.Type.model()
	if m.root.term == allTerm {
		return required(m, parent, stays)
	}
	children := t.stayingFirst(parent, stays)
	// Usually the children that stay fit on their own, which is quick to check.
	staying := slices.DeleteFunc(slices.Clone(children), func(c *dom.Node) bool { return !stays(c) })
	if _, ok := t.cheapest(m, staying, stays); ok {
		return nil
	}
	if needed, ok := t.cheapest(m, children, stays); ok {
		return needed
	}
	if _, ok := t.cheapest(m, children, func(*dom.Node) bool { return true }); ok {
		return slices.DeleteFunc(children, stays)
	}
	return required(m, parent, stays)
}

// stayingFirst lists the child elements. Within a run that shares one declaration,
// the ones that stay come first, so that they count towards minOccurs before any other.
func (t *Typing) stayingFirst(parent *dom.Node, stays func(*dom.Node) bool) (children []*dom.Node) {
	var waiting []*dom.Node
	var last *Decl
	for c := range parent.Elements() {
		if d := t.Of(c).Decl; d == nil || d != last {
			children = append(children, waiting...)
			waiting = waiting[:0]
			last = d
		}
		if stays(c) {
			children = append(children, c)
		} else {
			waiting = append(waiting, c)
		}
	}
	return append(children, waiting...)
}

func required(m *model, parent *dom.Node, stays func(*dom.Node) bool) (needed []*dom.Node) {
	entered := m.root.least > 0
	for c := range parent.Elements() {
		if stays(c) {
			entered = true
		} else if leaves := m.byName[nameOf(c)]; leaves != nil && leaves[0].node.least > 0 {
			needed = append(needed, c)
		}
	}
	if !entered {
		return nil
	}
	return needed
}

// choice is a state, and the children that were added to reach it.
type choice struct {
	state
	added *addition
	cost  int
}

type addition struct {
	child   *dom.Node
	earlier *addition
}

// cheapest returns the fewest children to add to the ones that stay so that the model matches.
func (t *Typing) cheapest(m *model, children []*dom.Node, stays func(*dom.Node) bool) (needed []*dom.Node, ok bool) {
	choices := []choice{{}}
	for _, c := range children {
		choices = t.advance(m, choices, c, !stays(c))
	}
	choices = slices.DeleteFunc(choices, func(c choice) bool { return !c.canEnd(m) })
	if len(choices) == 0 {
		return nil, false
	}
	best := slices.MinFunc(choices, func(a, b choice) int { return a.cost - b.cost })
	for a := best.added; a != nil; a = a.earlier {
		needed = append(needed, a.child)
	}
	return needed, true
}

func (t *Typing) advance(m *model, choices []choice, child *dom.Node, optional bool) []choice {
	var taken []choice
	for _, l := range m.leaves(nameOf(child), nil) {
		if !t.keepsType(child, l) {
			continue
		}
		for _, from := range choices {
			from.follow(l.node, func(s state) {
				next := choice{s, from.added, from.cost}
				if optional {
					next.added, next.cost = &addition{child, from.added}, from.cost+1
				}
				taken = withChoice(taken, next)
			})
		}
	}
	if !optional {
		return taken
	}
	for _, next := range taken {
		choices = withChoice(choices, next)
	}
	return choices
}

// maxChoices bounds the choices at one place in a model, which only a large minOccurs can exceed.
const maxChoices = 16

// withChoice adds c unless a known choice is as good. Past the limit it forgets
// one of middling cost: the cheapest and the furthest advanced are those that matter.
func withChoice(choices []choice, c choice) []choice {
	if slices.ContainsFunc(choices, func(known choice) bool { return known.cost <= c.cost && known.covers(c.state) }) {
		return choices
	}
	choices = append(slices.DeleteFunc(choices, func(known choice) bool { return c.cost <= known.cost && c.covers(known.state) }), c)
	rivals := make([]int, 0, maxChoices+1)
	for i := range choices {
		if choices[i].at == c.at {
			rivals = append(rivals, i)
		}
	}
	if len(rivals) <= maxChoices {
		return choices
	}
	slices.SortFunc(rivals, func(a, b int) int { return choices[a].cost - choices[b].cost })
	return slices.Delete(choices, rivals[maxChoices/2], rivals[maxChoices/2]+1)
}

// keepsType reports whether l would treat the child as its first match did.
func (t *Typing) keepsType(child *dom.Node, l leaf) bool {
	info, d := t.Of(child), l.decl
	if d == nil {
		how := l.node.wildcard.process
		if how == skip || info.Type == nil {
			return how == skip && info.Type == nil
		}
		d = t.schema.elements[nameOf(child)]
		return d == info.Decl && (d != nil || how == lax || info.Type != anyType)
	}
	was := info.Decl
	return d == was || was != nil && d.Type == was.Type && d.nillable == was.nillable && d.block == was.block &&
		d.Preset == nil && was.Preset == nil && d.constraints == nil && was.constraints == nil
}
