package diff

import (
	"fmt"
	"maps"
	"slices"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/policy"
)

// compareSeparations describes the old separations that forbid less now, and the new ones
// that forbid more. It needs no sample, since more roles can meet than are ever tried together.
func compareSeparations(before, after *policy.Set) (loosened, tightened []string) {
	for _, s := range before.Separations {
		if how := loosening(s, before, after); how != "" {
			loosened = append(loosened, fmt.Sprintf("%s: the separation %q %s, which counts as an exposure", s.At, s.ID, how))
		}
	}
	for _, s := range after.Separations {
		if loosening(s, after, before) != "" {
			tightened = append(tightened, fmt.Sprintf("%s: the separation %q is new or forbids more", s.At, s.ID))
		}
	}
	return loosened, tightened
}

// loosening says how another set allows what s forbids in its own, or returns "".
func loosening(s *policy.Separation, own, other *policy.Set) string {
	how := "is gone"
	for _, successor := range other.Separations {
		if simulation.AsStrict(successor, s) {
			escaper := findEscaper(s, successor, own, other)
			if escaper == "" {
				return ""
			}
			how = "no longer binds " + escaper + " as it did"
		} else if successor.ID == s.ID {
			how = "is loosened"
		}
	}
	return how
}

// findEscaper names a role or a user who holds a role of s and not that role of its successor.
func findEscaper(s, successor *policy.Separation, own, other *policy.Set) string {
	escapes := func(was, is []*policy.Role) bool {
		return !simulation.HasAll(simulation.RoleNames(successor.HeldBy(is)), simulation.RoleNames(s.HeldBy(was)))
	}
	for _, role := range own.RolesInOrder() {
		if escapes([]*policy.Role{role}, []*policy.Role{other.Roles[role.Name]}) {
			return fmt.Sprintf("the role %q", role.Name)
		}
	}
	if s.Dynamic {
		return "" // a user could always leave their own role out
	}
	for _, id := range slices.Sorted(maps.Keys(own.Users)) {
		var roles []*policy.Role
		if user := other.Users[id]; user != nil {
			roles = user.Roles
		}
		if escapes(own.Users[id].Roles, roles) {
			return fmt.Sprintf("the user %q", id)
		}
	}
	return ""
}
