package diff

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
)

func set(parts ...string) string {
	return `<policies xmlns="urn:xxacf:policy:1"><role name="a"/><role name="b"/><schema id="s" root="r"/>` + strings.Join(parts, "") + "</policies>"
}

func rule(role, kind, path, more string) string {
	return fmt.Sprintf(`<policy id="%s-%s"><subject role="%[1]s"/><object schema="s" xpath="%[3]s"/><operation name="read"/><permission type="%[2]s"/>%[4]s</policy>`, role, kind, path, more)
}

func instance(id, kind string) string {
	return fmt.Sprintf(`<policy id="%s"><subject role="a"/><object document="%[1]s"/><operation name="read"/><permission type="%s"/></policy>`, id, kind)
}

func grant(more string) string { return rule("a", "grant", "/", more) }

func when(name, content string) string {
	return fmt.Sprintf(`<condition operation="and"><predicate name="%s">%s</predicate></condition>`, name, content)
}

func inState(list string) string {
	return when("workflow", `<parameter name="state" value="`+list+`"/>`)
}

func ward(number string) string {
	return `<user id="u" roles="a"><attribute name="ward" value="` + number + `"/></user>`
}

func report(t *testing.T, before, after *engine.Set) (text string, exposes bool) {
	doc, err := xmlio.Parse(strings.NewReader(`<r><p w="2">1</p></r>`), xmlio.Options{})
	require.NoError(t, err)
	c, out := compared(t, before, after, doc), &strings.Builder{}
	require.NoError(t, c.Text(out))
	return out.String(), c.Exposes()
}

// Each change exposes something, and its reverse nothing.
func TestLooseningFailsAndTighteningPasses(t *testing.T) {
	for name, c := range map[string]struct{ tight, loose, want string }{
		"default":            {set(), set(`<document id="d" default="grant"/>`), `as the document "d"\n  role a, role b, anyone with no role\n    \+ visible`},
		"new user":           {set(grant("")), set(grant(""), ward("1")), `user u\n    \+ visible  /r\[1\]  \(all 4 nodes`},
		"new role":           {set(grant("")), set(grant(""), `<role name="c" extends="a"/>`), `role c\n    \+ visible`},
		"two roles":          {set(grant(""), rule("b", "deny", "//p", "")), set(grant("")), `roles a \+ b\n    \+ visible  /r\[1\]/p\[1\]`},
		"condition removed":  {set(grant(when("expr", `env.x == 1`))), set(grant("")), `\+ visible`},
		"conjunct removed":   {set(grant(when("expr", `env.x==1 and env.y == 'k'`))), set(grant(when("expr", `env.y == "k"`))), "old `expr env.x == 1` is false"},
		"state added":        {set(grant(inState("x"))), set(grant(inState("y, x"))), "new `workflow state=\"y\"` is true"},
		"deny gets one":      {set(grant(""), rule("a", "deny", "//p", "")), set(grant(""), rule("a", "deny", "//p", inState("x"))), `may be visible  /r\[1\]/p`},
		"true on the sample": {set(grant(when("xpath", "//p"))), set(grant("")), "old `xpath //p` is false"},
		"user's condition":   {set(ward("1"), grant(when("expr", `subject.ward == "2"`))), set(ward("2"), grant(when("expr", `subject.ward == "2"`))), `user u\n    \+ visible`},
		"user's variable":    {set(ward("1"), rule("a", "grant", "//p[@w = $subject.ward]", "")), set(ward("2"), rule("a", "grant", "//p[@w = $subject.ward]", "")), `user u\n    \+ visible  /r\[1\]  \(bare tag\)`},
		"variable removed":   {set(rule("a", "grant", "//p[@w = $env.w]", "")), set(rule("a", "grant", "//p", "")), `\+ visible  /r\[1\]/p`},
		"obligation removed": {set(grant(`<obligation id="log"/>`)), set(grant("")), "old obligation log is not fulfilled"},
		"new schema":         {strings.Replace(set(), `root="r"`, `root="x"`, 1), set(grant("")), `(?s)\+ visible.*the old set refuses it whole`},
		"one of many ids":    {set(instance("d1", "deny"), instance("d2", "deny"), instance("d3", "deny")), set(instance("d1", "deny"), instance("d2", "deny"), instance("d3", "grant")), `^doc.xml, as the document "d3"`},
		"ids alike":          {set(), set(instance("d1", "grant"), instance("d2", "grant")), `(?s)"d1".*"d2"`},
		"shared root":        {set(), set(`<schema id="t" root="r" default="grant"/>`), `with the schema "t"`},
	} {
		t.Run(name, func(t *testing.T) {
			tight, loose := load(t, c.tight), load(t, c.loose)
			text, exposes := report(t, tight, loose)
			assert.True(t, exposes)
			assert.Regexp(t, c.want, text)
			text, exposes = report(t, loose, tight)
			assert.False(t, exposes, text)
		})
	}
}

