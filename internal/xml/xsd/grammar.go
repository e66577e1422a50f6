package xsd

import (
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

const versioningNamespace = "http://www.w3.org/2007/XMLSchema-versioning"

// construct lists what may stand on and in an element of a schema, besides an
// id, foreign attributes and annotations.
type construct struct{ attributes, children []string }

func allow(attributes, children string) construct {
	return construct{strings.Fields(attributes), strings.Fields(children)}
}

const (
	facetNames = " length minLength maxLength pattern enumeration whiteSpace totalDigits fractionDigits" +
		" minInclusive minExclusive maxInclusive maxExclusive"
	bodyNames        = " group all choice sequence attribute attributeGroup anyAttribute"
	redefinableNames = " simpleType complexType group attributeGroup"
	occursNames      = " minOccurs maxOccurs"
)

var grammar = func() map[string]construct {
	g := map[string]construct{
		"schema": allow("targetNamespace version elementFormDefault attributeFormDefault blockDefault finalDefault",
			"include import redefine element attribute notation"+redefinableNames),
		"include":  allow("schemaLocation", ""),
		"import":   allow("schemaLocation namespace", ""),
		"redefine": allow("schemaLocation", redefinableNames),
		"notation": allow("name public system", ""),
		"element": allow("name ref type substitutionGroup default fixed nillable abstract final block form"+occursNames,
			"simpleType complexType unique key keyref"),
		"attribute":      allow("name ref type use default fixed form", "simpleType"),
		"attributeGroup": allow("name ref", "attribute attributeGroup anyAttribute"),
		"anyAttribute":   allow("namespace processContents", ""),
		"any":            allow("namespace processContents"+occursNames, ""),
		"group":          allow("name ref"+occursNames, "all choice sequence"),
		"all":            allow(occursNames, "element"),
		"choice":         allow(occursNames, "element group choice sequence any"),
		"sequence":       allow(occursNames, "element group choice sequence any"),
		"complexType":    allow("name mixed abstract final block", "simpleContent complexContent"+bodyNames),
		"complexContent": allow("mixed", "restriction extension"),
		"simpleContent":  allow("", "restriction extension"),
		"simpleType":     allow("name final", "restriction list union"),
		"list":           allow("itemType", "simpleType"),
		"union":          allow("memberTypes", "simpleType"),
		"unique":         allow("name", "selector field"),
		"key":            allow("name", "selector field"),
		"keyref":         allow("name refer", "selector field"),
		"selector":       allow("xpath", ""),
		"field":          allow("xpath", ""),

		// These two depend on their parent.
		"simpleType/restriction":     allow("base", "simpleType"+facetNames),
		"simpleContent/restriction":  allow("base", "simpleType attribute attributeGroup anyAttribute"+facetNames),
		"simpleContent/extension":    allow("base", "attribute attributeGroup anyAttribute"),
		"complexContent/restriction": allow("base", bodyNames),
		"complexContent/extension":   allow("base", bodyNames),
	}
	for facet := range strings.FieldsSeq(facetNames) {
		g[facet] = allow("value fixed", "")
	}
	return g
}()

// checkGrammar refuses whatever XML Schema 1.0 does not have, so that nothing is skipped silently.
func (at place) checkGrammar() {
	rule, known := grammar[at.tag()]
	if !known {
		rule = grammar[at.node.Parent.Name.Local+"/"+at.tag()]
	}
	for a := range at.node.Attributes() {
		if a.Name.URI == "" && a.Name.Local != "id" && !slices.Contains(rule.attributes, a.Name.Local) {
			at.to(a).fail("the attribute %s of xs:%s is not supported: XML Schema 1.0 does not have it", a.Name.Local, at.tag())
		}
	}
	for child := range at.children() {
		if child.node.Name.URI != Namespace || !slices.Contains(rule.children, child.tag()) {
			child.fail("%s is not supported inside %s: XML Schema 1.0 does not allow it", child.node.Name.Qualified, at.node.Name.Qualified)
		}
		child.checkGrammar()
	}
}

// children skips annotations, and what the schema marks as meant for a later version.
func (at place) children() iter.Seq[place] {
	return func(yield func(place) bool) {
		for c := at.node.First; c != nil; c = c.Next {
			if c.Kind == dom.Element && !c.Name.Is(Namespace, "annotation") && !isForLaterVersion(c) && !yield(at.to(c)) {
				return
			}
		}
	}
}

func isForLaterVersion(n *dom.Node) bool {
	a := n.Attribute(versioningNamespace, "minVersion")
	if a == nil {
		return false
	}
	version, _ := strconv.ParseFloat(strings.Trim(a.Value, dom.Space), 64)
	return version > 1
}
