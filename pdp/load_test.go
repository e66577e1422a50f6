package pdp_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/pdp"
)

const (
	subject = `<subject role="a"/>`
	object  = `<object schema="s"/>`
	rest    = `<operation name="read"/><permission type="grant"/>`
)

// mistakes holds lines of a policy file, each with the text at which its one error points and a part of that error.
var mistakes = [][3]string{
	{`<role name="a"/>`, `name`, `duplicate role "a", first declared at p.xml:1:38`},
	{`<role name="b" extends="A"/>`, `extends`, `unknown role "A"; did you mean "a"?`},
	{`<role name="c" extends="d"/><role name="d" extends="c"/>`, `<role`, `role cycle: c extends d extends c`},
	{`<role name="e" extend="a"/>`, `extend`, `unknown attribute extend`},
	{`<role/>`, `<role`, `missing the attribute name`},
	{`<rol/>`, `<rol`, `unknown element <rol>`},
	{`<role xmlns="" name="f"/>`, `<role`, `not in the namespace`},
	{`<role name="g">text</role>`, `text`, `text is not allowed`},
	{`<user id="u" roles="a,b"/>`, `roles`, `separated by spaces`},
	{`<user id="v"><attribute name="n" type="number" value="1,5"/></user>`, `value`, `not a number`},
	{`<user id="w"><attribute name="id" value="x"/></user>`, `name`, `comes from the <user>`},
	{`<schema id="t" root="q:r"/>`, `root`, `unknown namespace prefix "q"`},
	{`<schema id="s" root="other"/>`, `id`, `duplicate schema`},
	{`<document id="d" conflict="permit"/>`, `conflict`, `one of grant, deny`},
	{`<policy id="1">` + object + rest + `</policy>`, `<policy`, `missing its <subject>`},
	{`<policy id="1">` + subject + object + rest + `</policy>`, `id`, `duplicate policy id`},
	{`<policy id="2">` + subject + `<object/>` + rest + `</policy>`, `<object`, `either schema or document`},
	{`<policy id="3">` + subject + `<object schema="x"/>` + rest + `</policy>`, `schema`, `unknown schema`},
	{`<policy id="4">` + subject + `<object schema="s" xpath="//a]"/>` + rest + `</policy>`, `xpath`, `bad XPath`},
	{`<policy id="5">` + subject + `<object schema="s" xpath="1 = 1"/>` + rest + `</policy>`, `xpath`, `must select nodes`},
	{`<policy id="6">` + subject + `<object schema="s" xpath=" "/>` + rest + `</policy>`, `xpath`, `must not be empty`},
	{`<policy id="7">` + subject + `<object schema="s" xpath="//namespace::*"/>` + rest + `</policy>`, `xpath`, `namespace axis`},
	{`<policy id="8">` + subject + object + `<operation name="read" phase="pre"/><permission type="grant"/></policy>`, `phase`, `only the operation replace`},
	{`<policy id="9">` + subject + object + `<operation name="x"/><permission type="deny" strength="soft"/></policy>`, `strength`, `needs a document`},
	{`<policy id="10">` + subject + `<object document="d"/><operation name="x"/><permission type="deny" strength="hard"/></policy>`, `strength`, `needs a schema`},
	{`<policy id="11">` + subject + object + `<operation name="x"/><permission type="deny" propagation_level="-1"/></policy>`, `propagation`, `whole number`},
	{`<policy id="12">` + subject + object + rest + `<condition operation="not"/></policy>`, `<condition`, `exactly one operand`},
	{`<policy id="13">` + subject + object + rest + `<condition operation="or"><predicate name="moon"/></condition></policy>`, `<predicate`, `moon`},
	{`<policy id="14">` + subject + object + rest + when("1 +") + `</policy>`, `<predicate`, `expr`},
}

func faultySet() []byte {
	text := head + `<role name="a"/><schema id="s" root="r"/>`
	for _, m := range mistakes {
		text += "\n" + m[0]
	}
	return []byte(text + "</policies>")
}

