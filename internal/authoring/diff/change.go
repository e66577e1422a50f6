package diff

import (
	"maps"
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// Change is what happens to a node, or to all of a subtree.
type Change struct {
	Path string

	// Nodes is 1, or the size of the subtree.
	Nodes int

	Effect
}

// Effect is one node's change.
type Effect struct {
	Aspect Aspect

	// Gain says that the change gives access, or may.
	Gain bool

	// Bare says that the element comes or goes as a bare tag.
	Bare bool

	// When is empty for a change in the given context. Otherwise it describes a context in which the change happens.
	When string

	// By names what decides the node now.
	By string

	// Mask names the mask that the node, or its echoes, have now.
	Mask string
}

// nodeChange has a direction, since a node can be lost in one context and gained in another.
type nodeChange struct {
	node   *dom.Node
	gain   bool
	aspect Aspect
}

type nodeChanges map[nodeChange]Effect

func (all nodeChanges) add(n *dom.Node, e Effect) { all[nodeChange{n, e.Gain, e.Aspect}] = e }

func (all nodeChanges) has(n *dom.Node, gain bool) bool {
	_, found := all[nodeChange{n, gain, Access}]
	return found
}

func (all nodeChanges) dropLosses() {
	maps.DeleteFunc(all, func(c nodeChange, _ Effect) bool { return !c.gain })
}

func (all nodeChanges) dropLatent() {
	maps.DeleteFunc(all, func(c nodeChange, _ Effect) bool { return c.aspect == Latent })
}

// dropCovered drops the changes that others has too, unless others has them only as possible or as a bare tag.
func (all nodeChanges) dropCovered(others nodeChanges) {
	maps.DeleteFunc(all, func(c nodeChange, e Effect) bool {
		other, found := others[c]
		if c.aspect == Latent {
			access, gained := others[nodeChange{c.node, true, Access}]
			_, unmasked := others[nodeChange{c.node, true, Value}]
			return found || unmasked || gained && !access.Bare
		}
		return found && (other.When == "" || e.When != "") && (!other.Bare || e.Bare)
	})
}

// fold lists the gains and then the losses in document order, with one line for a subtree that changes alike.
func (s *sample) fold(all nodeChanges) (changes []Change) {
	present := map[nodeChange]bool{}
	for c := range all {
		present[nodeChange{nil, c.gain, c.aspect}] = true
	}
	for _, gain := range []bool{true, false} {
		for aspect := range aspects {
			if present[nodeChange{nil, gain, aspect}] {
				changes = append(changes, s.foldKind(all, gain, aspect)...)
			}
		}
	}
	return changes
}

func (s *sample) foldKind(all nodeChanges, gain bool, aspect Aspect) (changes []Change) {
	nodes := s.sims[0].Nodes
	size, mixed := make([]int, s.doc.Size()), make([]bool, s.doc.Size())
	for _, n := range slices.Backward(nodes) {
		own, changed := all[nodeChange{n, gain, aspect}]
		size[n.ID]++
		size[n.Parent.ID] += size[n.ID]
		if !changed || mixed[n.ID] || own != all[nodeChange{n.Parent, gain, aspect}] {
			mixed[n.Parent.ID] = true
		}
	}
	for i := 0; i < len(nodes); i++ {
		n := nodes[i]
		if effect, changed := all[nodeChange{n, gain, aspect}]; changed {
			change := Change{s.paths.Of(n), 1, effect}
			if !mixed[n.ID] {
				change.Nodes = size[n.ID]
			}
			changes = append(changes, change)
			i += change.Nodes - 1
		}
	}
	return changes
}
