package fake

import "github.com/xxacf/xxacf/internal/xml/xsd/datatype"

// move gives some fake cells other values.
type move []change

type change struct {
	cell  *cell
	value *known
}

func (m move) with(c *cell, value *known) move {
	if c.known.key == value.key {
		return m
	}
	return append(m, change{c, value})
}

// propose returns a move that might mend a claim, or none.
func (r *repair) propose(c *claim) (m move) {
	if c.ref != nil {
		return r.proposeLink(c.ref, true)
	}
	first, all := r.rand.IntN(len(c.cells)), r.rand.IntN(4) == 0
	for i := range c.cells {
		switch cell := c.cells[(first+i)%len(c.cells)]; {
		case !isFake(cell):
		case cell.references != nil && r.rand.IntN(8) > 0:
			m = append(m, r.proposeLink(cell.references[r.rand.IntN(len(cell.references))], false)...)
		default:
			values := r.shelfOf(cell).values
			m = m.with(cell, values[r.rand.IntN(len(values))])
		}
		if len(m) > 0 && !all {
			break
		}
	}
	return m
}

// proposeLink makes a reference equal to some row. The row changes where the
// reference is visible and, if either may give way, sometimes elsewhere too.
func (r *repair) proposeLink(ref *reference, either bool) (m move) {
	rows := ref.target.rows
	if field := r.narrowestField(ref, func(c *cell) bool { return !isFake(c) }); field >= 0 {
		col := r.column(ref.target, field)
		if rows = col.byKey[ref.cells[field].known.key]; len(rows) == 0 || len(col.open) > 0 && r.rand.IntN(2) == 0 {
			rows = col.open
		}
	}
	if len(rows) == 0 {
		return nil
	}
	for i, theirs := range rows[r.rand.IntN(len(rows))].cells {
		switch ours := ref.cells[i]; {
		case ours.known.key == theirs.known.key:
		case r.fits(ours, theirs.known):
			m = m.with(ours, theirs.known)
		case either && r.fits(theirs, ours.known):
			m = m.with(theirs, ours.known)
		default:
			return nil
		}
	}
	return m
}

// stock holds the values that have been drawn so far, since weighing a move must cost less than a draw.
type stock struct {
	source  *problem
	shelves map[shelfKey]*shelf
}

// shelfKey has a slot where that has a custom generator, whose values are not for others.
type shelfKey struct {
	typ  *datatype.Type
	slot *slot
}

type shelf struct {
	values  []*known
	stocked map[string]bool
	fitting map[known]bool
	draws   int
}

func newStock(p *problem) *stock { return &stock{p, map[shelfKey]*shelf{}} }

func (s *stock) shelfOf(c *cell) *shelf {
	key := shelfKey{typ: c.slots[0].typ}
	if c.slots[0].custom.Generator != nil {
		key.slot = c.slots[0]
	}
	if s.shelves[key] == nil {
		s.shelves[key] = &shelf{stocked: map[string]bool{}, fitting: map[known]bool{}}
	}
	return s.shelves[key]
}

// fresh draws a value. The more draws have brought nothing new, the wider it looks.
func (s *stock) fresh(c *cell) (*known, error) {
	sh := s.shelfOf(c)
	value, err := s.source.sampleOne(c.slots[0], sh.draws-len(sh.values))
	if err != nil {
		return nil, err
	}
	if sh.draws++; !sh.stocked[value.key] {
		sh.stocked[value.key], sh.values = true, append(sh.values, value)
	}
	return value, nil
}

func (s *stock) restock(cells []*cell) error {
	for _, c := range cells {
		if isFake(c) {
			if _, err := s.fresh(c); err != nil {
				return err
			}
		}
	}
	return nil
}

// fits reports whether c is fake and could take the value.
func (s *stock) fits(c *cell, value *known) bool {
	if !isFake(c) {
		return false
	}
	fitting := s.shelfOf(c).fitting
	fits, tried := fitting[*value]
	if !tried {
		fits = fitsAll(c.slots, value)
		fitting[*value] = fits
	}
	return fits
}
