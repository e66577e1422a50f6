package policy_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/decision/policy"
)

// Load merges files in any order, indexes the policies, and locates every mistake.
func TestLoad(t *testing.T) {
	const rules = `<policy id="notes"><subject role="nurse"/><object schema="record" xpath="//note"/>
<operation name="replace"/><permission type="grant"/></policy>`
	file := func(name, body string) policy.Source {
		return policy.Source{Name: name, Data: []byte(`<policies xmlns="urn:xxacf:policy:1">` + "\n" + body + `</policies>`)}
	}
	for name, c := range map[string]struct{ declarations, problems string }{
		"a later file declares what an earlier one uses": {
			declarations: `<role name="nurse"/><schema id="record" root="record"/>`,
		},
		"every mistake is reported with its place": {
			declarations: `<role name="Nurse"/>`,
			problems:     `a.xml:2:29: unknown role "nurse"; did you mean "Nurse"?` + "\n" + `a.xml:2:51: unknown schema "record"`,
		},
		"a role cannot extend itself": {
			declarations: `<role name="nurse" extends="nurse"/><schema id="record" root="record"/>`,
			problems:     `b.xml:2:1: role cycle: nurse extends nurse`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			set, err := policy.Load([]policy.Source{file("a.xml", rules), file("b.xml", c.declarations)}, policy.Environment{})
			if c.problems != "" {
				require.EqualError(t, err, c.problems)
				return
			}
			require.NoError(t, err)
			record, nurse := set.Schemas["record"], set.Roles["nurse"]
			require.Len(t, set.Policies, 1)
			assert.Equal(t, set.Policies, record.For(policy.ReplacePre)[nurse])
			assert.Equal(t, set.Policies, record.For(policy.ReplacePost)[nurse], "replace stands for both phases")
			assert.Empty(t, record.For(policy.Read))
		})
	}
}
