package engine_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/match"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

const undecided = "\t" + `<condition operation="and"><predicate name="expr">subject.missing == 1</predicate></condition>`

// begin starts a read of a small document under rules.
func begin(t *testing.T, rules ...string) (*engine.Candidates, *dom.Document) {
	t.Helper()
	set, err := engine.Load([]policy.Source{{Data: modeltest.Rules(rules...)}}, engine.Options{})
	require.NoError(t, err)
	doc, err := xmlio.Parse(strings.NewReader(`<r><p id="1"><pin/></p></r>`), xmlio.Options{})
	require.NoError(t, err)
	session, err := set.Begin(engine.Request{Roles: []string{"user"}, Document: "d"}, doc.Element().Name)
	require.NoError(t, err)
	return session.Candidates(policy.Read), doc
}

// effects lists those of r, p, @id and pin.
func effects(t *testing.T, selection *engine.Selection, doc *dom.Document) string {
	t.Helper()
	marker, err := selection.Marker(t.Context(), doc, nil)
	require.NoError(t, err)
	var all []string
	require.NoError(t, marker.Walk(doc.Root, func(_ *dom.Node, d *engine.Decision) { all = append(all, string(d.Effect)) }))
	return strings.Join(all, " ")
}

func TestSelectMarkResolve(t *testing.T) {
	for _, test := range []struct {
		name  string
		rules []string
		want  string
	}{
		{"a mark goes down", []string{"grant read //p"}, "NotApplicable Permit Permit Permit"},
		{"another operation is not selected", []string{"grant delete /"}, "NotApplicable NotApplicable NotApplicable NotApplicable"},
		{"the nearer mark wins", []string{"deny read /", "grant read //pin"}, "Deny Deny Deny Permit"},
		{"deny wins a tie", []string{"grant read //p", "deny read //p"}, "NotApplicable Deny Deny Deny"},
		{"an undecided deny could change a grant", []string{"grant read /", "deny read //@id" + undecided}, "Permit Permit Indeterminate Permit"},
		{"an undecided grant cannot change a grant", []string{"grant read /", "grant read //p" + undecided}, "Permit Permit Permit Permit"},
	} {
		t.Run(test.name, func(t *testing.T) {
			candidates, doc := begin(t, test.rules...)
			selection, err := candidates.Select(t.Context(), &engine.Content{Doc: doc})
			require.NoError(t, err)
			assert.Equal(t, test.want, effects(t, selection, doc))
		})
	}
}

func TestSupposeTakesAnyTruthAndPath(t *testing.T) {
	candidates, doc := begin(t, "grant read /r"+undecided)
	rule := candidates.Rules[0]
	rule.Truth = engine.True
	for _, test := range []struct{ path, want string }{
		{"//p", "NotApplicable Permit Permit Permit"},
		{"//pin", "NotApplicable NotApplicable NotApplicable Permit"},
	} {
		expr, err := xpath.Compile(test.path, nil)
		require.NoError(t, err)
		rule.Path = match.NewPattern(expr)
		selection, err := candidates.Suppose(t.Context(), []engine.Rule{rule})
		require.NoError(t, err)
		assert.Equal(t, test.want, effects(t, selection, doc))
	}
}
