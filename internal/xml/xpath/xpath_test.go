package xpath_test

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

func parse(t testing.TB, source string) *dom.Document {
	t.Helper()
	doc, err := xmlio.Parse(strings.NewReader(source), xmlio.Options{})
	require.NoError(t, err)
	return doc
}

func evaluate(t *testing.T, doc *dom.Document, at *dom.Node, source string, namespaces map[string]string, variables map[string]xpath.Value) (xpath.Value, error) {
	expr, err := xpath.Compile(source, namespaces)
	if err != nil {
		return xpath.Value{}, err
	}
	return xpath.NewEvaluator(t.Context(), doc, variables, 2_000_000).Evaluate(expr.Root, at)
}

const corners = `<!DOCTYPE r [<!ATTLIST b n ID #IMPLIED>]><r k="1" xmlns:p="urn:p"><div>6</div><b n="x" xml:lang="en-GB"><or>2</or></b><c xml:id="y"/></r>`

// These are worked out from the recommendation, also where libxml2 differs from it.
var cornerValues = map[string]string{
	"number('1e3')": "NaN", "number('+1')": "NaN", "number(' -.5 ')": "-0.5", "number('1.')": "1", "number('.')": "NaN", "number('0x1')": "NaN",
	"1 div 0": "Infinity", "-1 div 0": "-Infinity", "0 div 0 = 0 div 0": "false", "-0": "0", "1 div round(-0.4)": "-Infinity",
	"round(2.5)": "3", "round(-2.5)": "-2", "round(0.49999999999999994)": "0", "-5 mod 2": "-1", "--1": "1",
	"100000000000000000000000": "100000000000000000000000", "0.0000001": "0.0000001", "3 > 2 > 1": "false", "'a' < 'b'": "false",
	"substring('12345', 1.5, 2.6)": "234", "substring('12345', 0, 3)": "12", "substring('12345', 0 div 0, 3)": "",
	"substring('12345', -42, 1 div 0)": "12345", "substring('12345', -1 div 0, 1 div 0)": "", "substring('é😀x', 2, 1)": "😀",
	"translate('--aaa--', 'abca-', 'ABCD')": "AAA", "normalize-space(' a \u00a0 b ')": "a \u00a0 b", "substring-after('abc', '')": "abc",
	"r/div div r/b/or": "3", "r/div*r/b/or": "12", "r/b/or or r/mod": "true", "count(r/*) * 2": "6", "count( r / child :: * )": "3",
	"count(r/@k/following::*)": "4", "count(//@n/preceding::*)": "1", "count(r/@k/following-sibling::node())": "0",
	"name(id('y x'))": "b", "count(id(//@*))": "2", "count(//*[lang('EN')])": "2", "count(//*[lang('e')])": "0",
	"count(r/namespace::* | r/namespace::p)": "2", "r/namespace::p": "urn:p", "name(r/namespace::p/..)": "r",
	"//div != //div": "false", "r/* != r/*": "true", "//none = false()": "true", "//none != 1": "false", "r/* < //div": "true", "7 > r/*": "true",
}

func TestCornersOfTheRecommendation(t *testing.T) {
	doc := parse(t, corners)
	for source, want := range cornerValues {
		v, err := evaluate(t, doc, doc.Root, source, nil, nil)
		require.NoError(t, err, source)
		assert.Equal(t, want, v.String(), source)
	}
}

func TestSyntaxErrorsNameCauseAndPlace(t *testing.T) {
	for source, want := range map[string]string{
		"":                           "but the expression ends",
		"//a]junk":                   `found "]" (at character 4)`,
		"é/q:a":                      `unknown namespace prefix "q" (at character 3)`,
		"a[b='c]":                    "no closing quote",
		"1e3":                        `found "e3"`,
		"matches(.,1)":               "no function matches()",
		"count(1)":                   "count() needs nodes",
		"not()":                      "cannot take 0 arguments",
		"$a/b":                       "needs nodes",
		"a/string()":                 "cannot be a step",
		"up::a":                      "no axis up",
		".[1]":                       `found "["`,
		strings.Repeat("(", 300):     "limit of 200",
		strings.Repeat("1+", 60_000): "limit of 100000",
	} {
		_, err := xpath.Compile(source, nil)
		assert.ErrorContains(t, err, want)
	}
}

func TestVariablesAreValuesNeverSyntax(t *testing.T) {
	doc := parse(t, `<r><p w="3"/><p w="' or '1'='1"/><p w="9007199254740993"/><p w="9007199254740992"/></r>`)
	for _, c := range []struct {
		value any
		path  string
		count int
	}{
		{"' or '1'='1", "//p[@w = $subject.w]", 1}, {3.0, "//p[@w = $subject.w]", 1}, {9007199254740993, "//p[@w = $subject.w]", 1},
		{[]any{"3", "x"}, "//p[@w = $subject.w]", 1}, {[]string{}, "//p[@w = $subject.w]", 0}, {2, "//p[$subject.w]", 1}, {"2", "//p[$subject.w]", 4},
	} {
		value, err := xpath.ValueOf(c.value)
		require.NoError(t, err)
		v, err := evaluate(t, doc, doc.Root, c.path, nil, map[string]xpath.Value{"subject.w": value})
		require.NoError(t, err)
		assert.Len(t, v.Nodes, c.count, c)
	}
	_, err := xpath.ValueOf(map[string]any{})
	assert.Error(t, err)
}

func TestWorkIsLinearOrRefused(t *testing.T) {
	doc := parse(t, "<r>"+strings.Repeat(`<p k="1"><q>some text</q></p>`, 20_000)+"</r>")
	for _, linear := range []string{"//p/following::q", "//q/preceding::p", "//p/following-sibling::*[1]", "//p[@k = //p/@k]", "//*//*", "//p[count(//q) > 1]", "//q/ancestor::*"} {
		_, err := evaluate(t, doc, doc.Root, linear, nil, nil)
		assert.NoError(t, err, linear)
	}
	for _, runaway := range []string{"//*[count(following::*[count(following::*) > 1]) > 1]", "//p[string-length(/) = 1]"} {
		_, err := evaluate(t, doc, doc.Root, runaway, nil, nil)
		assert.ErrorIs(t, err, xpath.ErrTooCostly, runaway)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := xpath.NewEvaluator(ctx, doc, nil, 0).Evaluate(xpath.Number(1), doc.Root)
	assert.ErrorIs(t, err, context.Canceled)
}

func FuzzEvaluate(f *testing.F) {
	for source := range cornerValues {
		f.Add(source)
	}
	for _, r := range modeltest.Seeds(50) {
		f.Add(r.Path())
	}
	doc := parse(f, corners)
	list, err := xpath.ValueOf([]string{"x", "1"})
	require.NoError(f, err)
	f.Fuzz(func(t *testing.T, source string) {
		v, _ := evaluate(t, doc, doc.Root, source, modeltest.Namespaces, map[string]xpath.Value{"l": list, "s": xpath.StringValue("1")})
		seen := map[*dom.Node]bool{}
		for _, n := range v.Nodes {
			require.False(t, seen[n], "a node-set holds a node twice")
			seen[n] = true
		}
	})
}
