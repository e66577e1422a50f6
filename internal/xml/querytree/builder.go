package querytree

import (
	"strings"

	"github.com/antchfx/xmlquery"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

const maxBlock = 256

// Builder makes an xmlquery tree from nodes that arrive in order. It is a view.Sink.
type Builder struct {
	Root *xmlquery.Node

	// Opened, if set, learns which new element stands for which source element.
	Opened func(source *dom.Node, made *xmlquery.Node)

	open  *xmlquery.Node
	attrs []xmlquery.Attr
	text  []string

	// Nodes and attributes are cut from blocks, which grow with the tree.
	freeNodes []xmlquery.Node
	freeAttrs []xmlquery.Attr
	made      int
}

// NewBuilder starts an empty document.
func NewBuilder() *Builder {
	root := &xmlquery.Node{Type: xmlquery.DocumentNode}
	return &Builder{Root: root, open: root}
}

// Parse reads a document straight into xmlquery nodes.
func Parse(stream *xmlio.Reader) (*xmlquery.Node, error) {
	b := NewBuilder()
	doc := stream.Document()
	if doc.DTD != nil {
		xmlquery.AddChild(b.Root, doctypeNode(doc.DTD))
	}
	for n := doc.Root.First; n != nil; n = n.Next {
		if err := b.copyFrom(stream, n); err != nil {
			return nil, err
		}
	}
	for {
		n, err := stream.Trailer()
		if err != nil {
			return nil, err
		}
		if n == nil {
			return b.Root, nil
		}
		b.Leaf(n)
	}
}

func (b *Builder) copyFrom(stream *xmlio.Reader, n *dom.Node) error {
	if n.Kind != dom.Element {
		b.Leaf(n)
		return nil
	}
	b.Open(n)
	for a := n.Attr; a != nil; a = a.Next {
		b.Attribute(a)
	}
	for start := stream.Document().Size(); stream.IsOpen(n); stream.Document().Truncate(start) {
		child, err := stream.Child()
		if err != nil {
			return err
		}
		if child == nil {
			continue // the end tag
		}
		if err := b.copyFrom(stream, child); err != nil {
			return err
		}
	}
	b.End(n)
	return nil
}

// Open begins an element.
func (b *Builder) Open(element *dom.Node) {
	b.flush()
	b.open = b.add(element)
	if b.Opened != nil {
		b.Opened(element, b.open)
	}
}

// Attribute adds to the element that was just opened.
func (b *Builder) Attribute(a *dom.Node) { b.attrs = append(b.attrs, exportAttribute(a)) }

// Leaf adds a comment, a processing instruction, or text, which joins the text before it.
func (b *Builder) Leaf(n *dom.Node) {
	if n.Kind == dom.Text {
		b.text = append(b.text, n.Value)
		return
	}
	b.flush()
	b.add(n)
}

// End closes an element.
func (b *Builder) End(*dom.Node) {
	b.flush()
	b.open = b.open.Parent
}

// Err is always nil.
func (*Builder) Err() error { return nil }

// flush stores the attributes and the text that have been gathered.
func (b *Builder) flush() {
	if count := len(b.attrs); count > 0 {
		if len(b.freeAttrs) < count {
			b.freeAttrs = make([]xmlquery.Attr, count+min(b.made, maxBlock))
		}
		b.open.Attr, b.freeAttrs = b.freeAttrs[:count:count], b.freeAttrs[count:]
		copy(b.open.Attr, b.attrs)
		b.attrs = b.attrs[:0]
	}
	if len(b.text) > 0 {
		b.add(&dom.Node{Kind: dom.Text, Value: strings.Join(b.text, "")})
		b.text = b.text[:0]
	}
}

func (b *Builder) add(source *dom.Node) *xmlquery.Node {
	b.made++
	if len(b.freeNodes) == 0 {
		b.freeNodes = make([]xmlquery.Node, min(b.made, maxBlock))
	}
	n := &b.freeNodes[0]
	b.freeNodes = b.freeNodes[1:]
	copyNameAndValue(source, n)
	xmlquery.AddChild(b.open, n)
	return n
}
