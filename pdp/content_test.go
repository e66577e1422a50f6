package pdp_test

import (
	"context"
	"strconv"
	"strings"
	"testing"

	"github.com/antchfx/xmlquery"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/predicates"
)

func TestManyNodesAreOneRequest(t *testing.T) {
	calls, registry := 0, predicates.NewRegistry()
	require.NoError(t, registry.Register(predicates.Definition{Name: "count", Compile: func(predicates.Spec) (predicates.Func, error) {
		return func(context.Context, predicates.Input) (bool, error) { calls++; return true, nil }, nil
	}}))
	counted := `<condition operation="and"><predicate name="count"/></condition>`
	set := load(t, rule("all", "nurse", "/", "grant", counted)+rule("second", "nurse", "//p[2]", "deny"), pdp.WithPredicates(registry))
	doc := tree(t, "<r>\n<p>a</p><p>b</p></r>")
	r := doc.LastChild
	nodes := []*xmlquery.Node{r.LastChild.FirstChild, doc, r.LastChild, r.FirstChild, r.FirstChild.NextSibling, r.LastChild}
	content := pdp.FromTree(nodes...)

	decisions, err := set.DecideNodes(t.Context(), pdp.Request{Roles: []string{"nurse"}}, content)
	require.NoError(t, err)
	assert.Equal(t, 1, calls)
	var effects []pdp.Effect
	for _, d := range decisions {
		effects = append(effects, d.Effect)
	}
	assert.Equal(t, []pdp.Effect{pdp.Deny, pdp.Permit, pdp.Deny, pdp.Permit, pdp.Permit, pdp.Deny}, effects)

	decisions, err = set.DecideNodes(t.Context(), pdp.Request{Roles: []string{"clerk"}}, content)
	require.NoError(t, err)
	assert.Equal(t, pdp.NotApplicable, decisions[0].Effect, "the content serves another request")
}

func TestContentFromAReader(t *testing.T) {
	set, nurse := load(t, rule("all", "nurse", "/", "grant")+rule("draft", "nurse", "/r[draft]", "deny")), pdp.Request{Roles: []string{"nurse"}}
	content := pdp.FromReader(strings.NewReader(`<r><draft by="me"/></r>`))
	decisions, err := set.DecideNodes(t.Context(), nurse, content)
	require.NoError(t, err)
	require.Len(t, decisions, 1)
	assert.Equal(t, []string{"draft"}, decisions[0].Policies)

	explanation, err := set.ExplainContent(t.Context(), nurse, content)
	require.NoError(t, err)
	require.Len(t, explanation.Nodes, 3)
	last := explanation.Nodes[2]
	assert.Equal(t, []string{"/r[1]/draft[1]/@by", "attribute", "me"}, []string{last.Path, last.Kind, last.Value})
}

func TestBadContentIsAnErrorAtEachUse(t *testing.T) {
	set := load(t, rule("all", "nurse", "/", "grant"))
	for name, content := range map[string]*pdp.Content{
		"nil": nil, "zero": {}, "no reader": pdp.FromReader(nil), "no node": pdp.FromTree(), "a nil node": pdp.FromTree(nil),
		"cut short": pdp.FromReader(strings.NewReader("<r><p>")),
		"two trees": pdp.FromTree(tree(t, "<r/>").LastChild, tree(t, "<r/>").LastChild),
	} {
		for range 2 {
			_, err := set.DecideNodes(t.Context(), pdp.Request{Roles: []string{"nurse"}}, content)
			assert.Error(t, err, name)
		}
	}
}

func TestFilesInMemoryAndInstancePolicies(t *testing.T) {
	set, err := pdp.ParseFiles([]pdp.File{
		{Name: "roles.xml", Data: []byte(`<policies xmlns="urn:xxacf:policy:1" xmlns:h="urn:h"><role name="nurse"/><user id="b"/><user id="a"/></policies>`)},
		{Name: "schema.xml", Data: []byte(head + `<schema id="s" root="r"/></policies>`)},
	}, pdp.WithLimits(pdp.Limits{Depth: 9}))
	require.NoError(t, err)
	assert.Equal(t, []string{"a", "b"}, set.Users())
	assert.Equal(t, "urn:h", set.Namespaces()["h"])
	assert.Equal(t, 9, set.Limits().Depth)
	assert.Positive(t, set.Limits().XPathSteps)

	share := pdp.File{Name: "share.xml", Data: []byte(head + strings.Replace(rule("share", "nurse", "/", "grant"), `schema="s"`, `document="d"`, 1) + `</policies>`)}
	shared, err := set.WithInstancePolicies("d", share)
	require.NoError(t, err)
	for policies, want := range map[*pdp.PolicySet]bool{set: false, shared: true} {
		decision, err := policies.Decide(t.Context(), pdp.Request{Roles: []string{"nurse"}, Schema: "s", Document: "d"})
		require.NoError(t, err)
		assert.Equal(t, want, decision.Allowed)
	}
	_, err = set.WithInstancePolicies("other", share)
	var problems *pdp.LoadError
	require.ErrorAs(t, err, &problems)
	assert.Equal(t, "share.xml", problems.Problems[0].File)
}

// BenchmarkDecideNodes shows that a thousand nodes cost about as much as one.
func BenchmarkDecideNodes(b *testing.B) {
	set, doc := load(b, rule("all", "nurse", "/", "grant")), tree(b, "<r>"+strings.Repeat(`<p a="1">x</p>`, 100_000)+"</r>")
	all := xmlquery.Find(doc, "/r/p")
	for _, count := range []int{1, 1000, len(all)} {
		b.Run(strconv.Itoa(count), func(b *testing.B) {
			for b.Loop() {
				_, err := set.DecideNodes(b.Context(), pdp.Request{Roles: []string{"nurse"}}, pdp.FromTree(all[:count]...))
				require.NoError(b, err)
			}
		})
	}
}
