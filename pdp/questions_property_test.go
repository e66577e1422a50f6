package pdp_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/pdp"
)

func TestFilterKeepsWhatHasAViewOrAnAllowedRoot(t *testing.T) {
	outcomes := map[string]int{}
	for seed, r := range modeltest.Seeds(600) {
		r.Masks, r.Subjects = seed%4 == 0, seed%5 < 2
		model, operation := r.Model("read", "sign"), r.Pick("read", "sign")
		model.Default[2] = r.Pick("deny", "deny", "grant")
		var resources, want []pdp.Resource
		sources := []string{r.Document(), r.Document(), r.Document()}
		for _, source := range sources {
			resource, doc := pdp.Resource{Document: modeltest.Document, Content: pdp.FromReader(strings.NewReader(source))}, domOf(t, source)
			resources = append(resources, resource)
			may := model.Decide(doc, operation)[doc.Element()].Allowed
			if operation == "read" {
				may = model.Prune(doc, false) != nil
			}
			if may {
				want = append(want, resource)
			}
			outcomes[fmt.Sprint(operation, may)]++
		}
		got, _, err := setOf(t, model).Filter(t.Context(), requestOf(model, operation), resources)
		if model.Broken() != nil {
			require.ErrorIs(t, err, pdp.ErrSeparation)
			continue
		}
		require.NoError(t, err)
		if r.Masks && operation == "read" {
			got = withoutWithheld(t, model, got, want, resources, sources)
		}
		isSame := slices.EqualFunc(want, got, func(a, b pdp.Resource) bool { return a.Content == b.Content })
		require.True(t, isSame, "seed %d: %d in place of %d for %+v\n%q\n%s", seed, len(got), len(want), requestOf(model, operation), sources, model.XML())
	}
	for _, outcome := range []string{"readtrue", "readfalse", "signtrue", "signfalse"} {
		assert.Greater(t, outcomes[outcome], 150, outcome)
	}
}

// withoutWithheld drops a resource that is listed only since Filter runs no mask, and so sees none fail.
func withoutWithheld(t *testing.T, model *modeltest.Model, got, want, all []pdp.Resource, sources []string) []pdp.Resource {
	unmasked := *model
	unmasked.Policies = slices.DeleteFunc(slices.Clone(model.Policies), func(p modeltest.Policy) bool { return p.Type == "mask" })
	return slices.DeleteFunc(got, func(r pdp.Resource) bool {
		isIt := func(other pdp.Resource) bool { return other.Content == r.Content }
		return !slices.ContainsFunc(want, isIt) && unmasked.Prune(domOf(t, sources[slices.IndexFunc(all, isIt)]), false) != nil
	})
}

func TestWhoGivesTheDecisionOfEachRoleAndUser(t *testing.T) {
	outcomes := map[string]int{}
	for seed, r := range modeltest.Seeds(400) {
		r.Subjects = true
		model, source := r.Model("read"), r.Document()
		// A user who breaks a static separation would stop the load.
		model.Separations = slices.DeleteFunc(model.Separations, func(s modeltest.Separation) bool { return s.Kind == "static" })
		model.Users = [][]string{r.SomeRoles(1), r.SomeRoles(2), r.SomeRoles(3)}
		roles, users, err := setOf(t, model).Who(t.Context(), pdp.Request{Document: modeltest.Document}, pdp.FromReader(strings.NewReader(source)))
		require.NoError(t, err)
		require.Len(t, roles, 5)
		require.Len(t, users, 3)

		doc := domOf(t, source)
		naive := func(user string, assigned, active []string) modeltest.Decision {
			model.User, model.Assigned, model.Activate = user, assigned, active
			return model.Decide(doc, "read")[doc.Element()]
		}
		check := func(who string, want modeltest.Decision, got pdp.Decision) {
			require.Equal(t, want.Effect, string(got.Effect), "seed %d, %s\n%s\n%s", seed, who, source, model.XML())
			require.Equal(t, want.Allowed, got.Allowed, "seed %d, %s\n%s\n%s", seed, who, source, model.XML())
		}
		for role, got := range roles {
			check(role, naive("", []string{role}, nil), got)
		}
		for i, assigned := range model.Users {
			user := fmt.Sprint("u", i)
			want := naive(user, assigned, nil)
			if model.Broken() == nil {
				check(user, want, users[user])
				outcomes["plain"]++
				continue
			}
			inSomeRoles := slices.ContainsFunc(subsets(model.Held()), func(active []string) bool { return naive(user, assigned, active).Allowed })
			require.Equal(t, inSomeRoles, users[user].Allowed, "seed %d, %s\n%s\n%s", seed, user, source, model.XML())
			outcomes[fmt.Sprint("separated ", inSomeRoles)]++
		}
	}
	for _, outcome := range []string{"plain", "separated true", "separated false"} {
		assert.Greater(t, outcomes[outcome], 40, outcome)
	}
}

