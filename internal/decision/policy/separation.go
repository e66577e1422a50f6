package policy

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Separation limits how many of some roles one request may hold.
type Separation struct {
	ID string
	At Position
	// Dynamic lets a request leave some of the roles out, by activating others.
	Dynamic bool
	Max     int
	Roles   []*Role

	// holders has, for each of Roles, itself and all the roles that extend it.
	holders []map[*Role]bool
}

// HeldBy lists the separation's roles that someone with these roles holds.
func (s *Separation) HeldBy(roles []*Role) (held []*Role) {
	for i, role := range s.Roles {
		if slices.ContainsFunc(roles, func(r *Role) bool { return s.holders[i][r] }) {
			held = append(held, role)
		}
	}
	return held
}

// Describe says what is wrong with holding these of the roles.
func (s *Separation) Describe(held []*Role) string {
	names := make([]string, len(held))
	for i, role := range held {
		names[i] = role.Name
	}
	return fmt.Sprintf("the roles %s, of which the separation %q allows at most %d", strings.Join(names, " and "), s.ID, s.Max)
}

func (l *loader) separation(e element) {
	s := &Separation{ID: e.required("id"), At: e.at(), Dynamic: e.requiredKeyword("kind", "static", "dynamic") == "dynamic", Max: 1}
	if i := slices.IndexFunc(l.set.Separations, func(other *Separation) bool { return other.ID == s.ID }); i >= 0 && s.ID != "" {
		e.problemIn("id", "duplicate separation %q, first declared at %s", s.ID, l.set.Separations[i].At)
	}
	if e.required("roles") == "" {
		return
	}
	names := e.list("roles")
	if len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
		e.problemIn("roles", "a role is listed twice")
		return
	}
	if text := e.optional("max"); text != "" {
		s.Max, _ = strconv.Atoi(text) // the 0 of an error is refused below
	}
	s.Roles = l.roles(e, "roles")
	if s.Max < 1 || s.Max >= len(names) {
		e.problem("max must be a whole number from 1, and less than the number of roles, which is %d", len(names))
		return
	}
	s.findHolders(l.set.RolesInOrder())
	for _, role := range l.set.RolesInOrder() {
		if held := s.HeldBy([]*Role{role}); len(held) > s.Max {
			l.problems = append(l.problems, Problem{role.At, fmt.Sprintf("the role %q alone holds %s", role.Name, s.Describe(held))})
		}
	}
	l.set.Separations = append(l.set.Separations, s)
}

func (s *Separation) findHolders(all []*Role) {
	extendedBy := map[*Role][]*Role{}
	for _, role := range all {
		for _, parent := range role.Extends {
			extendedBy[parent] = append(extendedBy[parent], role)
		}
	}
	for _, role := range s.Roles {
		holders := map[*Role]bool{}
		for queue := []*Role{role}; len(queue) > 0; queue = queue[1:] {
			if !holders[queue[0]] {
				holders[queue[0]] = true
				queue = append(queue, extendedBy[queue[0]]...)
			}
		}
		s.holders = append(s.holders, holders)
	}
}

func (l *loader) checkSeparations(e element, user *User) {
	for _, s := range l.set.Separations {
		if held := s.HeldBy(user.Roles); !s.Dynamic && len(held) > s.Max {
			e.problemIn("roles", "the user %q holds %s", user.ID, s.Describe(held))
		}
	}
}
