package xsd

import (
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// Constraint is an xs:unique, xs:key or xs:keyref.
type Constraint struct {
	Name Name

	// IsKey is set when every selected element must have every field.
	IsKey bool

	// Refer is the key of a keyref.
	Refer *Constraint

	selector []route
	fields   [][]route
}

// route is one branch of the small XPath that identity constraints use.
type route struct {
	anyDepth  bool
	steps     []nameTest
	attribute *nameTest
}

type nameTest struct {
	Name
	anyURI bool
}

func (t nameTest) takes(name Name) bool {
	return (t.anyURI || t.URI == name.URI) && (t.Local == "*" || t.Local == name.Local)
}

func (at place) constraint() *Constraint {
	l := at.file.loader
	c := &Constraint{Name: at.name(), IsKey: at.tag() == "key", selector: at.needChild("selector").routes()}
	for child := range at.children() {
		if child.tag() == "field" {
			c.fields = append(c.fields, child.routes())
		}
	}
	if c.fields == nil {
		at.fail("xs:%s needs a field", at.tag())
	}
	if l.constraints[c.Name] != nil {
		at.fail("the identity constraint %s is already defined", c.Name)
	}
	l.constraints[c.Name] = c
	if at.tag() == "keyref" {
		l.keyrefs = append(l.keyrefs, keyref{at, c})
	}
	return c
}

// keyref waits for its key, which may be defined anywhere.
type keyref struct {
	place
	ref *Constraint
}

func (l *loader) linkKeyrefs() {
	for _, k := range l.keyrefs {
		name := k.resolve(k.need("refer"))
		k.ref.Refer = l.constraints[name]
		if k.ref.Refer == nil {
			k.fail("the key %s is not defined", name)
		}
	}
	for _, k := range l.keyrefs {
		if key := k.ref.Refer; key.Refer != nil || len(key.fields) != len(k.ref.fields) {
			k.fail("%s is not a key with %d fields", key.Name, len(k.ref.fields))
		}
	}
}

func (at place) routes() (routes []route) {
	source := at.need("xpath")
	for branch := range strings.SplitSeq(strings.Join(strings.FieldsFunc(source, dom.IsSpace), ""), "|") {
		var r route
		branch, r.anyDepth = strings.CutPrefix(branch, ".//")
		for step := range strings.SplitSeq(branch, "/") {
			name, isAttribute := strings.CutPrefix(strings.Replace(step, "attribute::", "@", 1), "@")
			test, ok := at.nameTest(strings.TrimPrefix(name, "child::"))
			switch {
			case r.attribute != nil || !ok && step != "." || isAttribute && at.tag() == "selector":
				at.fail("the path %q is not supported in xs:%s: XML Schema 1.0 does not allow it", source, at.tag())
			case isAttribute:
				r.attribute = &test
			case ok:
				r.steps = append(r.steps, test)
			}
		}
		routes = append(routes, r)
	}
	return routes
}

func (at place) nameTest(text string) (test nameTest, ok bool) {
	prefix, local := splitQName(text)
	test = nameTest{Name{Local: local}, text == "*"}
	if prefix != "" && dom.IsNCName(prefix) {
		test.URI = at.resolve(text).URI
	}
	return test, (local == "*" || dom.IsNCName(local)) && (prefix == "" || dom.IsNCName(prefix))
}

// elements yields the elements that the route's steps reach from n.
func (r route) elements(n *dom.Node, yield func(*dom.Node)) {
	descend(n, r.steps, yield)
	for c := n.First; c != nil && r.anyDepth; c = c.Following(n) {
		if c.Kind == dom.Element {
			descend(c, r.steps, yield)
		}
	}
}

func descend(n *dom.Node, steps []nameTest, yield func(*dom.Node)) {
	if len(steps) == 0 {
		yield(n)
		return
	}
	for c := range n.Elements() {
		if steps[0].takes(nameOf(c)) {
			descend(c, steps[1:], yield)
		}
	}
}