func TestUnchangedWordsWithAnotherMeaning(t *testing.T) {
	area := func(east int) *engine.Set {
		dir := t.TempDir()
		require.NoError(t, os.WriteFile(filepath.Join(dir, "area.json"), fmt.Appendf(nil, `{"type":"Polygon","coordinates":[[[0,0],[%d,0],[0,1],[0,0]]]}`, east), 0o600))
		loaded, err := pdp.Parse(filepath.Join(dir, "p.xml"), []byte(set(grant(when("location", `<parameter name="geojson" value="area.json"/>`)))))
		require.NoError(t, err)
		return (*engine.Set)(loaded)
	}
	_, exposes := report(t, area(1), area(2))
	assert.True(t, exposes, "the file changed")
	_, exposes = report(t, area(1), area(1))
	assert.False(t, exposes, "only its folder did")

	prefixed := func(uri string) *engine.Set {
		return load(t, strings.Replace(set(grant(when("xpath", "//n:p"))), "<policies", `<policies xmlns:n="`+uri+`"`, 1))
	}
	_, exposes = report(t, prefixed("urn:1"), prefixed("urn:2"))
	assert.True(t, exposes)
}

func TestChangedUserWithARoleFromTheRequest(t *testing.T) {
	onWard := rule("b", "grant", "/", when("expr", `subject.ward == "2"`))
	twoRoles := rule("a", "deny", "/", "") + rule("b", "grant", "/", "")
	lifted := rule("c", "deny", "/", when("expr", `subject.ward == "1"`)) + rule("b", "grant", "/", "")
	for _, sets := range [][2]string{
		{set(ward("1"), onWard), set(ward("2"), onWard)},
		{set(`<user id="u" roles="a"/>`, twoRoles), set(`<user id="u"/>`, twoRoles)},
		{set(`<role name="c"/>`, ward("1"), lifted), set(`<role name="c"/>`, ward("2"), lifted)},
	} {
		text, exposes := report(t, load(t, sets[0]), load(t, sets[1]))
		assert.True(t, exposes)
		assert.Regexp(t, `user u with (role|roles c \+) b\n    \+ visible`, text)
		text, exposes = report(t, load(t, sets[1]), load(t, sets[0]))
		assert.False(t, exposes, text)
	}
}

// Roles x and y are alike and add nothing. Roles c and d are alike and gain.
func TestAlikeRolesAreEachListed(t *testing.T) {
	rest := `<role name="x"/><role name="y"/><role name="c" extends="b"/><role name="d" extends="b"/>` + rule("b", "grant", "/", "")
	text, _ := report(t, load(t, set(rest, instance("doc", "deny"))), load(t, set(rest)))
	assert.Contains(t, text, "roles a + b, roles a + c, roles a + d\n    + visible")
}

func TestRequestThatUsedToFail(t *testing.T) {
	rules := grant("") + rule("a", "deny", "//absent[@w = $subject.ward]", "")
	text, exposes := report(t, load(t, set(`<user id="u" roles="a"/>`, rules)), load(t, set(ward("1"), rules)))
	assert.True(t, exposes)
	assert.Regexp(t, `user u\n.*no subject.ward.*\n +\+ may be visible  /r\[1\]  \(all`, text)
}

func TestTooManyAtomsCountAsAnExposure(t *testing.T) {
	many := "s" + strings.Join(strings.Split("abcdefghijklmnopqrstuvwxyz"[:MaxAtoms+1], ""), ",s")
	text, exposes := report(t, load(t, set(grant(inState(many)))), load(t, set(grant(inState("sa")))))
	assert.True(t, exposes)
	assert.Contains(t, text, "too many to try")
}
