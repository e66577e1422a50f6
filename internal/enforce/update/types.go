package update

import (
	"maps"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

func isType(n *dom.Node) bool { return n.Kind == dom.Attribute && n.Name.Is(dom.XSINamespace, "type") }

// typeName is the value of an xsi:type. bound is false if its prefix is not declared.
type typeName struct {
	prefix, local, uri string
	bound              bool
}

func typeNameOf(attribute *dom.Node) (name typeName) {
	var prefixed bool
	name.prefix, name.local, prefixed = strings.Cut(strings.Trim(attribute.Value, dom.Space), ":")
	if !prefixed {
		name.prefix, name.local = "", name.prefix
	}
	name.uri, name.bound = attribute.Parent.LookupPrefix(name.prefix)
	return name
}

// meaning is the value of a leaf, with the prefix in an xsi:type resolved.
func meaning(n *dom.Node) string {
	if !isType(n) {
		return n.Value
	}
	name := typeNameOf(n)
	if !name.bound {
		return n.Value
	}
	return "{" + name.uri + "}" + name.local
}

// spelledFor returns an attribute's value with the prefixes that are in scope at an element.
func spelledFor(element, attribute *dom.Node) (string, error) {
	if !isType(attribute) || !typeNameOf(attribute).bound {
		return attribute.Value, nil
	}
	value, found := typeNameOf(attribute).spelledAt(element)
	if !found {
		return "", refusal(element, "the document has no prefix for the namespace of the new xsi:type")
	}
	return value, nil
}

func (name typeName) spelledAt(element *dom.Node) (value string, found bool) {
	scope := element.InScope()
	if scope[""] == name.uri {
		return name.local, true
	}
	for _, prefix := range slices.Sorted(maps.Keys(scope)) {
		if scope[prefix] == name.uri && name.uri != "" {
			return prefix + ":" + name.local, true
		}
	}
	return "", false
}

// restoreTypePrefixes mends the work of tools such as Python's ElementTree, which rename prefixes
// but not those in values. An xsi:type whose prefix has lost its namespace gets the one that the
// prefix has in all types of the view. It reports whether it changed the edited view.
func restoreTypePrefixes(seen, edited *side) (changed bool) {
	uris := map[string]string{}
	for _, attribute := range seen.types {
		name := typeNameOf(attribute)
		if before, known := uris[name.prefix]; known && before != name.uri {
			name.uri = ""
		}
		uris[name.prefix] = name.uri
	}
	for _, attribute := range edited.types {
		name := typeNameOf(attribute)
		if name.uri != "" || uris[name.prefix] == "" {
			continue
		}
		name.uri = uris[name.prefix]
		if name.prefix != "" {
			attribute.Parent.InsertBefore(edited.doc.New(dom.Namespace, edited.doc.NamespaceName(name.prefix), name.uri), nil)
			changed = true
		} else if value, found := name.spelledAt(attribute.Parent); found {
			attribute.SetValue(value)
			changed = true
		}
	}
	return changed
}
