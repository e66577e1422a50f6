package edit

import (
	"errors"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// ErrNotInView is the one answer for a node that is hidden, deleted or of another document.
var ErrNotInView = errors.New("the node is not in the subject's view of the document")

// Position says where content goes, relative to a node.
type Position uint8

// The positions.
const (
	LastChild Position = iota
	FirstChild
	Before
	After
)

// Origins returns the real nodes behind nodes of the view.
func (e *Editor) Origins(seen ...*dom.Node) (origins []*dom.Node, err error) {
	live, err := e.View()
	if err != nil {
		return nil, err
	}
	for _, n := range seen {
		if !live.Doc.Holds(n) {
			return nil, ErrNotInView
		}
		if n.Kind == dom.Namespace {
			return nil, impossible(ErrNodeKind, "a namespace node cannot be changed on its own")
		}
		origins = append(origins, live.Origins(n)...)
	}
	return origins, nil
}

// AddAt adds all of content, or none, at a node of the view.
func (e *Editor) AddAt(seen *dom.Node, at Position, content ...*dom.Node) error {
	origins, err := e.Origins(seen)
	if err != nil {
		return err
	}
	first, last := origins[0], origins[len(origins)-1]
	where := [...]Addition{
		LastChild: {Parent: first}, FirstChild: {Parent: first, Next: first.First},
		Before: {Parent: first.Parent, Next: first}, After: {Parent: last.Parent, Next: last.Next},
	}[at]
	if at >= Before && (first.Kind == dom.Attribute || first.Kind == dom.Root) {
		return impossible(ErrNodeKind, "an attribute or the document node has no siblings")
	}
	additions := make([]Addition, len(content))
	for i, c := range content {
		additions[i] = Addition{where.Parent, where.Next, c}
		if c.Kind == dom.Attribute {
			additions[i].Next = nil
		}
	}
	return e.Add(additions...)
}

// ChangedSince lists, in order, the real nodes that were added, removed or altered since a checkpoint.
func (e *Editor) ChangedSince(checkpoint int) (nodes []*dom.Node) {
	for _, c := range e.journal[checkpoint:] {
		nodes = append(nodes, c.Node)
	}
	return nodes
}
