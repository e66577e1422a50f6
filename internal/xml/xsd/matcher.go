package xsd

import "slices"

// MaxReadings bounds the states that a matcher tracks at once. They multiply only
// where a group with a count, such as maxOccurs="5", is inside another.
const MaxReadings = 256

// matcher reads the children of one element. Its slices are reused for the next.
type matcher struct {
	model             *model
	current, upcoming []state
	scratch           []leaf
	seen              map[*node]bool
	seenRequired      int
}

func (m *matcher) start(model *model) {
	m.model = model
	m.current = append(m.current[:0], state{})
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
	m.upcoming = m.upcoming[:0]
	for _, l := range leaves {
		for _, s := range m.current {
			s.follow(l.node, m.addState)
		}
		if matched.node == nil && len(m.upcoming) > 0 {
			matched = l
		}
		if len(m.upcoming) > MaxReadings {
			return matched, "the content can be counted in too many ways"
		}
	}
	if matched.node == nil {
		return leaves[0], unexpectedElement
	}
	m.current, m.upcoming = m.upcoming, m.current
	return matched, ""
}

const unexpectedElement = "an element is not allowed where it stands"

func (m *matcher) addState(s state) {
	if !slices.ContainsFunc(m.upcoming, func(known state) bool { return known.covers(s) }) {
		m.upcoming = append(slices.DeleteFunc(m.upcoming, s.covers), s)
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
		return m.seenRequired == root.requiredParts || len(m.seen) == 0 && root.least == 0
	}
	return slices.ContainsFunc(m.current, func(s state) bool { return s.canEnd(m.model) })
}
