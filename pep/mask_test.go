package pep_test

import (
	"context"
	"errors"
	"fmt"
	"html"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/predicates"
)

// masking writes a rule that masks path. use is like "partial right=4", and a name that ends in ! applies everywhere.
func masking(path, use string) string {
	fields := strings.Fields(use)
	name, everywhere := strings.CutSuffix(fields[0], "!")
	rule := fmt.Sprintf("mask read %s\t<mask name=%q everywhere=\"%t\">", path, name, everywhere)
	for _, field := range fields[1:] {
		parameter, value, _ := strings.Cut(field, "=")
		rule += `<parameter name="` + parameter + `" value="` + html.EscapeString(value) + `"/>`
	}
	return rule + "</mask>"
}

const (
	readsAll    = "grant all /"
	ifUndecided = `<condition operation="and"><predicate name="expr">x.missing == 1</predicate></condition>`
	xsi         = ` xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"`
)

var anyKey = pdp.WithKeys(func(string) ([]byte, error) { return []byte("0123456789abcdef0123456789abcdef"), nil })

func TestMaskedViews(t *testing.T) {
	lastTwo, stars := masking("//p", "partial right=2"), masking("//p", "constant")
	for name, c := range map[string]struct {
		rules        []string
		source, want string
		withheld     int
	}{
		"values":         {[]string{readsAll, lastTwo}, `<r><p a=" 1234 " b=""> 5678 <q>abc</q></p>x</r>`, `<r><p a="**34" b="">**78<q>*bc</q></p>x</r>`, 0},
		"other leaves":   {[]string{readsAll, stars}, `<r` + xsi + `><p xsi:type="T" xsi:nil="0"><!--c--><?pi d?> </p></r>`, `<r` + xsi + `><p xsi:type="T" xsi:nil="0"> </p></r>`, 0},
		"shows nothing":  {[]string{"grant read //a", stars}, `<r><a/><p b="1">2</p></r>`, `<r><a/></r>`, 0},
		"escaped":        {[]string{readsAll, masking("//p", `constant value=<&"`)}, `<r><p a="1">2</p></r>`, `<r><p a="&lt;&amp;&quot;">&lt;&amp;"</p></r>`, 0},
		"empty":          {[]string{"grant read //p/text()", masking("//p", "constant value=")}, `<r><p>2</p></r>`, `<r><p/></r>`, 0},
		"one value":      {[]string{readsAll, "deny read //h", masking("//p/text()", "partial right=2")}, `<r><p>12<!--c-->34<h>x</h>56<q/>789</p></r>`, `<r><p>****56<!--c--><q/>*89</p></r>`, 0},
		"bare tag parts": {[]string{"grant read //p/text() | //i", lastTwo}, `<r><p>123<h><i/></h>456</p></r>`, `<r><p>*23<h><i/></h>*56</p></r>`, 0},
		"indentation":    {[]string{readsAll, stars}, "<r>\n <p>\n  <!--c-->1<q/>\n </p>\n</r>", "<r>\n <p>\n  ***<q/>\n </p>\n</r>", 0},
		"unmask":         {[]string{readsAll, stars, "unmask read //q"}, `<r><p>1<q>2</q></p></r>`, `<r><p>***<q>2</q></p></r>`, 0},
		"same twice":     {[]string{readsAll, stars, masking("/r/p", "constant value=***")}, `<r><p>1</p></r>`, `<r><p>***</p></r>`, 0},
		"masks differ":   {[]string{readsAll, stars, lastTwo}, `<r><p a="1">2</p></r>`, `<r><p/></r>`, 2},
		"undecided":      {[]string{readsAll, stars + ifUndecided}, `<r><p a="1">2</p></r>`, `<r><p/></r>`, 0},
		"either way":     {[]string{readsAll, stars, stars + ifUndecided}, `<r><p>2</p></r>`, `<r><p>***</p></r>`, 0},
		"fails":          {[]string{"grant read //p/node() | //@*", masking("//p", "generalize step=10")}, `<r><p>17</p><p a="x">y</p></r>`, `<r><p>10</p></r>`, 2},
		"per ancestor": {
			[]string{readsAll, masking("//d", "shift key=k days=365 per=ancestor::p/@id")},
			`<r><p id="p1"><d>20050501</d></p><p id="p2"><d v="20050501"/></p><d>20050501</d></r>`, `<r><p id="p1"><d>20050909</d></p><p id="p2"><d v="20040704"/></p><d/></r>`, 1,
		},
		"per later": {[]string{readsAll, masking("//d", "shift key=k days=365 per=/r/id")}, `<r><d>20050501</d><id> p1 </id></r>`, `<r><d>20050909</d><id> p1 </id></r>`, 0},
		"echoes": {
			[]string{readsAll, "deny read //p | //h", masking("//p", "constant! value=-"), "unmask read //u"},
			`<!--SMITH--><r a="Mr Smith">Sm<h/>ith, Smithy<?pi smith?><u>Smith</u><p>Smith</p></r>`, "<!--- -->\n" + `<r a="Mr -">-, Smithy<?pi -?><u>Smith</u></r>`, 0,
		},
		"echo of a failure":   {[]string{readsAll, masking("//p", "generalize! step=10")}, `<r>old 123<p>old</p><p>123</p></r>`, `<r>*** 120<p/><p>120</p></r>`, 1},
		"echo when undecided": {[]string{readsAll, masking("//p", "partial! right=2") + ifUndecided}, `<r>Smith<p>Smith</p></r>`, `<r>***<p/></r>`, 0},
		"echo under a mask":   {[]string{readsAll, masking("//p", "constant!"), masking("//q", `replace pattern=\d replacement=#`)}, `<r><q>Smith 1</q><p>Smith</p></r>`, `<r><q>*** #</q><p>***</p></r>`, 0},
		"echo over a blank":   {[]string{readsAll, "deny read //h", masking("//p", "constant!"), masking("/r/text()[2]", "constant")}, `<r>Ann<h/> <h/>Lee<p>Ann Lee</p></r>`, `<r>***<p>***</p></r>`, 0},
		"echo of lines":       {[]string{readsAll, "deny read //p", masking("//p", "constant!")}, `<r>Ulm, Elm St<p>Elm St<br/>Ulm</p></r>`, `<r>***, ***</r>`, 0},
	} {
		t.Run(name, func(t *testing.T) {
			e := pep.New(policiesOf(t, policyText(c.rules...), anyKey))
			var out strings.Builder
			report, err := e.Read(t.Context(), asUser, &out, strings.NewReader(c.source))
			require.NoError(t, err)
			assert.Equal(t, c.want, bare(out.String()))
			assert.Equal(t, c.withheld, withheldIn(report))
			assert.Empty(t, report.ForSubject().Withheld)

			view, _, err := e.View(t.Context(), asUser, treeOf(t, c.source))
			require.NoError(t, err)
			assert.Equal(t, c.want, textOf(t, view), "tree")

			doc := guard(t, e, treeOf(t, c.source))
			assert.Equal(t, c.want, textOf(t, doc.Root().Copy()), "guarded document")
			assert.Equal(t, c.withheld, withheldIn(doc.Report()))
		})
	}
}

