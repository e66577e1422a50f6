package simulation

import (
	"slices"
	"strconv"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/match"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// maxPartitionNodes bounds the memory of the cached partitions.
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

// HasMasks reports whether a mask or an unmask marks the class. Its nodes are then
// all values, or all comments and processing instructions.
func (c *Class) HasMasks() bool {
	return slices.ContainsFunc(c.Rules, func(r *Rule) bool { return r.Policy.InMaskLayer })
}

// Classes divides the nodes that get a decision into classes.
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

// Classes marks the document once with the schema policies and once with the
// instance policies, so that many document ids and subjects share each walk.
func (c *Case) Classes() (*Classes, error) {
	bySchema, err := c.partition(func(p *policy.Policy) bool { return p.Schema != nil })
	if err != nil {
		return nil, err
	}
	byInstance, err := c.partition(func(p *policy.Policy) bool { return p.Schema == nil })
	if err != nil {
		return nil, err
	}
	rules := make(map[*match.Pattern]*Rule, len(c.Rules))
	for _, r := range c.Rules {
		rules[r.path] = r
	}
	classes := &Classes{of: make([]int32, c.sim.doc.Size())}
	var pairs Pairs
	for _, n := range c.sim.Nodes {
		schemaGroup, instanceGroup := bySchema.of[n.ID], byInstance.of[n.ID]
		index := pairs.Number(int(schemaGroup), int(instanceGroup))
		classes.of[n.ID] = int32(index)
		if index == len(classes.All) {
			class := &Class{Example: n, Index: index, marks: slices.Concat(bySchema.marks[schemaGroup], byInstance.marks[instanceGroup])}
			class.Rules = make([]*Rule, len(class.marks))
			for i, m := range class.marks {
				class.Rules[i] = rules[m.Path]
				class.marks[i].Policy = rules[m.Path].Policy
			}
			classes.All = append(classes.All, class)
		}
	}
	return classes, nil
}

func (c *Case) partition(include func(*policy.Policy) bool) (*partition, error) {
	var supposed []engine.Rule
	var key []byte
	for _, r := range c.Rules {
		if include(r.Policy) {
			supposed = append(supposed, engine.Rule{Policy: r.marking, Path: r.path, Outcome: engine.Outcome{Truth: engine.True}})
			key = strconv.AppendQuote(strconv.AppendUint(key, r.path.Serial, 10), r.values)
		}
	}
	s := c.sim
	if known := s.partitions[string(key)]; known != nil {
		return known, nil
	}
	marker, err := s.suppose(c.session.Candidates(c.op), supposed)
	if err != nil {
		return nil, err
	}
	decisions, err := marker.Decisions()
	if err != nil {
		return nil, err
	}
	p := &partition{of: make([]int32, s.doc.Size())}
	groups := map[marked]int32{}
	for _, n := range s.Nodes {
		m := markedAs(n, decisions[n.ID])
		group, known := groups[m]
		if !known {
			group = int32(len(p.marks))
			groups[m] = group
			p.marks = append(p.marks, m.marks())
		}
		p.of[n.ID] = group
	}
	if len(s.partitions)*s.doc.Size() > maxPartitionNodes {
		clear(s.partitions)
	}
	s.partitions[string(key)] = p
	return p, nil
}

// marked is a decision, with what masks make of the kind of node that has it.
type marked struct {
	decision          *engine.Decision
	hasMasks, isValue bool
}

func markedAs(n *dom.Node, d *engine.Decision) marked {
	if d.Masking == nil || n.Kind == dom.Element {
		return marked{decision: d}
	}
	return marked{d, true, IsValue(n)}
}

func (m marked) marks() []engine.Mark {
	if !m.hasMasks {
		return m.decision.Marks
	}
	return slices.Concat(m.decision.Marks, m.decision.Masking.Marks)
}

// Pairs numbers pairs of small indexes from 0, in the order in which it first sees them.
type Pairs struct {
	// last holds the latest pair for each first index. It mostly comes again, and skipping the map halves the time of a diff.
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
		switch value(class.Rules[i]) {
		case engine.False:
			continue
		case engine.Unknown:
			m.Fate = engine.LeftOut
		case engine.True:
			m.Fate = engine.Final
		}
		marks = append(marks, m)
	}
	return c.session.Resolve(marks).On(class.Example)
}
