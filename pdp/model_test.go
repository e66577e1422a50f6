package pdp_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
)

func TestDecisionsAreThoseOfTheNaiveAlgorithm(t *testing.T) {
	effects := map[pdp.Effect]int{}
	for seed, r := range modeltest.Seeds(2000) {
		model, source := r.Model("read", "read", "sign"), r.Document()
		set, err := pdp.Parse("p.xml", model.XML())
		require.NoError(t, err)
		request := pdp.Request{Roles: model.Assigned, Document: modeltest.Document}
		got, err := set.Explain(t.Context(), request, tree(t, source))
		require.NoError(t, err)
		doc, err := xmlio.Parse(strings.NewReader(source), xmlio.Options{})
		require.NoError(t, err)

		naive, nodes, paths := model.Decide(doc, "read"), got.Nodes, dom.Paths{}
		for n := range doc.Root.Subtree() {
			if n.Kind == dom.Root || n.IsIndentation() {
				continue
			}
			want, node := naive[n], nodes[0]
			nodes = nodes[1:]
			effects[node.Effect]++
			context := []any{"seed %d, %s, roles %v\n%s\n%s", seed, node.Path, model.Assigned, source, model.XML()}
			if paths.Of(n) != node.Path || want.Effect != string(node.Effect) || want.Allowed != node.Allowed {
				require.Equal(t, want, node, context...)
			}
			if want.Final != nil && len(want.Final)+len(node.Policies) > 0 {
				require.ElementsMatch(t, want.Final, node.Policies, context...)
			}
			if r.Chance(20) {
				alone, err := set.DecideNode(t.Context(), request, node.Node)
				require.NoError(t, err)
				require.Equal(t, node.Marks, alone.Marks, context...)
			}
		}
		require.Empty(t, nodes)

		request.Schema = r.Pick("s", "s", "")
		whole, err := set.Decide(t.Context(), request)
		require.True(t, err == nil || request.Schema == "" && errors.Is(err, pdp.ErrUnknownDocument), err)
		if root := naive[doc.Element()]; whole.Effect != pdp.Indeterminate {
			effects["without content"]++
			require.Equal(t, root.Allowed, whole.Allowed, "seed %d\n%s", seed, model.XML())
			require.True(t, request.Schema == "" || root.Effect == string(whole.Effect), "seed %d\n%s", seed, model.XML())
		}
	}
	for _, effect := range []pdp.Effect{pdp.Permit, pdp.Deny, pdp.NotApplicable, pdp.Indeterminate, "without content"} {
		assert.Greater(t, effects[effect], 200, effect)
	}
}

// Many rules on one step are looked up by value, which random sets seldom reach.
func TestManyRulesOnOneStep(t *testing.T) {
	for seed, r := range modeltest.Seeds(300) {
		model, source := &modeltest.Model{Assigned: []string{"r0"}}, r.Document()
		for i := range 12 + seed%4/3*70 {
			test := func() string {
				operand := r.Pick("@k", "@v", "b", "*/@k", ".", "a[@v]/@k", "b[@k='1']", "text()")
				if r.Chance(3) {
					return r.Pick("contains(", "starts-with(") + operand + ", " + r.Pick("'1'", "'n'", "'é&'", "''", "'en'", "'a<'") + ")"
				}
				return operand + r.Pick("", "='1'", "='en'", "=2", "=3", "=''")
			}
			path := "//" + r.Pick("a", "*") + "[" + test() + r.Pick("", "", " and "+test(), " or "+test(), "]["+test(), "][2") + "]"
			model.Policies = append(model.Policies, modeltest.Policy{ID: fmt.Sprint(i), Role: "r0", XPath: path, Type: "grant", Level: "0", Operations: []string{"read"}})
		}
		set, err := pdp.Parse("p.xml", model.XML())
		require.NoError(t, err)
		got, err := set.Explain(t.Context(), pdp.Request{Roles: model.Assigned}, tree(t, source))
		require.NoError(t, err)
		doc, err := xmlio.Parse(strings.NewReader(source), xmlio.Options{})
		require.NoError(t, err)
		want, paths := map[string][]string{}, dom.Paths{}
		for n, decision := range model.Decide(doc, "read") {
			want[paths.Of(n)] = decision.Final
		}
		for _, node := range got.Nodes {
			require.ElementsMatch(t, want[node.Path], node.Policies, "seed %d %s\n%s\n%s", seed, node.Path, source, model.XML())
		}
	}
}

func TestDecisionsUnderMasksAreThoseOfTheNaiveAlgorithm(t *testing.T) {
	key := pdp.WithKeys(func(string) ([]byte, error) { return []byte(modeltest.Key), nil })
	outcomes := map[string]int{}
	for seed, r := range modeltest.Seeds(500) {
		r.Masks = true
		model, source := r.Model("read"), r.Document()
		set, err := pdp.Parse("p.xml", model.XML(), key)
		require.NoError(t, err)
		request := pdp.Request{Roles: model.Assigned, Document: modeltest.Document}
		got, err := set.Explain(t.Context(), request, tree(t, source))
		require.NoError(t, err)
		doc, err := xmlio.Parse(strings.NewReader(source), xmlio.Options{})
		require.NoError(t, err)

		decisions, maskings, nodes := model.Decide(doc, "read"), model.Maskings(doc), got.Nodes
		for n := range doc.Root.Subtree() {
			if n.Kind == dom.Root || n.IsIndentation() {
				continue
			}
			node, want := nodes[0], "plain"
			nodes = nodes[1:]
			switch k := maskings[n]; {
			case !decisions[n].Allowed:
				want = "refused"
			case k.Mask != nil:
				want = "masked"
			case k.Changes():
				want = "withheld"
			}
			outcomes[want]++
			context := []any{"seed %d, %s is %s, roles %v\n%s\n%s", seed, node.Path, want, model.Assigned, source, model.XML()}
			require.Equal(t, want == "plain" || want == "masked", node.Allowed, context...)
			if n.Kind != dom.Element {
				require.Equal(t, want == "masked", node.Effect == pdp.Permit && len(node.Obligations) > 0, context...)
			}
		}
	}
	for _, outcome := range []string{"plain", "refused", "masked", "withheld"} {
		assert.Greater(t, outcomes[outcome], 100, outcome)
	}
}
