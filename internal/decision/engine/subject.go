package engine

import (
	"slices"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/pip"
)

// withheldID keeps the id of another kind of subject from passing for a user's, with conditions and providers alike.
var withheldID = pip.Attributes{
	"subject.id": fault.New(nil, "the subject is not a user, so only an expression that also tests subject.type can read subject.id"),
}

// subject is who asks, in terms of the policy set.
type subject struct {
	// assigned leaves out the roles that another assigned role extends. It is the start of held.
	assigned, held []*policy.Role
	// unknown lists the request's roles that the set does not declare.
	unknown []string
	stored  pip.Attributes
	room    [8]*policy.Role
}

func (s *subject) find(set *policy.Set, request *Request) error {
	given := s.declared(set, request.Roles, s.room[:0])
	active := s.declared(set, request.Activate, nil)
	slices.Sort(s.unknown)
	s.unknown = slices.Compact(s.unknown)
	switch user := set.Users[request.User]; {
	case request.NotUser:
		s.stored = withheldID
	case user != nil:
		s.stored = user.Attributes
		given = append(given, user.Roles...)
	}
	s.assign(append(given, set.Anyone))
	if len(set.Separations) == 0 {
		return nil
	}
	return s.separate(set.Separations, active)
}

// declared adds the roles of these names, and notes the names that have none.
func (s *subject) declared(set *policy.Set, names []string, roles []*policy.Role) []*policy.Role {
	for _, name := range names {
		if role := set.Roles[name]; role != nil {
			roles = append(roles, role)
		} else {
			s.unknown = append(s.unknown, name)
		}
	}
	return roles
}

// assign takes the slice over.
func (s *subject) assign(roles []*policy.Role) {
	var given, inherited roleSet
	roles = slices.DeleteFunc(roles, func(role *policy.Role) bool { return !given.add(role) })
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
