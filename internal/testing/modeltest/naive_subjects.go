package modeltest

import "slices"

// among lists those of some roles that come with the given ones.
func (m *Model) among(some []string, given ...string) (held []string) {
	for _, role := range some {
		if slices.ContainsFunc(given, func(g string) bool { return g == role || m.extends(g, role) }) {
			held = append(held, role)
		}
	}
	return held
}

// Held lists the subject's roles, inherited ones included, without those that activating leaves out.
func (m *Model) Held() []string {
	held := m.among(roleNames, m.Assigned...)
	active := slices.DeleteFunc(slices.Clone(m.Activate), func(role string) bool { return !slices.Contains(held, role) })
	for _, s := range m.Separations {
		actsIn := m.among(s.Roles, active...)
		if s.Kind == "static" || actsIn == nil {
			continue
		}
		others := slices.DeleteFunc(slices.Clone(s.Roles), func(role string) bool { return slices.Contains(actsIn, role) })
		held = slices.DeleteFunc(held, func(role string) bool { return m.among(others, role) != nil })
	}
	return held
}

// Broken lists the separations of which the subject holds too many roles.
func (m *Model) Broken() (ids []string) {
	for _, s := range m.Separations {
		roles := m.Held()
		if s.Kind == "static" {
			roles = m.Assigned
		}
		if len(m.among(s.Roles, roles...)) > s.Max {
			ids = append(ids, s.ID)
		}
	}
	return ids
}

func (m *Model) isSubjectOf(p *Policy) bool {
	return (p.Role == "" || slices.Contains(m.Held(), p.Role)) && (p.User == "" || p.User == m.User)
}
