package xsd

import (
	"cmp"
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// tableWalk makes the tables of a document in one walk.
type tableWalk struct {
	*Typing
	tables []*Table

	// open has one search for each declaration that has a scope around the current element.
	open []*search

	// byConstraint holds the tables so far, in their order.
	byConstraint map[*Constraint][]*Table

	// steps counts the work, for tests.
	steps int
}

// search follows the routes that start with ".//". Nested scopes of one declaration
// share it: the hits of each are those that were added while it was open.
type search struct {
	*selectors
	hits []hit
}

func (t *Typing) walkTables() *tableWalk {
	w := &tableWalk{Typing: t, byConstraint: map[*Constraint][]*Table{}}
	if t.hasConstraints {
		w.element(t.doc.Element())
	}
	return w
}

func (w *tableWalk) element(n *dom.Node) {
	d := w.Of(n).Decl
	if d == nil || d.selectors == nil {
		w.content(n)
		return
	}
	outer := w.open
	i := slices.IndexFunc(outer, func(s *search) bool { return s.selectors == d.selectors })
	if i < 0 {
		i = len(outer)
		w.open = append(w.open, &search{selectors: d.selectors})
	}
	own := w.open[i]
	firstHit, firstTable := len(own.hits), len(w.tables)
	w.content(n)
	w.open = outer
	w.addTables(n, w.follow(slices.Clone(own.hits[firstHit:]), &d.selectors.fromScope, n), firstTable)
}

func (w *tableWalk) content(n *dom.Node) {
	for _, s := range w.open {
		s.hits = w.follow(s.hits, &s.anyDepth, n)
	}
	for c := range n.Elements() {
		if w.Of(c).Type != nil {
			w.element(c)
		}
	}
}

// addTables turns the hits of a scope into tables. Those of the scopes inside it start at firstInner.
func (w *tableWalk) addTables(scope *dom.Node, hits []hit, firstInner int) {
	slices.SortStableFunc(hits, func(a, b hit) int { return cmp.Or(a.constraint-b.constraint, a.route-b.route) })
	first := len(w.tables)
	for len(hits) > 0 {
		count := 1
		for count < len(hits) && hits[count].constraint == hits[0].constraint {
			count++
		}
		c := w.Of(scope).Decl.constraints[hits[0].constraint]
		if rows := w.rows(c, hits[:count]); rows != nil {
			table := &Table{Constraint: c, Scope: scope, Rows: rows, order: len(w.tables)}
			w.tables = append(w.tables, table)
			w.byConstraint[c] = append(w.byConstraint[c], table)
		}
		hits = hits[count:]
	}
	for _, table := range w.tables[first:] {
		keys := w.byConstraint[table.Refer]
		from, _ := slices.BinarySearchFunc(keys, firstInner, func(key *Table, order int) int { return key.order - order })
		table.Keys = slices.Clip(keys[from:])
	}
}
