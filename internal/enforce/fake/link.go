package fake

import (
	"cmp"
	"slices"
)

// linkReferences points each reference at a row that the seed picks among those
// that could fit. It returns how many more rows each target would need.
func (p *problem) linkReferences() map[demand]int {
	waiting := slices.Clone(p.references)
	if p.round > 0 {
		p.rand.Shuffle(len(waiting), func(i, j int) { waiting[i], waiting[j] = waiting[j], waiting[i] })
	}
	slices.SortStableFunc(waiting, func(a, b *reference) int {
		x, y := a.cells[0], b.cells[0]
		return cmp.Or(len(free(a.cells))-len(free(b.cells)), p.failures[y.id]-p.failures[x.id], knownMates(y)-knownMates(x))
	})
	unmet := map[missingRow]bool{}
	// References that have a value go first: they have the least choice, and linking one may give another its value.
	for pass := range maxPasses {
		waiting = slices.DeleteFunc(waiting, func(ref *reference) bool {
			if pass < maxPasses-1 && !slices.ContainsFunc(ref.cells, isKnown) {
				return false
			}
			if w := missingRowOf(ref); !ref.linked && (w.signature == "" || !unmet[w]) && !p.linkWithMates(ref) {
				unmet[w] = true
			}
			return true
		})
	}
	shortages := map[demand]int{}
	for w := range unmet {
		shortages[w.demand]++
	}
	return shortages
}

// demands asks for one more row of every target.
func (p *problem) demands() map[demand]int {
	all := map[demand]int{}
	for _, ref := range p.references {
		all[ref.demand] = 1
	}
	return all
}

const maxPasses = 6

// missingRow is a row that a target lacks. Fake references can all share one.
type missingRow struct {
	demand
	signature string
}

func missingRowOf(ref *reference) missingRow {
	if len(free(ref.cells)) > 0 {
		return missingRow{demand: ref.demand}
	}
	return missingRow{ref.demand, signature(ref.cells)}
}

func isKnown(c *cell) bool { return c.root().known != nil }

// free returns the roots that have no value yet.
func free(cells []*cell) (roots []*cell) {
	for _, c := range cells {
		if root := c.root(); root.known == nil && !slices.Contains(roots, root) {
			roots = append(roots, root)
		}
	}
	return roots
}

// maxMates bounds the choices that are made together.
const maxMates = 8

// mates returns the free cells that share a unique row with the given ones.
// Choosing them one at a time could use up a combination that a later row needs.
func mates(cells []*cell) (found []*cell) {
	for _, c := range cells {
		for _, r := range c.rows[:min(len(c.rows), maxMates)] {
			for _, mate := range r.cells {
				if mate.root().known == nil && len(found) < maxMates && !slices.Contains(cells, mate) && !slices.Contains(found, mate) {
					found = append(found, mate)
				}
			}
		}
	}
	return found
}

func (p *problem) linkWithMates(ref *reference) bool {
	group := []*reference{ref}
	for _, mate := range mates(ref.cells) {
		for _, other := range mate.references {
			if !other.linked && len(other.target.rows) > 0 && !slices.Contains(group, other) {
				group = append(group, other)
			}
		}
	}
	linkAll := func() bool { return !slices.ContainsFunc(group, func(r *reference) bool { return !p.link(r) }) }
	for tries := attemptsFor(len(ref.target.rows)); len(group) > 1 && len(free(ref.cells)) > 0 && tries > 0 && p.budget > 0; tries-- {
		if p.try(linkAll) {
			for _, r := range group {
				r.linked = true
			}
			return true
		}
	}
	ref.linked = p.link(ref)
	return ref.linked
}

func (p *problem) link(ref *reference) bool {
	t := ref.target
	if t.taken[signature(ref.cells)] != nil {
		return true
	}
	field := p.narrowestField(ref, isKnown)
	if field < 0 {
		return p.linkToAny(ref, t.rows)
	}
	col := p.column(t, field)
	key := ref.cells[field].root().known.key
	if len(ref.cells) > 1 && p.linkToAny(ref, col.byKey[key]) {
		return true
	}
	// Rows are drawn at random, so those of a type that this value does not fit cannot pile up in front.
	for left := len(col.open); left > 0 && p.budget > 0; left-- {
		i := p.rand.IntN(left)
		r := col.open[i]
		col.open[i], col.open[left-1] = col.open[left-1], r
		linked := p.linkTo(ref, r)
		if value := r.cells[field].root().known; value != nil && p.trying == 0 {
			col.byKey[value.key] = append(col.byKey[value.key], r)
			col.open[left-1] = col.open[len(col.open)-1]
			col.open = col.open[:len(col.open)-1]
		}
		if linked {
			return true
		}
	}
	return false
}

// narrowestField returns, of the fields that pass the test, the one whose value leaves the fewest rows, or -1.
func (p *problem) narrowestField(ref *reference, hasValue func(*cell) bool) int {
	field, fewest := -1, 0
	for i, c := range ref.cells {
		if !hasValue(c) {
			continue
		}
		col := p.column(ref.target, i)
		if count := len(col.byKey[c.root().known.key]) + len(col.open); field < 0 || count < fewest {
			field, fewest = i, count
		}
	}
	return field
}

func (p *problem) linkToAny(ref *reference, rows []*row) bool {
	start := p.rand.IntN(max(1, len(rows)))
	for i := 0; i < len(rows) && p.budget > 0; i++ {
		// Jumping first avoids the long runs of used rows that walking alone builds up.
		if p.linkTo(ref, rows[p.rand.IntN(len(rows))]) || p.linkTo(ref, rows[(start+i)%len(rows)]) {
			return true
		}
	}
	return false
}

func (p *problem) linkTo(ref *reference, r *row) bool {
	return p.try(func() bool {
		for i, c := range ref.cells {
			if !p.unify(r.cells[i], c) {
				return false
			}
		}
		return true
	})
}

// column sorts the rows of a table by one field: those that have a value there, and the rest.
type column struct {
	byKey map[string][]*row
	open  []*row
}

func (p *problem) column(t *table, field int) *column {
	if t.columns[field] != nil {
		return t.columns[field]
	}
	col := &column{byKey: map[string][]*row{}}
	for _, r := range t.rows {
		if value := r.cells[field].root().known; value != nil && len(r.cells[field].slots) == 0 {
			col.byKey[value.key] = append(col.byKey[value.key], r)
		} else {
			col.open = append(col.open, r)
		}
	}
	t.columns[field] = col
	return col
}
