package diff

import (
	"maps"
	"reflect"
	"slices"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/xpath"
	"github.com/xxacf/xxacf/pip"
)

type subjectOperation struct {
	subject string
	op      policy.Operation
}

// round is one operation under one document id, for all subjects.
type round struct {
	*sample
	request engine.Request
	op      policy.Operation

	// baseline holds the changes listed under the first id, and isBaseline says that this round fills it.
	baseline   map[subjectOperation]nodeChanges
	isBaseline bool

	// incremental says that both sets covered the baseline, so that only what this id adds needs comparing.
	incremental bool

	pairsTried int
}

func (r *round) run() (err error) {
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

// withRoles tries a changed user with each role that a request can bring; an unchanged
// user gains only what the roles do. A changed attribute can lift one role's deny
// from another role's grant, so then it also tries two roles.
func (r *round) withRoles(id string, own nodeChanges, alone []nodeChanges) error {
	rolesDiffer, attributesDiffer := userChanges(r.policies(), id)
	if !rolesDiffer && !attributesDiffer {
		return nil
	}
	for i, role := range r.roles {
		withOne, err := r.tryPair(simulation.Subject{User: id, Roles: role.Roles}, own, alone[i])
		if err != nil {
			return err
		}
		if !attributesDiffer || withOne == nil || !r.conditionalDenies[role.Roles[0]] {
			continue
		}
		for j, other := range r.roles {
			if j == i {
				continue
			}
			subject := simulation.Subject{User: id, Roles: slices.Concat(role.Roles, other.Roles)}
			if _, err := r.tryPair(subject, own, withOne, alone[i], alone[j]); err != nil {
				return err
			}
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
		kinds[i] = r.roleKinds[role.Roles[0]]
		if kinds[i] == "" || concerned[i] {
			kinds[i] = role.String()
		}
	}
	gainsNothing := map[[2]string]bool{} // by the kinds of the two roles
	for i := range r.roles {
		for j := 0; alone[i] != nil && j < len(r.roles); j++ {
			kind := [2]string{kinds[i], kinds[j]}
			triedAlready := j <= i && alone[j] != nil
			if triedAlready || gainsNothing[kind] || r.incremental && !concerned[i] && !concerned[j] {
				continue
			}
			entries := len(r.Entries)
			subject := simulation.Subject{Roles: slices.Concat(r.roles[min(i, j)].Roles, r.roles[max(i, j)].Roles)}
			if _, err := r.tryPair(subject, alone[i], alone[j]); err != nil {
				return err
			}
			gainsNothing[kind] = len(r.Entries) == entries
		}
	}
	return nil
}

func (r *round) tryPair(subject simulation.Subject, parts ...nodeChanges) (nodeChanges, error) {
	r.pairsTried++
	if r.pairsTried > MaxRolePairs {
		return nil, ErrTooManyPairs
	}
	return r.try(subject, parts...)
}

// try lists a subject's changes, and returns nil if the two sets cannot differ
// for it. For a pair it lists only the gains that neither of its parts has.
func (r *round) try(subject simulation.Subject, parts ...nodeChanges) (nodeChanges, error) {
	key := subjectOperation{subject.String(), r.op}
	changes, compared, err := r.compare(subject, r.baseline[key], parts)
	if err != nil || !compared {
		return changes, err
	}
	listed := maps.Clone(changes)
	for _, part := range parts {
		listed.dropLosses()
		listed.dropCovered(part)
	}
	if r.isBaseline {
		r.baseline[key] = maps.Clone(listed)
	} else {
		listed.dropCovered(r.baseline[key])
	}
	if parts == nil {
		listed.dropLatent() // the pairs with this subject show what it leads to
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

// conditionalDenies finds the roles with a deny that attributes can lift, or with a mask or an unmask that they can change.
func conditionalDenies(set *policy.Set) map[string]bool {
	roles := map[string]bool{}
	for _, p := range set.Policies {
		hasVariables := slices.ContainsFunc(simulation.Paths(p), func(path *xpath.Expr) bool { return len(path.Variables) > 0 })
		if (!p.Grants || p.InMaskLayer) && (p.Condition != nil || hasVariables || simulation.MaskVaries(p)) {
			roles[p.Role.Name] = true
		}
	}
	return roles
}
