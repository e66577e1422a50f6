package fake

import (
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xsd"
)

// selection says which elements and attributes a minimal view keeps. It goes by
// decisions and structure, never by a value. Its slices are indexed by node ID.
type selection struct {
	*source
	tables []*xsd.Table

	// wanted nodes stay, with their ancestors. tied nodes stay if their parent does.
	wanted, tied, kept []bool

	// supplies counts the calls of supply that brought something back.
	supplies int
}

func newSelection(src *source) *selection {
	size := src.doc.Size()
	s := &selection{source: src, tables: src.typing.Tables(), wanted: make([]bool, size), tied: make([]bool, size)}
	for n := range src.doc.Element().Subtree() {
		if !n.IsIndentation() && src.allowed(n) {
			s.want(n)
		}
	}
	for _, table := range s.tables {
		for _, row := range table.Rows {
			s.tieFields(table, row)
		}
	}
	s.choose()
	return s
}

func (s *selection) want(n *dom.Node) {
	for ; n != nil && !s.wanted[n.ID]; n = n.Parent {
		s.wanted[n.ID] = true
	}
}

// tieFields keeps the fields of a key, and any field whose default would take its place.
func (s *selection) tieFields(table *xsd.Table, row xsd.Row) {
	for _, f := range row.Fields {
		if table.IsKey {
			for n := f.Node; n != row.Target; n = n.Parent {
				s.tied[n.ID] = true
			}
		} else if f.Node.Kind == dom.Attribute && s.typing.Of(f.Node).Decl.Preset != nil {
			s.tied[f.Node.ID] = true
		}
	}
}

func (s *selection) stays(n *dom.Node) bool { return s.wanted[n.ID] || s.tied[n.ID] }

func (s *selection) choose() {
	s.kept = make([]bool, s.doc.Size())
	s.keep(s.doc.Element())
}

func (s *selection) keep(n *dom.Node) {
	s.kept[n.ID] = true
	for a := range n.Attributes() {
		s.kept[a.ID] = s.stays(a) || s.isForced(a)
	}
	for _, needed := range s.typing.Needed(n, s.stays) {
		s.kept[needed.ID] = true
	}
	for c := range n.Elements() {
		if s.kept[c.ID] || s.stays(c) {
			s.keep(c)
		}
	}
}

func (s *selection) isForced(a *dom.Node) bool {
	info, owner := s.typing.Of(a), s.typing.Of(a.Parent)
	switch {
	case !info.Steers:
		return info.Decl != nil && (info.Decl.Required || hasDefaultReference(info.Decl))
	case a.Name.Local == "nil":
		return owner.Nil
	}
	return owner.Decl == nil || owner.Decl.Type != owner.Type
}

// hasDefaultReference reports whether leaving an attribute out makes a reference, which might dangle.
func hasDefaultReference(d *xsd.Decl) bool {
	return d.Preset != nil && !d.Preset.Fixed && d.Type.Value.Holds("IDREF")
}

// supply brings back dropped IDs and keys for references that have nothing to
// point at, and reports whether there were any. It takes them in document order:
// the one that a reference really named would give that away.
func (s *selection) supply(shortages map[demand]int, origins map[*dom.Node]*dom.Node) (supplied bool) {
	inSource := map[demand]int{}
	for d, count := range shortages {
		// Doubling keeps the rounds few when the keys brought back were of no use.
		inSource[demand{d.constraint, origins[d.scope]}] = count << max(0, min(s.supplies-1, 24))
	}
	offer := func(d demand, fields ...xsd.Field) {
		if inSource[d] > 0 && slices.ContainsFunc(fields, func(f xsd.Field) bool { return !s.kept[f.Node.ID] }) {
			inSource[d]--
			supplied = true
			for _, f := range fields {
				s.want(f.Node)
			}
		}
	}
	for n := range s.doc.Element().Subtree() {
		if t := valueType(s.typing, n); inSource[demand{}] > 0 && t != nil && t.Holds("ID") {
			offer(demand{}, xsd.Field{Node: n})
		}
	}
	for _, table := range s.tables {
		d := demand{table.Constraint, table.Scope}
		for i := 0; i < len(table.Keys) && inSource[d] > 0; i++ {
			// The scope's own keys are listed last, and offered first.
			keys := table.Keys[i]
			if table.OwnKeys() != nil {
				keys = table.Keys[(i+len(table.Keys)-1)%len(table.Keys)]
			}
			for _, row := range keys.Rows {
				offer(d, row.Fields...)
			}
		}
	}
	if supplied {
		s.supplies++
		s.choose()
	}
	return supplied
}