func withheldIn(report pep.Report) (values int) {
	for _, w := range report.Withheld {
		values += w.Values
	}
	return values
}

func TestWritesAmongMasks(t *testing.T) {
	const (
		source   = `<r><p a="1234">12<!--c-->34</p><q>5678<i/></q><n>Smith</n><e>Mr Smith</e><o/></r>`
		refused  = "may not make this change there"
		notWhole = "may not replace all of the target"
	)
	e := under(t, readsAll, masking("//p/text() | //@a | //q/text()", "partial right=2"), masking("//n", "constant!"))
	for operation, want := range map[string]string{
		`<replace sel="//@a">9</replace>`:                 `<p a="9">`,
		`<replace sel="//p/text()">9</replace>`:           `>9<!--c--></p>`,
		`<remove sel="//p/text()"/>`:                      `><!--c--></p>`,
		`<remove sel="//q"/>`:                             `</p><n>`,
		`<add sel="//o">x</add>`:                          `<q>5678<i/></q><n>Smith</n><e>Mr Smith</e><o>x</o>`,
		`<add sel="//q">x</add>`:                          `<q>5678<i/>x</q>`,
		`<remove sel="//p[@a='**34']/@a"/>`:               `<p>12`,
		`<remove sel="//p[@a='1234']"/>`:                  "unlocated-node",
		`<replace sel="//q"><q>**78<i/></q></replace>`:    notWhole,
		`<replace sel="//e"><e>Mr ***</e></replace>`:      notWhole,
		`<add sel="//e">x</add>`:                          refused,
		`<add sel="//q" pos="prepend">x</add>`:            refused,
		`<add sel="//p/comment()" pos="after"><i/></add>`: refused,
		`<add sel="//q/i" pos="before"><!--c-->x</add>`:   refused,
	} {
		got := patched(t, e, source, operation)
		assert.Contains(t, got, want, operation)
	}
}

