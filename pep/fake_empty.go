package pep

import (
	"context"
	"iter"
	"regexp"
	"slices"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// canSelectText matches every XPath that can select a text node, and some more.
var canSelectText = regexp.MustCompile(`(text|node)\s*\(|//\s*\.`)

// refusesText returns those elements, all without text, in which text would be
// refused. It gives each an empty text node for the time being, which
// changes no string value, and marks the document again. That releases nothing,
// so it runs no obligation.
func refusesText(ctx context.Context, selection *engine.Selection, doc *dom.Document, empty iter.Seq[*dom.Node]) (map[*dom.Node]bool, error) {
	// Text that no rule selects has the decision of its element, unless masks withhold it.
	if !selection.SelectsMask() && !slices.ContainsFunc(selection.Rules, func(r engine.Rule) bool { return canSelectText.MatchString(r.Policy.Object.Expr.Source) }) {
		return nil, nil
	}
	elements := slices.Collect(empty)
	if elements == nil {
		return nil, nil
	}
	size := doc.Size()
	defer addEmptyText(doc, elements)()
	marker, err := selection.Marker(ctx, doc, nil)
	if err != nil {
		return nil, err
	}
	refused := map[*dom.Node]bool{}
	return refused, marker.Walk(doc.Root, func(n *dom.Node, v *engine.Decision) {
		if int(n.ID) >= size && !v.Allowed {
			refused[n.Parent] = true
		}
	})
}

func addEmptyText(doc *dom.Document, elements []*dom.Node) (remove func()) {
	size := doc.Size()
	for _, e := range elements {
		e.InsertBefore(doc.New(dom.Text, nil, ""), e.First)
	}
	doc.Shuffled()
	doc.Number()
	return func() {
		for _, e := range elements {
			e.First.Remove()
		}
		doc.Truncate(size)
	}
}
