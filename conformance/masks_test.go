package conformance

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/predicates"
)

const (
	constantMask = `<mask name="constant"/>`
	hashMask     = `<mask name="hash"><parameter name="key" value="k"/><parameter name="length" value="4"/></mask>`
	testSecret   = "0123456789abcdef0123456789abcdef"
)

// casesMasking is casesWith, and a mask on the element a.
func casesMasking(t *testing.T, mask, fields string) []Case {
	t.Helper()
	policy := `<policy id="m"><subject role="u"/><object schema="s" xpath="//a"/><operation name="read"/><permission type="mask"/>` + mask + `</policy>`
	return casesAdding(t, policy, fields)
}

func TestEachAssertionOnMasksCanPassAndFail(t *testing.T) {
	const failingMask = `<mask name="generalize"><parameter name="step" value="10"/></mask>`
	for _, c := range []struct{ mask, fields, failure string }{
		{constantMask, "sees: /, masked: //a, hidden: //b", ""},
		{constantMask, "decisions: {//@k: 'Masked by all, m'}", ""},
		{constantMask, "withheld: 0", ""},
		{failingMask, "withheld: 1", ""},
		{constantMask, "sees: //a", "/r[1]/a[1]/@k is masked: Permit by all, m"},
		{constantMask, "masked: //b", "/r[1]/b[1] is refused"},
		{constantMask, "masked: //c, document: <r><c>1</c></r>", "/r[1]/c[1]/text()[1] is allowed"},
		{constantMask, "masked: //a, document: <r><a/></r>", "no node that can be masked"},
		{constantMask, "decisions: {/r: Masked}", "should be Masked"},
		{failingMask, "withheld: 0", "withheld values is 1, not 0"},
		{hashMask, "masked: //a", "no keys are configured"},
		{hashMask, "masked: //a, mask_keys: {other: " + testSecret + "}", "mask_keys do not have it"},
	} {
		for _, route := range []Route{Stream, Tree, Guarded} {
			result := Run(t.Context(), Builtin{Route: route}, casesMasking(t, c.mask, c.fields))[0]
			assert.Equal(t, c.failure == "", result.Passed(), "%s: %s", c.fields, result)
			assert.Contains(t, strings.Join(result.Failures, "\n"), c.failure, "%s on %s", c.fields, route)
		}
	}
}

func TestACaseHasItsOwnKeysOrElseTheConfiguredOnes(t *testing.T) {
	const hashed = "queries: {string(//a): '1fc4'}"
	configured := func(secret string) Builtin {
		return Builtin{LoadOptions: []pdp.Option{pdp.WithKeys(func(string) ([]byte, error) { return []byte(secret), nil })}}
	}
	assert.True(t, Run(t.Context(), configured(testSecret), casesMasking(t, hashMask, hashed))[0].Passed())
	other := configured(strings.ToUpper(testSecret))
	assert.False(t, Run(t.Context(), other, casesMasking(t, hashMask, hashed))[0].Passed())
	assert.True(t, Run(t.Context(), other, casesMasking(t, hashMask, hashed+", mask_keys: {k: "+testSecret+"}"))[0].Passed())
}

func TestOwnMasksWorkBesideStubs(t *testing.T) {
	registry := predicates.NewRegistry()
	require.NoError(t, registry.RegisterMask(predicates.MaskDefinition{Name: "loud", Compile: func(predicates.Spec) (predicates.MaskFunc, error) {
		return func(_ context.Context, value string, _ *pip.Context) (string, error) {
			return strings.ToUpper(value), nil
		}, nil
	}}))
	for _, c := range []struct{ mask, fields string }{
		{`<mask name="loud"/>`, "queries: {string(//a): X}"},
		{constantMask, "queries: {string(//a): '***'}"},
		{`<mask name="loud"><parameter name="odd" value="1"/></mask>`, "outcome: invalid-policies, mentions: odd"},
		{`<mask name="quiet"/>`, "outcome: invalid-policies, mentions: quiet"},
	} {
		result := Run(t.Context(), Builtin{Predicates: registry}, casesMasking(t, c.mask, c.fields+", predicates: {p: 'true'}"))[0]
		assert.True(t, result.Passed(), "%s", result)
	}
}

func TestAnImplementationWithoutMasksSkipsTheirCases(t *testing.T) {
	var asked []Action
	old := answerFunc(func(q Question) (Answer, error) {
		asked = append(asked, q.Action)
		if strings.Contains(q.Policies["policies.xml"], "mask") {
			return Answer{Outcome: InvalidPolicies}, nil
		}
		return Answer{Outcome: Unsupported}, nil
	})
	result := Run(t.Context(), old, casesMasking(t, constantMask, "masked: //a"))[0]
	assert.Empty(t, result.Failures)
	assert.Equal(t, []Action{Masks}, result.Unsupported)

	Run(t.Context(), old, casesWith(t, "sees: //a"))
	assert.Equal(t, []Action{Masks, Decide}, asked)
}
