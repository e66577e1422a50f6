package view

import (
	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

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

// AllowsUnchanged is Allows for a comment or a processing instruction, which goes if it is masked.
func (g Gate) AllowsUnchanged(d *engine.Decision) bool { return d.Mask == nil && g.Allows(d) }
