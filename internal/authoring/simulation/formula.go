package simulation

import (
	"strconv"
	"strings"

	"github.com/xxacf/xxacf/internal/decision/engine"
)

// Atom is something that is true in some requests and false in others. Atoms
// with one key, in one policy set or in two, have one value in any request.
type Atom struct {
	Key, Text string
	Kind      Kind
}

// Kind is what an atom is about. Only a predicate can be undecided.
type Kind uint8

// The kinds.
const (
	Predicate Kind = iota
	Path
	Obligation
)

// Describe says in words that the atom has a value.
func (a *Atom) Describe(value engine.Truth) string {
	return a.Text + " " + [...][3]string{
		Predicate:  {engine.Unknown: "is undecided", engine.False: "is false", engine.True: "is true"},
		Path:       {engine.False: "does not match", engine.True: "matches"},
		Obligation: {engine.False: "is not fulfilled", engine.True: "is fulfilled"},
	}[a.Kind][value]
}

// Formula says when a policy applies, in terms of atoms. A nil Formula always holds.
type Formula struct {
	// operator is that of a <condition>, or expr's && or ||. It is "" in a leaf.
	operator string
	operands []*Formula

	atom     *Atom
	constant engine.Truth

	// part is what a leaf stands for until binder makes it an atom or a constant.
	part *predicatePart
}

// Value evaluates the formula in three-valued logic.
func (f *Formula) Value(of func(*Atom) engine.Truth) engine.Truth {
	switch {
	case f == nil:
		return engine.True
	case f.atom != nil:
		return of(f.atom)
	case f.operator == "":
		return f.constant
	case f.operator == "&&" || f.operator == "||":
		// expr stops at an undecided left side.
		if left := f.operands[0].Value(of); left != engine.TruthOf(f.operator == "&&") {
			return left
		}
		return f.operands[1].Value(of)
	}
	var tally engine.Tally
	for _, operand := range f.operands {
		tally[operand.Value(of)]++
	}
	return tally.Combine(f.operator)
}

// FixedValue is the value in every request, or Unknown if it may vary.
func (f *Formula) FixedValue() engine.Truth {
	return f.Value(func(*Atom) engine.Truth { return engine.Unknown })
}

// Atoms lists the atoms, some perhaps more than once.
func (f *Formula) Atoms() (atoms []*Atom) {
	if f == nil {
		return nil
	}
	if f.atom != nil {
		return []*Atom{f.atom}
	}
	for _, operand := range f.operands {
		atoms = append(atoms, operand.Atoms()...)
	}
	return atoms
}

// Key is equal only for formulas that have one value in any request.
func (f *Formula) Key() string {
	switch {
	case f == nil:
		return engine.True.String()
	case f.atom != nil:
		return strconv.Quote(f.atom.Key)
	case f.operator == "":
		return f.constant.String()
	}
	keys := make([]string, len(f.operands))
	for i, operand := range f.operands {
		keys[i] = operand.Key()
	}
	return f.operator + "(" + strings.Join(keys, ",") + ")"
}
