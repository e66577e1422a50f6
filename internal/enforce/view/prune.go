// Package view turns decisions into pruned views: once, from a stream or a tree,
// or kept up to date while the document changes.
package view

import (
	"context"
	"errors"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

const elementsPerCheck = 1 << 10

// ErrEmpty reports that not even the root element is in the view. The sink got nothing.
var ErrEmpty = errors.New("the view is empty")

// Sink receives the nodes of a view in order. They are the source's nodes, and
// in a stream they are valid only during the call.
type Sink interface {
	Open(element *dom.Node)
	Attribute(attributeOrNamespace *dom.Node)
	Leaf(n *dom.Node)
	End(element *dom.Node)

	// Err ends the walk early when it is not nil.
	Err() error
}

// Gate fulfils the obligations of a decision and reports whether it could.
type Gate func(*engine.Decision) bool

// Allows reports whether a node with this decision may be released.
func (g Gate) Allows(v *engine.Decision) bool {
	if v.Obliged && (g == nil || !g(v)) {
		return false
	}
	return v.Allowed
}

// Pruner is one pruned read.
type Pruner struct {
	Marker *engine.Marker
	Gate   Gate
	Sink   Sink

	// Stream is nil when the document is a whole tree.
	Stream *xmlio.Reader

	KeepStructure bool

	ctx      context.Context
	doc      *dom.Document
	elements int

	// path holds the open elements. The first shown of them have gone to the
	// sink; the others are refused, and wait to see if anything in them is allowed.
	path  []openElement
	shown int

	prolog []*dom.Node
	tag    []*dom.Node
}

type openElement struct{ node, indentation *dom.Node }

// Run sends the view of doc to the sink.
func (p *Pruner) Run(ctx context.Context, doc *dom.Document) error {
	p.ctx, p.doc = ctx, doc
	place, err := p.Marker.Root()
	if err != nil {
		return err
	}
	pastRoot, rootShown, start := false, false, doc.Size()
	for n := doc.Root.First; n != nil; {
		at, err := p.Marker.Mark(&place, n)
		switch {
		case err != nil:
		case n.Kind == dom.Element:
			pastRoot = true
			rootShown, err = p.element(at, n, nil)
		case !p.allows(&at):
		case !pastRoot:
			p.prolog = append(p.prolog, n)
		case rootShown:
			p.Sink.Leaf(n)
		}
		if n = n.Next; err == nil && n == nil && p.Stream != nil {
			doc.Truncate(start)
			n, err = p.Stream.Trailer()
		}
		if err != nil {
			return err
		}
	}
	if !rootShown {
		return ErrEmpty
	}
	return p.Sink.Err()
}

func (p *Pruner) allows(at *engine.Place) bool { return p.Gate.Allows(p.Marker.Decision(at)) }

// element reports whether n is in the view.
func (p *Pruner) element(place engine.Place, n, indentation *dom.Node) (shown bool, err error) {
	if p.elements++; p.elements%elementsPerCheck == 0 {
		if err := errors.Join(p.ctx.Err(), p.Sink.Err()); err != nil {
			return false, err
		}
	}
	at := &place
	shown, p.tag = p.allows(at), p.tag[:0]
	for a := n.Attr; a != nil; a = a.Next {
		if a.Kind == dom.Attribute {
			marked, err := p.Marker.Mark(at, a)
			if err != nil {
				return false, err
			}
			if !p.allows(&marked) {
				continue
			}
			shown = true
		}
		p.tag = append(p.tag, a)
	}
	if shown {
		p.show(indentation)
		p.Sink.Open(n)
		for _, a := range p.tag {
			p.Sink.Attribute(a)
		}
		p.shown++
	}
	p.path = append(p.path, openElement{n, indentation})
	if err := p.content(place, n); err != nil {
		return false, err
	}
	if shown = p.shown == len(p.path); shown {
		p.Sink.End(n)
		p.shown--
	}
	p.path = p.path[:len(p.path)-1]
	return shown, nil
}

func (p *Pruner) content(at engine.Place, parent *dom.Node) (err error) {
	streaming := p.Stream != nil && p.Stream.IsOpen(parent)
	start := p.doc.Size()
	var (
		indentation      *dom.Node // waits for the node that follows it
		indentationPlace engine.Place
		children         int
		anyShown         bool
	)
	for n := parent.First; ; n = n.Next {
		if streaming {
			if indentation == nil {
				p.doc.Truncate(start)
			}
			if n, err = p.Stream.Child(); err != nil {
				return err
			}
		}
		if n == nil {
			break
		}
		if children++; children == 1 && p.KeepStructure {
			p.show(nil)
		}
		place, err := p.Marker.Mark(&at, n)
		shown := false
		switch {
		case err != nil:
		case n.Kind == dom.Element:
			shown, err = p.element(place, n, indentation)
		case n.Kind == dom.Text && dom.IsLineSpace(n.Value):
			indentation, indentationPlace = n, place
			continue
		case p.allows(&place):
			shown = true
			p.show(indentation)
			p.Sink.Leaf(n)
		}
		if err != nil {
			return err
		}
		indentation, anyShown = nil, anyShown || shown
	}
	// White space with no sibling is ordinary text.
	if indentation != nil && (anyShown || children == 1 && p.allows(&indentationPlace)) {
		p.show(indentation)
	}
	return nil
}

// show sends all that waited for something allowed, and then indentation.
func (p *Pruner) show(indentation *dom.Node) {
	if p.shown < len(p.path) || p.prolog != nil {
		p.showBareTags()
	}
	if indentation != nil {
		p.Sink.Leaf(indentation)
	}
}

func (p *Pruner) showBareTags() {
	for _, n := range p.prolog {
		p.Sink.Leaf(n)
	}
	for _, waiting := range p.path[p.shown:] {
		if waiting.indentation != nil {
			p.Sink.Leaf(waiting.indentation)
		}
		p.Sink.Open(waiting.node)
		for a := waiting.node.Attr; a != nil; a = a.Next {
			if a.Kind == dom.Namespace {
				p.Sink.Attribute(a)
			}
		}
	}
	p.prolog, p.shown = nil, len(p.path)
}
