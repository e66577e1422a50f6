package engine

import (
	"net/url"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// follower finds what some nodes refer to, and what that refers to in turn. It
// reads each node once, and takes each identifier once.
type follower struct {
	doc    *dom.Document
	follow *policy.Follow
	// unreached has the elements by their identifiers, until something refers to them.
	unreached map[string][]*dom.Node
	read      []bool
	targets   []*dom.Node
}

// follow marks all that the nodes which a rule selects refer to, as if it selected that too.
func (m *Marker) follow(rule int, selected []*dom.Node) error {
	if len(selected) == 0 {
		return nil
	}
	f := newFollower(m.doc, m.rules[rule].Policy.Follow)
	for _, n := range selected {
		f.readLinks(n)
	}
	for i := 0; i < len(f.targets); i++ {
		reached := f.targets[i : i+1 : i+1]
		if f.follow.Also != nil {
			also, err := m.Evaluate(f.follow.Also, reached[0])
			if err != nil {
				return err
			}
			reached = append(reached, also.Nodes...)
		}
		for _, n := range reached {
			// Signatures and envelopes refer to the root, and mean no hidden copy by it.
			if n.Kind != dom.Root && n != m.doc.Element() && m.doc.Holds(n) {
				m.ahead.add(rule, n)
				f.readLinks(n)
			}
		}
	}
	return nil
}

func newFollower(doc *dom.Document, follow *policy.Follow) *follower {
	f := &follower{doc: doc, follow: follow, unreached: map[string][]*dom.Node{}, read: make([]bool, doc.Size())}
	for n := range doc.Root.Subtree() {
		if f.isIdentifier(n) {
			id := strings.Trim(n.Value, dom.Space)
			f.unreached[id] = append(f.unreached[id], n.Parent)
		}
	}
	return f
}

// isIdentifier goes by name too, since a policy must work without the XML Schema.
func (f *follower) isIdentifier(n *dom.Node) bool {
	if n.Kind != dom.Attribute {
		return false
	}
	named := slices.ContainsFunc(f.follow.IDs, func(name dom.Name) bool { return n.Name.Is(name.URI, name.Local) })
	return named || strings.EqualFold(n.Name.Local, "id") || f.doc.IsID(n)
}

func (f *follower) readLinks(n *dom.Node) {
	if f.read[n.ID] {
		return
	}
	f.read[n.ID] = true
	switch {
	case n.Kind == dom.Attribute && !f.isIdentifier(n):
		f.takeLinks(n.Value)
	case n.Kind == dom.Text && !strings.ContainsAny(strings.Trim(n.Value, dom.Space), dom.Space):
		f.takeLinks(n.Value) // one word can be an element of the type IDREF; more are prose
	}
	for a := range n.Attributes() {
		f.readLinks(a)
	}
	for c := n.First; c != nil; c = c.Next {
		f.readLinks(c)
	}
}

// takeLinks takes each word that is #id, or that is a name, for a reference. A bare
// number is none: it would hide the row with the id 1 for a quantity of 1.
func (f *follower) takeLinks(value string) {
	for word := range strings.FieldsSeq(value) {
		id, isFragment := strings.CutPrefix(word, "#")
		if !isFragment && !dom.IsNCName(id) {
			continue
		}
		f.reach(id)
		if unescaped, err := url.PathUnescape(id); err == nil {
			f.reach(unescaped)
		}
	}
}

func (f *follower) reach(id string) {
	f.targets = append(f.targets, f.unreached[id]...)
	delete(f.unreached, id)
}
