package diff

import (
	"slices"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// precheck finds out from the classes alone whether a comparison can show more than is
// listed already. Under most document ids it cannot, which makes diff three times as quick.
type precheck struct {
	*sample
	sides  *[2]side
	listed []nodeChanges

	pairs  []classPair
	pairOf []int32 // by node ID, an index in pairs
}

// classPair is what can happen to the nodes that share an old and a new class. Its arrays are indexed by side.
type classPair struct {
	onlyAllowedBy [2]bool // in some context this side allows them and the other does not
	alwaysAllowed [2]bool
	varies        bool
}

func (s *sample) mayShowMore(sides *[2]side, listed []nodeChanges, gainsOnly bool) bool {
	if sides[0].hasMasks() || sides[1].hasMasks() {
		return true // values and echoes change too, which the classes do not tell
	}
	p := precheck{sample: s, sides: sides, listed: listed, pairOf: make([]int32, s.doc.Size())}
	var numbers simulation.Pairs
	for _, n := range s.sims[0].Nodes {
		classes := [2]*simulation.Class{sides[0].class(n), sides[1].class(n)}
		index := numbers.Number(classes[0].Index, classes[1].Index)
		p.pairOf[n.ID] = int32(index)
		if index == len(p.pairs) {
			p.pairs = append(p.pairs, p.compareClasses(classes))
		}
	}
	return p.findsUnlisted(1) || !gainsOnly && p.findsUnlisted(0)
}

func (p *precheck) compareClasses(classes [2]*simulation.Class) (c classPair) {
	for i, class := range classes {
		if class.Varies() || slices.ContainsFunc(class.Rules, func(r *simulation.Rule) bool { return r.Obligations != nil }) {
			c.varies = true
		} else {
			c.alwaysAllowed[i] = p.sides[i].anyContext.Resolve(class, func(*simulation.Rule) engine.Truth { return engine.True }).Allowed
		}
	}
	c.onlyAllowedBy = [2]bool{c.alwaysAllowed[0] && !c.alwaysAllowed[1], c.alwaysAllowed[1] && !c.alwaysAllowed[0]}
	if c.varies {
		may := p.search([2]*simulation.Case{p.sides[0].anyContext, p.sides[1].anyContext}, classes)[Access]
		c.onlyAllowedBy = [2]bool{may.loss.When != "", may.gain.When != ""}
	}
	return c
}

// findsUnlisted looks for an unlisted node or bare tag that only one side can show.
func (p *precheck) findsUnlisted(side int) bool {
	if !slices.ContainsFunc(p.pairs, func(c classPair) bool { return c.onlyAllowedBy[side] }) {
		return false
	}
	gain := side == 1
	visited := make([]bool, p.doc.Size())
	for _, n := range p.sims[0].Nodes {
		c := &p.pairs[p.pairOf[n.ID]]
		if !c.onlyAllowedBy[side] {
			continue
		}
		if !p.isListed(n, gain, func(e Effect) bool { return !e.Bare && (e.When == "" || c.varies) }) {
			return true
		}
		for up := n; up.Kind != dom.Root && !visited[up.ID]; up = up.Parent {
			visited[up.ID] = true
			if up != n && p.alwaysInView(up, 1-side) {
				break
			}
			if !p.isListed(up, gain, func(Effect) bool { return true }) || up == p.doc.Element() && p.mayShowBesideRoot() {
				return true
			}
		}
	}
	return false
}

func (p *precheck) isListed(n *dom.Node, gain bool, enough func(Effect) bool) bool {
	return slices.ContainsFunc(p.listed, func(all nodeChanges) bool {
		e, found := all[nodeChange{n, gain, Access}]
		return found && enough(e)
	})
}

func (p *precheck) alwaysInView(element *dom.Node, side int) bool {
	for n := range element.Subtree() {
		if !n.IsIndentation() && p.pairs[p.pairOf[n.ID]].alwaysAllowed[side] {
			return true
		}
	}
	return false
}

// mayShowBesideRoot reports whether a comment or a processing instruction can come and go with the root element.
func (p *precheck) mayShowBesideRoot() bool {
	for n := p.doc.Root.First; n != nil; n = n.Next {
		if c := p.pairs[p.pairOf[n.ID]]; n != p.doc.Element() && (c.varies || c.alwaysAllowed[0] || c.alwaysAllowed[1]) {
			return true
		}
	}
	return false
}
