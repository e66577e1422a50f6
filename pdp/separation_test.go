package pdp_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/pdp"
)

func inSet(body string) []byte {
	return []byte(`<policies xmlns="urn:xxacf:policy:1"><schema id="s" root="r"/>` + body + `</policies>`)
}

func mustParse(t testing.TB, body string, options ...pdp.Option) *pdp.PolicySet {
	t.Helper()
	set, err := pdp.Parse("p.xml", inSet(body), options...)
	require.NoError(t, err)
	return set
}

// ruleOf writes a policy. Its subject and its object are attributes, and more goes into it.
func ruleOf(id, subject, kind, operation, object string, more ...string) string {
	return `<policy id="` + id + `"><subject ` + subject + `/><object ` + object + `/><operation name="` + operation + `"/><permission type="` + kind + `"/>` +
		strings.Join(more, "") + `</policy>`
}

const duties = `<role name="staff"/><role name="audited"/><role name="submitter" extends="staff"/><role name="approver" extends="staff audited"/>
	<role name="manager" extends="approver"/><role name="payer"/>`

func TestSeparations(t *testing.T) {
	set := mustParse(t, duties+`<separation id="four-eyes" kind="dynamic" roles="submitter approver"/><separation id="pay" kind="static" roles="approver payer"/>
		<user id="ana" roles="submitter manager"/>`+ruleOf("all", `role="staff"`, "grant", "read", `schema="s"`))
	for _, c := range []struct{ roles, activate, want string }{
		{"submitter", "", "submitter staff"},
		{"submitter approver", "", "four-eyes"},
		{"submitter manager", "", "four-eyes"},
		{"submitter manager", "submitter", "submitter audited staff"},
		{"submitter manager", "approver", "manager approver staff audited"},
		{"submitter manager", "manager", "manager approver staff audited"},
		{"submitter manager", "submitter approver", "four-eyes"},
		{"submitter manager", "staff", "four-eyes"},
		{"approver", "submitter", "approver staff audited"},
		{"approver payer", "payer", "pay"},
		{"submitter approver payer", "submitter", "pay"},
	} {
		request := pdp.Request{Roles: strings.Fields(c.roles), Activate: strings.Fields(c.activate), Schema: "s"}
		whole, err := set.Decide(t.Context(), request)
		require.NoError(t, err)
		nodes, err := set.DecideNodes(t.Context(), request, pdp.FromReader(strings.NewReader("<r/>")))
		require.NoError(t, err)
		assert.Equal(t, whole, nodes[0])
		explanation, err := set.ExplainContent(t.Context(), request, pdp.FromReader(strings.NewReader("<r/>")))
		if whole.Separation != "" {
			assert.Equal(t, pdp.Decision{Effect: pdp.Deny, Separation: c.want}, whole, c)
			require.ErrorIs(t, err, pdp.ErrSeparation)
			assert.ErrorContains(t, err, `the separation "`+c.want+`"`)
			continue
		}
		require.NoError(t, err)
		assert.ElementsMatch(t, strings.Fields(c.want), explanation.Roles, c)
	}
}

func TestMistakesInSeparations(t *testing.T) {
	for body, want := range map[string]string{
		`<separation id="x" kind="static" roles="submitter approver"/><user id="u" roles="submitter manager"/>`: `the user "u" holds the roles submitter and approver, of which the separation "x" allows at most 1`,
		`<separation id="x" kind="dynamic" roles="staff audited"/>`:                                             `the role "approver" alone holds the roles staff and audited`,
		`<separation id="x" roles="payer staff"/>`:                                                              "missing the attribute kind",
		`<separation id="x" kind="static" roles="payer nobody"/>`:                                               `unknown role "nobody"`,
		`<separation id="x" kind="static" roles="payer payer"/>`:                                                "listed twice",
		`<separation id="x" kind="static" roles="payer staff" max="2"/>`:                                        "max must be",
		`<separation id="x" kind="static" roles="payer staff" max="one"/>`:                                      "max must be",
		strings.Repeat(`<separation id="x" kind="static" roles="payer staff"/>`, 2):                             `duplicate separation "x"`,
	} {
		_, err := pdp.Parse("p.xml", inSet(duties+body))
		assert.ErrorContains(t, err, want)
	}
}
