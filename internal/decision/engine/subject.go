package engine

import (
	"slices"

	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/pip"
)

// subject is who asks, in terms of the policy set.
type subject struct {
	// assigned leaves out the roles that another assigned role extends. It is the start of held.
	assigned, held []*policy.Role
	stored         pip.Attributes
	room           [8]*policy.Role
}

func (s *subject) find(set *policy.Set, request *Request) {
	var given, inherited roleSet
	roles := s.room[:0]
	assign := func(role *policy.Role) {
		if role != nil && given.add(role) {
			roles = append(roles, role)
		}
	}
	for _, name := range request.Roles {
		assign(set.Roles[name])
	}
	if user := set.Users[request.User]; user != nil {
		s.stored = user.Attributes
		for _, role := range user.Roles {
			assign(role)
		}
	}
	count := len(roles)
	for i := 0; i < len(roles); i++ {
		for _, parent := range roles[i].Extends {
			if inherited.add(parent) {
				roles = append(roles, parent)
			}
		}
	}
	s.assigned = slices.DeleteFunc(roles[:count], inherited.has)
	s.held = append(s.assigned, roles[count:]...) //nolint:gocritic // both share one array on purpose
}

// roleSet needs no allocation for the first 256 roles of a policy set.
type roleSet struct {
	first [4]uint64
	rest  map[int]bool
}

func (s *roleSet) has(role *policy.Role) bool {
	if word := role.Index / 64; word < len(s.first) {
		return s.first[word]&(1<<(role.Index%64)) != 0
	}
	return s.rest[role.Index]
}

// add reports whether the role is new.
func (s *roleSet) add(role *policy.Role) bool {
	switch word := role.Index / 64; {
	case s.has(role):
		return false
	case word < len(s.first):
		s.first[word] |= 1 << (role.Index % 64)
	case s.rest == nil:
		s.rest = map[int]bool{role.Index: true}
	default:
		s.rest[role.Index] = true
	}
	return true
}
