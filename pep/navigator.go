package pep

import (
	"github.com/antchfx/xpath"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// Navigator returns a cursor on the view's document node, on which expressions
// of antchfx/xpath run unchanged. That package knows no processing instructions,
// so the cursor passes over them. [Document.Query] is exact XPath 1.0.
func (d *Document) Navigator() xpath.NodeNavigator {
	return &navigator{root: d.view.Doc.Root, at: d.view.Doc.Root}
}

// NodeAt returns the node that a cursor from [Document.Navigator] is on, or the zero Node.
func (d *Document) NodeAt(cursor xpath.NodeNavigator) Node {
	if n, ok := cursor.(*navigator); ok && n.root == d.view.Doc.Root {
		return Node{n.at}
	}
	return Node{}
}

type navigator struct{ root, at *dom.Node }

func (n *navigator) NodeType() xpath.NodeType {
	return [...]xpath.NodeType{
		dom.Root: xpath.RootNode, dom.Element: xpath.ElementNode, dom.Attribute: xpath.AttributeNode,
		dom.Text: xpath.TextNode, dom.Comment: xpath.CommentNode,
	}[n.at.Kind]
}

func (n *navigator) name() dom.Name {
	if n.at.Name == nil {
		return dom.Name{}
	}
	return *n.at.Name
}

func (n *navigator) LocalName() string    { return n.name().Local }
func (n *navigator) Prefix() string       { return n.name().Prefix }
func (n *navigator) NamespaceURL() string { return n.name().URI }
func (n *navigator) Value() string        { return n.at.StringValue() }
func (n *navigator) MoveToRoot()          { n.at = n.root }
func (n *navigator) MoveToParent() bool   { return n.move(n.at.Parent) }
func (n *navigator) MoveToChild() bool    { return n.move(forward(n.at.First)) }

func (n *navigator) Copy() xpath.NodeNavigator {
	copied := *n
	return &copied
}

func (n *navigator) MoveToNextAttribute() bool {
	a := n.at.Attr
	if n.at.Kind == dom.Attribute {
		a = n.at.Next
	}
	for a != nil && a.Kind != dom.Attribute {
		a = a.Next
	}
	return n.move(a)
}

func (n *navigator) MoveToNext() bool {
	return n.at.Kind != dom.Attribute && n.move(forward(n.at.Next))
}

func (n *navigator) MoveToPrevious() bool {
	previous := n.at.Prev
	for previous != nil && previous.Kind == dom.ProcInst {
		previous = previous.Prev
	}
	return n.move(previous)
}

func (n *navigator) MoveToFirst() bool {
	if n.at.Kind == dom.Attribute || n.at.Parent == nil {
		return false
	}
	first := forward(n.at.Parent.First)
	return first != n.at && n.move(first)
}

func (n *navigator) MoveTo(other xpath.NodeNavigator) bool {
	o, ok := other.(*navigator)
	return ok && o.root == n.root && n.move(o.at)
}

func (n *navigator) move(to *dom.Node) bool {
	if to != nil {
		n.at = to
	}
	return to != nil
}

func forward(n *dom.Node) *dom.Node {
	for n != nil && n.Kind == dom.ProcInst {
		n = n.Next
	}
	return n
}
