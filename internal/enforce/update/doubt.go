package update

import (
	"sync"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// This file keeps one person's hidden data from moving to another's element.

func unsure(old *item) error {
	return refusal(old.node, "it is unclear which element of the edited view this one became; make fewer changes at once, or use a patch")
}

// holdsHidden reports whether an element of the view stands for more than it shows.
func (p *planner) holdsHidden(seen *dom.Node) bool {
	return p.holds(seen, func(n *dom.Node) bool { return p.isMissing(n) || p.live.Masks(n) })
}

// isMissing reports whether the view has nothing in place of a source node.
func (p *planner) isMissing(n *dom.Node) bool { return p.live.Hides(n) && p.live.Copy(n) == nil }

func (p *planner) holds(seen *dom.Node, test func(*dom.Node) bool) bool {
	for n := range p.origin(seen).Subtree() {
		if test(n) {
			return true
		}
	}
	return false
}

func keysDiffer(old *item) bool {
	return old.key != "" && old.pair.key != "" && old.key != old.pair.key
}

// keyDisagrees is also true if the key is gone together with other values.
func (g *pairing) keyDisagrees(old *item) bool {
	return keysDiffer(old) || old.key != "" && old.pair.key == "" && !g.onlyKeyChanged(old)
}

// checkKeys refuses a pair whose keys say that they are two, if that matters.
func (g *pairing) checkKeys(old []*item) error {
	for _, it := range old {
		if it.pair != nil && g.keyDisagrees(it) && g.holdsHidden(it.node) {
			return unsure(it)
		}
	}
	return nil
}

// mayBeNew reports whether the pair of an item could as well be a new element, and hidden content hangs on that.
// A masked value that does not come back is gone either way.
func (g *pairing) mayBeNew(old *item) bool {
	if old.node.Kind != dom.Element {
		return false
	}
	if g.keyDisagrees(old) {
		return g.holdsHidden(old.node)
	}
	kept, _ := g.keptValues(old.node, old.pair.node)
	return kept == 0 && g.holds(old.node, g.isMissing)
}

func (g *pairing) onlyKeyChanged(old *item) bool {
	kept, all := g.keptValues(old.node, old.pair.node)
	return kept > 0 && kept == all-1
}

// keptValues counts the values of an element of the view, and those of them that an edited one has.
func (p *planner) keptValues(seen, given *dom.Node) (kept, all int) {
	has := map[uint64]bool{}
	p.editedSide.values(given, func(value uint64) { has[value] = true })
	p.viewSide.values(seen, func(value uint64) {
		all++
		if has[value] {
			kept++
		}
	})
	return kept, all
}

// votes counts, for two items, the values that only they have among the old and the edited ones.
func (g *pairing) votes(old, given []*item) map[[2]*item]int {
	several := &item{}
	holders := map[uint64][2]*item{}
	for i, s := range [2]*side{g.viewSide, g.editedSide} {
		for _, it := range [2][]*item{old, given}[i] {
			s.values(it.node, func(value uint64) {
				pair := holders[value]
				if pair[i] == nil {
					pair[i] = it
				} else if pair[i] != it {
					pair[i] = several
				}
				holders[value] = pair
			})
		}
	}
	votes := map[[2]*item]int{}
	for _, pair := range holders {
		if pair[0] != nil && pair[1] != nil && pair[0] != several && pair[1] != several {
			votes[pair]++
		}
	}
	return votes
}

// pairByValues pairs the items that share more such values with each other than with any third.
func (g *pairing) pairByValues(old, given []*item) (paired bool) {
	votes := g.votes(old, given)
	most, tied := map[*item]int{}, map[*item]bool{}
	for pair, count := range votes {
		for _, it := range pair {
			if count >= most[it] {
				most[it], tied[it] = count, count == most[it]
			}
		}
	}
	for pair, count := range votes {
		if most[pair[0]] == count && most[pair[1]] == count && !tied[pair[0]] && !tied[pair[1]] {
			join(pair[0], pair[1])
			paired = true
		}
	}
	return paired
}

// checkNoneTookAnothersValues takes the items that neither key nor content has paired. It refuses
// if one is as much like another as like its pair, as when two are swapped and both are edited.
func (g *pairing) checkNoneTookAnothersValues(old, given []*item) error {
	if len(old) == 0 || len(given) == 0 || len(old)+len(given) == 2 && old[0].pair != nil {
		return nil
	}
	votes, doubtful := g.votes(old, given), map[*item]bool{}
	amongAll := sync.OnceValue(func() map[[2]*item]int { return g.votes(g.old, g.given) })
	for pair, count := range votes {
		o, n := pair[0], pair[1]
		switch {
		case o.pair == n:
		case o.pair == nil && n.pair == nil:
			// One goes and one comes. A value that no sibling shares suggests that they are the same.
			doubtful[o] = doubtful[o] || (o.key == "" || n.key == "") && amongAll()[pair] > 0
		case count >= votes[[2]*item{o, o.pair}] && count >= votes[[2]*item{n.pair, n}]:
			doubtful[o], doubtful[n.pair] = true, true
		}
	}
	for _, it := range old {
		movedAndChanged := it.pair != nil && !it.stays && it.content != it.pair.content
		if (doubtful[it] || movedAndChanged) && g.holdsHidden(it.node) {
			return unsure(it)
		}
	}
	return nil
}
