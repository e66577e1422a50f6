package fake

import (
	"encoding/binary"
	"math"
	"slices"
)

// Limits on a repair.
const (
	// maxStall, and one more for each value, bounds the moves in a row that bring no new best.
	maxStall = 2000

	// movesWeighed is how many moves are compared before the best is made.
	movesWeighed = 32

	// maxHops bounds the rows that push each other out before other faults get their turn.
	maxHops = 32

	// claimsPerMove is how many claims can be checked in the time of one move.
	claimsPerMove = 2000
)

// What each fault costs. A row had better clash with one that can give way, and
// must not escape by letting its reference dangle. A visible reference outweighs the rest.
const (
	fakeClashCost    = 2
	visibleClashCost = 3
	fakeRefCost      = 4
	visibleRefCost   = 1 << 10
)

// repair solves the problems in which values are so scarce that choices must be
// taken back. It gives every cell a value at once, and then changes those of
// rows that clash and of references that dangle until none is left. A move may
// push another row out of its place, which is how room is made in a full table.
type repair struct {
	*problem
	claims []*claim
	byCell [][]*claim
	spots  map[*table]map[string]*spot
	pools  map[poolKey]*pool

	// cost is zero when all constraints hold.
	cost    int
	scratch []byte
}

// claim is a row or a reference, and the spot that its values name.
type claim struct {
	cells []*cell
	table *table
	ref   *reference
	fixed bool // all its cells are visible
	spot  *spot
}

// spot counts the claims on one combination of values in a table.
type spot struct {
	signature                          string
	merged                             bool
	fakeRows                           []*claim
	visibleRows, visibleRefs, fakeRefs int
}

func (s *spot) hasRow() bool { return s.visibleRows > 0 || len(s.fakeRows) > 0 }

func (s *spot) isAmbiguous() bool { return s.visibleRows+len(s.fakeRows) > 1 }

func (s *spot) cost() int {
	switch {
	case s.merged && s.isAmbiguous():
		return fakeRefCost * (min(s.visibleRefs, 1) + s.fakeRefs) * (s.visibleRows + len(s.fakeRows) - 1)
	case s.visibleRows > 0:
		return visibleClashCost * len(s.fakeRows)
	case s.hasRow():
		return fakeClashCost * (len(s.fakeRows) - 1)
	}
	return visibleRefCost*min(s.visibleRefs, 1) + fakeRefCost*s.fakeRefs
}

func (c *claim) isBroken() bool {
	if c.ref != nil {
		return !c.spot.hasRow() || c.spot.merged && c.spot.isAmbiguous()
	}
	return !c.fixed && c.spot.cost() > 0
}

// rival returns the fake row that has shared c's spot the longest, and so moves next, or c if there is none.
func (c *claim) rival() *claim {
	for _, other := range c.spot.fakeRows {
		if c.ref == nil && other != c {
			return other
		}
	}
	return c
}

// repaired reports whether it found a value for every cell of a problem that is still untouched.
func (p *problem) repaired() (bool, error) {
	r := &repair{problem: p, byCell: make([][]*claim, len(p.cells)), spots: map[*table]map[string]*spot{}, pools: map[poolKey]*pool{}}
	if err := r.start(); err != nil {
		return false, err
	}
	for best, stall := r.cost, 0; r.cost > 0; {
		for _, c := range r.claims {
			for hops := 0; hops < maxHops && c.isBroken(); hops, c = hops+1, c.rival() {
				if err := r.mend(c); err != nil {
					return false, err
				}
				stall++
				r.budget--
				if r.cost < best {
					best, stall = r.cost, 0
				}
				if stall > maxStall+len(p.cells) || r.budget < 0 {
					return false, nil
				}
			}
		}
		// Looking for broken claims is work too.
		stall += len(r.claims) / claimsPerMove
	}
	return true, nil
}

