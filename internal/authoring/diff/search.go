package diff

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
)

// MaxAtoms bounds the predicates, variable paths and obligations whose values are
// tried on one node. With more, any change to the node's marks is a possible gain.
const MaxAtoms = 10

// possibilities holds an example of each way in which a node can change. When is empty if there is none.
type possibilities struct{ gain, loss Effect }

// atomSearch tries every combination of values for the atoms on one node, under both sets.
type atomSearch struct {
	cases   [2]*simulation.Case
	classes [2]*simulation.Class

	atoms  []*simulation.Atom
	index  map[*simulation.Atom]int
	values []engine.Truth

	// decisions caches the decisions of each side by the values of its rules.
	decisions [2]map[string]*engine.Decision
}

func (s *sample) search(cases [2]*simulation.Case, classes [2]*simulation.Class) possibilities {
	var keys [2]string
	for i, c := range cases {
		if c != nil {
			keys[i] = c.ClassKey(classes[i])
		}
	}
	if keys[0] == keys[1] {
		return possibilities{}
	}
	// The result names the new set's policies, which a class key leaves out.
	if classes[1] != nil {
		for _, rule := range classes[1].Rules {
			keys[1] += fmt.Sprintf("%q", rule.Policy.ID)
		}
	}
	if known, found := s.searched[keys]; found {
		return known
	}
	a := newAtomSearch(cases, classes)
	var may possibilities
	switch {
	case len(a.atoms) > MaxAtoms:
		may.gain = Effect{Gain: true, When: fmt.Sprintf("its %d conditions allow it, which are too many to try", len(a.atoms))}
	case len(a.atoms) > 0:
		may = possibilities{a.example(true), a.example(false)}
	case a.changes(true):
		// The given context hides this gain only if it lacks a value, or if the root is out of the view.
		may.gain = Effect{Gain: true, When: "the rest of the request allows it", By: decidedBy(a.decision(1))}
	}
	s.searched[keys] = may
	return may
}

func newAtomSearch(cases [2]*simulation.Case, classes [2]*simulation.Class) *atomSearch {
	a := &atomSearch{cases: cases, classes: classes, index: map[*simulation.Atom]int{}, decisions: [2]map[string]*engine.Decision{{}, {}}}
	var usedBy [][2]bool // by atom, the sides that have it
	byKey := map[string]int{}
	for side, class := range classes {
		for _, atom := range atomsOf(class) {
			if _, known := byKey[atom.Key]; !known {
				byKey[atom.Key] = len(a.atoms)
				a.atoms = append(a.atoms, atom)
				usedBy = append(usedBy, [2]bool{})
			}
			a.index[atom] = byKey[atom.Key]
			usedBy[a.index[atom]][side] = true
		}
	}
	for i, atom := range a.atoms {
		named := *atom
		if !usedBy[i][0] {
			named.Text = "new " + named.Text
		} else if !usedBy[i][1] {
			named.Text = "old " + named.Text
		}
		a.atoms[i] = &named
	}
	a.values = make([]engine.Truth, len(a.atoms))
	return a
}

func atomsOf(class *simulation.Class) (atoms []*simulation.Atom) {
	if class == nil {
		return nil
	}
	for _, rule := range class.Rules {
		atoms = append(append(atoms, rule.When.Atoms()...), rule.Obligations...)
	}
	return atoms
}

func (a *atomSearch) valueOf(atom *simulation.Atom) engine.Truth { return a.values[a.index[atom]] }

func (a *atomSearch) decision(side int) *engine.Decision {
	class := a.classes[side]
	if class == nil {
		return nil
	}
	value := func(rule *simulation.Rule) engine.Truth { return rule.When.Value(a.valueOf) }
	key := make([]byte, len(class.Rules))
	for i, rule := range class.Rules {
		key[i] = byte(value(rule))
	}
	d := a.decisions[side][string(key)]
	if d == nil {
		d = a.cases[side].Resolve(class, value)
		a.decisions[side][string(key)] = d
	}
	return d
}

func (a *atomSearch) allows(side int) bool {
	d := a.decision(side)
	if d == nil || !d.Allowed {
		return false
	}
	for _, rule := range a.classes[side].Rules {
		unfulfilled := slices.ContainsFunc(rule.Obligations, func(o *simulation.Atom) bool { return a.valueOf(o) != engine.True })
		if unfulfilled && slices.ContainsFunc(d.Final, func(p *policy.Policy) bool { return p.ID == rule.Policy.ID }) {
			return false
		}
	}
	return true
}

func (a *atomSearch) changes(gain bool) bool { return a.allows(1) == gain && a.allows(0) != gain }

// find tries the values of some atoms until found says yes, and leaves them so.
func (a *atomSearch) find(atoms []int, undecidedToo bool, found func() bool) bool {
	if len(atoms) == 0 {
		return found()
	}
	for _, value := range []engine.Truth{engine.True, engine.False, engine.Unknown} {
		if value == engine.Unknown && (!undecidedToo || a.atoms[atoms[0]].Kind != simulation.Predicate) {
			break
		}
		a.values[atoms[0]] = value
		if a.find(atoms[1:], undecidedToo, found) {
			return true
		}
	}
	return false
}

// example looks for values with which the node changes, and describes the atoms that matter there.
func (a *atomSearch) example(gain bool) Effect {
	all := make([]int, len(a.atoms))
	for i := range all {
		all[i] = i
	}
	changes := func() bool { return a.changes(gain) }
	if !a.find(all, false, changes) && !a.find(all, true, changes) {
		return Effect{}
	}
	by := decidedBy(a.decision(1))
	found := slices.Clone(a.values)
	var irrelevant []int
	var clauses []string
	for i, atom := range a.atoms {
		if a.find(append(irrelevant, i), false, func() bool { return !changes() }) {
			clauses = append(clauses, atom.Describe(found[i]))
		} else {
			irrelevant = append(irrelevant, i)
		}
		copy(a.values, found)
	}
	return Effect{Gain: gain, When: cmp.Or(strings.Join(clauses, " and "), "its conditions are decided"), By: by}
}
