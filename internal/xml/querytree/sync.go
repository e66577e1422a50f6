package querytree

import (
	"github.com/antchfx/xmlquery"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// Change is a node that was added to, removed from or altered in a parent.
type Change struct{ Parent, Node *dom.Node }

// Sync makes the same changes in the xmlquery tree. Untouched nodes keep their identity.
func (t *Tree) Sync(changes []Change) {
	// A run of text must be measured while its neighbours are still in place.
	var outdated []*xmlquery.Node
	for _, c := range changes {
		for origin := t.origin(c.Node); origin != nil; origin = origin.NextSibling {
			outdated = append(outdated, origin)
			if !isText(origin) || !isText(origin.NextSibling) {
				break
			}
		}
		t.remember(c.Node, nil)
	}
	for _, origin := range outdated {
		unlink(origin)
	}
	type list struct {
		parent *dom.Node
		inTag  bool
	}
	synced := map[list]bool{}
	for _, c := range changes {
		l := list{c.Parent, c.Node.InStartTag()}
		origin := t.origin(c.Parent)
		if origin == nil || synced[l] {
			continue
		}
		synced[l] = true
		if l.inTag {
			copyNameAndValue(c.Parent, origin)
			exportAttributes(c.Parent, origin)
		} else {
			t.fillIn(c.Parent, origin)
		}
	}
}

// HasDocumentNode is false for an element on its own, which has no place for siblings.
func (t *Tree) HasDocumentNode() bool { return t.Root().Type == xmlquery.DocumentNode }

// fillIn exports the children that have no origin.
func (t *Tree) fillIn(parent *dom.Node, origin *xmlquery.Node) {
	for c := parent.Last; c != nil; c = c.Prev {
		switch {
		case t.origin(c) != nil:
		case c.Next == nil:
			xmlquery.AddChild(origin, t.export(c))
		default:
			linkBefore(t.export(c), t.origin(c.Next))
		}
	}
}

// linkBefore and unlink also work beside the document node, where there is no parent.
func linkBefore(n, next *xmlquery.Node) {
	n.Parent, n.PrevSibling, n.NextSibling = next.Parent, next.PrevSibling, next
	if next.PrevSibling != nil {
		next.PrevSibling.NextSibling = n
	} else {
		next.Parent.FirstChild = n
	}
	next.PrevSibling = n
}

func unlink(n *xmlquery.Node) {
	if n.PrevSibling != nil {
		n.PrevSibling.NextSibling = n.NextSibling
	} else if n.Parent != nil {
		n.Parent.FirstChild = n.NextSibling
	}
	if n.NextSibling != nil {
		n.NextSibling.PrevSibling = n.PrevSibling
	} else if n.Parent != nil {
		n.Parent.LastChild = n.PrevSibling
	}
	n.Parent, n.PrevSibling, n.NextSibling = nil, nil, nil
}