func (r *repair) start() error {
	for _, c := range r.cells {
		if isFake(c) {
			var err error
			if c.known, err = r.drawIntoPool(c); err != nil {
				return err
			}
		}
	}
	for _, row := range r.rows() {
		r.add(&claim{cells: row.cells, table: row.table})
	}
	mendable := map[*table]bool{}
	for _, c := range r.claims {
		mendable[c.table] = mendable[c.table] || !c.fixed
	}
	for _, ref := range r.references {
		if len(ref.target.rows) > 0 && (mendable[ref.target] || firstSlot(ref.cells) != nil) {
			r.add(&claim{cells: ref.cells, table: ref.target, ref: ref})
		}
	}
	return nil
}

func isFake(c *cell) bool { return len(c.slots) > 0 }

func (r *repair) add(c *claim) {
	c.fixed = !slices.ContainsFunc(c.cells, isFake)
	r.claims = append(r.claims, c)
	for _, cell := range c.cells {
		r.byCell[cell.id] = append(r.byCell[cell.id], c)
	}
	if r.spots[c.table] == nil {
		r.spots[c.table] = map[string]*spot{}
	}
	r.settle(c)
}

// settle counts a claim at the spot that its values name now.
func (r *repair) settle(c *claim) {
	spots := r.spots[c.table]
	if old := c.spot; old != nil {
		r.count(c, -1)
		if !old.hasRow() && old.cost() == 0 {
			delete(spots, old.signature)
		}
	}
	r.scratch = r.scratch[:0]
	for _, cell := range c.cells {
		r.scratch = append(binary.AppendUvarint(r.scratch, uint64(len(cell.known.key))), cell.known.key...)
	}
	c.spot = spots[string(r.scratch)]
	if c.spot == nil {
		c.spot = &spot{signature: string(r.scratch), merged: c.table.merged}
		spots[c.spot.signature] = c.spot
	}
	r.count(c, 1)
}

func (r *repair) count(c *claim, change int) {
	s := c.spot
	r.cost -= s.cost()
	switch {
	case c.ref == nil && c.fixed:
		s.visibleRows += change
	case c.ref == nil && change > 0:
		s.fakeRows = append(s.fakeRows, c)
	case c.ref == nil:
		s.fakeRows = slices.DeleteFunc(s.fakeRows, func(other *claim) bool { return other == c })
	case c.fixed:
		s.visibleRefs += change
	default:
		s.fakeRefs += change
	}
	r.cost += s.cost()
}

// swap makes a move. Calling it again with the same move undoes it.
func (r *repair) swap(m move) {
	for i := range m {
		m[i].cell.known, m[i].value = m[i].value, m[i].cell.known
	}
	for _, change := range m {
		for _, c := range r.byCell[change.cell.id] {
			r.settle(c)
		}
	}
	slices.Reverse(m)
}

// mend makes the first move that lowers the cost, or else the best one. A move
// that raises it is made only now and then, to get out of a dead end.
func (r *repair) mend(c *claim) error {
	for _, cell := range c.cells {
		if isFake(cell) {
			if _, err := r.drawIntoPool(cell); err != nil {
				return err
			}
		}
	}
	// Later rounds add random moves at any cost, since the first may have gone round in circles.
	if r.round > 0 && r.rand.IntN(4<<(r.round%3)) == 0 {
		if other := r.claims[r.rand.IntN(len(r.claims))]; !other.fixed {
			r.swap(r.propose(other))
		}
	}
	var best move
	before, lowest := r.cost, math.MaxInt
	for range movesWeighed {
		m := r.propose(c)
		if len(m) == 0 {
			continue
		}
		r.swap(m)
		if r.cost < before {
			return nil
		}
		if r.cost < lowest {
			best, lowest = m, r.cost
		}
		r.swap(m)
	}
	if lowest == before || r.rand.IntN(8) == 0 {
		r.swap(best)
	}
	return r.ctx.Err()
}
