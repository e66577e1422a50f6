package diff

import (
	"fmt"
	"slices"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/policy"
)

// activations lists the subject with no role activated, and then in each activation that a set allows.
func (c *Comparison) activations(subject simulation.Subject) ([]simulation.Subject, error) {
	all := []simulation.Subject{subject}
	if len(c.dynamicRoles) == 0 {
		return all, nil
	}
	for _, set := range c.sets {
		found, complete := subject.Activations(set)
		if !complete {
			return nil, fmt.Errorf("%s can activate too many combinations of roles to compare", subject)
		}
		for _, s := range found {
			if !slices.ContainsFunc(all, func(known simulation.Subject) bool { return slices.Equal(known.Activate, s.Activate) }) {
				all = append(all, s)
			}
		}
	}
	return all, nil
}

// variants adds to the activations those in which the request brings one more role, and sheds another by activating it.
func (c *Comparison) variants(subject simulation.Subject) ([]simulation.Subject, error) {
	all, err := c.activations(subject)
	if err != nil {
		return nil, err
	}
	for _, role := range c.dynamicRoles {
		wider := simulation.Subject{User: subject.User, Roles: append(slices.Clip(subject.Roles), role), Activate: []string{role}}
		if slices.Contains(subject.Roles, role) || !c.leavesOut(wider) {
			continue
		}
		wider.Activate = nil
		more, err := c.activations(wider)
		if err != nil {
			return nil, err
		}
		all = append(all, slices.DeleteFunc(more, func(s simulation.Subject) bool { return !slices.Contains(s.Activate, role) })...)
	}
	return all, nil
}

func (c *Comparison) leavesOut(subject simulation.Subject) bool {
	return len(subject.LeftOut(c.sets[0])) > 0 || len(subject.LeftOut(c.sets[1])) > 0
}

// separatedSubjects lists the holders of several roles whom separations treat otherwise
// than before, those with the fewest roles first. Any other holder acts as one who is
// assigned just the roles that are left, and so gains only what a pair of roles does.
func (c *Comparison) separatedSubjects() (all []simulation.Subject, err error) {
	if c.options.NoRolePairs {
		return nil, nil
	}
	roles := simulation.Roles(c.policies()...)
	bound := make([]bool, len(roles))
	for i, role := range roles {
		bound[i] = slices.ContainsFunc(c.policies(), func(set *policy.Set) bool { return simulation.IsSeparated(set, role.Roles[0]) })
	}
	for i := range roles {
		for j := i; j < len(roles); j++ {
			if !bound[i] && !bound[j] {
				continue
			}
			variants, err := c.variants(simulation.Subject{Roles: slices.Compact(slices.Concat(roles[i].Roles, roles[j].Roles))})
			if err != nil {
				return nil, err
			}
			all = append(all, slices.DeleteFunc(variants, c.isSeparatedAlike)...)
		}
	}
	slices.SortStableFunc(all, func(a, b simulation.Subject) int { return len(a.Roles) - len(b.Roles) })
	return all, nil
}

func (c *Comparison) isSeparatedAlike(subject simulation.Subject) bool {
	was, oldRefusal := subject.Held(c.sets[0])
	is, refusal := subject.Held(c.sets[1])
	if oldRefusal != nil || refusal != nil {
		return oldRefusal != nil && refusal != nil
	}
	return slices.Equal(was, is) || !c.leavesOut(subject)
}

// formerly returns the subject as they would have asked under the old set. A request
// that only had to name the roles that it acts in gains nothing by not having to.
func (c *Comparison) formerly(subject simulation.Subject) simulation.Subject {
	if len(c.dynamicRoles) == 0 {
		return subject
	}
	_, oldRefusal := subject.Held(c.sets[0])
	held, refusal := subject.Held(c.sets[1])
	if oldRefusal != nil && refusal == nil {
		subject.Activate = held
	}
	return subject
}
