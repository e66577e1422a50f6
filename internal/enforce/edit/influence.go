package edit

import (
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// influence says which writes can change the decision on another. The rest can be decided together.
type influence struct {
	// ofAll is set if any write can. Otherwise names has the local names that predicates look at.
	ofAll bool
	names map[string]bool
}

func (e *Editor) influenceOn(operations ...policy.Operation) influence {
	found := influence{names: map[string]bool{}}
	for _, op := range operations {
		for _, rule := range e.session.Candidates(op).Rules {
			found.ofAll = found.ofAll || !rule.Policy.AddNamesRead(found.names)
		}
	}
	return found
}

// isFreeOf reports whether to remove these nodes, or to change their values, leaves all other decisions as they are.
func (f influence) isFreeOf(nodes []*dom.Node) bool {
	if f.ofAll || len(f.names) == 0 {
		return !f.ofAll
	}
	isRead := func(n *dom.Node) bool { return n.Name != nil && f.names[n.Name.Local] }
	for _, top := range nodes {
		for above := top.Parent; above != nil; above = above.Parent {
			if isRead(above) {
				return false
			}
		}
		for n := range top.Subtree() {
			if isRead(n) {
				return false
			}
		}
	}
	return true
}

// together groups the free writes that follow each other. Any other write is a group of its own.
func together[Write any](writes []Write, isFree func(Write) bool) (groups [][]Write) {
	afterFree := false
	for _, w := range writes {
		free := isFree(w)
		if !free || !afterFree {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], w)
		afterFree = free
	}
	return groups
}
