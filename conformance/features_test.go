package conformance

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	separation  = `<role name="v"/><separation id="apart" kind="dynamic" roles="u v"/>`
	userSubject = `<policy id="share"><subject user="ana"/><object schema="s"/><operation name="read"/><permission type="grant"/></policy>`
)

// casesAdding is casesWith, and more markup in the policies.
func casesAdding(t *testing.T, markup, fields string) []Case {
	t.Helper()
	cases, err := parse("f.yaml", []byte(strings.Replace(fileWith(fields), "</policies>", markup+"</policies>", 1)), "")
	require.NoError(t, err)
	return cases
}

func TestEachAssertionOnUpdatesAndSeparationsCanPassAndFail(t *testing.T) {
	const both = "roles: [u, v], "
	for fields, failure := range map[string]string{
		"document: <r><b/></r>, update: <r/>, result: <r><b/></r>": "",
		"document: <r><b/></r>, update: <r/>, result: <r/>":        "has an extra b",
		"update: <r/>, outcome: denied":                            "",
		"update: <r/>":                                             `is "denied", not "done"`,
		"update: <r>, outcome: failed":                             "",
		both + "outcome: denied, mentions: apart":                  "",
		both + "activate: u, sees: //a":                            "",
		both + "activate: v, sees: //a":                            "is refused",
		both + "sees: //a":                                         "apart",
	} {
		for _, route := range []Route{Stream, Tree, Guarded} {
			result := Run(t.Context(), Builtin{Route: route}, casesAdding(t, separation, fields))[0]
			assert.Equal(t, failure == "", result.Passed(), "%s: %s", fields, result)
			assert.Contains(t, strings.Join(result.Failures, "\n"), failure, "%s on %s", fields, route)
		}
	}
}

func TestAnImplementationSkipsTheCasesOfFeaturesThatItLacks(t *testing.T) {
	knowsMasks := answerFunc(func(q Question) (Answer, error) {
		outcome := map[Action]Outcome{Masks: Done, Decide: InvalidPolicies}[q.Action]
		if outcome == "" {
			outcome = Unsupported
		}
		return Answer{Outcome: outcome}, nil
	})
	for _, c := range []struct {
		markup, fields string
		lacks          Action
	}{
		{separation, "sees: //a", Separations},
		{"", "activate: u, sees: //a", Separations},
		{userSubject, "sees: //a", UserSubjects},
		{"", "update: <r/>", Update},
	} {
		result := Run(t.Context(), knowsMasks, casesAdding(t, c.markup, c.fields))[0]
		assert.Empty(t, result.Failures, c.fields)
		assert.Equal(t, []Action{c.lacks}, result.Unsupported)
	}
}
