package xpath

import (
	"errors"
	"slices"
	"strconv"
	"unicode/utf8"
)

const maxNesting = 200

// ErrUnknownPrefix matches an expression with a prefix that is not bound.
var ErrUnknownPrefix = errors.New("unknown namespace prefix")

// precedence lists the binary operators from the loosest to the tightest.
var precedence = [][]string{{"or"}, {"and"}, {"=", "!="}, {"<", "<=", ">", ">="}, {"+", "-"}, {"*", "div", "mod"}}

// Compile parses an expression. A name with no prefix is in no namespace.
func Compile(source string, namespaces map[string]string) (*Expr, error) {
	return CompileWithDefault(source, namespaces, "")
}

// CompileWithDefault puts element names with no prefix into a namespace, as XML Patch does.
func CompileWithDefault(source string, namespaces map[string]string, elementNamespace string) (*Expr, error) {
	if !utf8.ValidString(source) {
		return nil, syntaxError(source, 0, "the expression is not valid UTF-8")
	}
	tokens, err := lex(source)
	if err != nil {
		return nil, err
	}
	p := parser{expr: &Expr{Source: source}, tokens: tokens, namespaces: namespaces, elementNamespace: elementNamespace}
	p.expr.Root = p.expression()
	if p.peek().kind != endToken {
		p.unexpected("an operator or the end")
	}
	if p.err != nil {
		return nil, p.err
	}
	slices.Sort(p.expr.Variables)
	p.expr.Variables = slices.Compact(p.expr.Variables)
	return p.expr, nil
}

// parser is a recursive descent. After its first error it sees only the end of input.
type parser struct {
	expr             *Expr
	tokens           []token
	namespaces       map[string]string
	elementNamespace string
	nesting          int
	err              error
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) next() token {
	t := p.tokens[0]
	if t.kind != endToken {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) at(text string) bool { return p.peek().kind <= operator && p.peek().text == text }

func (p *parser) accept(text string) bool {
	found := p.at(text)
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.unexpected(text)
	}
}

func (p *parser) unexpected(wanted string) {
	if t := p.peek(); t.kind == endToken {
		p.fail(t, "expected %s, but the expression ends", wanted)
	} else {
		p.fail(t, "expected %s, found %q", wanted, t.text)
	}
}

func (p *parser) fail(at token, format string, args ...any) {
	if p.err != nil {
		return
	}
	p.err = syntaxError(p.expr.Source, at.offset, format, args...)
	p.tokens = p.tokens[len(p.tokens)-1:]
}

func (p *parser) expression() Term {
	p.nesting++
	if p.nesting > maxNesting {
		p.fail(p.peek(), "the expression nests deeper than the limit of %d", maxNesting)
		return Number(0)
	}
	term := p.binary(0)
	p.nesting--
	return term
}

func (p *parser) binary(level int) Term {
	if level == len(precedence) {
		return p.unary()
	}
	left := p.binary(level + 1)
	for slices.ContainsFunc(precedence[level], p.at) {
		left = &Binary{Left: left, Operator: p.next().text, Right: p.binary(level + 1)}
	}
	return left
}

func (p *parser) unary() Term {
	if p.accept("-") {
		return &Negation{p.unary()}
	}
	first := p.peek()
	term := p.path()
	if !p.at("|") {
		return term
	}
	union := &Union{Operands: []Term{p.needNodes(term, first, "|")}}
	for p.accept("|") {
		first = p.peek()
		union.Operands = append(union.Operands, p.needNodes(p.path(), first, "|"))
	}
	return union
}

func (p *parser) needNodes(term Term, at token, user string) Term {
	if term.Type() != NodeSetType {
		p.fail(at, "%s needs nodes, not a value", user)
	}
	return term
}

func (p *parser) primary() Term {
	t := p.next()
	switch t.kind {
	case literalToken:
		return Literal(t.text[1 : len(t.text)-1])
	case numberToken:
		value, _ := strconv.ParseFloat(t.text, 64) // too large a number is infinite
		return Number(value)
	case variableToken:
		p.expr.Variables = append(p.expr.Variables, t.text[1:])
		return Variable(t.text[1:])
	case nameToken:
		return p.call(t)
	}
	term := p.expression()
	p.expect(")")
	return term
}

func (p *parser) call(name token) Term {
	call := &Call{Name: name.text, function: functions[name.text]}
	if call.function == nil {
		p.fail(name, "XPath 1.0 has no function %s()", name.text)
		return Number(0)
	}
	p.expect("(")
	for more := !p.at(")"); more; more = p.accept(",") {
		first := p.peek()
		arg := p.expression()
		if call.function.takesNodes && arg.Type() != VariableType {
			p.needNodes(arg, first, name.text+"()")
		}
		call.Args = append(call.Args, arg)
	}
	p.expect(")")
	if len(call.Args) < call.function.minArgs || len(call.Args) > call.function.maxArgs {
		p.fail(name, "%s() cannot take %d arguments", name.text, len(call.Args))
	}
	if len(call.Args) == 0 && call.function.maxArgs == 1 {
		call.Args = []Term{&Path{}} // a left-out argument is the context node
	}
	return call
}

func (p *parser) predicates() (predicates []Predicate) {
	for p.accept("[") {
		term := p.expression()
		p.expect("]")
		usesLast := calls(term, "last")
		positional := usesLast || term.Type() == NumberType || term.Type() == VariableType || calls(term, "position")
		predicates = append(predicates, Predicate{Term: term, Positional: positional, UsesLast: usesLast})
	}
	return predicates
}

// calls reports whether term calls a function in its own context.
func calls(term Term, name string) bool {
	if call, ok := term.(*Call); ok && call.Name == name {
		return true
	}
	return slices.ContainsFunc(Operands(term), func(t Term) bool { return calls(t, name) })
}
