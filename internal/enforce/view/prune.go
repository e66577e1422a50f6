package view

import (
	"context"
	"errors"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

const elementsPerCheck = 1 << 10

// ErrEmpty reports that not even the root element is in the view. The sink got nothing.
var ErrEmpty = errors.New("the view is empty")

// Reader hands out the nodes of a document that have not been read yet, whatever its format.
type Reader interface {
	// IsOpen reports whether the children of parent are what comes next.
	IsOpen(parent *dom.Node) bool
	// Child returns the next of them, or nil after the last.
	Child() (*dom.Node, error)
	// Trailer returns the next node behind the root element, or nil after the last.
	Trailer() (*dom.Node, error)
}

// Sink receives the nodes of a view in order. In a stream they are valid only during the call.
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
func (g Gate) Allows(d *engine.Decision) bool {
	if d.HasObligations && (g == nil || !g(d)) {
		return false
	}
	return d.Allowed
}

// Pruner is one pruned read.
type Pruner struct {
	Marker *engine.Marker
	Gate   Gate
	Sink   Sink
	// Reader is nil when the document is a whole tree.
	Reader Reader
	// KeepStructure also keeps every element that has a child.
	KeepStructure bool

	ctx      context.Context
	doc      *dom.Document
	elements int
	// path holds the open elements, of which the first sent have gone to the sink.
	// The others are refused, and wait to see if anything in them is allowed.
	path []openElement
	sent int
	// prolog holds the allowed nodes in front of the root element, which wait for it.
	prolog []*dom.Node
	tag    []*dom.Node
	// held has a place for the waiting indentation at each depth.
	held []*dom.Node
}

type openElement struct{ node, indentation *dom.Node }

// Run sends the view of doc to the sink.
func (p *Pruner) Run(ctx context.Context, doc *dom.Document) error {
	p.ctx, p.doc = ctx, doc
	top, err := p.Marker.Root()
	if err != nil {
		return err
	}
	hasRoot, start := false, doc.Size()
	for n := doc.Root.First; n != nil; {
		place, err := p.Marker.Mark(&top, n)
		if err != nil {
			return err
		}
		switch {
		case keepsParent(n):
			if hasRoot, err = p.element(place, n, nil); err != nil {
				return err
			}
		case !p.allows(&place):
		case hasRoot:
			p.Sink.Leaf(n)
		case p.elements == 0:
			p.prolog = append(p.prolog, n)
		}
		if n, err = p.nextAtTop(n, start); err != nil {
			return err
		}
	}
	if !hasRoot {
		return ErrEmpty
	}
	return p.Sink.Err()
}

// nextAtTop recycles the streamed nodes from the ID start on before it reads another.
func (p *Pruner) nextAtTop(n *dom.Node, start int) (*dom.Node, error) {
	if n.Next != nil || p.Reader == nil {
		return n.Next, nil
	}
	p.doc.Truncate(start)
	return p.Reader.Trailer()
}

func (p *Pruner) allows(at *engine.Place) bool { return p.Gate.Allows(p.Marker.Decision(at)) }

// element reports whether n is in the view. If so, indentation went in front of it.
func (p *Pruner) element(place engine.Place, n, indentation *dom.Node) (shown bool, err error) {
	p.elements++
	if p.elements%elementsPerCheck == 0 {
		if err := errors.Join(p.ctx.Err(), p.Sink.Err()); err != nil {
			return false, err
		}
	}
	if err := p.startTag(&place, n, indentation); err != nil {
		return false, err
	}
	p.path = append(p.path, openElement{n, indentation})
	if err := p.content(place, n); err != nil {
		return false, err
	}
	shown = p.sent == len(p.path)
	if shown {
		p.Sink.End(n)
		p.sent--
	}
	p.path = p.path[:len(p.path)-1]
	return shown, nil
}

// startTag sends the tag of n at once, if n or one of its attributes is allowed.
func (p *Pruner) startTag(at *engine.Place, n, indentation *dom.Node) error {
	shown := p.allows(at)
	p.tag = p.tag[:0]
	for a := n.Attr; a != nil; a = a.Next {
		if a.Kind == dom.Attribute {
			place, err := p.Marker.Mark(at, a)
			if err != nil {
				return err
			}
			if !p.allows(&place) {
				continue
			}
			shown = true
		}
		p.tag = append(p.tag, a)
	}
	if !shown {
		return nil
	}
	p.sendWaiting(indentation)
	p.Sink.Open(n)
	for _, a := range p.tag {
		p.Sink.Attribute(a)
	}
	p.sent++
	return nil
}

func (p *Pruner) content(at engine.Place, parent *dom.Node) (err error) {
	streaming := p.Reader != nil && p.Reader.IsOpen(parent)
	start := p.doc.Size()
	var (
		siblings   Row
		children   int
		spacePlace engine.Place
	)
	for n := parent.First; ; n = n.Next {
		if streaming {
			p.doc.Truncate(start)
			if n, err = p.Reader.Child(); err != nil {
				return err
			}
		}
		if n == nil {
			break
		}
		children++
		if children == 1 && p.KeepStructure {
			p.sendWaiting(nil)
		}
		place, err := p.Marker.Mark(&at, n)
		if err != nil {
			return err
		}
		switch {
		case n.Kind == dom.Element:
			shown, err := p.element(place, n, siblings.waiting)
			if err != nil {
				return err
			}
			if shown {
				siblings.Shown()
			}
		case n.Kind == dom.Text && dom.IsLineSpace(n.Value):
			siblings.Indentation(p.hold(n))
			spacePlace = place
		case p.allows(&place):
			p.sendWaiting(siblings.Shown())
			p.Sink.Leaf(n)
		}
	}
	// Only now does a stream know that white space had no sibling, and so is ordinary text.
	if siblings.End() != nil || children == 1 && siblings.waiting != nil && p.allows(&spacePlace) {
		p.sendWaiting(siblings.waiting)
	}
	return nil
}

// hold copies indentation, which may have to wait while a stream recycles its node and many more.
func (p *Pruner) hold(indentation *dom.Node) *dom.Node {
	for len(p.held) < len(p.path) {
		p.held = append(p.held, new(dom.Node))
	}
	held := p.held[len(p.path)-1]
	held.Kind, held.ID, held.Value, held.Plain = dom.Text, indentation.ID, indentation.Value, indentation.Plain
	return held
}

// sendWaiting sends all that waited for something allowed, and then indentation.
func (p *Pruner) sendWaiting(indentation *dom.Node) {
	if p.sent < len(p.path) || p.prolog != nil {
		p.sendBareTags()
	}
	if indentation != nil {
		p.Sink.Leaf(indentation)
	}
}

func (p *Pruner) sendBareTags() {
	for _, n := range p.prolog {
		p.Sink.Leaf(n)
	}
	p.prolog = nil
	for _, waiting := range p.path[p.sent:] {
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
	p.sent = len(p.path)
}
