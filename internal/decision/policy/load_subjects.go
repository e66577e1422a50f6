package policy

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/xxacf/xxacf/pip"
)

func (l *loader) declareRole(e element) {
	switch name := e.required("name"); {
	case name == "":
	case strings.ContainsFunc(name, unicode.IsSpace):
		e.problemIn("name", "the role name %q holds a space, which separates roles in a list", name)
	case l.set.Roles[name] != nil:
		e.problemIn("name", "duplicate role %q, first declared at %s", name, l.set.Roles[name].At)
	default:
		l.set.Roles[name] = &Role{Name: name, At: e.at(), Index: len(l.set.Roles)}
	}
}

func (l *loader) extendRole(e element) {
	parents := l.roles(e, "extends")
	if name := e.list("name"); len(name) == 1 && l.set.Roles[name[0]].At == e.at() {
		l.set.Roles[name[0]].Extends = parents
	}
}

func (l *loader) roles(e element, attribute string) (roles []*Role) {
	for _, name := range e.list(attribute) {
		if role := l.role(e, attribute, name); role != nil {
			roles = append(roles, role)
		}
	}
	return roles
}

func (l *loader) role(e element, attribute, name string) *Role {
	role := l.set.Roles[name]
	if role == nil && name != "" {
		e.problemIn(attribute, "unknown role %q%s", name, hint(name, l.set.Roles))
	}
	return role
}

// hint names a likely typing mistake. Large sets are not searched, so that loading stays linear.
func hint[T any](name string, declared map[string]T) string {
	if strings.Contains(name, ",") {
		return "; lists are separated by spaces"
	}
	if len(declared) <= 1000 {
		for _, known := range slices.Sorted(maps.Keys(declared)) {
			if strings.EqualFold(known, name) {
				return "; did you mean " + strconv.Quote(known) + "?"
			}
		}
	}
	return ""
}

func (l *loader) findRoleCycles() {
	const done = -1
	var path []string
	depth := map[*Role]int{} // counted from 1 while the role is on the path
	var visit func(*Role)
	visit = func(role *Role) {
		if at := depth[role]; at > 0 {
			cycle := path[at-1:]
			if len(cycle) > 20 {
				cycle = append(cycle[:20:20], "...")
			}
			l.problems = append(l.problems, Problem{role.At, "role cycle: " + strings.Join(cycle, " extends ") + " extends " + role.Name})
		} else if at != done {
			path = append(path, role.Name)
			depth[role] = len(path)
			for _, parent := range role.Extends {
				visit(parent)
			}
			path = path[:len(path)-1]
			depth[role] = done
		}
	}
	for _, role := range l.set.RolesInOrder() {
		visit(role)
	}
}

func (l *loader) user(e element) {
	user := &User{ID: e.required("id"), Roles: l.roles(e, "roles"), Attributes: pip.Attributes{}, At: e.at()}
	for _, a := range e.children("attribute") {
		name, value := a.required("name"), attributeValue(a)
		_, repeated := user.Attributes["subject."+name]
		switch {
		case name == "":
		case name == "id" || name == "roles":
			a.problemIn("name", "subject.%s comes from the <user> element itself", name)
		case strings.HasPrefix(name, "subject."):
			a.problemIn("name", "write %q: a user's attributes are all below subject", strings.TrimPrefix(name, "subject."))
		case repeated:
			a.problemIn("name", `duplicate attribute %q; for several values use type="list"`, name)
		}
		user.Attributes["subject."+name] = value
	}
	l.checkSeparations(e, user)
	if first := l.set.Users[user.ID]; first != nil {
		e.problemIn("id", "duplicate user %q, first declared at %s", user.ID, first.At)
	} else if user.ID != "" {
		l.set.Users[user.ID] = user
	}
}

func attributeValue(e element) any {
	text := e.verbatim("value")
	if !e.has("value") {
		return text
	}
	switch e.keyword("type", "string", "number", "boolean", "list") {
	case "list":
		return strings.Fields(text)
	case "boolean":
		return e.requiredKeyword("value", "true", "false") == "true"
	case "number":
		if whole, err := strconv.Atoi(strings.TrimSpace(text)); err == nil {
			return whole
		}
		number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			e.problemIn("value", "%q is not a number such as 12 or 1.5", text)
		}
		return number
	}
	return text
}
