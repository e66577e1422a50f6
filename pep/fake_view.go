package pep

import (
	"fmt"
	"math/rand/v2"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/fake"
	"github.com/xxacf/xxacf/internal/enforce/view"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// fakeView is the execute step of a fake read.
func (c *call) fakeView(marker *engine.Marker, doc *dom.Document, out view.Sink, settings fakeSettings) error {
	allowed, gate := make([]bool, doc.Size()), c.gate(policy.Read)
	isAllowed := func(n *dom.Node) bool { return allowed[n.ID] }
	if err := marker.Walk(doc.Root, func(n *dom.Node, d *engine.Decision) { allowed[n.ID] = gate.Allows(d) }); err != nil {
		return err
	}
	live := view.NewLive(doc, gate, nil)
	if err := live.Update(c.ctx, marker); err != nil {
		return err
	}
	for n := range doc.Root.Subtree() {
		allowed[n.ID] = allowed[n.ID] && (n.Kind == dom.Element || live.Readable(n) && !live.Masks(n))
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
	settings.view.RefusesText = func(elements []*dom.Node) (map[*dom.Node]bool, error) {
		return refusesText(c.ctx, marker.Selection(), doc, elements)
	}
	faked, err := fake.View(c.ctx, schema, doc, isAllowed, settings.view)
	if err != nil {
		return err
	}
	view.Copy(out, faked.Root)
	return out.Err()
}
