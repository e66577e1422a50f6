package dom

import (
	"slices"
	"strconv"
	"strings"
)

// Paths names nodes by absolute location paths such as /r[1]/p[2]/@id, with the
// document's own prefixes. It numbers each list of siblings once, so naming
// every node of a tree is linear. The zero value is ready to use.
type Paths struct{ steps map[*Node]string }

// PathOf returns the path of one node. Use Paths for many.
func PathOf(n *Node) string { return (*Paths)(nil).Of(n) }

// Of returns the path of n.
func (p *Paths) Of(n *Node) string {
	var steps []string
	for ; n.Parent != nil; n = n.Parent {
		steps = append(steps, p.Step(n))
	}
	slices.Reverse(steps)
	return "/" + strings.Join(steps, "/")
}

// Step returns the last step of the path of n.
func (p *Paths) Step(n *Node) string {
	if n.Kind == Attribute {
		return "@" + n.Name.Qualified
	}
	if n.Kind == Namespace {
		return "namespace::" + n.Name.Local
	}
	if p == nil {
		return uncachedStep(n)
	}
	if step, ok := p.steps[n]; ok {
		return step
	}
	if p.steps == nil {
		p.steps = map[*Node]string{}
	}
	seen := map[string]int{}
	for c := n.Parent.First; c != nil; c = c.Next {
		test := nodeTest(c)
		seen[test]++
		p.steps[c] = test + "[" + strconv.Itoa(seen[test]) + "]"
	}
	return p.steps[n]
}

func uncachedStep(n *Node) string {
	position := 1
	for c := n.Prev; c != nil; c = c.Prev {
		if c.Kind == n.Kind && (n.Kind != Element || c.Name.Qualified == n.Name.Qualified) {
			position++
		}
	}
	return nodeTest(n) + "[" + strconv.Itoa(position) + "]"
}

func nodeTest(n *Node) string {
	if n.Kind == Element {
		return n.Name.Qualified
	}
	return n.Kind.String() + "()"
}
