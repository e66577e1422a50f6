package xpath

import (
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

var (
	anyNode   = Test{AnyKind: true}
	nodeTypes = map[string]Test{"node": anyNode, "text": {Kind: dom.Text}, "comment": {Kind: dom.Comment}, "processing-instruction": {Kind: dom.ProcInst}}
)

func (p *parser) path() Term {
	path := &Path{Absolute: p.at("/") || p.at("//")}
	switch first := p.peek(); {
	case p.atPrimary():
		term := p.primary()
		if p.at("[") {
			term = &Filter{Primary: p.needNodes(term, first, "a predicate"), Predicates: p.predicates()}
		}
		if !p.at("/") && !p.at("//") {
			return term
		}
		path.Start = p.needNodes(term, first, "a step")
	case p.accept("/"):
		if p.peek().kind != nameToken && !p.at("@") && !p.at(".") && !p.at("..") {
			return path
		}
		path.add(p.step())
	case !path.Absolute:
		path.add(p.step())
	}
	for p.at("/") || p.at("//") {
		if p.next().text == "//" {
			path.add(Step{Axis: DescendantOrSelf, Test: anyNode})
		}
		path.add(p.step())
	}
	return path
}

// add appends a step, in a form that visits fewer nodes where there is one.
func (p *Path) add(step Step) {
	last := len(p.Steps) - 1
	switch {
	case step.Axis == Self && step.TakesAll():
	case last >= 0 && p.Steps[last].Axis == DescendantOrSelf && p.Steps[last].TakesAll() && step.Axis == Child && !step.IsPositional():
		step.Axis = Descendant
		p.Steps[last] = step
	default:
		p.Steps = append(p.Steps, step)
	}
}

// TakesAll reports whether the step keeps every node of its axis.
func (s *Step) TakesAll() bool { return s.Test.AnyKind && len(s.Predicates) == 0 }

func (p *parser) followedBy(text string) bool { return len(p.tokens) > 1 && p.tokens[1].text == text }

func (p *parser) atPrimary() bool {
	t := p.peek()
	_, isNodeType := nodeTypes[t.text]
	return t.kind > nameToken || p.at("(") || t.kind == nameToken && !isNodeType && p.followedBy("(")
}

func (p *parser) step() Step {
	var step Step
	switch t := p.peek(); {
	case p.accept("."):
		return Step{Axis: Self, Test: anyNode}
	case p.accept(".."):
		return Step{Axis: Parent, Test: anyNode}
	case p.accept("@"):
		step.Axis = Attribute
	case t.kind == nameToken && p.followedBy("::"):
		axis := slices.Index(axisNames, t.text)
		if axis < 0 {
			p.fail(t, "there is no axis %s", t.text)
			return step
		}
		step.Axis = Axis(axis)
		p.tokens = p.tokens[2:]
		p.expr.UsesNamespaceAxis = p.expr.UsesNamespaceAxis || step.Axis == Namespace
	}
	switch {
	case p.peek().kind != nameToken:
		p.unexpected("a name or a node test")
	case p.followedBy("("):
		step.Test = p.typeTest()
	default:
		step.Test = p.nameTest(step.Axis)
	}
	step.Predicates = p.predicates()
	return step
}

func (p *parser) typeTest() Test {
	name := p.next()
	test, known := nodeTypes[name.text]
	if !known {
		p.fail(name, "%s() is not a node test, and a function cannot be a step in XPath 1.0", name.text)
	}
	p.expect("(")
	if t := p.peek(); test.Kind == dom.ProcInst && t.kind == literalToken {
		test.Local = p.next().text[1 : len(t.text)-1]
		if test.Local == "" {
			test.Local = " " // "" would match every target; a space matches none
		}
	}
	p.expect(")")
	return test
}

func (p *parser) nameTest(axis Axis) Test {
	t := p.next()
	test := Test{Kind: dom.Element, Local: t.text, HasURI: t.text != "*", URI: p.elementNamespace}
	switch axis {
	case Attribute:
		test.Kind, test.URI = dom.Attribute, ""
	case Namespace:
		test.Kind, test.URI = dom.Namespace, ""
	}
	if prefix, local, prefixed := strings.Cut(t.text, ":"); prefixed {
		test.Local, test.URI = local, p.namespaces[prefix]
		if prefix == "xml" {
			test.URI = dom.XMLNamespace
		}
		if test.URI == "" {
			p.fail(t, "%w %q", ErrUnknownPrefix, prefix)
		}
	}
	if test.Local == "*" {
		test.Local = ""
	}
	return test
}
