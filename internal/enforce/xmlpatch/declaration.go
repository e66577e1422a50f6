package xmlpatch

import (
	"strings"

	"github.com/xxacf/xxacf/internal/enforce/edit"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

// Namespace declarations get no decision, yet changing one can rename a whole
// subtree and so lift its deny rules. Binding a free prefix needs add on the
// element. Any other change is decided as a replace of the element.
//
// The checks here look at the view alone. A hidden node, whether or not it uses
// the prefix, makes the replace fail with the plain denial.

func addDeclaration(e *edit.Editor, element *dom.Node, prefix, uri string) error {
	declaration, err := newDeclaration(e.Doc, prefix, uri)
	if err != nil {
		return err
	}
	if ownDeclaration(element, prefix) != nil {
		return InvalidNamespacePrefix.errorf("the element already declares this prefix")
	}
	if _, bound := element.LookupPrefix(prefix); !bound {
		return e.AddAt(element, edit.LastChild, declaration)
	}
	return redeclare(e, element, prefix, func(copied *dom.Node) { copied.InsertBefore(declaration, nil) })
}

func replaceDeclaration(e *edit.Editor, namespace *dom.Node, uri string) error {
	element, prefix := namespace.Parent, namespace.Name.Local
	if ownDeclaration(element, prefix) == nil {
		return errInherited
	}
	if _, err := newDeclaration(e.Doc, prefix, uri); err != nil {
		return err
	}
	return redeclare(e, element, prefix, func(copied *dom.Node) { ownDeclaration(copied, prefix).SetValue(uri) })
}

// removeDeclaration refuses one that is in use (RFC 5261 §4.5.3), unless it only repeats an outer one.
func removeDeclaration(e *edit.Editor, namespace *dom.Node) error {
	element, prefix := namespace.Parent, namespace.Name.Local
	declaration := ownDeclaration(element, prefix)
	if declaration == nil {
		return errInherited
	}
	outer, _ := element.Parent.LookupPrefix(prefix)
	if outer != declaration.Value && isInUse(element, prefix) {
		return InvalidNamespacePrefix.errorf("the prefix is still in use")
	}
	if declared := e.Doc.Declaration(declaration); declared != nil && declared.HasDefault {
		return InvalidXMLPrologOperation.errorf("the declaration cannot be removed, since the DTD gives it a default")
	}
	return redeclare(e, element, prefix, func(copied *dom.Node) { ownDeclaration(copied, prefix).Remove() })
}

var errInherited = UnlocatedNode.errorf("the element inherits this prefix and does not declare it")

func newDeclaration(doc *dom.Document, prefix, uri string) (*dom.Node, error) {
	declaration := &dom.Node{Kind: dom.Namespace, Name: doc.NamespaceName(prefix), Value: uri}
	err := xmlio.CheckLeaf(declaration)
	if err == nil {
		return declaration, nil
	}
	if prefix == "xmlns" {
		return nil, &Error{InvalidNamespacePrefix, err}
	}
	return nil, &Error{InvalidNamespaceURI, err}
}

func ownDeclaration(element *dom.Node, prefix string) *dom.Node {
	for a := element.Attr; a != nil; a = a.Next {
		if a.Kind == dom.Namespace && a.Name.Local == prefix {
			return a
		}
	}
	return nil
}

// scopeOf appends the element and the descendants in which prefix means what it means there.
func scopeOf(element *dom.Node, prefix string, found []*dom.Node) []*dom.Node {
	found = append(found, element)
	for child := range element.Elements() {
		if ownDeclaration(child, prefix) == nil {
			found = scopeOf(child, prefix, found)
		}
	}
	return found
}

// namedWith lists the element and those of its attributes that get their namespace from prefix.
func namedWith(element *dom.Node, prefix string) (nodes []*dom.Node) {
	if element.Name.Prefix == prefix {
		nodes = append(nodes, element)
	}
	for a := range element.Attributes() {
		if prefix != "" && a.Name.Prefix == prefix {
			nodes = append(nodes, a)
		}
	}
	return nodes
}

func isInUse(top *dom.Node, prefix string) bool {
	for _, element := range scopeOf(top, prefix, nil) {
		if len(namedWith(element, prefix)) > 0 || hasTypeWith(element, prefix) {
			return true
		}
	}
	return false
}

// hasTypeWith looks at xsi:type, the one value that is known to be a name without a schema.
func hasTypeWith(element *dom.Node, prefix string) bool {
	xsiType := element.Attribute(dom.XSINamespace, "type")
	if xsiType == nil {
		return false
	}
	if prefix == "" {
		return !strings.Contains(xsiType.Value, ":")
	}
	return strings.HasPrefix(strings.TrimSpace(xsiType.Value), prefix+":")
}

// redeclare replaces a view element by a copy in which change has bound prefix anew.
func redeclare(e *edit.Editor, seen *dom.Node, prefix string, change func(copied *dom.Node)) error {
	old, err := e.Origins(seen)
	if err != nil {
		return err
	}
	scratch := dom.NewDocument()
	copied := scratch.Import(seen)
	copied.Parent = old[0].Parent
	e.Doc.CDATA.Copy(copied, old[0])
	change(copied)
	uri, _ := copied.LookupPrefix(prefix)
	for _, element := range scopeOf(copied, prefix, nil) {
		for _, n := range namedWith(element, prefix) {
			n.Name = scratch.Name(prefix, n.Name.Local, uri)
		}
		if xmlio.HasDuplicateAttribute(element) {
			return InvalidNamespacePrefix.errorf("the change would give two attributes of an element the same name")
		}
	}
	return e.Replace(old, copied)
}
