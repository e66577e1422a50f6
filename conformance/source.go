package conformance

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/antchfx/xmlquery"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

// source is an unfiltered document on which exact XPath can be evaluated.
type source struct {
	tree       *xmlquery.Node
	root       *sourceNode
	whole      *pep.Document
	nodes      map[pep.Node]*sourceNode
	namespaces map[string]string
}

type sourceNode struct {
	real   *xmlquery.Node
	parent *sourceNode
	step   string

	// inside holds the attributes and then the children.
	inside []*sourceNode

	// decided is false for the document node and for indentation.
	decided bool
}

// showAll gives a view that is the whole document, since package pep offers XPath only on views.
var showAll = sync.OnceValues(func() (*pdp.PolicySet, error) {
	return pdp.Parse("all", []byte(`<policies xmlns="urn:xxacf:policy:1"><role name="all"/><policy id="all"><subject role="all"/>
		<object document="all"/><operation name="read"/><permission type="grant"/></policy></policies>`))
})

func openSource(ctx context.Context, q Question) (*source, error) {
	policies, err := showAll()
	if err != nil {
		return nil, err
	}
	s := &source{nodes: map[pep.Node]*sourceNode{}, namespaces: q.Namespaces}
	if s.tree, err = parseXML(q.Document); err != nil {
		return nil, fmt.Errorf("the document: %w", err)
	}
	if s.whole, _, err = pep.New(policies).Open(ctx, pdp.Request{Roles: []string{"all"}, Document: "all"}, s.tree); err != nil {
		return nil, err
	}
	s.root = &sourceNode{real: s.tree}
	return s, s.index(s.whole.Root(), s.root)
}

func (s *source) index(shown pep.Node, n *sourceNode) error {
	s.nodes[shown] = n
	attrs, kids := attributes(n.real), slices.Collect(children(n.real))
	shownAttrs, shownKids := shown.Attributes(), shown.Children()
	if len(attrs) != len(shownAttrs) || len(kids) != len(shownKids) {
		return fmt.Errorf("the runner lost a node of the document at %s", n.path())
	}
	for i, a := range attrs {
		attr := &sourceNode{real: attributeNode(a.Name.Space, a.Name.Local, a.NamespaceURI, a.Value), parent: n, step: "@" + qualified(a.Name.Space, a.Name.Local), decided: true}
		attr.real.Parent = n.real
		s.nodes[shownAttrs[i]] = attr
		n.inside = append(n.inside, attr)
	}
	seen := map[string]int{}
	for i, kid := range kids {
		test := nodeTest(kid)
		seen[test]++
		indentation := kid.Type == xmlquery.TextNode && len(kids) > 1 && strings.Trim(kid.Data, " \t\r\n") == "" && strings.ContainsAny(kid.Data, "\r\n")
		child := &sourceNode{real: kid, parent: n, step: fmt.Sprintf("%s[%d]", test, seen[test]), decided: !indentation}
		n.inside = append(n.inside, child)
		if err := s.index(shownKids[i], child); err != nil {
			return err
		}
	}
	return nil
}

func (n *sourceNode) path() string {
	var steps []string
	for ; n.parent != nil; n = n.parent {
		steps = append(steps, n.step)
	}
	slices.Reverse(steps)
	return "/" + strings.Join(steps, "/")
}

var errNoMatch = errors.New("matches nothing in the document")

// find returns the nodes that a path selects. To select none is an error.
func (s *source) find(path string) (found []*sourceNode, err error) {
	result, err := s.whole.Query(pep.Query{XPath: path, Namespaces: s.namespaces})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if !result.IsNodeSet() {
		return nil, fmt.Errorf("%s gives a value, and selects no nodes", path)
	}
	for _, shown := range result.Nodes() {
		if n := s.nodes[shown]; n != nil {
			found = append(found, n)
		}
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("%s %w%s", path, errNoMatch, s.prefixHint())
	}
	return found, nil
}

func (s *source) prefixHint() string {
	for n := range children(s.tree) {
		if n.NamespaceURI != "" {
			return fmt.Sprintf(" (its root is in the namespace %s; a name with no prefix is in none)", n.NamespaceURI)
		}
	}
	return ""
}
