package mutants

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// held lists the roles and all that they extend.
func (s *set) held(roles ...string) []string {
	return slices.AppendSeq(slices.Clone(roles), maps.Keys(s.ancestors(roles...)))
}

// among lists the roles of a separation that come with these roles.
func (r *request) among(separation *dom.Node, roles ...string) []string {
	if !r.is("inherited roles are not separated") {
		roles = r.held(roles...)
	}
	return slices.DeleteFunc(strings.Fields(attr(separation, "roles")), func(role string) bool { return !slices.Contains(roles, role) })
}

func (r *request) tooMany(separation *dom.Node, roles ...string) bool {
	most, _ := strconv.Atoi(cmp.Or(attr(separation, "max"), "1"))
	switch {
	case r.is("max is always 1"):
		most = 1
	case r.is("one more than max will do"):
		most++
	}
	return len(r.among(separation, roles...)) > most
}

func (l *loader) checkSeparation(n *dom.Node) {
	isStatic := keyword(n, "kind") == "static"
	l.require(isStatic || keyword(n, "kind") == "dynamic", n, "kind")
	for name, role := range l.declared["role"] {
		l.require(!l.tooMany(n, name) || !isStatic && l.is("a role may hold too many of a dynamic separation"), role, "role")
	}
	if !isStatic && !l.is("a dynamic separation checks users at the load") || l.is("users are not checked at the load") {
		return
	}
	for _, user := range l.declared["user"] {
		l.require(!l.tooMany(n, strings.Fields(attr(user, "roles"))...), user, "user")
	}
}

// separate applies the activation, and denies a request that still holds too many roles.
func (r *request) separate() error {
	if len(r.declared["separation"]) == 0 {
		return nil
	}
	before := r.assigned
	r.assigned = r.activated()
	for id, n := range r.declared["separation"] {
		counted := r.assigned
		if keyword(n, "kind") == "static" && !r.is("a static separation counts after activation") {
			counted = before
		}
		if !r.tooMany(n, counted...) || keyword(n, "kind") == "static" && r.is("a static separation holds only at the load") {
			continue
		}
		if !r.is("the denial does not name the separation") {
			r.answer.Message += id
		}
		if r.Changes != nil {
			r.answer.Document = r.Document
		}
		return errDenied
	}
	return nil
}

func (r *request) activated() []string {
	if len(r.Activate) == 0 {
		return r.assigned
	}
	held := r.held(r.assigned...)
	if r.is("activating gives the role") {
		held = append(held, r.Activate...)
	}
	active := slices.DeleteFunc(slices.Clone(r.Activate), func(role string) bool {
		return !slices.Contains(held, role) && !r.is("a role that is not held leaves others out")
	})
	switch {
	case r.is("only the activated roles stay"):
		return active
	case r.is("what a left-out role extends goes too"):
		held = slices.Clone(r.assigned)
	}
	for _, n := range r.declared["separation"] {
		actsIn := r.among(n, active...)
		if len(actsIn) == 0 || keyword(n, "kind") == "static" {
			continue
		}
		isOther := func(role string) bool { return !slices.Contains(actsIn, role) }
		held = slices.DeleteFunc(held, func(role string) bool { return slices.ContainsFunc(r.among(n, role), isOther) })
	}
	return held
}
