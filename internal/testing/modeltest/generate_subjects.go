package modeltest

import (
	"fmt"
	"slices"
)

// SomeRoles returns so many different roles.
func (r *Random) SomeRoles(count int) (roles []string) {
	for _, i := range r.Perm(len(roleNames))[:count] {
		roles = append(roles, roleNames[i])
	}
	return roles
}

// addSeparations usually activates a role of each, so that most requests are not denied outright.
func (r *Random) addSeparations(m *Model) {
	for i := range 3 {
		s := Separation{ID: fmt.Sprint("apart", i), Kind: r.Pick("dynamic", "dynamic", "dynamic", "static"), Roles: r.SomeRoles(2 + r.IntN(2))}
		s.Max = 1 + r.IntN(len(s.Roles)-1)
		if slices.ContainsFunc(roleNames, func(role string) bool { return len(m.among(s.Roles, role)) > s.Max }) {
			continue
		}
		m.Separations = append(m.Separations, s)
		if s.Kind == "dynamic" && r.Chance(2) {
			m.Assigned = append(m.Assigned, s.Roles...)
		}
		if held := m.among(s.Roles, m.Assigned...); len(held) > 1 && m.among(s.Roles, m.Activate...) == nil && !r.Chance(8) {
			m.Activate = append(m.Activate, r.Pick(held...))
		}
	}
	if r.Chance(4) {
		m.Activate = append(m.Activate, r.Pick(roleNames...))
	}
}

func (r *Random) addUserSubjects(m *Model) {
	m.User = r.Pick("", "u0", "u0", "u0", "u1")
	for i := range m.Policies {
		if !r.Chance(4) {
			continue
		}
		p := &m.Policies[i]
		p.User = r.Pick("u0", "u0", "u1")
		p.Role = r.Pick(p.Role, "", "")
	}
}
