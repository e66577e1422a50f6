package querytree

import (
	"encoding/xml"
	"errors"
	"strconv"

	"github.com/antchfx/xmlquery"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

// scope tracks the namespace prefixes during an import.
type scope struct {
	uris map[string]string
	undo [][2]string // a prefix and the URI that it had
}

func newScope() scope { return scope{uris: map[string]string{"xml": dom.XMLNamespace}} }

func (s *scope) bind(prefix, uri string) {
	s.undo = append(s.undo, [2]string{prefix, s.uris[prefix]})
	s.uris[prefix] = uri
}

func (s *scope) unwind(depth int) {
	for ; len(s.undo) > depth; s.undo = s.undo[:len(s.undo)-1] {
		last := s.undo[len(s.undo)-1]
		s.uris[last[0]] = last[1]
	}
}

// inherit binds what the ancestors of n declare, and declares it on holder.
func (s *scope) inherit(n *xmlquery.Node, doc *dom.Document, holder *dom.Node) {
	list := dom.AttrList{Element: holder}
	seen := map[string]bool{}
	for n = n.Parent; n != nil; n = n.Parent {
		for _, a := range n.Attr {
			prefix, declares := declaredPrefix(a)
			declaration := doc.New(dom.Namespace, doc.NamespaceName(prefix), a.Value)
			if declares && !seen[prefix] && xmlio.CheckLeaf(declaration) == nil {
				seen[prefix] = true
				s.bind(prefix, a.Value)
				list.Add(declaration)
			}
		}
	}
}

func declaredPrefix(a xmlquery.Attr) (prefix string, declares bool) {
	if a.Name.Space == "xmlns" {
		return a.Name.Local, true
	}
	return "", a.Name.Space == "" && a.Name.Local == "xmlns"
}

func (im *importer) startTag(source *xmlquery.Node) (*dom.Node, error) {
	attrs, err := im.withDefaults(source)
	if err != nil {
		return nil, err
	}
	for _, a := range attrs {
		if prefix, declares := declaredPrefix(a); declares {
			im.scope.bind(prefix, a.Value)
		}
	}
	n := im.Doc.New(dom.Element, nil, "")
	im.remember(n, source)
	list := dom.AttrList{Element: n}
	if n.Name, err = im.name(&list, dom.Element, source.Prefix, source.Data, source.NamespaceURI); err != nil {
		return nil, err
	}
	for _, a := range attrs {
		if err := im.attribute(&list, a); err != nil {
			return nil, err
		}
	}
	if len(attrs) > 1 && xmlio.HasDuplicateAttribute(n) {
		return nil, errors.New("an element has an attribute twice")
	}
	return n, nil
}

func (im *importer) attribute(list *dom.AttrList, a xmlquery.Attr) error {
	var attr *dom.Node
	if prefix, declares := declaredPrefix(a); declares {
		attr = im.Doc.New(dom.Namespace, im.Doc.NamespaceName(prefix), a.Value)
	} else {
		name, err := im.name(list, dom.Attribute, a.Name.Space, a.Name.Local, a.NamespaceURI)
		if err != nil {
			return err
		}
		attr = im.Doc.New(dom.Attribute, name, a.Value)
	}
	list.Add(attr)
	return xmlio.CheckLeaf(attr)
}

func (im *importer) attributeNode(n *xmlquery.Node, holder *dom.Node) (*dom.Node, error) {
	a := xmlquery.Attr{Name: xml.Name{Space: n.Prefix, Local: n.Data}, Value: n.InnerText(), NamespaceURI: n.NamespaceURI}
	if _, declares := declaredPrefix(a); declares || a.NamespaceURI == dom.XMLNSNamespace {
		return nil, errors.New("a namespace declaration is not an attribute")
	}
	name, err := im.name(&dom.AttrList{Element: holder}, dom.Attribute, a.Name.Space, a.Name.Local, a.NamespaceURI)
	if err != nil {
		return nil, err
	}
	attr := im.Doc.New(dom.Attribute, name, a.Value)
	return attr, xmlio.CheckLeaf(attr)
}

// name trusts the URI over the prefix, which xmlquery.Parse loses or mixes up
// when two prefixes share a URI. With no URI, the prefix decides.
func (im *importer) name(list *dom.AttrList, kind dom.Kind, prefix, local, uri string) (*dom.Name, error) {
	prefixApplies := prefix != "" || kind == dom.Element
	switch {
	case uri == "" && prefixApplies:
		uri = im.scope.uris[prefix]
		if uri == "" && prefix != "" {
			return nil, errors.New("a namespace prefix is used but not declared")
		}
	case uri != "" && (!prefixApplies || im.scope.uris[prefix] != uri):
		var err error
		if prefix, err = im.prefixFor(list, uri, prefix); err != nil {
			return nil, err
		}
	}
	name := im.recent[local]
	if name == nil && !dom.IsNCName(local) {
		return nil, errors.New("the name of an element or an attribute is not an XML name")
	}
	if name == nil || name.Prefix != prefix || name.URI != uri {
		name = im.Doc.Name(prefix, local, uri)
		im.recent[local] = name
	}
	return name, nil
}

// prefixFor finds a prefix that is bound to uri, or declares one.
func (im *importer) prefixFor(list *dom.AttrList, uri, wanted string) (string, error) {
	for i := len(im.scope.undo) - 1; i >= 0; i-- {
		if prefix := im.scope.undo[i][0]; prefix != "" && im.scope.uris[prefix] == uri {
			return prefix, nil
		}
	}
	if uri == dom.XMLNamespace {
		return "xml", nil
	}
	for i := 1; wanted == "" || im.scope.uris[wanted] != ""; i++ {
		wanted = "ns" + strconv.Itoa(i)
	}
	declaration := im.Doc.New(dom.Namespace, im.Doc.NamespaceName(wanted), uri)
	im.scope.bind(wanted, uri)
	list.Add(declaration)
	return wanted, xmlio.CheckLeaf(declaration)
}
