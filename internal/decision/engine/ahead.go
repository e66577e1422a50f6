package engine

import (
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// aheadMarks holds the marks that were found in a pass over the whole tree, before the walk.
type aheadMarks struct {
	rules []Rule

	// slots has, by node ID, one more than the node's index in marked, or 0.
	slots  []int32
	marked []markedNode
}

type markedNode struct {
	node  *dom.Node
	marks []mark // by rule
}

func (a *aheadMarks) on(n *dom.Node) []mark {
	if a == nil || int(n.ID) >= len(a.slots) || a.slots[n.ID] == 0 {
		return nil
	}
	return a.marked[a.slots[n.ID]-1].marks
}

// add marks a node that a rule selects and, for upward propagation, its ancestors.
func (a *aheadMarks) add(rule int, n *dom.Node) {
	if n.Kind == dom.Root {
		for c := n.First; c != nil; c = c.Next {
			a.add(rule, c)
		}
		return
	}
	mk := markFor(a.rules, rule, n.Kind)
	for a.improve(n, mk) && a.rules[rule].Policy.Up && mk.distance < mk.level && n.Parent.Kind == dom.Element {
		n = n.Parent
		mk.distance++
	}
}

// improve reports false if the node has as near a mark of this rule, which has then climbed as far.
func (a *aheadMarks) improve(n *dom.Node, mk mark) bool {
	if a.slots[n.ID] == 0 {
		a.marked = append(a.marked, markedNode{node: n})
		a.slots[n.ID] = int32(len(a.marked))
	}
	entry := &a.marked[a.slots[n.ID]-1]
	i, found := slices.BinarySearchFunc(entry.marks, mk, func(x, y mark) int { return int(x.rule - y.rule) })
	switch {
	case !found:
		entry.marks = slices.Insert(entry.marks, i, mk)
	case mk.distance < entry.marks[i].distance:
		entry.marks[i] = mk
	default:
		return false
	}
	return true
}

// differing lists the nodes whose marks are not those of an earlier pass.
func (a *aheadMarks) differing(before *aheadMarks) (nodes []*dom.Node) {
	for _, entry := range a.marked {
		if !slices.Equal(entry.marks, before.on(entry.node)) {
			nodes = append(nodes, entry.node)
		}
	}
	for _, entry := range before.marked {
		if a.on(entry.node) == nil {
			nodes = append(nodes, entry.node)
		}
	}
	return nodes
}
