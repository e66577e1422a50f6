package xsd

import "slices"

// MaxReadings bounds the ways to count the same children, which only counted
// groups inside counted groups can multiply.
const MaxReadings = 256

// matcher reads the children of one element. Its slices are reused for the next.
type matcher struct {
	model        *model
	now, coming  []state
	scratch      []leaf
	seen         map[*node]bool
	seenRequired int
}

func (m *matcher) start(model *model) {
	m.model = model
	m.now = append(m.now[:0], state{})
	m.seen, m.seenRequired = nil, 0
	if model.root.term == allTerm {
		m.seen = map[*node]bool{}
	}
}

// next matches a child. If the child does not fit here, it still returns what
// the model has for that name elsewhere, and stays where it was.
func (m *matcher) next(name Name) (matched leaf, problem string) {
	leaves := m.model.leaves(name, m.scratch)
	if m.model.wildcards != nil {
		m.scratch = leaves
	}
	if len(leaves) == 0 {
		return leaf{}, unexpectedElement
	}
	if m.seen != nil {
		return leaves[0], m.nextInAnyOrder(leaves[0].node)
	}
	m.coming = m.coming[:0]
	for _, l := range leaves {
		for _, s := range m.now {
			s.follow(l.node, m.reach)
		}
		if matched.node == nil && len(m.coming) > 0 {
			matched = l
		}
		if len(m.coming) > MaxReadings {
			return matched, "the content can be counted in too many ways"
		}
	}
	if matched.node == nil {
		return leaves[0], unexpectedElement
	}
	m.now, m.coming = m.coming, m.now
	return matched, ""
}

const unexpectedElement = "an element is not allowed where it stands"

func (m *matcher) reach(s state) {
	if !slices.ContainsFunc(m.coming, func(known state) bool { return known.covers(s) }) {
		m.coming = append(slices.DeleteFunc(m.coming, s.covers), s)
	}
}

func (m *matcher) nextInAnyOrder(n *node) (problem string) {
	if m.seen[n] {
		return unexpectedElement
	}
	m.seen[n] = true
	m.seenRequired += n.least
	return ""
}

func (m *matcher) canEnd() bool {
	if m.seen != nil {
		root := m.model.root
		return m.seenRequired == root.needed || len(m.seen) == 0 && root.least == 0
	}
	return slices.ContainsFunc(m.now, func(s state) bool { return s.canEnd(m.model) })
}
