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

// worlds tries every value of the atoms on one node, under both sets.
type worlds struct {
	cases   [2]*simulation.Case
	classes [2]*simulation.Class

	atoms  []*simulation.Atom
	index  map[*simulation.Atom]int
	values []engine.Truth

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
	w := newWorlds(cases, classes)
	var may possibilities
	switch {
	case len(w.atoms) > MaxAtoms:
		may.gain = Effect{Gain: true, When: fmt.Sprintf("its %d conditions allow it, which are too many to try", len(w.atoms))}
	case len(w.atoms) > 0:
		may = possibilities{w.example(true), w.example(false)}
	case w.changes(true):
		// Only a value that the given context lacks, or a root that is out of the view, can have kept this from showing.
		may.gain = Effect{Gain: true, When: "the rest of the request allows it", By: decider(w.decision(1))}
	}
	s.searched[keys] = may
	return may
}

func newWorlds(cases [2]*simulation.Case, classes [2]*simulation.Class) *worlds {
	w := &worlds{cases: cases, classes: classes, index: map[*simulation.Atom]int{}, decisions: [2]map[string]*engine.Decision{{}, {}}}
	var from [][2]bool
	byKey := map[string]int{}
	for side, class := range classes {
		for _, atom := range atomsOf(class) {
			if _, known := byKey[atom.Key]; !known {
				byKey[atom.Key] = len(w.atoms)
				w.atoms, from = append(w.atoms, atom), append(from, [2]bool{})
			}
			w.index[atom] = byKey[atom.Key]
			from[w.index[atom]][side] = true
		}
	}
	for i, atom := range w.atoms {
		named := *atom
		if !from[i][0] {
			named.Text = "new " + named.Text
		} else if !from[i][1] {
			named.Text = "old " + named.Text
		}
		w.atoms[i] = &named
	}
	w.values = make([]engine.Truth, len(w.atoms))
	return w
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

func (w *worlds) valueOf(atom *simulation.Atom) engine.Truth { return w.values[w.index[atom]] }

func (w *worlds) decision(side int) *engine.Decision {
	class := w.classes[side]
	if class == nil {
		return nil
	}
	value := func(rule *simulation.Rule) engine.Truth { return rule.When.Value(w.valueOf) }
	key := make([]byte, len(class.Rules))
	for i, rule := range class.Rules {
		key[i] = byte(value(rule))
	}
	v := w.decisions[side][string(key)]
	if v == nil {
		v = w.cases[side].Resolve(class, value)
		w.decisions[side][string(key)] = v
	}
	return v
}

func (w *worlds) allows(side int) bool {
	v := w.decision(side)
	if v == nil || !v.Allowed {
		return false
	}
	for _, rule := range w.classes[side].Rules {
		unfulfilled := slices.ContainsFunc(rule.Obligations, func(o *simulation.Atom) bool { return w.valueOf(o) != engine.True })
		if unfulfilled && slices.ContainsFunc(v.Final, func(p *policy.Policy) bool { return p.ID == rule.Policy.ID }) {
			return false
		}
	}
	return true
}

func (w *worlds) changes(gain bool) bool { return w.allows(1) == gain && w.allows(0) != gain }

// find tries the values of some atoms until found says yes, and leaves them so.
func (w *worlds) find(atoms []int, undecidedToo bool, found func() bool) bool {
	if len(atoms) == 0 {
		return found()
	}
	for _, value := range []engine.Truth{engine.True, engine.False, engine.Unknown} {
		if value == engine.Unknown && (!undecidedToo || w.atoms[atoms[0]].Kind != simulation.Predicate) {
			break
		}
		if w.values[atoms[0]] = value; w.find(atoms[1:], undecidedToo, found) {
			return true
		}
	}
	return false
}

// example looks for a world in which the node changes, and describes the atoms that matter there.
func (w *worlds) example(gain bool) Effect {
	all := make([]int, len(w.atoms))
	for i := range all {
		all[i] = i
	}
	changes := func() bool { return w.changes(gain) }
	if !w.find(all, false, changes) && !w.find(all, true, changes) {
		return Effect{}
	}
	by, found := decider(w.decision(1)), slices.Clone(w.values)
	var idle []int
	var facts []string
	for i, atom := range w.atoms {
		if w.find(append(idle, i), false, func() bool { return !changes() }) {
			facts = append(facts, atom.Says(found[i]))
		} else {
			idle = append(idle, i)
		}
		copy(w.values, found)
	}
	return Effect{Gain: gain, When: cmp.Or(strings.Join(facts, " and "), "its conditions are decided"), By: by}
}
