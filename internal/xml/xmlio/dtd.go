package xmlio

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

const maxContentModelDepth = 256

var publicID = regexp.MustCompile(`^[-a-zA-Z0-9 \r\n'()+,./:=?;!*#@$_%]*$`)

// dtdParser checks the internal subset, and keeps its entities and attribute lists.
type dtdParser struct {
	dtdScanner
	reader     *Reader
	parameters map[string]*entity
	depth      int
}

func (p *dtdParser) doctype() {
	p.expect("<!DOCTYPE")
	p.needSpace()
	p.name()
	if p.space() && p.externalID(false) {
		p.space()
	}
	if p.accept("[") {
		p.declarations()
		p.expect("]")
		p.space()
	}
	p.expect(">")
}

func (p *dtdParser) externalID(isNotation bool) bool {
	switch {
	case p.accept("SYSTEM"):
		p.needSpace()
	case p.accept("PUBLIC"):
		p.needSpace()
		if !publicID.MatchString(p.literal()) {
			p.fail("a public identifier holds a character that is not allowed")
		}
		spaced := p.space()
		if isNotation && !p.atLiteral() {
			return true
		}
		if !spaced {
			p.fail("expected a system identifier")
		}
	default:
		return false
	}
	p.literal()
	return true
}

func (p *dtdParser) declarations() {
	for p.space(); p.err == nil && p.rest() != "" && p.rest()[0] != ']'; p.space() {
		switch {
		case p.rest()[0] == '%':
			p.parameterReference()
		case strings.HasPrefix(p.rest(), "<!--"):
			_, length, err := scanComment(p.rest())
			p.pos += length
			p.check(err)
		case strings.HasPrefix(p.rest(), "<?"):
			_, _, length, err := scanProcInst(p.rest())
			p.pos += length
			p.check(err)
		case p.accept("<!ENTITY"):
			p.declaration(p.entity)
		case p.accept("<!ATTLIST"):
			p.declaration(p.attributeList)
		case p.accept("<!ELEMENT"):
			p.declaration(p.elementType)
		case p.accept("<!NOTATION"):
			p.declaration(p.notation)
		default:
			p.fail("expected a markup declaration")
		}
	}
}

func (p *dtdParser) declaration(body func()) {
	p.needSpace()
	body()
	p.space()
	p.expect(">")
}

func (p *dtdParser) parameterReference() {
	_, name, length, err := scanReference(p.rest())
	if err != nil || name == "" {
		p.fail("% must begin a parameter entity reference")
		return
	}
	e := p.parameters[name]
	p.check(p.reader.activate(e, p.depth))
	if p.err != nil {
		return
	}
	inner := dtdParser{dtdScanner: dtdScanner{text: e.text + " "}, reader: p.reader, parameters: p.parameters, depth: p.depth + 1}
	inner.declarations()
	if inner.rest() != "" {
		inner.fail("expected a markup declaration")
	}
	e.active = false
	p.check(inner.err)
	if p.err == nil {
		p.pos += length
	}
}

func (p *dtdParser) entity() {
	table := p.reader.declared
	isParameter := p.accept("%")
	if isParameter {
		table = p.parameters
		p.needSpace()
	}
	name := p.plainName()
	p.needSpace()
	e := &entity{external: p.externalID(false)}
	if !e.external {
		e.text = p.replacementText(p.literal())
	} else if p.space() && !isParameter && p.accept("NDATA") {
		p.needSpace()
		p.plainName()
	}
	if table[name] == nil {
		table[name] = e
	}
}

// replacementText expands character references and leaves entity references for later.
func (p *dtdParser) replacementText(literal string) string {
	var text []byte
	for i := 0; i < len(literal) && p.err == nil; i++ {
		switch literal[i] {
		case '%':
			p.fail("% is not allowed in an entity value of the internal subset; write &#37;")
		case '&':
			char, name, length, err := scanReference(literal[i:])
			p.check(err)
			if err == nil && name == "" {
				text = utf8.AppendRune(text, char)
				i += length - 1
				continue
			}
		}
		text = append(text, literal[i])
	}
	return string(text)
}

func (p *dtdParser) attributeList() {
	lists := p.reader.doc.DTD.Attributes
	element := p.name()
	if lists[element] == nil {
		lists[element] = &dom.AttributeList{ByName: map[string]*dom.AttributeDecl{}}
	}
	for list := lists[element]; p.space() && !strings.HasPrefix(p.rest(), ">"); {
		decl := &dom.AttributeDecl{Name: p.name()}
		p.needSpace()
		p.attributeType(decl)
		p.needSpace()
		p.attributeDefault(decl)
		if list.ByName[decl.Name] != nil {
			continue // the first declaration binds
		}
		list.ByName[decl.Name] = decl
		if decl.HasDefault {
			list.Defaults = append(list.Defaults, decl)
		}
	}
}

func (p *dtdParser) attributeType(decl *dom.AttributeDecl) {
	decl.Tokenized = !p.accept("CDATA")
	switch {
	case !decl.Tokenized, p.acceptAny("IDREFS", "IDREF", "ENTITY", "ENTITIES", "NMTOKENS", "NMTOKEN"):
	case p.accept("ID"):
		decl.IsID = true
	default:
		if p.accept("NOTATION") {
			p.needSpace()
		}
		p.expect("(")
		for more := true; more; more = p.accept("|") {
			p.space()
			p.nameToken()
			p.space()
		}
		p.expect(")")
	}
}

func (p *dtdParser) attributeDefault(decl *dom.AttributeDecl) {
	if p.acceptAny("#REQUIRED", "#IMPLIED") {
		return
	}
	if p.accept("#FIXED") {
		p.needSpace()
	}
	r := p.reader
	r.scratch = r.scratch[:0]
	_, err := r.normalise(p.literal(), 0)
	p.check(err)
	decl.Default, decl.HasDefault = string(r.scratch), true
	if decl.Tokenized {
		decl.Default = CollapseSpaces(decl.Default)
	}
}

func (p *dtdParser) notation() {
	p.plainName()
	p.needSpace()
	if !p.externalID(true) {
		p.fail("expected SYSTEM or PUBLIC")
	}
}

func (p *dtdParser) elementType() {
	p.name()
	p.needSpace()
	if p.acceptAny("EMPTY", "ANY") {
		return
	}
	p.expect("(")
	p.space()
	if !p.accept("#PCDATA") {
		p.contentGroup(0)
		return
	}
	named := false
	for p.space(); p.accept("|"); p.space() {
		p.space()
		named = p.name() != ""
	}
	p.expect(")")
	if !p.accept("*") && named {
		p.fail("expected *")
	}
}

// contentGroup reads a choice or a sequence after its opening bracket.
func (p *dtdParser) contentGroup(depth int) {
	if depth == maxContentModelDepth {
		p.check(fault.Limit("a content model nests deeper than the limit of %d", maxContentModelDepth))
	}
	separator := ","
	for first := true; p.err == nil; first = false {
		p.space()
		if p.accept("(") {
			p.contentGroup(depth + 1)
		} else {
			p.name()
			p.acceptAny("?", "*", "+")
		}
		p.space()
		if p.accept(")") {
			break
		}
		if first && strings.HasPrefix(p.rest(), "|") {
			separator = "|"
		}
		p.expect(separator)
	}
	p.acceptAny("?", "*", "+")
}
