package edit

import (
	"maps"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// prefixUse is how a fragment depends on one prefix that it inherits.
type prefixUse struct{ inAttribute, inValue bool }

// transplant copies an element for a new parent, so that every name keeps its
// namespace. As RFC 5261 asks, it takes the parent's prefixes where it can, and
// declares the rest. Prefixes that values may use are never renamed.
func (e *Editor) transplant(source, parent *dom.Node) *dom.Node {
	n := e.Doc.Import(source)
	if source.Parent == parent {
		return n
	}
	from, to := e.contentScopes.Of(source.Parent), e.scopes.Of(parent)
	used, declared := prefixesOf(n, from)
	own, renamed := n.InScope(), map[string]string{}
	for _, prefix := range slices.Backward(slices.Sorted(maps.Keys(used))) {
		uri := from[prefix]
		if _, isOwn := own[prefix]; isOwn || to[prefix] == uri {
			continue
		}
		other, found := prefixFor(to, uri, prefix, contextPrefix(parent))
		_, otherIsUsed := used[other]
		clashes := declared[prefix] || declared[other] || otherIsUsed && from[other] != uri || other == "" && used[prefix].inAttribute
		if found && !clashes && !used[prefix].inValue {
			renamed[prefix] = other
		} else {
			n.InsertBefore(e.Doc.New(dom.Namespace, e.Doc.NamespaceName(prefix), uri), n.Attr)
		}
	}
	for c := range n.Subtree() {
		if hasPrefixedName(c) {
			if other, ok := renamed[c.Name.Prefix]; ok {
				c.Name = e.Doc.Name(other, c.Name.Local, c.Name.URI)
			}
		}
	}
	return n
}

func contextPrefix(parent *dom.Node) string {
	if parent.Name == nil {
		return ""
	}
	return parent.Name.Prefix
}

// hasPrefixedName reports whether a prefix, or the default namespace, gives n its namespace.
func hasPrefixedName(n *dom.Node) bool {
	return n.Kind == dom.Element || n.Kind == dom.Attribute && n.Name.Prefix != ""
}

func prefixesOf(top *dom.Node, inherited map[string]string) (used map[string]prefixUse, declared map[string]bool) {
	used, declared = map[string]prefixUse{}, map[string]bool{}
	for n := range top.Subtree() {
		for a := n.Attr; a != nil; a = a.Next {
			if a.Kind == dom.Namespace {
				declared[a.Name.Local] = true
			}
		}
		if hasPrefixedName(n) && n.Name.URI == inherited[n.Name.Prefix] {
			use := used[n.Name.Prefix]
			use.inAttribute = use.inAttribute || n.Kind == dom.Attribute
			used[n.Name.Prefix] = use
		}
		if n.Kind == dom.Attribute && n.Name.Is(dom.XSINamespace, "type") && !strings.Contains(n.Value, ":") {
			used[""] = prefixUse{inValue: true}
		}
		for word := range strings.FieldsFuncSeq(n.Value, func(r rune) bool { return r != ':' && !dom.IsNameChar(r) }) {
			if prefix, _, found := strings.Cut(word, ":"); found && prefix != "" && inherited[prefix] != "" {
				used[prefix] = prefixUse{inValue: true}
			}
		}
	}
	return used, declared
}

// prefixFor chooses among the prefixes of a URI as RFC 5261 §4.2.3 does: the
// same one, that of the context node, or else the nearest in alphabetical order.
func prefixFor(scope map[string]string, uri, same, context string) (prefix string, found bool) {
	if uri == "" {
		return "", false
	}
	for _, preferred := range []string{same, context} {
		if scope[preferred] == uri {
			return preferred, true
		}
	}
	for _, candidate := range slices.Sorted(maps.Keys(scope)) {
		if scope[candidate] == uri && (!found || candidate < same) {
			prefix, found = candidate, true
		}
	}
	return prefix, found
}

// dropInheritedDeclarations removes what an element declares only because it was
// parsed apart from its future parent. Its own declarations stay, even redundant
// ones (RFC 5261 §4.2.3), and so do those that override a default of the DTD.
func (e *Editor) dropInheritedDeclarations(n, parent *dom.Node, own map[string]string) {
	scope := e.scopes.Of(parent)
	for link := &n.Attr; *link != nil; {
		a := *link
		_, isOwn := own[a.Name.Local]
		if a.Kind == dom.Namespace && !isOwn && scope[a.Name.Local] == a.Value && !e.hasDefault(n, a) {
			*link = a.Next
		} else {
			link = &a.Next
		}
	}
}
