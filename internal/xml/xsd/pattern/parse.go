// Package pattern implements the regular expressions of XML Schema 1.0.
//
// Go's regexp cannot stand in: it has no class subtraction, refuses counts
// above 1000, and cannot produce a string that several expressions all match.
package pattern

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// Limits on one expression.
const (
	// MaxStates bounds an expression's size once its counts are written out.
	MaxStates = 1 << 20
	// MaxNesting bounds groups and class subtractions inside each other.
	MaxNesting = 200
)

const (
	unbounded = -1
	end       = rune(-1)
)

// Pattern is a compiled expression. It is safe for concurrent use.
type Pattern struct {
	source    string
	automaton func() *automaton
}

type operator uint8

const (
	opChars operator = iota
	opSequence
	opChoice
	opRepeat
)

type expr struct {
	op       operator
	chars    set
	parts    []*expr
	min, max int
	states   int
}

// Compile returns a pattern that matches what any of the expressions matches.
func Compile(expressions ...string) (*Pattern, error) {
	root := &expr{op: opChoice}
	for _, source := range expressions {
		p := parser{text: []rune(source)}
		e := p.choice()
		if p.peek(0) != end {
			p.fail("a ) closes nothing")
		}
		root.add(e)
		if root.states > MaxStates {
			p.fail("its counts are too large")
		}
		if p.problem != "" {
			return nil, fmt.Errorf("pattern %q, character %d: %s", source, p.failedAt, p.problem)
		}
		root.states++
	}
	return &Pattern{strings.Join(expressions, "|"), sync.OnceValue(func() *automaton { return build(root) })}, nil
}

// MustCompile is Compile for an expression that is part of the program.
func MustCompile(expression string) *Pattern {
	p, err := Compile(expression)
	if err != nil {
		panic(err)
	}
	return p
}

func (p *Pattern) String() string { return p.source }

func (e *expr) add(part *expr) {
	e.parts = append(e.parts, part)
	e.states = min(e.states+part.states, MaxStates+1)
}

type parser struct {
	text      []rune
	at, depth int
	problem   string
	failedAt  int
}

// fail keeps the first problem and skips the rest of the text, which ends every loop.
func (p *parser) fail(problem string) {
	if p.problem == "" {
		p.problem, p.failedAt = problem, p.at
	}
	p.at = len(p.text)
}

func (p *parser) peek(ahead int) rune {
	if p.at+ahead >= len(p.text) {
		return end
	}
	return p.text[p.at+ahead]
}

func (p *parser) next() rune {
	r := p.peek(0)
	if r != end {
		p.at++
	}
	return r
}

func (p *parser) take(r rune) bool {
	found := p.peek(0) == r
	if found {
		p.at++
	}
	return found
}

func (p *parser) expect(r rune) {
	if !p.take(r) {
		p.fail("expected " + string(r))
	}
}

func (p *parser) nest() (leave func()) {
	p.depth++
	if p.depth > MaxNesting {
		p.fail("it is nested too deeply")
	}
	return func() { p.depth-- }
}

func (p *parser) choice() *expr {
	defer p.nest()()
	choice := &expr{op: opChoice}
	for more := true; more; more = p.take('|') {
		branch := &expr{op: opSequence, states: 1}
		for r := p.peek(0); r != end && r != '|' && r != ')'; r = p.peek(0) {
			branch.add(p.quantified(p.atom()))
		}
		choice.add(branch)
	}
	return choice
}

func (p *parser) atom() *expr {
	var chars set
	switch r := p.next(); r {
	case '(':
		group := p.choice()
		p.expect(')')
		return group
	case '[':
		chars = p.class()
	case '\\':
		chars, _ = p.escape()
	case '.':
		chars = notLineBreak
	case '?', '*', '+', ']':
		p.fail(string(r) + " needs a backslash here")
	default:
		chars = set{{r, r}}
	}
	return &expr{chars: chars, states: 1}
}

func (p *parser) quantified(atom *expr) *expr {
	e := &expr{op: opRepeat, parts: []*expr{atom}, max: unbounded}
	switch {
	case p.take('*'):
	case p.take('+'):
		e.min = 1
	case p.take('?'):
		e.max = 1
	case p.take('{'):
		e.min = p.count()
		if !p.take(',') {
			e.max = e.min
		} else if p.peek(0) != '}' {
			e.max = p.count()
		}
		p.expect('}')
		if e.max != unbounded && e.max < e.min {
			p.fail("the counts are in the wrong order")
		}
	default:
		return atom
	}
	e.states = int(min(int64(atom.states+1)*int64(max(e.min+1, e.max)), MaxStates+1))
	return e
}

func (p *parser) count() int {
	start, n := p.at, 0
	for r := p.peek(0); '0' <= r && r <= '9'; r = p.peek(0) {
		n = min(n*10+int(p.next()-'0'), MaxStates+1)
	}
	if p.at == start {
		p.fail("expected a count")
	}
	return n
}

// class reads what follows a [.
func (p *parser) class() set {
	defer p.nest()()
	negated := p.take('^')
	spans := p.classItem()
	for r := p.peek(0); r != end && r != ']' && (r != '-' || p.peek(1) != '['); r = p.peek(0) {
		spans = append(spans, p.classItem()...)
	}
	chars := newSet(spans...)
	if negated {
		chars = chars.complement()
	}
	if p.take('-') && p.take('[') {
		chars = chars.intersect(p.class().complement())
	}
	p.expect(']')
	return chars
}

// classItem reads a character or a range. A hyphen that cannot form a range is literal, as published schemas expect.
func (p *parser) classItem() set {
	first, single := p.classChar()
	if after := p.peek(1); !single || p.peek(0) != '-' || after == '[' || after == ']' || after == '-' && p.peek(2) == '[' {
		return slices.Clone(first)
	}
	p.next()
	last, single := p.classChar()
	if !single || last[0].lo < first[0].lo {
		p.fail("the range is not valid")
		return nil
	}
	return set{{first[0].lo, last[0].lo}}
}

func (p *parser) classChar() (chars set, single bool) {
	switch r := p.next(); r {
	case '\\':
		return p.escape()
	case end, '[', ']':
		p.fail("expected a character of the class")
		return nil, false
	default:
		return set{{r, r}}, true
	}
}

// escape reads what follows a backslash.
func (p *parser) escape() (chars set, single bool) {
	r := p.next()
	if i := strings.IndexRune("nrt", r); i >= 0 {
		r = rune("\n\r\t"[i])
		return set{{r, r}}, true
	}
	if r > ' ' && r < unicode.MaxASCII && !unicode.IsLetter(r) && !unicode.IsDigit(r) {
		return set{{r, r}}, true
	}
	switch shorthand := shorthands[r|0x20]; {
	case r == 'p' || r == 'P':
		chars = p.property()
	case shorthand != nil:
		chars = shorthand()
	default:
		p.fail("XML Schema has no such escape")
	}
	if unicode.IsUpper(r) {
		chars = chars.complement()
	}
	return chars, false
}

func (p *parser) property() set {
	p.expect('{')
	start := p.at
	for p.peek(0) != end && p.peek(0) != '}' {
		p.next()
	}
	name := string(p.text[start:p.at])
	p.expect('}')
	chars, known := property(name)
	if !known {
		p.fail(fmt.Sprintf("%q is no Unicode category or block", name))
	}
	return chars
}
