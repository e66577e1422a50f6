package fake

import (
	"maps"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xsd/pattern"
)

// scope holds the declarations of one element, so that a look-up does not scan
// its start tag. Elements that declare nothing share their parent's.
type scope struct {
	outer     *scope
	uris      map[string]string
	qualified *pattern.Pattern
}

func (p *prefixes) scopeOf(n *dom.Node) *scope {
	if n.Kind == dom.Attribute {
		n = n.Parent
	}
	s := p.scopes[n]
	if s != nil {
		return s
	}
	outer := p.scopeOf(n.Parent)
	s = outer
	for a := n.Attr; a != nil; a = a.Next {
		if a.Kind != dom.Namespace {
			continue
		}
		if s == outer {
			s = &scope{outer: outer, uris: map[string]string{}}
		}
		s.uris[a.Name.Local] = a.Value
	}
	p.scopes[n] = s
	return s
}

// LookupPrefix implements datatype.Scope.
func (s *scope) LookupPrefix(prefix string) (uri string, bound bool) {
	for ; s != nil && !bound; s = s.outer {
		uri, bound = s.uris[prefix]
	}
	return uri, bound
}

// names matches the names that have one of the prefixes in scope, or none.
func (s *scope) names() *pattern.Pattern {
	if s.qualified != nil {
		return s.qualified
	}
	var prefixes []string
	for at := s; at != nil; at = at.outer {
		prefixes = slices.AppendSeq(prefixes, maps.Keys(at.uris))
	}
	slices.Sort(prefixes)
	// The first is the empty one.
	choices := strings.ReplaceAll(strings.Join(slices.Compact(prefixes)[1:], "|"), ".", `\.`)
	var err error
	if s.qualified, err = pattern.Compile("((" + choices + "):)?" + ncName.String()); err != nil {
		s.qualified = ncName
	}
	return s.qualified
}
