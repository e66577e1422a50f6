package engine

import (
	"github.com/xxacf/xxacf/internal/decision/match"
	"github.com/xxacf/xxacf/internal/decision/policy"
)

// Effect is one of the four results of resolving a node. The zero value fails closed.
type Effect string

// The effects, as XACML spells them.
const (
	Permit        Effect = "Permit"
	Deny          Effect = "Deny"
	NotApplicable Effect = "NotApplicable"
	Indeterminate Effect = "Indeterminate"
)

// Fate is what became of a mark.
type Fate string

// A mark is final, loses at one of the four steps, or is left out.
const (
	Final        Fate = "final"
	LostRole     Fate = "role"
	LostPriority Fate = "priority"
	LostDistance Fate = "distance"
	LostConflict Fate = "conflict"
	LeftOut      Fate = "undecided"
)

// Mark is one policy's claim on a node.
type Mark struct {
	Policy *policy.Policy
	// Path is that of the rule which made the mark.
	Path               *match.Pattern
	Priority, Distance int
	Fate               Fate
}

// Decision is the result for all the nodes that share a set of marks. It must not be changed.
type Decision struct {
	Effect Effect

	// Allowed is what an enforcement point does, with the default applied.
	Allowed bool

	// Marks shows how the grants and denies with a true condition were resolved. The undecided ones are LeftOut.
	Marks []Mark

	// Final lists the policies that are final in any way that the undecided ones could fall.
	Final []*policy.Policy

	// HasObligations says that a final policy has one.
	HasObligations bool

	// Masking is nil unless a mask or unmask policy marks the node.
	Masking *Masking
	// Mask is the final policy whose mask changes the node. It is set only in the decision
	// on an allowed value, or on a comment or a processing instruction, which then goes.
	Mask *policy.Policy
}
