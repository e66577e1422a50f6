package diff

import (
	"slices"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// news finds out from the classes alone whether a comparison can show more than
// is listed already. Under most document ids it cannot, and this is far quicker.
type news struct {
	*sample
	sides  *[2]side
	listed []nodeChanges

	// cells holds what can happen to each pair of an old and a new class.
	cells  []cell
	cellOf []int32
}

// cell is indexed by side: only[1] says that the new set can allow what the old refuses.
type cell struct {
	only, always [2]bool
	varies       bool
}

func (s *sample) hasNews(sides *[2]side, listed []nodeChanges, gainsOnly bool) bool {
	w := news{sample: s, sides: sides, listed: listed, cellOf: make([]int32, s.doc.Size())}
	var pairs simulation.Pairs
	for _, n := range s.labs[0].Nodes() {
		classes := [2]*simulation.Class{sides[0].class(n), sides[1].class(n)}
		index := pairs.Number(classes[0].Index, classes[1].Index)
		if w.cellOf[n.ID] = int32(index); index == len(w.cells) {
			w.cells = append(w.cells, w.judge(classes))
		}
	}
	return w.finds(1) || !gainsOnly && w.finds(0)
}

func (w *news) judge(classes [2]*simulation.Class) (c cell) {
	for i, class := range classes {
		if class.Varies() || slices.ContainsFunc(class.Rules, func(r *simulation.Rule) bool { return r.Obligations != nil }) {
			c.varies = true
		} else {
			c.always[i] = w.sides[i].general.Resolve(class, func(*simulation.Rule) engine.Truth { return engine.True }).Allowed
		}
	}
	if c.only = [2]bool{c.always[0] && !c.always[1], c.always[1] && !c.always[0]}; c.varies {
		may := w.search([2]*simulation.Case{w.sides[0].general, w.sides[1].general}, classes)
		c.only = [2]bool{may.loss.When != "", may.gain.When != ""}
	}
	return c
}

// finds looks for an unlisted node or bare tag that only one side can show.
func (w *news) finds(side int) bool {
	if !slices.ContainsFunc(w.cells, func(c cell) bool { return c.only[side] }) {
		return false
	}
	gain, accounted := side == 1, make([]bool, w.doc.Size())
	for _, n := range w.labs[0].Nodes() {
		c := &w.cells[w.cellOf[n.ID]]
		if !c.only[side] {
			continue
		}
		if !w.lists(n, gain, func(e Effect) bool { return !e.Bare && (e.When == "" || c.varies) }) {
			return true
		}
		for up := n; up.Kind != dom.Root && !accounted[up.ID]; up = up.Parent {
			if accounted[up.ID] = true; up != n && w.steady(up, 1-side) {
				break
			}
			if !w.lists(up, gain, func(Effect) bool { return true }) || w.carriesOthers(up) {
				return true
			}
		}
	}
	return false
}

func (w *news) lists(n *dom.Node, gain bool, enough func(Effect) bool) bool {
	return slices.ContainsFunc(w.listed, func(all nodeChanges) bool {
		e, found := all[nodeChange{n, gain}]
		return found && enough(e)
	})
}

// steady reports whether a side has an element in its view in any context.
func (w *news) steady(element *dom.Node, side int) bool {
	for n := range element.Subtree() {
		if !n.IsIndentation() && w.cells[w.cellOf[n.ID]].always[side] {
			return true
		}
	}
	return false
}

// carriesOthers reports whether n is the root, and what stands beside it can come and go with it.
func (w *news) carriesOthers(n *dom.Node) bool {
	for other := n.Parent.First; n == w.doc.Element() && other != nil; other = other.Next {
		if c := w.cells[w.cellOf[other.ID]]; other != n && (c.varies || c.always[0] || c.always[1]) {
			return true
		}
	}
	return false
}
