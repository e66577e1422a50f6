package simulation

import (
	"slices"
	"strconv"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/match"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// maxPartitionNodes bounds the memory of a lab's remembered partitions.
const maxPartitionNodes = 4 << 20

// Class is the nodes that have the same marks when every rule applies.
type Class struct {
	Rules []*Rule

	// Example is the first such node.
	Example *dom.Node

	// Index is its place in Classes.All.
	Index int

	marks []engine.Mark
}

// Varies reports whether the class may be decided differently from one request to another.
func (c *Class) Varies() bool { return slices.ContainsFunc(c.Rules, (*Rule).Varies) }

// Classes sorts the nodes that get a decision.
type Classes struct {
	All []*Class
	of  []int32
}

// Of returns the class of a node that gets a decision.
func (c *Classes) Of(n *dom.Node) *Class { return c.All[c.of[n.ID]] }

// partition groups the nodes by the marks of some rules, which do not depend on who asks.
type partition struct {
	marks [][]engine.Mark
	of    []int32 // by node ID, an index in marks
}

// Classes marks the document with the schema's rules and the document's own
// apart, so that many document ids and subjects share the walks.
func (c *Case) Classes() (*Classes, error) {
	var parts [2]*partition
	for i := range parts {
		var err error
		if parts[i], err = c.partition(i == 1); err != nil {
			return nil, err
		}
	}
	rules := make(map[*match.Pattern]*Rule, len(c.rules))
	for _, r := range c.rules {
		rules[r.path] = r
	}
	classes := &Classes{of: make([]int32, c.lab.doc.Size())}
	var cells Pairs
	for _, n := range c.lab.Nodes() {
		general, own := parts[0].of[n.ID], parts[1].of[n.ID]
		index := cells.Number(int(general), int(own))
		if classes.of[n.ID] = int32(index); index == len(classes.All) {
			class := &Class{Example: n, Index: index, marks: slices.Concat(parts[0].marks[general], parts[1].marks[own])}
			class.Rules = make([]*Rule, len(class.marks))
			for i, m := range class.marks {
				class.Rules[i] = rules[m.Path]
			}
			classes.All = append(classes.All, class)
		}
	}
	return classes, nil
}

func (c *Case) partition(instance bool) (*partition, error) {
	var supposed []engine.Rule
	var key []byte
	for _, r := range c.rules {
		if instance == (r.Policy.Schema == nil) {
			supposed = append(supposed, engine.Rule{Policy: r.Policy, Path: r.path, Outcome: engine.Outcome{Truth: engine.True}})
			key = strconv.AppendQuote(strconv.AppendUint(key, r.path.Serial, 10), r.values)
		}
	}
	l := c.lab
	if known := l.partitions[string(key)]; known != nil {
		return known, nil
	}
	selection, err := c.session.Candidates(c.op).Suppose(l.ctx, supposed)
	if err != nil {
		return nil, err
	}
	marker, err := selection.Marker(l.ctx, l.doc, nil)
	if err != nil {
		return nil, err
	}
	p, cells := &partition{of: make([]int32, l.doc.Size())}, map[*engine.Decision]int32{}
	err = marker.Walk(l.doc.Root, func(n *dom.Node, v *engine.Decision) {
		cell, known := cells[v]
		if !known {
			cell = int32(len(p.marks))
			cells[v], p.marks = cell, append(p.marks, v.Marks)
		}
		p.of[n.ID] = cell
	})
	if err != nil {
		return nil, err
	}
	if len(l.partitions)*l.doc.Size() > maxPartitionNodes {
		clear(l.partitions)
	}
	l.partitions[string(key)] = p
	return p, nil
}

// Pairs numbers pairs of small indexes from 0, in the order in which it first sees them.
type Pairs struct {
	// last holds for each first index its latest partner, which mostly comes again.
	last []struct{ second, number int }
	all  map[[2]int]int
}

// Number returns the number of a pair.
func (p *Pairs) Number(first, second int) int {
	for len(p.last) <= first {
		p.last = append(p.last, struct{ second, number int }{second: -1})
	}
	last := &p.last[first]
	if last.second != second {
		if p.all == nil {
			p.all = map[[2]int]int{}
		}
		number, known := p.all[[2]int{first, second}]
		if !known {
			number = len(p.all)
			p.all[[2]int{first, second}] = number
		}
		last.second, last.number = second, number
	}
	return last.number
}

// Resolve decides a class for given values of its rules.
func (c *Case) Resolve(class *Class, value func(*Rule) engine.Truth) *engine.Decision {
	marks := make([]engine.Mark, 0, len(class.marks))
	for i, m := range class.marks {
		truth := value(class.Rules[i])
		if m.Fate = engine.Final; truth == engine.Unknown {
			m.Fate = engine.LeftOut
		}
		if truth != engine.False {
			marks = append(marks, m)
		}
	}
	return c.session.Resolve(marks)
}
