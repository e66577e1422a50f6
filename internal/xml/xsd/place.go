package xsd

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// file is a schema document as it is used. One that has no namespace can be
// included into several.
type file struct {
	*loader
	path      string
	root      *dom.Node
	namespace string

	// chameleon is set when the namespace is that of the including file.
	chameleon bool

	// origin is the main or imported file that includes this one.
	origin *file
}

// place is an element of a schema document, and the top-level definition that holds it.
type place struct {
	file   *file
	node   *dom.Node
	within *definition
}

func (at place) to(n *dom.Node) place { return place{at.file, n, at.within} }

func (at place) schema() place { return at.to(at.file.root) }

func (at place) tag() string { return at.node.Name.Local }

// fail abandons the load. Load recovers the error.
func (at place) fail(format string, args ...any) {
	line, column := at.file.sources.position(at.file.path, at.node)
	panic(&LoadError{at.file.path, line, column, fmt.Sprintf(format, args...)})
}

func (at place) check(err error) {
	if err != nil {
		at.fail("%v", err)
	}
}

func (at place) has(attribute string) bool { return at.node.Attribute("", attribute) != nil }

// get returns an attribute without the spaces around it, or "".
func (at place) get(attribute string) string {
	if a := at.node.Attribute("", attribute); a != nil {
		return strings.Trim(a.Value, dom.Space)
	}
	return ""
}

// need returns an attribute that must be there, exactly as it is.
func (at place) need(attribute string) string {
	a := at.node.Attribute("", attribute)
	if a == nil {
		at.fail("xs:%s needs the attribute %s", at.tag(), attribute)
	}
	return a.Value
}

// keyword returns an attribute that must be one of some words, or "".
func (at place) keyword(attribute string, words ...string) string {
	value := at.get(attribute)
	if at.has(attribute) && !slices.Contains(words, value) {
		at.fail("%s must be one of %s, not %q", attribute, strings.Join(slices.Clone(words), ", "), value)
	}
	return value
}

func (at place) flag(attribute string) bool {
	value := at.keyword(attribute, "true", "false", "1", "0")
	return value == "true" || value == "1"
}

var methodNames = map[string]methods{
	"extension": extension, "restriction": restriction, "substitution": substitution,
	"list": list, "union": union, "#all": extension | restriction | substitution | list | union,
}

// methods reads block or final, or else the schema's default for it.
func (at place) methods(attribute string) (set methods) {
	if !at.has(attribute) {
		at, attribute = at.schema(), attribute+"Default"
	}
	for word := range strings.FieldsSeq(at.get(attribute)) {
		if methodNames[word] == 0 {
			at.fail("%s cannot be %q", attribute, word)
		}
		set |= methodNames[word]
	}
	return set
}

// child returns the one child that has one of the tags.
func (at place) child(tags ...string) (found place, ok bool) {
	for child := range at.children() {
		if slices.Contains(tags, child.tag()) {
			if ok {
				child.fail("xs:%s cannot follow xs:%s", child.tag(), found.tag())
			}
			found, ok = child, true
		}
	}
	return found, ok
}

func (at place) needChild(tags ...string) place {
	child, ok := at.child(tags...)
	if !ok {
		at.fail("xs:%s needs a child: %s", at.tag(), strings.Join(tags, " or "))
	}
	return child
}

// name returns the name that a top-level definition or an identity constraint gets.
func (at place) name() Name {
	local := strings.Trim(at.need("name"), dom.Space)
	if !dom.IsNCName(local) {
		at.fail("%q is not a valid name", local)
	}
	return Name{at.file.namespace, local}
}

// declaredName returns the name of an element or an attribute, global or local.
func (at place) declaredName() Name {
	name := at.name()
	form := at.keyword("form", "qualified", "unqualified")
	if form == "" {
		form = at.schema().keyword(at.tag()+"FormDefault", "qualified", "unqualified")
	}
	if form != "qualified" && at.node.Parent != at.file.root {
		name.URI = ""
	}
	return name
}

// resolve expands a reference to a component.
func (at place) resolve(qualified string) Name {
	prefix, local := splitQName(qualified)
	uri, bound := at.node.LookupPrefix(prefix)
	if !bound {
		at.fail("the prefix of %s is not declared", qualified)
	}
	if uri == "" && at.file.chameleon {
		uri = at.file.namespace
	}
	return Name{uri, local}
}

func splitQName(qualified string) (prefix, local string) {
	prefix, local, prefixed := strings.Cut(strings.Trim(qualified, dom.Space), ":")
	if !prefixed {
		return "", prefix
	}
	return prefix, local
}
