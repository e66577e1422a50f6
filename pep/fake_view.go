package pep

import (
	"fmt"
	"iter"
	"math/rand/v2"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/fake"
	"github.com/xxacf/xxacf/internal/enforce/view"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// fakeView is the execute step of a fake read.
func (c *call) fakeView(marker *engine.Marker, doc *dom.Document, out view.Sink, settings fakeSettings) error {
	isAllowed, masked, err := c.readable(marker, doc)
	if err != nil {
		return err
	}
	// Someone with no pruned view must not learn the document's structure this way.
	if !view.Members(doc, isAllowed)[doc.Root.ID] {
		return view.ErrEmpty
	}
	schema, err := c.schemas.of(c.session.Schema)
	switch {
	case err != nil:
		return err
	case schema == nil:
		return fmt.Errorf("a fake read needs an XML Schema: give the <schema> with the root %s a location", doc.Element().Name.Expanded())
	case settings.err != nil:
		return settings.err
	case !settings.seeded:
		settings.view.Seed = rand.Uint64()
	}
	settings.view.Masked = masked
	settings.view.Consume = true // a read parses or imports a document of its own
	settings.view.RefusesText = func(elements iter.Seq[*dom.Node]) (map[*dom.Node]bool, error) {
		return refusesText(c.ctx, marker.Selection(), doc, elements)
	}
	faked, err := fake.View(c.ctx, schema, doc, isAllowed, settings.view)
	if err != nil {
		return err
	}
	view.Copy(out, faked.Root)
	return out.Err()
}

// readable says which nodes a pruned view has, and what it has in place of their
// values. masked is nil if no mask is selected.
func (c *call) readable(marker *engine.Marker, doc *dom.Document) (allowed func(*dom.Node) bool, masked func(*dom.Node) (string, bool), err error) {
	gate := c.gate(policy.Read)
	if !marker.Selection().SelectsMask() {
		byID := make([]bool, doc.Size())
		err = marker.Walk(doc.Root, func(n *dom.Node, d *engine.Decision) { byID[n.ID] = gate.Allows(d) })
		return func(n *dom.Node) bool { return byID[n.ID] }, nil, err
	}
	live := view.NewLive(doc, gate, c.report.withhold)
	err = live.Update(c.ctx, marker)
	return live.Readable, func(n *dom.Node) (string, bool) { return live.Value(n), live.Masks(n) }, err
}
