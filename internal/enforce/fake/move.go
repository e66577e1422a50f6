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
			values := r.poolOf(cell).values
			m = m.with(cell, values[r.rand.IntN(len(values))])
		}
		if len(m) > 0 && !all {
			break
		}
	}
	return m
}

// proposeLink makes a reference equal to some row. With rowMayChange, the row
// takes the reference's value in the fields where the reference cannot take the row's.
func (r *repair) proposeLink(ref *reference, rowMayChange bool) (m move) {
	rows := ref.target.rows
	if field := r.narrowestField(ref, func(c *cell) bool { return !isFake(c) }); field >= 0 {
		col := r.column(ref.target, field)
		rows = col.byKey[ref.cells[field].known.key]
		if len(rows) == 0 || len(col.open) > 0 && r.rand.IntN(2) == 0 {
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
		case rowMayChange && r.fits(theirs, ours.known):
			m = m.with(theirs, ours.known)
		default:
			return nil
		}
	}
	return m
}

// pool holds the values drawn so far for one type, since weighing a move must cost less than a draw.
type pool struct {
	values  []*known
	has     map[string]bool
	fitting map[known]bool
	draws   int
}

// poolKey has a slot only if that has a custom generator, whose values no other slot may take.
type poolKey struct {
	typ  *datatype.Type
	slot *slot
}

func (r *repair) poolOf(c *cell) *pool {
	key := poolKey{typ: c.slots[0].typ}
	if c.slots[0].custom.Generator != nil {
		key.slot = c.slots[0]
	}
	if r.pools[key] == nil {
		r.pools[key] = &pool{has: map[string]bool{}, fitting: map[known]bool{}}
	}
	return r.pools[key]
}

// drawIntoPool draws a value for c. The more draws have brought nothing new, the wider it looks.
func (r *repair) drawIntoPool(c *cell) (*known, error) {
	p := r.poolOf(c)
	value, err := r.sampleOne(c.slots[0], p.draws-len(p.values))
	if err != nil {
		return nil, err
	}
	p.draws++
	if !p.has[value.key] {
		p.has[value.key] = true
		p.values = append(p.values, value)
	}
	return value, nil
}

// fits reports whether c is fake and could take the value.
func (r *repair) fits(c *cell, value *known) bool {
	if !isFake(c) {
		return false
	}
	fitting := r.poolOf(c).fitting
	fits, tried := fitting[*value]
	if !tried {
		fits = fitsAll(c.slots, value)
		fitting[*value] = fits
	}
	return fits
}
