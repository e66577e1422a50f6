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

	shares simulation.Shares
	// found holds, by user or under "", the changes that need no listing for a subject with more roles.
	found map[string][]finding
}

type finding struct {
	roles   []string
	changes nodeChanges
}

func (r *round) run() (err error) {
	r.shares = simulation.SharesOf(r.request.Document, []policy.Operation{r.op}, r.policies()...)
	r.found = map[string][]finding{}
	alone := make([]nodeChanges, len(r.roles))
	for i, role := range r.roles {
		if alone[i], err = r.try(role); err != nil {
			return err
		}
		r.remember(role, alone[i])
	}
	users := r.userIDs()
	for _, id := range append(users, "") {
		if err := r.tryUser(id); err != nil {
			return err
		}
	}
	if r.options.NoRolePairs {
		return nil
	}
	if err := r.rolePairs(alone); err != nil {
		return err
	}
	if err := r.trySeparated(); err != nil {
		return err
	}
	for _, id := range users {
		if err := r.withRoles(id); err != nil {
			return err
		}
		delete(r.found, id)
	}
	return nil
}

// userIDs lists the declared users, and those whom a policy of this round names.
func (r *round) userIDs() []string {
	ids := slices.Collect(maps.Keys(r.shares))
	for _, user := range r.users {
		ids = append(ids, user.User)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// tryUser tries a user, or for "" someone with no role: alone, and with each role that they need for a policy that names them.
func (r *round) tryUser(id string) error {
	user := simulation.Subject{User: id}
	if err := r.tryActivations(user); err != nil {
		return err
	}
	for _, role := range slices.Sorted(slices.Values(r.shares[id])) {
		if r.holds(user, role) == [2]bool{true, true} {
			continue
		}
		if err := r.tryActivations(simulation.Subject{User: id, Roles: []string{role}}); err != nil {
			return err
		}
	}
	return nil
}

func (r *round) tryActivations(subject simulation.Subject) error {
	activations, err := r.activations(subject)
	if err != nil {
		return err
	}
	for _, s := range activations {
		changes, err := r.try(s)
		if err != nil {
			return err
		}
		if s.User != "" {
			r.remember(s, changes)
		}
	}
	return nil
}

// withRoles tries a user who changed, or whom a policy names, with each role that a request can
// bring; any other user gains only what the roles do. It also tries two roles where one has a deny
// that a changed attribute can lift from the other's grant, or a policy that names the user.
func (r *round) withRoles(id string) error {
	rolesDiffer, attributesDiffer := userChanges(r.policies(), id)
	sharedRoles, named := r.shares[id]
	if !rolesDiffer && !attributesDiffer && !named {
		return nil
	}
	for i, role := range r.roles {
		if err := r.tryVariants(simulation.Subject{User: id, Roles: role.Roles}); err != nil {
			return err
		}
		brings := func(shared string) bool { return r.holds(role, shared) != [2]bool{} }
		needsTwo := attributesDiffer && r.conditionalDenies[role.Roles[0]] || slices.ContainsFunc(sharedRoles, brings)
		for j := 0; needsTwo && j < len(r.roles); j++ {
			if j == i {
				continue
			}
			if err := r.tryVariants(simulation.Subject{User: id, Roles: slices.Concat(role.Roles, r.roles[j].Roles)}); err != nil {
				return err
			}
		}
	}
	return nil
}

// holds says by side whether the subject has a role.
func (r *round) holds(subject simulation.Subject, role string) (held [2]bool) {
	for side, set := range r.sets {
		roles, _ := subject.Held(set)
		held[side] = slices.Contains(roles, role)
	}
	return held
}

func (r *round) trySeparated() error {
	for _, subject := range r.separated {
		if err := r.tryCombined(subject); err != nil {
			return err
		}
	}
	return nil
}

func (r *round) tryVariants(subject simulation.Subject) error {
	variants, err := r.variants(subject)
	if err != nil {
		return err
	}
	for _, variant := range variants {
		if err := r.tryCombined(variant); err != nil {
			return err
		}
	}
	return nil
}

// tryCombined lists the gains that were not found for some of the subject's roles, with or without the user.
func (r *round) tryCombined(subject simulation.Subject) error {
	parts := []nodeChanges{nil} // with a part, only gains are listed
	for _, user := range slices.Compact([]string{"", subject.User}) {
		for _, f := range r.found[user] {
			if simulation.HasAll(subject.Roles, f.roles) {
				parts = append(parts, f.changes)
			}
		}
	}
	entries := len(r.Entries)
	changes, err := r.try(subject, parts...)
	if err != nil {
		return err
	}
	if len(r.Entries) > entries || len(r.baseline[subjectOperation{subject.String(), r.op}]) > 0 {
		r.remember(subject, changes)
	}
	if changes != nil {
		r.pairsTried++
	}
	if r.pairsTried > MaxRolePairs {
		return ErrTooManyPairs
	}
	return nil
}

func (r *round) remember(subject simulation.Subject, changes nodeChanges) {
	if len(changes) > 0 {
		r.found[subject.User] = append(r.found[subject.User], finding{subject.Roles, changes})
	}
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
			if err := r.tryCombined(subject); err != nil {
				return err
			}
			gainsNothing[kind] = len(r.Entries) == entries
		}
	}
	return nil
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
	if parts != nil {
		listed.dropLosses()
		r.unlistedLosses = r.unlistedLosses || len(listed) < len(changes)
	}
	for _, part := range parts {
		listed.dropCovered(part)
	}
	if !r.isBaseline {
		listed.dropCovered(r.baseline[key])
	} else if len(listed) > 0 { // a second try of one subject lists nothing, and must not erase the first
		r.baseline[key] = maps.Clone(listed)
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
