package xsd

// model is a content model made ready for matching. It is the tree of
// particles itself, with counters, so its size does not grow with maxOccurs.
type model struct {
	root      *node
	byName    map[Name][]leaf
	wildcards []leaf
}

// leaf is a way to match a child: by a declaration, or by a wildcard if decl is nil.
type leaf struct {
	node *node
	decl *Decl
}

// node is one use of a particle.
type node struct {
	*particle
	parent       *node
	depth, index int

	// least is min, or 0 where a repetition may be empty.
	least int

	// These count the earlier siblings, and the children, that cannot be left out.
	requiredBefore, requiredParts int

	// opens and closes are the depths of the outermost ancestors that this node can start and end.
	opens, closes int

	// counters is how many nodes from the root down to this one count their repetitions.
	counters int
	counted  bool
}

func newModel(p *particle) *model {
	m := &model{byName: map[Name][]leaf{}}
	var nodes []*node
	m.root = addNodes(p, nil, &nodes)
	for _, n := range nodes {
		n.inherit()
		switch n.term {
		case wildcardTerm:
			m.wildcards = append(m.wildcards, leaf{node: n})
		case elementTerm:
			for _, d := range n.element.group() {
				m.byName[d.Name] = append(m.byName[d.Name], leaf{n, d})
			}
		}
	}
	return m
}

// addNodes makes the nodes for p, lists them parents first, and works out which can be left out.
func addNodes(p *particle, parent *node, nodes *[]*node) *node {
	n := &node{particle: p, parent: parent, least: p.min}
	*nodes = append(*nodes, n)
	for i, part := range p.parts {
		child := addNodes(part, n, nodes)
		child.index, child.requiredBefore = i, n.requiredParts
		if child.least > 0 {
			n.requiredParts++
		}
	}
	if p.term == choiceTerm && n.requiredParts < len(p.parts) || (p.term == sequenceTerm || p.term == allTerm) && n.requiredParts == 0 {
		n.least = 0
	}
	return n
}

// inherit works out what depends on the ancestors.
func (n *node) inherit() {
	if p := n.parent; p != nil {
		n.depth, n.counters = p.depth+1, p.counters
		n.opens, n.closes = n.depth, n.depth
		if p.term == choiceTerm || n.requiredBefore == 0 {
			n.opens = p.opens
		}
		if p.term == choiceTerm || n.requiredThrough() == p.requiredParts {
			n.closes = p.closes
		}
	}
	n.counted = n.least > 1 || 1 < n.max && n.max < unbounded
	if n.counted {
		n.counters++
	}
}

// requiredThrough is requiredBefore, plus one if n itself is required.
func (n *node) requiredThrough() int { return n.requiredBefore + min(n.least, 1) }

// leaves appends the ways in which the model could match a child somewhere, declarations first.
func (m *model) leaves(name Name, scratch []leaf) []leaf {
	if m.wildcards == nil {
		return m.byName[name]
	}
	scratch = append(scratch[:0], m.byName[name]...)
	for _, w := range m.wildcards {
		if w.node.wildcard.takes(name.URI) {
			scratch = append(scratch, w)
		}
	}
	return scratch
}

// state is a position in a model: the leaf that matched last, which is nil at
// the start, and the counts of the counted nodes above it, outermost first.
type state struct {
	at     *node
	counts []int
}

// follow yields each state that s can move to when the next child matches the leaf "to".
func (s state) follow(to *node, yield func(state)) {
	if s.at == nil {
		if to.opens == 0 {
			yield(state{to, s.recount(0, to)})
		}
		return
	}
	// Climb to the group that holds both, leaving each node on the way.
	left, entered := s.at, to
	var from, into *node
	for left != entered {
		if left.depth < entered.depth {
			into, entered = entered, entered.parent
			continue
		}
		if !s.canLeave(left) {
			return
		}
		from, left = left, left.parent
	}
	if from != nil && left.term == sequenceTerm && from.index < into.index && from.requiredThrough() == into.requiredBefore &&
		s.at.closes <= from.depth && to.opens <= into.depth {
		yield(state{to, s.recount(left.counters, to)})
	}
	// That group, or one around it, may also start over.
	for n := left; n != nil && n.depth >= max(s.at.closes, to.opens); n = n.parent {
		if !n.counted && n.max > 1 {
			yield(state{to, s.recount(n.counters, to)})
		} else if n.counted && s.counts[n.counters-1] < n.max {
			counts := s.recount(n.counters, to)
			if n.max < unbounded || counts[n.counters-1] < n.least {
				counts[n.counters-1]++
			}
			yield(state{to, counts})
		}
		if !s.canLeave(n) {
			return
		}
	}
}

// recount keeps the outer counts and starts the others at one.
func (s state) recount(kept int, to *node) []int {
	if to.counters == 0 {
		return nil
	}
	counts := make([]int, to.counters)
	for i := copy(counts, s.counts[:kept]); i < len(counts); i++ {
		counts[i] = 1
	}
	return counts
}

func (s state) canLeave(n *node) bool { return !n.counted || s.counts[n.counters-1] >= n.least }

// canEnd reports whether the content may stop here.
func (s state) canEnd(m *model) bool {
	if s.at == nil {
		return m.root.least == 0
	}
	for n := s.at; n != nil && n.counters > 0; n = n.parent {
		if !s.canLeave(n) {
			return false
		}
	}
	return s.at.closes == 0
}

// covers reports whether all that can follow t can also follow s.
func (s state) covers(t state) bool {
	if s.at != t.at {
		return false
	}
	for n := s.at; n != nil && n.counters > 0; n = n.parent {
		if !n.counted {
			continue
		}
		mine, theirs := s.counts[n.counters-1], t.counts[n.counters-1]
		if mine < theirs && mine < n.least || mine > theirs && n.max < unbounded {
			return false
		}
	}
	return true
}
