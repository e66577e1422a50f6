// Package xmlpatch applies XML Patch (RFC 5261, and the wrapper of RFC 7351)
// through a subject's view of a document.
package xmlpatch

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

const wrapperNamespace = "urn:ietf:rfc:7351"

// options lists each operation's attributes beside sel, with their values where those are fixed.
var options = map[string]map[string][]string{
	"add":     {"pos": {"before", "after", "prepend"}, "type": nil},
	"replace": {},
	"remove":  {"ws": {"before", "after", "both"}},
}

// Operation is one add, replace or remove.
type Operation struct {
	// Number counts from 1.
	Number       int
	line, column int

	element  *dom.Node
	cdata    *dom.CDATA
	selector *xpath.Expr
	options  map[string]string
}

// Parse reads a patch. RFC 5261 leaves the name of its root element open.
func Parse(source io.Reader, limits xmlio.Limits) ([]*Operation, error) {
	var positions xmlio.Positions
	doc, err := xmlio.Parse(source, xmlio.Options{Limits: limits, Positions: &positions, KeepCDATA: true})
	if err != nil {
		return nil, NameParseError(err)
	}
	root := doc.Element()
	if options[root.Name.Local] != nil {
		return nil, InvalidDiffFormat.errorf("put <%s> inside a <patch> or <diff> element", root.Name.Local)
	}
	var operations []*Operation
	var scopes dom.Scopes
	for c := root.First; c != nil; c = c.Next {
		op := &Operation{Number: len(operations) + 1, element: c, cdata: doc.CDATA, options: map[string]string{}}
		op.line, op.column = positions.Of(c)
		if c.Kind == dom.Text && !isSpace(c) {
			stray := InvalidDiffFormat.errorf("text stands between the operations")
			return nil, fmt.Errorf("patch line %d, column %d: %w", op.line, op.column, stray)
		}
		if c.Kind == dom.Element {
			if err := op.parse(doc, &scopes); err != nil {
				return nil, op.Blame(err)
			}
			operations = append(operations, op)
		}
	}
	return operations, nil
}

func (op *Operation) name() string { return op.element.Name.Local }

// Blame says that the operation is the cause of err, unless that is nil.
func (op *Operation) Blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("operation %d (%s, at line %d, column %d of the patch): %w", op.Number, op.name(), op.line, op.column, err)
}

func (op *Operation) parse(doc *dom.Document, scopes *dom.Scopes) (err error) {
	known, uri := options[op.name()], op.element.Name.URI
	if known == nil || uri != doc.Element().Name.URI && uri != "" && uri != wrapperNamespace {
		return InvalidPatchDirective.errorf("the operations are add, replace and remove, in the namespace of the patch")
	}
	for a := range op.element.Attributes() {
		values, isOption := known[a.Name.Local]
		switch value := strings.TrimSpace(a.Value); {
		case a.Name.URI != "":
		case !isOption && a.Name.Local != "sel":
			return InvalidDiffFormat.errorf("unknown attribute %s", a.Name.Local)
		case values != nil && !slices.Contains(values, strings.ToLower(value)):
			return InvalidAttributeValue.errorf("%s must be one of %s", a.Name.Local, strings.Join(values, ", "))
		case values != nil:
			op.options[a.Name.Local] = strings.ToLower(value)
		case value == "":
			return InvalidAttributeValue.errorf("%s is empty", a.Name.Local)
		default:
			op.options[a.Name.Local] = value
		}
	}
	if op.options["sel"] == "" {
		return InvalidDiffFormat.errorf("sel is missing")
	}
	scope := scopes.Of(op.element)
	elementNamespace := scope[""]
	if elementNamespace == wrapperNamespace {
		elementNamespace = ""
		op.leaveWrapperNamespace(doc)
	}
	op.selector, err = xpath.CompileWithDefault(op.options["sel"], scope, elementNamespace)
	if errors.Is(err, xpath.ErrUnknownPrefix) {
		return InvalidNamespacePrefix.errorf("bad selector: %w", err)
	}
	if err != nil {
		return InvalidAttributeValue.errorf("bad selector: %w", err)
	}
	if op.selector.Root.Type() != xpath.NodeSetType || len(op.selector.Variables) > 0 {
		return InvalidAttributeValue.errorf("a selector must select a node, without variables")
	}
	return op.checkContent()
}

// leaveWrapperNamespace serves <patch xmlns="urn:ietf:rfc:7351">, whose author
// cannot mean that namespace for the selectors and the content.
func (op *Operation) leaveWrapperNamespace(doc *dom.Document) {
	for n := range op.element.Subtree() {
		if n != op.element && n.Kind == dom.Element && n.Name.Prefix == "" && n.Name.URI == wrapperNamespace {
			n.Name = doc.Name("", n.Name.Local, "")
		}
		for a := n.Attr; a != nil; a = a.Next {
			if a.Kind == dom.Namespace && a.Name.Local == "" && a.Value == wrapperNamespace {
				a.SetValue("")
			}
		}
	}
	op.element.InsertBefore(doc.New(dom.Namespace, doc.NamespaceName(""), ""), op.element.Attr)
}

func (op *Operation) checkContent() error {
	kind := op.options["type"]
	switch name := cmp.Or(after(kind, "@"), after(kind, "namespace::")); {
	case op.name() == "remove" && slices.ContainsFunc(op.content(), func(n *dom.Node) bool { return n.Kind != dom.Comment && !isSpace(n) }):
		return InvalidDiffFormat.errorf("remove takes no content")
	case kind != "" && name == "", strings.HasPrefix(kind, "namespace::") && !dom.IsNCName(name):
		return InvalidAttributeValue.errorf("type must be @name or namespace::prefix")
	case kind != "" && op.options["pos"] != "":
		return InvalidAttributeValue.errorf("pos does not go with type")
	}
	return nil
}

func (op *Operation) content() []*dom.Node { return op.element.Children() }

func (op *Operation) text() (string, error) {
	if first := op.element.First; first != nil && (first.Kind != dom.Text || first.Next != nil) {
		return "", InvalidNodeTypes.errorf("the content must be text alone")
	}
	return op.element.StringValue(), nil
}

func isSpace(n *dom.Node) bool {
	return n != nil && n.Kind == dom.Text && strings.Trim(n.Value, dom.Space) == ""
}

// after returns what follows a prefix, or "".
func after(s, prefix string) string {
	if rest, found := strings.CutPrefix(s, prefix); found {
		return rest
	}
	return ""
}
