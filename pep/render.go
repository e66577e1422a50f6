package pep

import (
	"fmt"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/view"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xsd"
)

// renderInput is what a view that follows the XML Schema is made from.
type renderInput struct {
	call      *call
	selection *engine.Selection
	doc       *dom.Document
	schema    *xsd.Schema
	allowed   func(*dom.Node) bool
}

func (c *call) render(marker *engine.Marker, doc *dom.Document, out view.Sink, render func(renderInput) (*dom.Document, error)) error {
	allowed, gate, visible := make([]bool, doc.Size()), c.gate(policy.Read), false
	err := marker.Walk(doc.Root, func(n *dom.Node, v *engine.Decision) {
		allowed[n.ID] = gate.Allows(v)
		visible = visible || allowed[n.ID] && (n.Kind == dom.Element || n.Parent.Kind == dom.Element)
	})
	if err != nil {
		return err
	}
	// Someone with no pruned view must not learn the document's structure this way.
	if !visible {
		return view.ErrEmpty
	}
	schema, err := c.schemas.of(c.session.Schema)
	if err != nil {
		return err
	}
	if schema == nil {
		return fmt.Errorf("a fake read needs an XML Schema: give the <schema> with the root %s a location", doc.Element().Name.Expanded())
	}
	rendered, err := render(renderInput{c, marker.Selection(), doc, schema, func(n *dom.Node) bool { return allowed[n.ID] }})
	if err != nil {
		return err
	}
	view.Copy(out, rendered.Root)
	return out.Err()
}
