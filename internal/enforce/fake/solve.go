package fake

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// Limits on the search for values that satisfy IDs, keys and references.
const (
	// maxSearchSteps, and maxSearchStepsPerValue for each value under a constraint, bound one round.
	maxSearchSteps         = 50_000
	maxSearchStepsPerValue = 100

	// maxRounds bounds how often the search starts over with other choices. It
	// stops sooner once it has done the work of fullRounds.
	maxRounds  = 400
	fullRounds = 8

	// maxRepairs is how many of the first rounds try a repair when they get stuck.
	maxRepairs = 8
)

var errStuck = errors.New("found no fake values that keep IDs, keys and references valid")

// attemptsFor is enough tries to hit the one free value among so many taken ones.
func attemptsFor(taken int) int { return 200 + 40*taken }

// solve returns a problem, this or a later round of it, in which every cell has
// a value. References must be linked already.
func (p *problem) solve() (*problem, error) {
	allowance := maxSearchSteps + maxSearchStepsPerValue*len(p.cells)
	for spent := 0; ; {
		last := p.round == maxRounds-1 || spent >= fullRounds*allowance
		stuck := p.checkLinks(last)
		if stuck == nil {
			var err error
			stuck, err = p.chooseValues()
			if err != nil || stuck == nil {
				return p, err
			}
		}
		if last {
			return nil, fmt.Errorf("%w for %s", errStuck, p.describe(stuck))
		}
		if p.round < maxRepairs {
			retry := p.newProblem(p.round, nil)
			if ok, err := retry.repaired(); ok || err != nil {
				return retry, err
			}
			spent += (allowance - retry.budget) * movesWeighed / 2
		}
		spent += allowance - p.budget + maxSearchStepsPerValue/4*len(p.cells) + p.viewSize()
		p = p.newProblem(p.round+1, p.failures)
		if err := p.chooseFailedFirst(); err != nil {
			return nil, err
		}
		p.linkReferences()
	}
}

// viewSize counts the nodes in the view's tree. Its document may also own hidden ones, which must not sway the search.
func (p *problem) viewSize() (size int) {
	for range p.view.Root.Subtree() {
		size++
	}
	return size
}

// chooseFailedFirst lets the cells that found no value in earlier rounds choose before
// references use the values up. That can starve a reference, so only every other round does.
func (p *problem) chooseFailedFirst() error {
	for _, c := range p.cells {
		if p.round%2 == 1 && p.failures[c.id] > 0 && c.references == nil && !isKnown(c) {
			if _, err := p.chooseTogether(withMates(c)); err != nil {
				return err
			}
		}
	}
	return nil
}

// withMates returns a free root and the roots whose values are chosen with its own.
func withMates(root *cell) []*cell { return free(append([]*cell{root}, mates([]*cell{root})...)) }

// checkLinks returns a slot that stands in the way of a reference, or nil. A
// reference that no fake value could help dangled in the source, and stays so.
func (p *problem) checkLinks(last bool) (stuck *slot) {
	obstacles := map[*table]*slot{}
	for _, ref := range p.references {
		if ref.linked || len(ref.target.rows) == 0 {
			continue
		}
		obstacle, surveyed := obstacles[ref.target]
		if !surveyed {
			obstacle = ref.target.firstSlot(ref.demand == demand{})
			obstacles[ref.target] = obstacle
		}
		// Many tools accept an IDREF that dangles, so documents have them and they fail no read.
		if ref.demand == (demand{}) && last && p.budget > 0 {
			continue
		}
		if own := firstSlot(ref.cells); own != nil {
			obstacle = own
		}
		if obstacle != nil {
			p.failures[ref.cells[0].id]++
			stuck = obstacle
		}
	}
	return stuck
}

// firstSlot returns a fake value among the rows, or with stillFree only one that is not used up.
func (t *table) firstSlot(stillFree bool) *slot {
	for _, r := range t.rows {
		cells := r.cells
		if stillFree {
			cells = free(cells)
		}
		if s := firstSlot(cells); s != nil {
			return s
		}
	}
	return nil
}

func firstSlot(cells []*cell) *slot {
	if i := slices.IndexFunc(cells, isFake); i >= 0 {
		return cells[i].slots[0]
	}
	return nil
}

// chooseValues gives every free cell a value, or returns a slot of one that it could not.
func (p *problem) chooseValues() (stuck *slot, err error) {
	order := slices.Clone(p.cells)
	slices.SortStableFunc(order, func(a, b *cell) int {
		return cmp.Or(p.failures[b.id]-p.failures[a.id], knownMates(b)-knownMates(a))
	})
	for _, c := range order {
		root := c.root()
		if root.known != nil {
			continue
		}
		ok, err := p.chooseTogether(withMates(root))
		if err != nil {
			return nil, err
		}
		if !ok {
			p.failures[c.id]++
			return root.slots[0], nil
		}
	}
	return nil, nil
}

// knownMates counts the values that already stand beside c in a unique row. Each narrows its choice.
func knownMates(c *cell) (count int) {
	for _, r := range c.rows[:min(len(c.rows), maxMates)] {
		for _, mate := range r.cells {
			if isKnown(mate) {
				count++
			}
		}
	}
	return count
}

// triesInARow is how long one cell of a group is tried before all are chosen anew.
const triesInARow = 16

func (p *problem) chooseTogether(group []*cell) (ok bool, err error) {
	taken := 0
	for _, r := range group[0].rows {
		taken = max(taken, len(r.table.rows))
	}
	attempts := make([]int, len(group))
	chooseAll := func() bool {
		for i, c := range group {
			for tries := 0; c.known == nil; tries++ {
				var value *known
				value, err = p.sample(c.slots, attempts[i])
				if err != nil || tries == triesInARow {
					return false
				}
				attempts[i]++
				p.try(func() bool { return p.bind(c, value) })
			}
		}
		return true
	}
	for !ok && err == nil && attempts[0] < attemptsFor(taken) && (p.budget > 0 || attempts[0] == 0) {
		ok = p.try(chooseAll)
	}
	return ok, err
}
