package pdp_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/pdp"
)

func sharing(id, document, subject string) pdp.File {
	return pdp.File{Name: "share", Data: []byte(`<policies xmlns="urn:xxacf:policy:1">` + ruleOf(id, subject, "grant", "read", `document="`+document+`"`) + `</policies>`)}
}

// readers lists who may read which document.
func readers(t *testing.T, set *pdp.PolicySet) string {
	t.Helper()
	var may []string
	for _, document := range []string{"1", "2"} {
		for _, user := range []string{"", "ana", `b"ö`} {
			d, err := set.Decide(t.Context(), pdp.Request{User: user, Document: document, Schema: "s"})
			require.NoError(t, err)
			require.Empty(t, d.Undecided)
			if d.Allowed {
				may = append(may, user+document)
			}
		}
	}
	return strings.Join(may, " ")
}

func TestInstancePoliciesComeAndGo(t *testing.T) {
	must := func(set *pdp.PolicySet, err error) *pdp.PolicySet {
		t.Helper()
		require.NoError(t, err)
		return set
	}
	base := mustParse(t, `<role name="u"/>`+ruleOf("first", `user="ana"`, "grant", "read", `document="1"`))
	one := must(base.WithInstancePolicies("1", sharing("share", "1", `user='b"ö'`)))
	both := must(one.WithInstancePolicies("2", sharing("share", "2", `user="ana"`)))
	assert.Equal(t, `ana1 b"ö1 ana2`, readers(t, both))
	assert.Equal(t, "ana1", readers(t, base), "a set never changes")
	assert.Equal(t, []string{"first", "share"}, both.Policies("1"))
	assert.Equal(t, "ana1 ana2", readers(t, must(both.WithoutInstancePolicy("1", "share"))))

	none := both.WithoutDocument("1")
	assert.Equal(t, "ana2", readers(t, none))
	assert.Equal(t, []string{"share"}, none.Policies())
	assert.NotEqual(t, both.Version(), none.Version())
	assert.Equal(t, "ana2", readers(t, must(none.WithInstancePolicies("1", sharing("first", "1", `role="u" user="ana"`)))), "she lacks the role")

	_, err := both.WithInstancePolicies("1", sharing("share", "1", `role="u"`))
	require.ErrorContains(t, err, `duplicate policy id "share"`)
	_, err = both.WithoutInstancePolicy("2", "first")
	require.ErrorContains(t, err, `the document "2" has no policy "first"`)
}

func TestAShareDoesNotLiftAHardDeny(t *testing.T) {
	set := mustParse(t, `<role name="u"/>`+ruleOf("share", `user="ana"`, "grant", "read", `document="1"`)+
		strings.Replace(ruleOf("no", `role="u"`, "deny", "read", `schema="s"`), `type="deny"`, `type="deny" strength="hard"`, 1))
	d, err := set.Decide(t.Context(), pdp.Request{User: "ana", Roles: []string{"u"}, Document: "1", Schema: "s"})
	require.NoError(t, err)
	assert.Equal(t, []string{"no"}, d.Policies)
}

func BenchmarkInstancePolicies(b *testing.B) {
	var body strings.Builder
	for i := range 10_000 {
		body.WriteString(ruleOf(fmt.Sprint("p", i), `role="u"`, "grant", "read", fmt.Sprintf(`document="%d"`, i)))
	}
	set := mustParse(b, `<role name="u"/>`+body.String())
	for name, change := range map[string]func() (*pdp.PolicySet, error){
		"reload": func() (*pdp.PolicySet, error) { return pdp.Parse("p.xml", inSet(`<role name="u"/>`+body.String())) },
		"add": func() (*pdp.PolicySet, error) {
			return set.WithInstancePolicies("7", sharing("share", "7", `user="ana"`))
		},
		"remove": func() (*pdp.PolicySet, error) { return set.WithoutDocument("7"), nil },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := change()
				require.NoError(b, err)
			}
		})
	}
}
