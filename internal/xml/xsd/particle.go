package xsd

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"sync"
)

// No document that fits in memory can tell a larger count from unbounded.
const unbounded = math.MaxInt32

type term uint8

const (
	elementTerm term = iota
	wildcardTerm
	sequenceTerm
	choiceTerm
	allTerm
)

var groupTerms = map[string]term{"sequence": sequenceTerm, "choice": choiceTerm, "all": allTerm}

// particle is a piece of a content model as the schema writes it. Types share them.
type particle struct {
	term     term
	min, max int
	element  *Decl
	wildcard *wildcard
	parts    []*particle

	// size counts the particles in and below this one.
	size int
}

func (at place) particle() *particle {
	p := &particle{size: 1}
	switch at.tag() {
	case "element":
		if at.has("ref") {
			p.element = at.lookup("element", at.get("ref")).decl
		} else {
			p.element = at.element()
		}
	case "any":
		p.term, p.wildcard = wildcardTerm, at.wildcard()
	case "group":
		*p = *at.lookup("group", at.need("ref")).group
	default:
		p.term = groupTerms[at.tag()]
		for child := range at.children() {
			part := child.particle()
			child.combine(p, part)
			if p.term == allTerm && part.max > 1 {
				child.fail("an element that repeats inside xs:all is not supported: XML Schema 1.0 does not allow it")
			}
		}
	}
	p.min, p.max = at.occurs("minOccurs"), at.occurs("maxOccurs")
	if p.min > p.max && p.max > 0 {
		at.fail("minOccurs is greater than maxOccurs")
	}
	if p.term == allTerm && p.max > 1 {
		at.fail("xs:all cannot repeat")
	}
	return p
}

// combine adds parts to a group.
func (at place) combine(group *particle, parts ...*particle) *particle {
	for _, part := range parts {
		if part.term == allTerm {
			at.fail("xs:all beside other content is not supported: XML Schema 1.0 does not allow it")
		}
		if part.max > 0 {
			group.parts = append(group.parts, part)
			group.size += part.size
		}
	}
	if group.size > MaxParticles {
		at.fail("the content model has more than %d particles", MaxParticles)
	}
	return group
}

func (at place) occurs(attribute string) int {
	value := at.get(attribute)
	if !at.has(attribute) {
		return 1
	}
	if value == "unbounded" && attribute == "maxOccurs" {
		return unbounded
	}
	n, err := strconv.ParseUint(strings.TrimPrefix(value, "+"), 10, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		at.fail("%s %q is not a count", attribute, value)
	}
	return int(min(n, unbounded))
}

// setContent leaves the model for later, since a document uses few of a schema's types.
func (t *Type) setContent(p *particle) {
	t.content = p
	if p != nil {
		t.model = sync.OnceValue(func() *model { return newModel(p) })
	}
}
