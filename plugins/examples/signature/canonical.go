package main

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

const (
	inclusiveC14N = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"
	exclusiveC14N = "http://www.w3.org/2001/10/xml-exc-c14n#"
	xmlNamespace  = "http://www.w3.org/XML/1998/namespace"
)

var (
	escapeText      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#xD;")
	escapeAttribute = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#x9;", "\n", "&#xA;", "\r", "&#xD;")
)

// canonicalizer writes Canonical XML 1.0, or its exclusive form. goxmldsig
// does not sort attributes by namespace, and so rejects valid signatures.
type canonicalizer struct {
	exclusive, comments bool
	// prefixes are treated inclusively even in the exclusive form.
	prefixes []string

	omit *etree.Element
	out  bytes.Buffer
}

func canonicalization(method *etree.Element) (c canonicalizer, ok bool) {
	switch algorithm(method) {
	case inclusiveC14N, inclusiveC14N + "#WithComments":
	case exclusiveC14N, exclusiveC14N + "WithComments":
		c.exclusive = true
	default:
		return c, false
	}
	c.comments = strings.HasSuffix(algorithm(method), "WithComments")
	if list := method.SelectElement("InclusiveNamespaces"); list != nil {
		for _, prefix := range strings.Fields(list.SelectAttrValue("PrefixList", "")) {
			c.prefixes = append(c.prefixes, strings.TrimPrefix(prefix, "#default"))
		}
	}
	return c, true
}

// apply returns the canonical form of an element or a whole document, less one subtree.
func (c *canonicalizer) apply(top, omit *etree.Element) []byte {
	c.omit = omit
	if top.Tag == "" {
		c.document(top)
		return c.out.Bytes()
	}
	scope, inherited := map[string]string{}, []etree.Attr{}
	for e := top; e != nil; e = e.Parent() {
		for _, a := range e.Attr {
			prefix, declaration := declares(a)
			if _, shadowed := scope[prefix]; declaration && !shadowed {
				scope[prefix] = a.Value
			}
			given := func(b etree.Attr) bool { return b.FullKey() == a.FullKey() }
			if a.Space == "xml" && !c.exclusive && !slices.ContainsFunc(top.Attr, given) && !slices.ContainsFunc(inherited, given) {
				inherited = append(inherited, a)
			}
		}
	}
	c.element(top, inherited, scope, map[string]string{})
	return c.out.Bytes()
}

func (c *canonicalizer) document(top *etree.Element) {
	before, after := "", "\n"
	for _, child := range top.Child {
		switch child := child.(type) {
		case *etree.Element:
			c.element(child, nil, map[string]string{}, map[string]string{})
			before, after = after, before
		case *etree.ProcInst:
			if child.Target != "xml" {
				c.write(before, instruction(child), after)
			}
		}
	}
}

// element gets the namespaces in scope, and those that its ancestors have written.
func (c *canonicalizer) element(e *etree.Element, attributes []etree.Attr, scope, written map[string]string) {
	scope, written = maps.Clone(scope), maps.Clone(written)
	used := append([]string{e.Space}, c.prefixes...)
	for _, a := range e.Attr {
		if prefix, declaration := declares(a); declaration {
			scope[prefix] = a.Value
			continue
		}
		attributes = append(attributes, a)
		if a.Space != "" {
			used = append(used, a.Space)
		}
	}
	c.write("<", e.FullTag())
	for _, prefix := range slices.Sorted(maps.Keys(scope)) {
		if prefix != "xml" && written[prefix] != scope[prefix] && (!c.exclusive || slices.Contains(used, prefix)) {
			written[prefix] = scope[prefix]
			c.attribute(strings.TrimSuffix("xmlns:"+prefix, ":"), scope[prefix])
		}
	}
	slices.SortFunc(attributes, func(a, b etree.Attr) int {
		return cmp.Or(cmp.Compare(namespaceOf(a, scope), namespaceOf(b, scope)), cmp.Compare(a.Key, b.Key))
	})
	for _, a := range attributes {
		c.attribute(a.FullKey(), a.Value)
	}
	c.write(">")
	c.content(e, scope, written)
	c.write("</", e.FullTag(), ">")
}

func (c *canonicalizer) content(e *etree.Element, scope, written map[string]string) {
	for _, child := range e.Child {
		switch child := child.(type) {
		case *etree.Element:
			if child != c.omit {
				c.element(child, nil, scope, written)
			}
		case *etree.CharData:
			c.write(escapeText.Replace(child.Data))
		case *etree.ProcInst:
			c.write(instruction(child))
		case *etree.Comment:
			if c.comments {
				c.write("<!--", child.Data, "-->")
			}
		}
	}
}

func (c *canonicalizer) attribute(name, value string) {
	c.write(" ", name, `="`, escapeAttribute.Replace(value), `"`)
}

func (c *canonicalizer) write(parts ...string) {
	for _, part := range parts {
		c.out.WriteString(part)
	}
}

func instruction(p *etree.ProcInst) string {
	if p.Inst == "" {
		return "<?" + p.Target + "?>"
	}
	return "<?" + p.Target + " " + p.Inst + "?>"
}

func declares(a etree.Attr) (prefix string, ok bool) {
	if a.Space == "xmlns" {
		return a.Key, true
	}
	return "", a.FullKey() == "xmlns"
}

func namespaceOf(a etree.Attr, scope map[string]string) string {
	switch a.Space {
	case "":
		return ""
	case "xml":
		return xmlNamespace
	}
	return scope[a.Space]
}
