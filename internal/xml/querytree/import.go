// Package querytree converts between the xmlquery trees that embedders hold and
// the engine's own nodes.
package querytree

import (
	"encoding/xml"
	"errors"
	"fmt"
	"strings"

	"github.com/antchfx/xmlquery"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

// Tree is an xmlquery tree with its converted copy.
type Tree struct {
	Doc *dom.Document

	// origins holds the xmlquery node of each node except attributes, by ID.
	// Text that was joined from several nodes has the first of them.
	origins []*xmlquery.Node

	// byOrigin is the reverse of origins. Find fills it one list of children at a time.
	byOrigin map[*xmlquery.Node]*dom.Node
}

// Import converts the whole tree that n is part of. It checks what a parser
// would, since the tree may have been built by hand or by a lenient parser.
func Import(n *xmlquery.Node, limits xmlio.Limits) (*Tree, error) {
	if n == nil {
		return nil, errors.New("the node is nil")
	}
	for n.Parent != nil {
		n = n.Parent
	}
	im := newImporter(limits)
	im.remember(im.Doc.Root, n)
	if err := im.topLevel(n); err != nil {
		return nil, fmt.Errorf("the tree is not well-formed XML: %w", err)
	}
	return im.Tree, nil
}

// ImportFragment converts one subtree, with the namespaces that its ancestors give it.
func ImportFragment(n *xmlquery.Node, limits xmlio.Limits) (*dom.Node, error) {
	if n == nil {
		return nil, errors.New("the node is nil")
	}
	im := newImporter(limits)
	holder := im.Doc.New(dom.Element, im.Doc.Name("", "fragment", ""), "")
	im.scope.inherit(n, im.Doc, holder)
	if n.Type == xmlquery.AttributeNode {
		return im.attributeNode(n, holder)
	}
	converted, err := im.node(n, 0)
	if err != nil {
		return nil, fmt.Errorf("the new content is not well-formed XML: %w", err)
	}
	holder.Append(converted)
	return converted, nil
}

// ErrNotFound is for a node that Find does not find.
var ErrNotFound = errors.New("the node is not an element, attribute, text, comment or processing instruction of its tree, " +
	"or is an attribute that needs its NamespaceURI to tell it from another")

// Find returns the converted node that n became, or nil. Use it before any change.
func (t *Tree) Find(n *xmlquery.Node) *dom.Node {
	if n.Type == xmlquery.AttributeNode {
		return t.findAttribute(n)
	}
	for isText(n) && isText(n.PrevSibling) {
		n = n.PrevSibling
	}
	if n == t.Root() && t.HasDocumentNode() {
		return t.Doc.Root
	}
	parent := t.Doc.Root
	if n.Parent != nil {
		parent = t.Find(n.Parent)
	}
	if parent == nil {
		return nil
	}
	if t.byOrigin == nil {
		t.byOrigin = map[*xmlquery.Node]*dom.Node{}
	}
	if first := parent.First; first != nil && t.byOrigin[t.origin(first)] == nil {
		for c := first; c != nil; c = c.Next {
			t.byOrigin[t.origin(c)] = c
		}
	}
	return t.byOrigin[n]
}

// findAttribute takes the nodes that xmlquery makes for query results. They carry
// only the local name and the value, so lang="en" beside xml:lang="en" is ambiguous.
// Attribute nodes that this package makes, or that have a NamespaceURI, are exact.
func (t *Tree) findAttribute(n *xmlquery.Node) (found *dom.Node) {
	if n.Parent == nil {
		return nil
	}
	element := t.Find(n.Parent)
	if element == nil {
		return nil
	}
	if n.NamespaceURI != "" || len(n.Attr) > 0 {
		return element.Attribute(n.NamespaceURI, n.Data)
	}
	for a := range element.Attributes() {
		if a.Name.Local == n.Data && a.Value == n.InnerText() {
			if found != nil {
				return nil
			}
			found = a
		}
	}
	return found
}

func (t *Tree) origin(n *dom.Node) *xmlquery.Node {
	if int(n.ID) < len(t.origins) {
		return t.origins[n.ID]
	}
	return nil
}

func (t *Tree) remember(n *dom.Node, origin *xmlquery.Node) {
	for len(t.origins) <= int(n.ID) {
		t.origins = append(t.origins, nil)
	}
	t.origins[n.ID] = origin
}

type importer struct {
	*Tree
	limits   xmlio.Limits
	scope    scope
	recent   map[string]*dom.Name // by local name
	expanded int
}

func newImporter(limits xmlio.Limits) *importer {
	return &importer{Tree: &Tree{Doc: dom.NewDocument()}, limits: limits.WithDefaults(), scope: newScope(), recent: map[string]*dom.Name{}}
}

func isText(n *xmlquery.Node) bool {
	return n != nil && (n.Type == xmlquery.TextNode || n.Type == xmlquery.CharDataNode)
}

// topLevelNodes also finds what xmlquery.Parse hangs beside the document node:
// the comments and the DOCTYPE of a file that has no XML declaration.
func topLevelNodes(top *xmlquery.Node) (nodes []*xmlquery.Node) {
	if top.Type != xmlquery.DocumentNode {
		return []*xmlquery.Node{top}
	}
	for _, first := range []*xmlquery.Node{top.NextSibling, top.FirstChild} {
		for c := first; c != nil; c = c.NextSibling {
			nodes = append(nodes, c)
		}
	}
	return nodes
}

func (im *importer) topLevel(top *xmlquery.Node) (err error) {
	for _, c := range topLevelNodes(top) {
		var n *dom.Node
		switch {
		case c.Type == xmlquery.DeclarationNode && c.Data == "xml":
		case c.Type == xmlquery.NotationNode:
			im.Doc.DTD, err = xmlio.ParseDoctype("<!"+c.Data+">", im.limits)
		case isText(c) && strings.Trim(c.Data, dom.Space+"\uFEFF") == "":
		case isText(c) || c.Type == xmlquery.AttributeNode:
			err = errors.New("text or an attribute is outside the root element")
		case c.Type == xmlquery.ElementNode && im.Doc.Element() != nil:
			err = errors.New("it has more than one root element")
		default:
			n, err = im.node(c, 0)
		}
		if err != nil {
			return err
		}
		if n != nil {
			im.Doc.Root.Append(n)
		}
	}
	if im.Doc.Element() == nil {
		return errors.New("it has no root element")
	}
	return nil
}

func (im *importer) node(source *xmlquery.Node, depth int) (n *dom.Node, err error) {
	switch source.Type {
	case xmlquery.ElementNode:
		return im.element(source, depth)
	case xmlquery.TextNode, xmlquery.CharDataNode:
		n = im.Doc.New(dom.Text, nil, source.Data)
	case xmlquery.CommentNode:
		n = im.Doc.New(dom.Comment, nil, source.Data)
	case xmlquery.ProcessingInstruction:
		if source.ProcInst == nil {
			return nil, errors.New("a processing instruction has no ProcInst")
		}
		n = im.Doc.New(dom.ProcInst, im.Doc.Name("", source.ProcInst.Target, ""), strings.TrimLeft(source.ProcInst.Inst, dom.Space))
	default:
		return nil, errors.New("a node that is no element, text, comment or processing instruction stands in the content")
	}
	im.remember(n, source)
	return n, xmlio.CheckLeaf(n)
}

func (im *importer) element(source *xmlquery.Node, depth int) (*dom.Node, error) {
	if depth >= im.limits.Depth {
		return nil, fault.Limit("elements nest deeper than the limit of %d", im.limits.Depth)
	}
	defer im.scope.unwind(len(im.scope.undo))
	n, err := im.startTag(source)
	if err != nil {
		return nil, err
	}
	for c := source.FirstChild; c != nil; c = c.NextSibling {
		child, err := im.node(c, depth+1)
		if err != nil {
			return nil, err
		}
		if isText(c) && isText(c.NextSibling) {
			if c, err = joinText(child, c); err != nil {
				return nil, err
			}
		}
		if child.Kind != dom.Text || child.Value != "" {
			n.Append(child)
		}
	}
	return n, nil
}

// joinText gives n the text of a run of nodes and returns the last of them.
func joinText(n *dom.Node, last *xmlquery.Node) (*xmlquery.Node, error) {
	text := []byte(last.Data)
	for isText(last.NextSibling) {
		last = last.NextSibling
		text = append(text, last.Data...)
	}
	n.SetValue(string(text))
	return last, xmlio.CheckLeaf(n)
}

// withDefaults applies the DTD, which xmlquery.Parse ignores.
func (im *importer) withDefaults(source *xmlquery.Node) ([]xmlquery.Attr, error) {
	if im.Doc.DTD == nil {
		return source.Attr, nil
	}
	list := im.Doc.DTD.Attributes[qualified(source.Prefix, source.Data)]
	if list == nil {
		return source.Attr, nil
	}
	attrs := append([]xmlquery.Attr(nil), source.Attr...)
	specified := map[*dom.AttributeDecl]bool{}
	for i, a := range attrs {
		decl := list.ByName[qualified(a.Name.Space, a.Name.Local)]
		specified[decl] = true
		if decl != nil && decl.Tokenized {
			attrs[i].Value = xmlio.CollapseSpaces(a.Value)
		}
	}
	for _, decl := range list.Defaults {
		if specified[decl] {
			continue
		}
		name := xml.Name{Local: decl.Name}
		if prefix, local, prefixed := strings.Cut(decl.Name, ":"); prefixed {
			name = xml.Name{Space: prefix, Local: local}
		}
		attrs = append(attrs, xmlquery.Attr{Name: name, Value: decl.Default})
		im.expanded += len(decl.Name) + len(decl.Default) + 16
		if im.expanded > im.limits.ExpansionBytes {
			return nil, fault.Limit("attribute defaults exceed the limit of %d bytes", im.limits.ExpansionBytes)
		}
	}
	return attrs, nil
}

func qualified(prefix, local string) string {
	if prefix == "" {
		return local
	}
	return prefix + ":" + local
}
