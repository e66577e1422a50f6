package fake

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xsd/datatype"
)

// cell is a value under a constraint: a visible one, or one still to
// be chosen. Cells that must be equal are merged into one of them, their root.
type cell struct {
	id     int
	parent *cell
	known  *known

	// owner is the attribute or element that has a visible value, and nil for a default.
	owner *dom.Node

	// slots holds one slot for each type that the value must fit.
	slots []*slot

	// rows holds the rows that must stay unique when the cell changes.
	rows []*row

	// references holds the references that have the cell as a field.
	references []*reference
}

func (c *cell) root() *cell {
	for c.parent != nil {
		c = c.parent
	}
	return c
}

// table holds rows that must all differ.
type table struct {
	rows  []*row
	taken map[string]*row

	// merged is set where the rows come from several scopes. They then need to
	// differ only where they are referred to, but only a repair makes use of that.
	merged bool

	// columns is built when a reference first looks for a row by a value.
	columns map[int]*column
}

type row struct {
	table     *table
	cells     []*cell
	signature string
}

// signature is the same for two lists of cells exactly when they are bound to be equal.
func signature(cells []*cell) string {
	var b strings.Builder
	for _, c := range cells {
		if root := c.root(); root.known != nil {
			b.WriteString(root.known.key)
		} else {
			b.WriteString("#" + strconv.Itoa(root.id))
		}
		b.WriteByte(0)
	}
	return b.String()
}

func newTable() *table { return &table{taken: map[string]*row{}, columns: map[int]*column{}} }

// add accepts visible rows that are equal, since visible values are never changed.
func (t *table) add(cells ...*cell) {
	r := &row{t, cells, signature(cells)}
	t.rows = append(t.rows, r)
	t.taken[r.signature] = r
	for _, c := range cells {
		c.rows = append(c.rows, r)
	}
}

// dropAmbiguous keeps references away from visible rows that are equal, if there are others.
func (t *table) dropAmbiguous() {
	count := map[string]int{}
	for _, r := range t.rows {
		count[r.signature]++
	}
	if single := slices.DeleteFunc(slices.Clone(t.rows), func(r *row) bool { return count[r.signature] > 1 }); len(single) > 0 {
		t.rows = single
	}
}

// try keeps what change did to the cells only if it succeeds.
func (p *problem) try(change func() bool) bool {
	mark := len(p.undo)
	p.trying++
	p.budget--
	ok := change()
	for i := len(p.undo) - 1; i >= mark && !ok; i-- {
		p.undo[i]()
	}
	p.trying--
	if !ok || p.trying == 0 {
		p.undo = p.undo[:mark]
	}
	return ok
}

// updateSignatures brings the rows of a changed cell up to date, and reports whether they are still unique.
func (p *problem) updateSignatures(rows []*row) bool {
	for _, r := range rows {
		before, after := r.signature, signature(r.cells)
		if before == after {
			continue
		}
		if r.table.taken[after] != nil {
			return false
		}
		delete(r.table.taken, before)
		r.signature = after
		r.table.taken[after] = r
		p.undo = append(p.undo, func() {
			delete(r.table.taken, after)
			r.signature = before
			r.table.taken[before] = r
		})
	}
	return true
}

// bind gives a free root its value.
func (p *problem) bind(c *cell, value *known) bool {
	if !fitsAll(c.slots, value) {
		return false
	}
	c.known = value
	p.undo = append(p.undo, func() { c.known = nil })
	return p.updateSignatures(c.rows)
}

func fitsAll(slots []*slot, value *known) bool {
	return !slices.ContainsFunc(slots, func(s *slot) bool {
		_, fits := value.spellFor(s)
		return !fits
	})
}

// unify makes two cells equal.
func (p *problem) unify(a, b *cell) bool {
	a, b = a.root(), b.root()
	switch {
	case a == b:
		return true
	case a.known != nil && b.known != nil:
		return a.known.key == b.known.key
	case a.known != nil:
		return p.bind(b, a.known)
	case b.known != nil:
		return p.bind(a, b.known)
	}
	if len(a.rows) < len(b.rows) {
		a, b = b, a
	}
	slots, rows := a.slots, a.rows
	p.undo = append(p.undo, func() { a.slots, a.rows, b.parent = slots, rows, nil })
	b.parent = a
	a.rows = append(a.rows, b.rows...)
	for _, s := range b.slots {
		if slices.ContainsFunc(slots, func(t *slot) bool { return !p.overlap(s, t) }) {
			return false
		}
		isCustom := s.custom.Generator != nil
		if !slices.ContainsFunc(slots, func(t *slot) bool { return t.typ == s.typ && (!isCustom || t.custom.Generator != nil) }) {
			a.slots = append(a.slots, s)
		}
	}
	return p.updateSignatures(b.rows)
}

const overlapSamples = 64

// overlap reports whether samples show a value that two slots' types share.
func (p *problem) overlap(a, b *slot) bool {
	pair := [2]*datatype.Type{a.typ, b.typ}
	shared, sampled := p.overlaps[pair]
	for i := 0; !sampled && !shared && i < overlapSamples; i++ {
		value, err := p.sample([]*slot{a, b}, i)
		shared = a.typ == b.typ || err == nil && fitsAll([]*slot{a, b}, value)
	}
	p.overlaps[pair] = shared
	return shared
}

// sample draws a value for one of the slots: the one with a custom generator,
// or else each in turn, now and then with the facets of all.
func (p *problem) sample(slots []*slot, attempt int) (*known, error) {
	if i := slices.IndexFunc(slots, func(s *slot) bool { return s.custom.Generator != nil }); i >= 0 {
		return p.sampleOne(slots[i], attempt)
	}
	s := *slots[attempt%len(slots)]
	s.seed += uint64(p.round)
	if len(slots) > 1 && attempt%3 == 2 {
		strict := s
		strict.typ = narrowed(s.typ, slots)
		if value, err := p.sampleOne(&strict, attempt); err == nil {
			return value, nil
		}
	}
	return p.sampleOne(&s, attempt)
}

func (p *problem) sampleOne(s *slot, attempt int) (*known, error) {
	text, err := p.generate(s, attempt)
	if err != nil {
		return nil, err
	}
	value, err := s.typ.Parse(text, s.scope)
	return &known{text, value.Key(), value.Type.Primitive}, err
}

// narrowed returns t with the patterns and lengths of the slots' types as well.
func narrowed(t *datatype.Type, slots []*slot) *datatype.Type {
	all := *t
	for _, s := range slots {
		if other := s.typ; other != t && other.Primitive == t.Primitive {
			all.Patterns = slices.Concat(all.Patterns, other.Patterns)
			all.MinLength = max(all.MinLength, other.MinLength)
			all.MaxLength = min(all.MaxLength, other.MaxLength)
		}
	}
	return &all
}
