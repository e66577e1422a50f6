package xmlpatch

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/xxacf/xxacf/internal/enforce/edit"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

// Namespace declarations get no decision, yet changing one can rename a whole
// subtree and so lift its deny rules. Binding a free prefix needs add on the
// element. Any other change is decided as a replace of the element.

func addDeclaration(e *edit.Editor, element *dom.Node, prefix, uri string) error {
	declaration := &dom.Node{Kind: dom.Namespace, Name: e.Doc.NamespaceName(prefix), Value: uri}
	if err := xmlio.CheckLeaf(declaration); err != nil {
		return fmt.Errorf("invalid-namespace-uri: %w", err)
	}
	if ownDeclaration(element, prefix) != nil {
		return errors.New("invalid-namespace-prefix: the element already declares this prefix")
	}
	if _, bound := element.LookupPrefix(prefix); !bound {
		return e.AddAt(element, edit.LastChild, declaration)
	}
	return redeclare(e, element, func(copied *dom.Node) { copied.InsertBefore(declaration, nil) })
}

func changeDeclaration(e *edit.Editor, namespace *dom.Node, uri string, remove bool) error {
	element, prefix := namespace.Parent, namespace.Name.Local
	if ownDeclaration(element, prefix) == nil {
		return errors.New("unlocated-node: the element inherits this prefix and does not declare it")
	}
	return redeclare(e, element, func(copied *dom.Node) {
		declaration := ownDeclaration(copied, prefix)
		if remove {
			declaration.Remove()
		} else {
			declaration.SetValue(uri)
		}
	})
}

func ownDeclaration(element *dom.Node, prefix string) *dom.Node {
	for a := element.Attr; a != nil; a = a.Next {
		if a.Kind == dom.Namespace && a.Name.Local == prefix {
			return a
		}
	}
	return nil
}

// redeclare replaces a view element by a changed copy, whose names a parser has resolved anew.
func redeclare(e *edit.Editor, element *dom.Node, change func(copied *dom.Node)) error {
	old, err := e.Origins(element)
	if err != nil {
		return err
	}
	copied := dom.NewDocument().Import(element)
	copied.Parent = element.Parent
	change(copied)
	reread, err := xmlio.Parse(bytes.NewReader(xmlio.Fragment(copied)), xmlio.Options{})
	if err != nil {
		return errors.New("invalid-namespace-prefix: the change would leave a name unbound, repeated or in a reserved namespace")
	}
	replacement := reread.Element()
	e.DropRedundantDeclarations(replacement, element.Parent)
	replacement.Parent = element.Parent
	return e.Replace(old, replacement)
}
