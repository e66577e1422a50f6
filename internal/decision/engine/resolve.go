package engine

import (
	"math"
	"slices"

	"github.com/xxacf/xxacf/internal/decision/policy"
)

// maxUndecided bounds the ways in which one node is resolved, at two to this power.
const maxUndecided = 12

// Resolve decides a node that has these marks, and keeps them. Each comes in as
// Final, or as LeftOut if its policy is undecided. Where there are masks, the
// result is that for an element: see Decision.On.
func (s *Session) Resolve(marks []Mark) *Decision {
	d := &Decision{Marks: marks}
	s.settle(d)
	return d
}

func (r *Rule) mark(level, distance int) Mark {
	mk := Mark{Policy: r.Policy, Path: r.Path, Priority: r.Policy.Priority(level), Distance: distance, Fate: Final}
	if r.Truth != True {
		mk.Fate = LeftOut
	}
	return mk
}

// settle fills in a decision from its marks. It allows or refuses only if that
// holds however the undecided policies fall.
func (s *Session) settle(d *Decision) {
	var maskMarks []Mark
	d.Marks, maskMarks = splitLayers(d.Marks)
	agreed := true
	tried := s.eachWay(d.Marks, func(way []Mark, effect Effect) bool {
		if d.Effect == "" {
			d.Effect, d.Allowed = effect, s.allows(effect)
		}
		d.Final = withFinal(d.Final, way)
		agreed = s.allows(effect) == d.Allowed
		return agreed
	})
	d.HasObligations = haveObligations(d.Final)
	if !tried || !agreed {
		d.giveUp()
	}
	if len(maskMarks) > 0 {
		d.setMasking(s.settleMasks(maskMarks))
	}
}

// eachWay resolves the marks for each way in which the undecided policies could
// fall, until visit returns false. The first way leaves them all out, and marks
// keeps its fates. It reports false if there are too many ways to try the others.
func (s *Session) eachWay(marks []Mark, visit func(way []Mark, effect Effect) bool) (tried bool) {
	var undecided []int
	for i := range marks {
		if marks[i].Fate == LeftOut {
			undecided = append(undecided, i)
		}
	}
	var before, way []Mark
	if len(undecided) > 0 {
		before = slices.Clone(marks)
	}
	goOn := visit(marks, s.resolve(marks))
	if len(undecided) > maxUndecided {
		return false
	}
	for fallen := 1; goOn && fallen < 1<<len(undecided); fallen++ {
		way = append(way[:0], before...)
		for bit, i := range undecided {
			if fallen&(1<<bit) != 0 {
				way[i].Fate = Final
			}
		}
		goOn = visit(way, s.resolve(way))
	}
	return true
}

func (d *Decision) giveUp() { *d = Decision{Marks: d.Marks, Effect: Indeterminate, Masking: d.Masking} }

func (s *Session) allows(effect Effect) bool {
	return effect == Permit || effect == NotApplicable && s.defaultGrants
}

// withFinal adds the policies of the final marks that are not listed yet.
func withFinal(policies []*policy.Policy, marks []Mark) []*policy.Policy {
	known := policies
	for _, mk := range marks {
		if mk.Fate == Final && !slices.Contains(known, mk.Policy) {
			policies = append(policies, mk.Policy)
		}
	}
	return policies
}

func haveObligations(policies []*policy.Policy) bool {
	return slices.ContainsFunc(policies, func(p *policy.Policy) bool { return len(p.Obligations) > 0 })
}

// resolve is the paper's Algorithm 1. The marks in play come in as Final, and
// each step takes that from those that lose at it.
func (s *Session) resolve(marks []Mark) Effect {
	specific := s.mostSpecificRoles(marks)
	keepLeast(marks, LostRole, func(m *Mark) int { return rank(specific.has(m.Policy.Role)) })
	keepLeast(marks, LostPriority, func(m *Mark) int { return m.Priority })
	keepLeast(marks, LostDistance, func(m *Mark) int { return m.Distance })
	keepLeast(marks, LostConflict, func(m *Mark) int { return rank(m.Policy.Grants == s.tieGrants) })
	switch i := slices.IndexFunc(marks, func(m Mark) bool { return m.Fate == Final }); {
	case i < 0:
		return NotApplicable
	case marks[i].Policy.Grants:
		return Permit
	}
	return Deny
}

// mostSpecificRoles climbs from each assigned role and stops at roles that have a mark.
func (s *Session) mostSpecificRoles(marks []Mark) (reached roleSet) {
	var marked roleSet
	for i := range marks {
		if marks[i].Fate == Final {
			marked.add(marks[i].Policy.Role)
		}
	}
	queue := append(make([]*policy.Role, 0, 16), s.subject.assigned...)
	for i := 0; i < len(queue); i++ {
		if role := queue[i]; reached.add(role) && !marked.has(role) {
			queue = append(queue, role.Extends...)
		}
	}
	return reached
}

func keepLeast(marks []Mark, loss Fate, measure func(*Mark) int) {
	least := math.MaxInt
	for i := range marks {
		if marks[i].Fate == Final {
			least = min(least, measure(&marks[i]))
		}
	}
	for i := range marks {
		if marks[i].Fate == Final && measure(&marks[i]) > least {
			marks[i].Fate = loss
		}
	}
}

func rank(wins bool) int {
	if wins {
		return 0
	}
	return 1
}
