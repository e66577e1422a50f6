package engine

import (
	"errors"
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// Walk calls visit with top and all below it in document order, with the same
// decisions as in a walk of the whole tree. Indentation, namespace declarations
// and the document node get none and are passed over.
func (m *Marker) Walk(top *dom.Node, visit func(*dom.Node, *Decision)) error {
	return m.WalkEach([]*dom.Node{top}, func(_ int, n *dom.Node, decision *Decision) { visit(n, decision) })
}

// WalkEach is Walk for several subtrees. visit also gets the subtree's index. One that
// lies in another is walked as a part of that alone.
func (m *Marker) WalkEach(tops []*dom.Node, visit func(int, *dom.Node, *Decision)) error {
	indexes := map[*dom.Node][]int{}
	for i, top := range tops {
		indexes[top] = append(indexes[top], i)
	}
	outermost := slices.DeleteFunc(slices.Clone(tops), func(n *dom.Node) bool {
		for above := n.Parent; above != nil; above = above.Parent {
			if indexes[above] != nil {
				return true
			}
		}
		return false
	})
	return m.reach(outermost, func(at *Place, top *dom.Node) error {
		return m.walk(*at, top, func(n *dom.Node, decision *Decision) {
			for _, i := range indexes[top] {
				visit(i, n, decision)
			}
		})
	})
}

// Decide returns the decision on each of some nodes, and marks only the ways to them.
// The document node stands for the root element, and indentation for its parent.
func (m *Marker) Decide(nodes ...*dom.Node) ([]*Decision, error) {
	targets := make([]*dom.Node, len(nodes))
	for i, n := range nodes {
		if n.Kind == dom.Namespace {
			return nil, errors.New("a namespace node gets no decision")
		}
		targets[i] = m.doc.DecidedAs(n)
	}
	found := make(map[*dom.Node]*Decision, len(nodes))
	err := m.reach(targets, func(at *Place, n *dom.Node) error {
		found[n] = m.Decision(at, n)
		return nil
	})
	decisions := make([]*Decision, len(nodes))
	for i, n := range targets {
		decisions[i] = found[n]
	}
	return decisions, err
}

// reach marks the ways to all targets in one descent, and calls arrive at each.
func (m *Marker) reach(targets []*dom.Node, arrive func(*Place, *dom.Node) error) error {
	d := descent{Marker: m, arrive: arrive, isTarget: map[*dom.Node]bool{}, onWay: map[*dom.Node]bool{}, next: map[*dom.Node][]*dom.Node{}}
	for _, n := range targets {
		d.isTarget[n] = true
		for ; n != nil && n.Kind != dom.Namespace && !d.onWay[n]; n = n.Parent {
			d.onWay[n] = true
			d.next[n.Parent] = append(d.next[n.Parent], n)
		}
	}
	place, err := m.Root()
	if err != nil || len(d.onWay) == 0 {
		return err
	}
	return d.visit(&place, m.doc.Root)
}

type descent struct {
	*Marker
	arrive          func(*Place, *dom.Node) error
	isTarget, onWay map[*dom.Node]bool
	next            map[*dom.Node][]*dom.Node
}

func (d *descent) visit(at *Place, n *dom.Node) error {
	if d.isTarget[n] {
		if err := d.arrive(at, n); err != nil {
			return err
		}
	}
	steps := d.next[n]
	if len(steps) > 0 && at.CountsSiblings() {
		steps = slices.Collect(n.Attributes())
		for c := n.First; c != nil; c = c.Next {
			steps = append(steps, c)
		}
	}
	for _, c := range steps {
		place, err := d.Mark(at, c)
		if err != nil {
			return err
		}
		if !d.onWay[c] {
			continue
		}
		if err := d.visit(&place, c); err != nil {
			return err
		}
	}
	return nil
}

func (m *Marker) walk(at Place, n *dom.Node, visit func(*dom.Node, *Decision)) error {
	if n.Kind != dom.Root && !n.IsIndentation() {
		visit(n, m.Decision(&at, n))
	}
	for _, c := range [2]*dom.Node{n.Attr, n.First} {
		for ; c != nil; c = c.Next {
			if c.Kind == dom.Namespace {
				continue
			}
			place, err := m.Mark(&at, c)
			if err != nil {
				return err
			}
			if err := m.walk(place, c, visit); err != nil {
				return err
			}
		}
	}
	return nil
}

// Decisions returns the decision of every node of a tree by ID, with nil for those that get none.
func (m *Marker) Decisions() ([]*Decision, error) {
	decisions := make([]*Decision, m.doc.Size())
	err := m.Walk(m.doc.Root, func(n *dom.Node, decision *Decision) { decisions[n.ID] = decision })
	return decisions, err
}