func subsets(roles []string) [][]string {
	all := [][]string{nil}
	for _, role := range roles {
		for _, without := range all {
			all = append(all, append(slices.Clip(without), role))
		}
	}
	return all
}

// instanceFile writes a file that has only these policies.
func instanceFile(policies []modeltest.Policy) pdp.File {
	head, rest, _ := strings.Cut(string((&modeltest.Model{Policies: policies}).XML()), "<policy ")
	root, _, _ := strings.Cut(head, "\n")
	return pdp.File{Name: "more.xml", Data: []byte(root + "<policy " + rest)}
}

func TestChainsOfInstancePoliciesDecideAsALoadedSetDoes(t *testing.T) {
	changed := 0
	for seed, r := range modeltest.Seeds(200) {
		r.Masks, r.Subjects = seed%2 == 1, true
		model, source := r.Model("read"), r.Document()
		model.Separations = nil
		var spare []modeltest.Policy
		model.Policies = slices.DeleteFunc(model.Policies, func(p modeltest.Policy) bool {
			isSpare := p.Instance && !r.Chance(3)
			if isSpare {
				spare = append(spare, p)
			}
			return isSpare
		})
		decisions := func(set *pdp.PolicySet) (all []string) {
			explanation, err := set.Explain(t.Context(), requestOf(model, "read"), tree(t, source))
			require.NoError(t, err)
			for _, n := range explanation.Nodes {
				all = append(all, fmt.Sprint(n.Path, n.Effect, n.Allowed, slices.Sorted(slices.Values(n.Policies))))
			}
			return all
		}
		set := setOf(t, model)
		for step := range 6 {
			before := decisions(set)
			var next *pdp.PolicySet
			next, spare = changeInstancePolicies(t, r, set, model, spare)
			after := decisions(next)
			require.Equal(t, decisions(setOf(t, model)), after, "seed %d, step %d\n%s\n%s", seed, step, source, model.XML())
			require.Equal(t, before, decisions(set), "seed %d, step %d: the old set changed", seed, step)
			if !slices.Equal(before, after) {
				changed++
			}
			set = next
		}
	}
	assert.Greater(t, changed, 100)
}

// changeInstancePolicies moves policies between the spare ones and both the set and the model.
func changeInstancePolicies(t *testing.T, r *modeltest.Random, set *pdp.PolicySet, model *modeltest.Model, spare []modeltest.Policy) (*pdp.PolicySet, []modeltest.Policy) {
	if len(spare) > 0 && !r.Chance(3) {
		count := 1 + r.IntN(len(spare))
		model.Policies = append(model.Policies, spare[:count]...)
		next, err := set.WithInstancePolicies(modeltest.Document, instanceFile(spare[:count]))
		require.NoError(t, err)
		return next, spare[count:]
	}
	all := r.Chance(4)
	for _, p := range slices.Clone(model.Policies) {
		if !p.Instance || !all && r.Chance(2) {
			continue
		}
		spare = append(spare, p)
		model.Policies = slices.DeleteFunc(model.Policies, func(other modeltest.Policy) bool { return other.ID == p.ID })
		if all {
			continue
		}
		var err error
		set, err = set.WithoutInstancePolicy(modeltest.Document, p.ID)
		require.NoError(t, err)
	}
	if all {
		return set.WithoutDocument(modeltest.Document), spare
	}
	return set, spare
}