func TestOwnMasks(t *testing.T) {
	var batches []int
	registry := predicates.NewRegistry()
	require.NoError(t, registry.RegisterMask(predicates.MaskDefinition{Name: "one", Compile: func(predicates.Spec) (predicates.MaskFunc, error) {
		return func(_ context.Context, value string, _ *pip.Context) (string, error) {
			switch value {
			case "fails":
				return "", errors.New("quotes " + value)
			case "panics":
				panic(value)
			case "control":
				return "\x00", nil
			}
			return value[:1], nil
		}, nil
	}}))
	require.NoError(t, registry.RegisterMask(predicates.MaskDefinition{Name: "many", CompileBatch: func(predicates.Spec) (predicates.MaskBatchFunc, error) {
		return func(_ context.Context, values []string, _ *pip.Context) (map[string]string, error) {
			batches = append(batches, len(values))
			assert.NotContains(t, values, "refused")
			return map[string]string{"7": "seven"}, nil
		}, nil
	}}))
	assert.ErrorContains(t, registry.RegisterMask(predicates.MaskDefinition{Name: "hash", Compile: func(predicates.Spec) (predicates.MaskFunc, error) { return nil, nil }}), "already registered")

	source := `<r><p>Smith</p><p>fails</p><p>panics</p><p>control</p><h><q>refused</q></h>`
	for i := range 3000 {
		source += fmt.Sprintf("<q>%d</q>", i%1500)
	}
	e := pep.New(policiesOf(t, policyText("grant read //text()", "deny read //h//text()", masking("//p", "one"), masking("//q", "many")), pdp.WithPredicates(registry)))
	var out strings.Builder
	report, err := e.Read(t.Context(), asUser, &out, strings.NewReader(source+"</r>"))
	require.NoError(t, err)
	assert.Equal(t, `<r><p>S</p><q>seven</q><q>seven</q></r>`, bare(out.String()))
	assert.Equal(t, []int{1000, 500}, batches)
	assert.Equal(t, 3+2998, withheldIn(report))
	assert.NotContains(t, fmt.Sprint(report), "fails")
}

