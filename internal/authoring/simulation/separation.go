package simulation

import (
	"errors"
	"fmt"
	"slices"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
)

// maxActivations bounds the choices of roles that are tried for one subject.
const maxActivations = 10_000

// Held lists, sorted, the roles that the subject's activation leaves them. refusal is nil unless a separation forbids those.
func (s Subject) Held(set *engine.Set) (roles []string, refusal *engine.SeparationError) {
	session, err := set.Begin(s.Request(engine.Request{}), nil) // any other error is for the missing document
	refusal, _ = errors.AsType[*engine.SeparationError](err)
	return slices.Sorted(slices.Values(session.Roles())), refusal
}

// LeftOut lists the roles that the subject has, and that their activation leaves out.
func (s Subject) LeftOut(set *engine.Set) []string {
	all, _ := Subject{User: s.User, Roles: s.Roles}.Held(set)
	held, _ := s.Held(set)
	return slices.DeleteFunc(all, func(role string) bool { return slices.Contains(held, role) })
}

// Activations lists the subject once for each set of roles that they can act in, with the fewest
// roles activated that lead to it. complete is false if there were too many choices to try.
func (s Subject) Activations(set *engine.Set) (all []Subject, complete bool) {
	s.Activate = nil
	held, _ := s.Held(set)
	choices := slices.DeleteFunc(DynamicRoles(set.Policies()), func(role string) bool { return !slices.Contains(held, role) })
	queue, seen := []Subject{s}, map[string]bool{}
	for i := 0; i < len(queue); i++ {
		if i == maxActivations {
			return all, false
		}
		s := queue[i]
		roles, refusal := s.Held(set)
		key := fmt.Sprintf("%q", roles)
		if refusal == nil && !seen[key] {
			seen[key] = true
			all = append(all, s)
		}
		for _, role := range choices {
			if len(s.Activate) > 0 && role <= s.Activate[len(s.Activate)-1] {
				continue
			}
			// An active role is never left out, so those that are too many stay too many.
			active := append(slices.Clip(s.Activate), role)
			_, tooMany := Subject{Roles: active}.Held(set)
			if tooMany == nil {
				queue = append(queue, Subject{s.User, s.Roles, active})
			}
		}
	}
	return all, true
}

// InEachActivation replaces each subject by their activations. One whom a static separation forbids has none.
func InEachActivation(set *engine.Set, subjects []Subject) (all []Subject) {
	for _, s := range subjects {
		activations, _ := s.Activations(set) // the first ones are enough for examples
		all = append(all, activations...)
	}
	return all
}

// DynamicRoles lists, sorted, the roles that the sets' dynamic separations name.
func DynamicRoles(sets ...*policy.Set) []string {
	return union(sets, func(set *policy.Set) (names []string) {
		for _, s := range set.Separations {
			if s.Dynamic {
				names = append(names, RoleNames(s.Roles)...)
			}
		}
		return names
	})
}

// IsSeparated reports whether a separation names the role, or one that it extends.
func IsSeparated(set *policy.Set, role string) bool {
	return slices.ContainsFunc(set.Separations, func(s *policy.Separation) bool { return s.HeldBy([]*policy.Role{set.Roles[role]}) != nil })
}

// RoleNames lists the names of roles.
func RoleNames(roles []*policy.Role) []string {
	names := make([]string, len(roles))
	for i, role := range roles {
		names[i] = role.Name
	}
	return names
}

// AsStrict reports whether s forbids all that other does, if roles extend each other alike for both.
func AsStrict(s, other *policy.Separation) bool {
	return s.Max <= other.Max && (!s.Dynamic || other.Dynamic) && HasAll(RoleNames(s.Roles), RoleNames(other.Roles))
}

// HasAll reports whether each of some is among all.
func HasAll(all, some []string) bool {
	return !slices.ContainsFunc(some, func(name string) bool { return !slices.Contains(all, name) })
}
