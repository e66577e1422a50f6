package diff

import (
	"maps"
	"reflect"
	"slices"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/pip"
)

type shownKey struct {
	subject string
	op      policy.Operation
}

// round is one operation under one document id, for all subjects.
type round struct {
	*sample
	request engine.Request
	op      policy.Operation

	// shown holds the changes under the first id.
	shown map[shownKey]nodeChanges
	first bool

	// firstCovered says that both sets knew the document under the first id.
	firstCovered bool

	// quiet holds, by the keys of both sides, what was shown for a subject to whom this id adds nothing.
	quiet map[[2]string]nodeChanges

	pairsTried int
}

func (r *round) run() (err error) {
	r.quiet = map[[2]string]nodeChanges{}
	subjects := slices.Concat(r.roles, r.users, []simulation.Subject{{}})
	alone := make([]nodeChanges, len(subjects))
	for i, subject := range subjects {
		if alone[i], err = r.try(subject); err != nil {
			return err
		}
	}
	if r.options.NoRolePairs {
		return nil
	}
	if err := r.rolePairs(alone[:len(r.roles)]); err != nil {
		return err
	}
	for i, user := range r.users {
		if err := r.withRoles(user.User, alone[len(r.roles)+i], alone[:len(r.roles)]); err != nil {
			return err
		}
	}
	return nil
}

// withRoles tries a changed user with roles that a request brings. For any other
// user the roles have shown it all. It takes two where a new attribute lifts
// one role's deny from another's grant.
func (r *round) withRoles(id string, own nodeChanges, alone []nodeChanges) error {
	roles, attributes := userChanges(r.policies(), id)
	for i := 0; (roles || attributes) && i < len(r.roles); i++ {
		one, err := r.tryPair(simulation.Subject{User: id, Roles: r.roles[i].Roles}, own, alone[i])
		for j := 0; err == nil && attributes && one != nil && r.conditionalDenies[r.roles[i].Roles[0]] && j < len(r.roles); j++ {
			if j != i {
				_, err = r.tryPair(simulation.Subject{User: id, Roles: slices.Concat(r.roles[i].Roles, r.roles[j].Roles)}, own, one, alone[i], alone[j])
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// rolePairs finds what only a holder of several roles gains. Two are enough: the
// role whose grant wins now, and the one whose deny won before.
func (r *round) rolePairs(alone []nodeChanges) error {
	concerned, kinds := make([]bool, len(r.roles)), make([]string, len(r.roles))
	for i, role := range r.roles {
		_, concerned[i] = r.begin(role)
		if kinds[i] = r.plainRoles[role.Roles[0]]; kinds[i] == "" || concerned[i] {
			kinds[i] = role.String()
		}
	}
	idle := map[[2]string]bool{} // the kinds of pair that gain nothing
	for i := range r.roles {
		for j := 0; alone[i] != nil && j < len(r.roles); j++ {
			if j <= i && alone[j] != nil || r.later() && !concerned[i] && !concerned[j] || idle[[2]string{kinds[i], kinds[j]}] {
				continue
			}
			entries := len(r.Entries)
			subject := simulation.Subject{Roles: slices.Concat(r.roles[min(i, j)].Roles, r.roles[max(i, j)].Roles)}
			if _, err := r.tryPair(subject, alone[i], alone[j]); err != nil {
				return err
			}
			idle[[2]string{kinds[i], kinds[j]}] = len(r.Entries) == entries
		}
	}
	return nil
}

func (r *round) tryPair(subject simulation.Subject, parts ...nodeChanges) (nodeChanges, error) {
	if r.pairsTried++; r.pairsTried > MaxRolePairs {
		return nil, ErrTooManyPairs
	}
	return r.try(subject, parts...)
}

// try lists a subject's changes, and returns nil if the two sets cannot differ
// for it. For a pair it lists only the gains that neither of its parts has.
func (r *round) try(subject simulation.Subject, parts ...nodeChanges) (nodeChanges, error) {
	key := shownKey{subject.String(), r.op}
	changes, fresh, err := r.compare(subject, r.shown[key], parts)
	if err != nil || !fresh {
		return changes, err
	}
	listed := maps.Clone(changes)
	for _, part := range parts {
		listed.gains().without(part)
	}
	if r.first {
		r.shown[key] = listed
	} else {
		listed.without(r.shown[key])
	}
	if len(listed) > 0 {
		r.Entries = append(r.Entries, Entry{r.file, r.request.Document, r.request.Schema, subject, r.op, r.fold(listed)})
	}
	return changes, nil
}

// userChanges reports what differs about a user between the sets.
func userChanges(sets []*policy.Set, id string) (roles, attributes bool) {
	var names [2][]string
	var stored [2]pip.Attributes
	for i, set := range sets {
		if user := set.Users[id]; user != nil {
			stored[i] = user.Attributes
			for _, role := range user.Roles {
				names[i] = append(names[i], role.Name)
			}
			slices.Sort(names[i])
		}
	}
	return !slices.Equal(names[0], names[1]), !maps.EqualFunc(stored[0], stored[1], reflect.DeepEqual)
}

// conditionalDenies finds the roles with a deny that attributes can lift.
func conditionalDenies(set *policy.Set) map[string]bool {
	roles := map[string]bool{}
	for _, p := range set.Policies {
		if !p.Grants && (p.Condition != nil || len(p.Object.Expr.Variables) > 0) {
			roles[p.Role.Name] = true
		}
	}
	return roles
}