func TestFollowingReferences(t *testing.T) {
	const source = `<r ID="root"><tr><td ID="a">A</td><td>a</td></tr><tr ID="b" ref="c">B</tr><tr xml:id="c"><x href="#b"/>C</tr><tr key="d">D</tr><tr id="1">E</tr>` +
		`<e n="1" up="#root"><ref value="#a"/></e><e refs="b d"/></r>`
	for follow, want := range map[string]string{
		``:                                 "AaBCDE",
		`<follow/>`:                        "aDE",
		`<follow id="key"/>`:               "aE",
		`<follow also="ancestor::tr[1]"/>`: "DE",
		`<follow also="ancestor::*"/>`:     "DE",
	} {
		text := strings.Replace(string(policyText(readsAll, "deny read //e")), `xpath="//e"/>`, `xpath="//e">`+follow+`</object>`, 1)
		e := pep.New(policiesOf(t, []byte(text)))
		assert.Equal(t, want, domOf(t, viewOf(t, e, asUser, source)).Root.StringValue(), follow)
		assert.Equal(t, want, guard(t, e, treeOf(t, source)).Root().Text(), follow)
	}
}

func TestDecisionsOnMaskedNodes(t *testing.T) {
	set := policiesOf(t, policyText(readsAll, masking("//p", "constant"), "unmask read //q"))
	explanation, err := set.ExplainContent(t.Context(), asUser, pdp.FromReader(strings.NewReader(`<r><p>1<q>2</q></p></r>`)))
	require.NoError(t, err)
	var masked []string
	for _, n := range explanation.Nodes {
		assert.Equal(t, pdp.Permit, n.Effect)
		if len(n.Obligations) > 0 {
			assert.Equal(t, []pdp.Obligation{{ID: "mask", Policy: "p1", Parameters: map[string]string{"name": "constant"}}}, n.Obligations)
			masked = append(masked, n.Path)
		}
	}
	assert.Equal(t, []string{"/r[1]/p[1]", "/r[1]/p[1]/text()[1]"}, masked)

	_, err = pep.New(set).Authorize(t.Context(), asUser, pdp.FromTree(elementOf(t, `<r><p>1</p></r>`).FirstChild))
	require.ErrorIs(t, err, pep.ErrDenied, "a caller who takes no masks releases nothing")
}

func TestMistakesInMasksNameTheirPlace(t *testing.T) {
	for rule, want := range map[string]string{
		masking("//p", "hash key=k"):             `mask hash: the key "k" is missing: no keys are configured`,
		"mask read //p":                          "<policy> is missing its <mask>",
		"unmask read,add //p":                    "a policy of the type unmask is for the operation read alone",
		"deny read //p\t<mask name='constant'/>": `<mask> belongs only in a policy with <permission type="mask"/>`,
		"mask read //p\t<mask name='expr' everywhere='yes'>value</mask>": `everywhere is "yes"`,
	} {
		_, err := pdp.Parse("p.xml", policyText(rule))
		require.ErrorContains(t, err, want)
		assert.Regexp(t, `^p\.xml:1:\d+: `, err.Error())
	}
	_, err := pdp.Parse("p.xml", []byte(strings.Replace(string(policyText(readsAll)), `xpath="/"/>`, `><follow/></object>`, 1)))
	assert.ErrorContains(t, err, "only a deny or a mask can follow references")
}

func TestAWriteUncoversNoEchoOfARefusedValue(t *testing.T) {
	e := under(t, readsAll, "deny read //n/text()", masking("//n/text()", "constant!"))
	for _, c := range [][2]string{
		{`<r><n>Ann</n><p>Ann</p></r>`, `<add sel="//n">a</add>`},
		{`<r><n>Ann</n><p>Ann</p></r>`, `<add sel="//n" pos="prepend">a</add>`},
		{`<r><n>Ann</n><p>Ann</p></r>`, `<add sel="//n"><!--c-->a</add>`},
		{`<r><n>Ann<i/>Lee</n><p>Ann</p></r>`, `<remove sel="//i"/>`},
		{`<r><n>An<!--c-->na</n><p>Anna</p></r>`, `<add sel="//comment()" pos="after"><i/></add>`},
	} {
		assert.Contains(t, patched(t, e, c[0], c[1]), "may not make this change there", c)
	}
	assert.Equal(t, `<r><n>Ann<i/></n></r>`, patched(t, e, `<r><n>Ann</n></r>`, `<add sel="//n"><i/></add>`))
}