func TestAllMistakesAreReportedAtOnceWithTheirPlaces(t *testing.T) {
	_, err := pdp.Parse("p.xml", faultySet())
	var problems *pdp.LoadError
	require.ErrorAs(t, err, &problems)
	lines := strings.Split(err.Error(), "\n")
	require.Len(t, lines, len(mistakes), err)
	for i, m := range mistakes {
		assert.Regexp(t, fmt.Sprintf(`^p\.xml:%d:%d: `, i+2, strings.Index(m[0], m[1])+1), lines[i])
		assert.Contains(t, lines[i], m[2])
	}
}

func TestFolders(t *testing.T) {
	folder := t.TempDir()
	write := func(name, text string) {
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
	}
	_, err := pdp.Load(folder)
	require.ErrorContains(t, err, "no *.xml file")

	write("a.xml", head+`<policy id="p"><subject role=" a "/><object schema="s"/><operation name="read"/><permission type="DENY"/></policy></policies>`)
	write("B.XML", `<policies xmlns="urn:xxacf:policy:1" default="Grant"><role name="a"/><schema id="s" root="r"/></policies>`)
	write(".#a.xml", "an editor's lock file")
	write("notes.txt", "not a policy")
	set, err := pdp.Load(folder)
	require.NoError(t, err)
	for role, want := range map[string]bool{"a": false, "other": true} {
		d, err := set.Decide(t.Context(), pdp.Request{Roles: []string{role}, Schema: "s"})
		require.NoError(t, err)
		assert.Equal(t, want, d.Allowed)
	}

	write("c.xml", head+"</policies>")
	changed, err := pdp.Load(folder)
	require.NoError(t, err)
	assert.NotEqual(t, set.Version(), changed.Version())

	write("c.xml", `<policies xmlns="urn:xxacf:policy:1" default="deny"/>`)
	write("d.xml", `<policies xmlns="urn:xxacf:policy:2"/>`)
	write("e.xml", head+"\n<role")
	_, err = pdp.Load(folder)
	assert.Regexp(t, `c.xml:1:38: default is deny here, but grant at .*B.XML:1:1\n.*d.xml:1:1: .*policy:2.*\n.*e.xml:2:1: `, err.Error())
}

func TestTheSchemaForEditorsAgreesWithTheLoader(t *testing.T) {
	schema := testenv.Repo("docs", "policy.xsd")
	testenv.Run(t, nil, "xmllint", "--noout", "--schema", schema, testenv.Repo("examples", "hospital", "policies.xml"))
	for _, r := range modeltest.Seeds(10) {
		testenv.Run(t, r.Model("read", "replace pre").XML(), "xmllint", "--noout", "--schema", schema, "-")
	}
	cmd := exec.CommandContext(t.Context(), "xmllint", "--noout", "--schema", schema, "-")
	cmd.Stdin = strings.NewReader(head + `<role name="e" extend="a"/><document id="d" conflict="permit"/><policy id="1"/></policies>`)
	complaints, err := cmd.CombinedOutput()
	require.Error(t, err)
	assert.Regexp(t, `(?s)'extend'.*'conflict'.*Missing child`, string(complaints))
}

func FuzzParse(f *testing.F) {
	f.Add(faultySet())
	for _, r := range modeltest.Seeds(10) {
		f.Add(r.Model("read").XML())
	}
	doc := tree(f, `<r k="1"><a k="1">1<b/></a><!--c--></r>`)
	f.Fuzz(func(t *testing.T, data []byte) {
		set, err := pdp.Parse("p.xml", data)
		if err != nil {
			require.Regexp(t, `^p\.xml:\d+:\d+: `, err.Error())
			return
		}
		request := pdp.Request{Roles: []string{"a", "r3", "r4"}, Schema: "s", Document: "d"}
		whole, _ := set.Decide(t.Context(), request)
		if root, err := set.DecideNode(t.Context(), request, doc); err == nil && whole.Effect != pdp.Indeterminate {
			require.Equal(t, root.Allowed, whole.Allowed)
		}
		_, _ = set.Explain(t.Context(), request, doc)
	})
}
