package pdp_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
)

func setOf(t *testing.T, m *modeltest.Model) *pdp.PolicySet {
	t.Helper()
	set, err := pdp.Parse("p.xml", m.XML(), pdp.WithKeys(func(string) ([]byte, error) { return []byte(modeltest.Key), nil }))
	require.NoError(t, err, string(m.XML()))
	return set
}

func requestOf(m *modeltest.Model, operation string) pdp.Request {
	return pdp.Request{User: m.User, Roles: m.Assigned, Activate: m.Activate, Operation: operation, Document: modeltest.Document, Schema: "s"}
}

func domOf(t *testing.T, source string) *dom.Document {
	t.Helper()
	doc, err := xmlio.Parse(strings.NewReader(source), xmlio.Options{})
	require.NoError(t, err)
	return doc
}

func TestSeparationsAndUsersAreDecidedAsInTheNaiveModel(t *testing.T) {
	broken, narrowed := 0, 0
	for seed, r := range modeltest.Seeds(800) {
		r.Subjects = true
		model, source := r.Model("read"), r.Document()
		set, request, doc := setOf(t, model), requestOf(model, "read"), domOf(t, source)
		context := []any{"seed %d, %+v\n%s\n%s", seed, request, source, model.XML()}
		root, err := set.DecideNode(t.Context(), request, tree(t, source))
		require.NoError(t, err)
		if model.Broken() != nil {
			require.Contains(t, model.Broken(), root.Separation, context...)
			require.Equal(t, pdp.Deny, root.Effect, context...)
			broken++
			continue
		}
		require.Empty(t, root.Separation, context...)
		got, err := set.Explain(t.Context(), request, tree(t, source))
		require.NoError(t, err)
		want, paths := map[string]modeltest.Decision{}, dom.Paths{}
		for n, decision := range model.Decide(doc, "read") {
			want[paths.Of(n)] = decision
		}
		for _, node := range got.Nodes {
			require.Equal(t, want[node.Path].Effect, string(node.Effect), context...)
			require.Equal(t, want[node.Path].Allowed, node.Allowed, context...)
		}
		model.Activate = nil
		if model.Broken() != nil {
			narrowed++
		}
	}
	assert.Greater(t, broken, 50)
	assert.Greater(t, narrowed, 100)
}

// Each role is granted an operation of its own name, so the allowed operations are the roles that a request holds.
func TestActivatingGivesNoRoleAndLeavesOutNoneBesideASeparation(t *testing.T) {
	leftOut := 0
	for seed, r := range modeltest.Seeds(400) {
		r.Subjects = true
		model, roles := r.Model("read"), r.SomeRoles(5)
		model.Policies, model.Default, model.Activate = nil, [3]string{}, r.SomeRoles(r.IntN(3))
		for _, role := range roles {
			model.Policies = append(model.Policies, modeltest.Policy{ID: role, Role: role, Type: "grant", Operations: []string{role}})
		}
		plain := *model
		plain.Separations, plain.Activate = nil, nil
		holds := func(set *pdp.PolicySet, m *modeltest.Model, role string) bool {
			d, err := set.Decide(t.Context(), requestOf(m, role))
			require.NoError(t, err)
			return d.Allowed
		}
		separated, unseparated := setOf(t, model), setOf(t, &plain)
		for _, role := range roles {
			context := []any{"seed %d, %+v\n%s", seed, requestOf(model, role), model.XML()}
			with, without := holds(separated, model, role), holds(unseparated, &plain, role)
			require.True(t, without || !with, context...)
			if with == without || model.Broken() != nil {
				continue
			}
			leftOut++
			alone := modeltest.Model{Extends: model.Extends, Assigned: []string{role}}
			separates := func(s modeltest.Separation) bool {
				return s.Kind == "dynamic" && slices.ContainsFunc(alone.Held(), func(held string) bool { return slices.Contains(s.Roles, held) })
			}
			require.True(t, slices.ContainsFunc(model.Separations, separates), context...)
		}
	}
	assert.Greater(t, leftOut, 50)
}
