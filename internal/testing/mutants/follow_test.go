package mutants

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// follow adds to the nodes that a policy selects all that they refer to.
func (r *request) follow(p *policy, doc *dom.Document, selected []*dom.Node) []*dom.Node {
	if p.follow == nil && !r.is("every deny follows references") || p.grants {
		return selected
	}
	also, _ := xpath.Compile(". | "+cmp.Or(attr(p.follow, "also"), "."), nil) // those of the corpus are sound
	nodes := slices.Clone(selected)
	for i := 0; i < len(nodes); i++ {
		if i == 1 && r.is("only the first node's links are followed") || i == len(selected) && r.is("links are followed one step") {
			break
		}
		for _, target := range r.targets(p, doc, nodes[i]) {
			reached, _ := xpath.NewEvaluator(r.ctx, doc, nil, 0).Evaluate(also.Root, target)
			if r.is("also is ignored") {
				reached.Nodes = []*dom.Node{target}
			}
			for _, n := range reached.Nodes {
				if !slices.Contains(nodes, n) && (n != doc.Element() || r.is("a link to the root element is followed")) {
					nodes = append(nodes, n)
				}
			}
		}
	}
	return nodes
}

func (r *request) targets(p *policy, doc *dom.Document, top *dom.Node) (targets []*dom.Node) {
	isID := func(n *dom.Node) bool {
		return n.Kind == dom.Attribute && (strings.EqualFold(n.Name.Local, "id") || n.Name.Local == attr(p.follow, "id"))
	}
	var links []string
	for _, n := range subtree(top) {
		words := strings.Fields(n.Value)
		if n.Kind == dom.Attribute && !isID(n) || n.Kind == dom.Text && (len(words) == 1 || r.is("prose has links")) {
			links = append(links, words...)
		}
	}
	for _, n := range subtree(doc.Root) {
		if isID(n) && (slices.Contains(links, "#"+n.Value) || slices.Contains(links, n.Value) && !r.is("a link needs a #")) {
			targets = append(targets, n.Parent)
		}
	}
	return targets
}
