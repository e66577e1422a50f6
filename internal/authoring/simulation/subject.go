package simulation

import (
	"maps"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// Subject is a declared user with these roles added, or anyone who is assigned just these roles.
type Subject struct {
	User  string
	Roles []string
}

func (s Subject) String() string {
	switch {
	case s.User != "" && len(s.Roles) > 0:
		return "user " + s.User + " with " + Subject{Roles: s.Roles}.String()
	case s.User != "":
		return "user " + s.User
	case len(s.Roles) == 0:
		return "anyone with no role"
	case len(s.Roles) == 1:
		return "role " + s.Roles[0]
	}
	return "roles " + strings.Join(s.Roles, " + ")
}

// Asks returns the request as this subject makes it.
func (s Subject) Asks(request engine.Request) engine.Request {
	request.User, request.Roles = s.User, s.Roles
	return request
}

// Roles lists each role of the sets, in the order of declaration.
func Roles(sets ...*policy.Set) (subjects []Subject) {
	seen := map[string]bool{}
	for _, set := range sets {
		for _, role := range slices.SortedFunc(maps.Values(set.Roles), func(a, b *policy.Role) int { return a.Index - b.Index }) {
			if !seen[role.Name] {
				seen[role.Name], subjects = true, append(subjects, Subject{Roles: []string{role.Name}})
			}
		}
	}
	return subjects
}

// Users lists each user of the sets by id.
func Users(sets ...*policy.Set) (subjects []Subject) {
	for _, id := range union(sets, func(set *policy.Set) []string { return slices.Collect(maps.Keys(set.Users)) }) {
		subjects = append(subjects, Subject{User: id})
	}
	return subjects
}

// Documents lists the document ids that the sets name.
func Documents(sets ...*policy.Set) []string {
	return union(sets, func(set *policy.Set) []string { return slices.Collect(maps.Keys(set.Documents)) })
}

// Schemas lists what a request for a document with this root can give as its
// schema: nothing, unless a set has several with that root.
func Schemas(root *dom.Name, sets ...*policy.Set) []string {
	if !slices.ContainsFunc(sets, func(set *policy.Set) bool { return len(set.SchemasWithRoot(root)) > 1 }) {
		return []string{""}
	}
	return union(sets, func(set *policy.Set) (ids []string) {
		for _, schema := range set.SchemasWithRoot(root) {
			ids = append(ids, schema.ID)
		}
		return ids
	})
}

func union(sets []*policy.Set, names func(*policy.Set) []string) (all []string) {
	for _, set := range sets {
		all = append(all, names(set)...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// Enforced lists the operations that the enforcement points know.
var Enforced = []policy.Operation{policy.Read, policy.Add, policy.Delete, policy.ReplacePre, policy.ReplacePost}

// Operations lists the enforced operations, and then the others that the sets name.
func Operations(sets ...*policy.Set) []policy.Operation {
	all := slices.Clone(Enforced)
	for _, name := range union(sets, ownOperations) {
		all = append(all, policy.Operation{Name: name})
	}
	return all
}

func ownOperations(set *policy.Set) (names []string) {
	for _, p := range set.Policies {
		for _, op := range p.Operations {
			if !slices.Contains(Enforced, op) {
				names = append(names, op.Name)
			}
		}
	}
	return names
}

// Concerns reports whether a document id can change anyone's decision other
// than through a condition or a variable.
func Concerns(set *policy.Set, document string, op policy.Operation) bool {
	target := set.Document(document)
	return target != nil && (target.Defaults != policy.Defaults{} || len(target.For(op)) > 0)
}

// ConcernsSubject is Concerns for the subject and the document id of one session.
func ConcernsSubject(session *engine.Session, op policy.Operation) bool {
	set := session.Set.Policies()
	target := set.Document(session.Request.Document)
	return target != nil && (target.Defaults != policy.Defaults{} ||
		slices.ContainsFunc(session.Roles(), func(role string) bool { return len(target.For(op)[set.Roles[role]]) > 0 }))
}
