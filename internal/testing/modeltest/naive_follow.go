package modeltest

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// selected returns what a policy's path selects, and all that it follows from there.
func (p *Policy) selected(doc *dom.Document) []*dom.Node {
	nodes := slices.Clone(Select(doc, cmp.Or(p.XPath, "/")))
	for i := 0; i < len(nodes) && p.Follows; i++ {
		for _, target := range targetsOf(doc, nodes[i]) {
			for _, n := range append([]*dom.Node{target}, selectFrom(doc, target, cmp.Or(p.Also, "."))...) {
				if n != doc.Root && n != doc.Element() && !slices.Contains(nodes, n) {
					nodes = append(nodes, n)
				}
			}
		}
	}
	return nodes
}

// targetsOf lists the elements that anything inside top refers to. A bare number refers to none.
func targetsOf(doc *dom.Document, top *dom.Node) (targets []*dom.Node) {
	var links []string
	for n := range top.Subtree() {
		words := strings.Fields(n.Value)
		if n.Kind == dom.Attribute && !isID(n) || n.Kind == dom.Text && len(words) == 1 {
			links = append(links, words...)
		}
	}
	for n := range doc.Root.Subtree() {
		if isID(n) && (dom.IsNCName(n.Value) && slices.Contains(links, n.Value) || slices.Contains(links, "#"+n.Value)) {
			targets = append(targets, n.Parent)
		}
	}
	return targets
}

func isID(n *dom.Node) bool { return n.Kind == dom.Attribute && strings.EqualFold(n.Name.Local, "id") }

func (p *Policy) followXML() string {
	if !p.Follows {
		return ""
	}
	return "<follow" + attribute("also", p.Also) + "/>"
}
