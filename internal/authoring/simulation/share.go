package simulation

import (
	"maps"
	"slices"

	"github.com/xxacf/xxacf/internal/decision/policy"
)

// Shares has the users whom policies name, each with the roles that those policies ask of them too.
type Shares map[string][]string

// SharesOf looks at the policies for some operations: those of any schema, and those of one document.
func SharesOf(document string, operations []policy.Operation, sets ...*policy.Set) Shares {
	shares := Shares{}
	for _, set := range sets {
		for _, op := range operations {
			for _, schema := range set.Schemas {
				shares.add(set, schema.For(op))
			}
			if target := set.Document(document); target != nil {
				shares.add(set, target.For(op))
			}
		}
	}
	return shares
}

func (s Shares) add(set *policy.Set, byRole map[*policy.Role][]*policy.Policy) {
	for role, policies := range byRole {
		for _, p := range policies {
			if p.User == "" {
				continue
			}
			roles := s[p.User]
			if role != set.Anyone && !slices.Contains(roles, role.Name) {
				roles = append(roles, role.Name)
			}
			s[p.User] = roles
		}
	}
}

// Subjects lists each user as their policies need them: alone, and with each such role
// that they lack. It leaves out a declared user alone, whom [Users] lists.
func (s Shares) Subjects(set *policy.Set) (subjects []Subject) {
	for _, id := range slices.Sorted(maps.Keys(s)) {
		var own []string
		if user := set.Users[id]; user != nil {
			own = RoleNames(user.Roles)
		} else {
			subjects = append(subjects, Subject{User: id})
		}
		for _, role := range slices.Sorted(slices.Values(s[id])) {
			if !slices.Contains(own, role) {
				subjects = append(subjects, Subject{User: id, Roles: []string{role}})
			}
		}
	}
	return subjects
}

// isFor is false for a policy that names another user. A subject with no id stands for those whom no policy names.
func isFor(p *policy.Policy, user string) bool { return p.User == "" || p.User == user }
