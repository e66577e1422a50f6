package fake

import (
	"strconv"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xsd/datatype"
)

// prefixes finds the prefixes for fake QNames. It uses only those that mean the
// same all over the view, and declares one on the root where there is none.
type prefixes struct {
	view     *dom.Document
	byURI    map[string]string
	declared map[string]int
	scopes   map[*dom.Node]*scope
}

func newPrefixes(view *dom.Document) *prefixes {
	outermost := &scope{uris: map[string]string{"xml": dom.XMLNamespace, "": ""}}
	return &prefixes{view: view, scopes: map[*dom.Node]*scope{view.Root: outermost}}
}

// spell writes a value from the schema, or from elsewhere in the view, so that it holds anywhere.
func (p *prefixes) spell(v datatype.Value) string {
	if v.Items != nil {
		items := make([]string, len(v.Items))
		for i, item := range v.Items {
			items[i] = p.spell(item)
		}
		return strings.Join(items, " ")
	}
	if v.URI == "" {
		return v.Text
	}
	return p.of(v.URI) + ":" + v.Local()
}

func (p *prefixes) of(uri string) string {
	if p.byURI == nil {
		p.survey()
	}
	for n := 1; p.byURI[uri] == ""; n++ {
		if prefix := "ns" + strconv.Itoa(n); p.declared[prefix] == 0 {
			p.byURI[uri], p.declared[prefix] = prefix, 1
			p.scopes[p.view.Root].uris[prefix] = uri
			root := p.view.Element()
			root.InsertBefore(p.view.New(dom.Namespace, p.view.NamespaceName(prefix), uri), root.Attr)
			p.view.Shuffled()
		}
	}
	return p.byURI[uri]
}

func (p *prefixes) survey() {
	p.byURI, p.declared = map[string]string{dom.XMLNamespace: "xml"}, map[string]int{}
	root := p.view.Element()
	for n := root; n != nil; n = n.Following(root) {
		for a := n.Attr; a != nil; a = a.Next {
			if a.Kind == dom.Namespace {
				p.declared[a.Name.Local]++
			}
		}
	}
	for a := root.Attr; a != nil; a = a.Next {
		if a.Kind == dom.Namespace && a.Name.Local != "" && p.declared[a.Name.Local] == 1 {
			p.byURI[a.Value] = a.Name.Local
		}
	}
}
