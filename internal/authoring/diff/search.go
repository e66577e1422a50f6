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

// possibilities holds, by aspect, how a node can change.
type possibilities [aspects]examples

// examples holds one for each direction. When is empty if there is none.
type examples struct{ gain, loss Effect }

// searchKey covers, by side, all that a search reads.
type searchKey struct {
	classes        [2]string
	replacesEchoes [2]bool
}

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
	var key searchKey
	keys, last := &key.classes, Access
	for i, c := range cases {
		if c != nil {
			keys[i], key.replacesEchoes[i] = c.ClassKey(classes[i]), c.ReplacesEchoes
		}
		if c != nil && classes[i].HasMasks() {
			last = Latent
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
	if known, found := s.searched[key]; found {
		return known
	}
	a := newAtomSearch(cases, classes)
	may := a.possibilities(last)
	s.searched[key] = may
	return may
}

// possibilities tries the aspects up to last.
func (a *atomSearch) possibilities(last Aspect) (may possibilities) {
	if len(a.atoms) > MaxAtoms {
		when := fmt.Sprintf("its %d conditions allow it, which are too many to try", len(a.atoms))
		may[Access].gain = Effect{Gain: true, When: when}
		if a.classes[0] != nil && slices.ContainsFunc(a.classes[0].Rules, func(r *simulation.Rule) bool { return r.Policy.Everywhere }) {
			may[Echoes].gain = Effect{Aspect: Echoes, Gain: true, When: when}
		}
		return may
	}
	// One pass finds which changes there are, so that no search for an example is in vain.
	var gains, losses [aspects]bool
	a.find(a.allAtoms(), true, func() bool {
		from, to := a.outcome(0), a.outcome(1)
		for aspect := range last + 1 {
			gains[aspect] = gains[aspect] || aspect.gains(from, to)
			losses[aspect] = losses[aspect] || aspect.loses(from, to)
		}
		return false
	})
	for aspect := range last + 1 {
		if gains[aspect] {
			may[aspect].gain = a.example(aspect, true)
		}
		if losses[aspect] && len(a.atoms) > 0 {
			may[aspect].loss = a.example(aspect, false)
		}
	}
	return may
}

func (a *atomSearch) allAtoms() []int {
	all := make([]int, len(a.atoms))
	for i := range all {
		all[i] = i
	}
	return all
}

func (a *atomSearch) effect(aspect Aspect, gain bool) Effect {
	if aspect == Access {
		return accessEffect(a.decision(1), gain)
	}
	return maskEffect(a.decision(1), aspect, gain)
}

// withEcho adds to a context what it takes for an unmask to matter on a value that has no mask.
func (a *atomSearch) withEcho(aspect Aspect, when string) string {
	if aspect != Value || a.outcome(0).mask != a.outcome(1).mask {
		return when
	}
	return when + " and it holds an echo of a hidden value"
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

func (a *atomSearch) outcome(side int) outcome {
	if a.classes[side] == nil {
		return outcome{}
	}
	return outcomeOf(a.cases[side], a.classes[side].Example, a.decision(side), a.allows(side))
}

func (a *atomSearch) changes(aspect Aspect, gain bool) bool {
	if gain {
		return aspect.gains(a.outcome(0), a.outcome(1))
	}
	return aspect.loses(a.outcome(0), a.outcome(1))
}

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

// example looks for values with which the node changes, of which there must be some, and describes the atoms that matter there.
func (a *atomSearch) example(aspect Aspect, gain bool) Effect {
	changes := func() bool { return a.changes(aspect, gain) }
	if !a.find(a.allAtoms(), false, changes) {
		a.find(a.allAtoms(), true, changes)
	}
	effect := a.effect(aspect, gain)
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
	if len(a.atoms) == 0 {
		// The given context hides this gain only if it lacks a value, or if the root is out of the view.
		clauses = []string{"the rest of the request allows it"}
	}
	effect.When = a.withEcho(aspect, cmp.Or(strings.Join(clauses, " and "), "its conditions are decided"))
	return effect
}
