package engine

import (
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// Walk calls visit with top and all below it in document order, with the same
// decisions as in a walk of the whole tree. Indentation, namespace declarations
// and the document node get none and are passed over.
func (m *Marker) Walk(top *dom.Node, visit func(*dom.Node, *Decision)) error {
	return m.WalkEach([]*dom.Node{top}, func(_ int, n *dom.Node, v *Decision) { visit(n, v) })
}

// WalkEach is Walk for several subtrees, none inside another. visit also gets the subtree's index.
func (m *Marker) WalkEach(tops []*dom.Node, visit func(int, *dom.Node, *Decision)) error {
	indexes := map[*dom.Node][]int{}
	for i, top := range tops {
		indexes[top] = append(indexes[top], i)
	}
	return m.reach(tops, func(at *Place, top *dom.Node) error {
		return m.walk(*at, top, func(n *dom.Node, v *Decision) {
			for _, i := range indexes[top] {
				visit(i, n, v)
			}
		})
	})
}

// Descend marks the way from the document node to n.
func (m *Marker) Descend(n *dom.Node) (place Place, err error) {
	err = m.reach([]*dom.Node{n}, func(at *Place, _ *dom.Node) error {
		place = *at
		return nil
	})
	return place, err
}

// reach marks the ways to all targets in one descent.
func (m *Marker) reach(targets []*dom.Node, arrive func(*Place, *dom.Node) error) error {
	d := descent{Marker: m, arrive: arrive, onWay: map[*dom.Node]bool{}, next: map[*dom.Node][]*dom.Node{}}
	for _, n := range targets {
		for ; n != nil && n.Kind != dom.Namespace && !d.onWay[n]; n = n.Parent {
			d.onWay[n], d.next[n.Parent] = true, append(d.next[n.Parent], n)
		}
	}
	m.run.Restart(m.eval)
	place, err := m.Root()
	if err != nil || len(d.onWay) == 0 {
		return err
	}
	return d.visit(&place, m.doc.Root)
}

type descent struct {
	*Marker
	arrive func(*Place, *dom.Node) error
	onWay  map[*dom.Node]bool
	next   map[*dom.Node][]*dom.Node
}

func (d *descent) visit(at *Place, n *dom.Node) error {
	steps := d.next[n]
	if len(steps) == 0 {
		return d.arrive(at, n)
	}
	if at.Counts() {
		steps = slices.Collect(n.Attributes())
		for c := n.First; c != nil; c = c.Next {
			steps = append(steps, c)
		}
	}
	for _, c := range steps {
		place, err := d.Mark(at, c)
		if err == nil && d.onWay[c] {
			err = d.visit(&place, c)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (m *Marker) walk(at Place, n *dom.Node, visit func(*dom.Node, *Decision)) error {
	if n.Kind != dom.Root && !n.IsIndentation() {
		visit(n, m.Decision(&at))
	}
	for _, c := range [2]*dom.Node{n.Attr, n.First} {
		for ; c != nil; c = c.Next {
			if c.Kind == dom.Namespace {
				continue
			}
			place, err := m.Mark(&at, c)
			if err == nil {
				err = m.walk(place, c, visit)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// Decisions returns the decision of every node of a tree by ID, with nil for those that get none.
func (m *Marker) Decisions() ([]*Decision, error) {
	decisions := make([]*Decision, m.doc.Size())
	err := m.Walk(m.doc.Root, func(n *dom.Node, v *Decision) { decisions[n.ID] = v })
	return decisions, err
}
