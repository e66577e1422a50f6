package pep_test

import (
	"bytes"
	"context"
	"fmt"
	"html"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/antchfx/xmlquery"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/internal/testing/xsdtest"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

var fakeReader = pdp.Request{Roles: []string{"reader"}}

// fakeRule is a policy for the role reader.
type fakeRule struct{ effect, path, level string }

var nearlyNothing = fakeRule{"grant", "/*", "0"}

func fakeEnforcer(t testing.TB, schema string, root *dom.Name, rules ...fakeRule) *pep.Enforcer {
	t.Helper()
	binding, name := "", root.Local
	if root.URI != "" {
		binding, name = ` xmlns:r="`+root.URI+`"`, "r:"+name
	}
	text := fmt.Sprintf(`<policies xmlns="urn:xxacf:policy:1"%s><role name="reader"/><schema id="s" root="%s" location="%s"/>`,
		binding, name, html.EscapeString(schema))
	for i, r := range rules {
		text += fmt.Sprintf(`<policy id="p%d"><subject role="reader"/><object schema="s" xpath="%s"/><operation name="read"/>`+
			`<permission type="%s" propagation_level="%s"/></policy>`, i, r.path, r.effect, r.level)
	}
	policies, err := pdp.Parse("policies.xml", []byte(text+"</policies>"))
	require.NoError(t, err)
	return pep.New(policies)
}

func readFake(t testing.TB, e *pep.Enforcer, doc string, options ...pep.FakeOption) string {
	t.Helper()
	var out bytes.Buffer
	_, err := e.Read(t.Context(), fakeReader, &out, strings.NewReader(doc), pep.Fake(options...))
	require.NoError(t, err)
	return out.String()
}

// randomFakeRules grants and denies elements, attributes and text by names that the document has.
func randomFakeRules(r *rand.Rand, doc *dom.Document) []fakeRule {
	nodes := slices.DeleteFunc(slices.Collect(doc.Element().Subtree()), func(n *dom.Node) bool { return n.Name == nil || n.Kind == dom.ProcInst })
	rules := []fakeRule{{"grant", "/*", []string{"0", "2", "unbounded"}[r.IntN(3)]}}
	for range 16 {
		n := nodes[r.IntN(len(nodes))]
		rule := fakeRule{[]string{"grant", "deny"}[r.IntN(2)], "//*[local-name()='" + n.Name.Local + "']", "0"}
		switch {
		case n.Kind == dom.Attribute:
			rule.path = strings.Replace(rule.path, "*", "@*", 1)
		case n == doc.Element():
			continue
		case r.IntN(4) == 0:
			rule.path += "/text()"
		default:
			rule.level = []string{"0", "1", "unbounded"}[r.IntN(3)]
		}
		rules = append(rules, rule)
	}
	return rules
}

func checkFakeViewsAreValid(t *testing.T, sample testenv.Sample) {
	source := xsdtest.Read(t, sample.Document)
	doc, r := xsdtest.Parse(t, source), rand.New(rand.NewPCG(uint64(len(source)), 1))
	var views []string
	for i := range 3 {
		rules := []fakeRule{nearlyNothing}
		if i > 0 {
			rules = randomFakeRules(r, doc)
		}
		e, seed := fakeEnforcer(t, sample.Schema, doc.Element().Name, rules...), pep.FakeSeed(r.Uint64())
		views = append(views, readFake(t, e, source, seed), readFake(t, e, source, seed, pep.FakeMinimal()))
	}
	schema := xsdtest.Load(t, sample.Schema)
	for i, complaint := range xsdtest.Lint(t, sample.Schema, views...) {
		assert.True(t, complaint == "", "view %d: %.600s", i, complaint)
		assert.NoError(t, schema.Validate(xsdtest.Parse(t, views[i])), "view %d", i)
	}
	assert.Less(t, len(views[1]), len(views[0]), "the minimal view drops nothing")
}

func TestXmllintAcceptsFakeViewsOfSamples(t *testing.T) {
	for _, sample := range testenv.Samples(t) {
		t.Run(filepath.Base(sample.Document), func(t *testing.T) { checkFakeViewsAreValid(t, sample) })
	}
}

func TestXmllintAcceptsFakeViewsOfFixtures(t *testing.T) {
	for _, sample := range xsdtest.Fixtures() {
		t.Run(sample.Family, func(t *testing.T) { checkFakeViewsAreValid(t, sample) })
	}
}

func pinEnforcer(t testing.TB) *pep.Enforcer {
	schema := xsdtest.Schema(t, `<xs:element name="r"><xs:complexType><xs:sequence><xs:element name="n" type="xs:string"/>
		<xs:element name="pin" type="xs:int" nillable="true" maxOccurs="2"/></xs:sequence></xs:complexType></xs:element>`)
	return fakeEnforcer(t, schema, &dom.Name{Local: "r"}, fakeRule{"grant", "/*", "unbounded"}, fakeRule{"deny", "//pin", "unbounded"})
}

func pins(first, second string) string {
	return `<r xmlns:xsi="` + dom.XSINamespace + `"><n>A</n>` + first + second + `</r>`
}

func TestAFakeViewDoesNotChangeWithHiddenValues(t *testing.T) {
	e, spellings := pinEnforcer(t), []string{"<pin>7</pin>", "<pin>-123456</pin>", "<pin/>", "<pin>1<!--x-->2</pin>", "<pin><![CDATA[ 7 ]]></pin>", "<pin>no</pin>"}
	want := readFake(t, e, pins(spellings[0], spellings[0]), pep.FakeSeed(0), pep.FakeListed())
	for _, first := range spellings {
		for _, second := range spellings {
			assert.Equal(t, want, readFake(t, e, pins(first, second), pep.FakeSeed(0), pep.FakeListed()))
		}
	}
}

func TestFakingKeepsXsiNil(t *testing.T) {
	assert.Regexp(t, `<pin xsi:nil="true"/><pin xsi:nil="false">\d+</pin>`,
		readFake(t, pinEnforcer(t), pins(`<pin xsi:nil="true"/>`, `<pin xsi:nil="0">7</pin>`)))
}

func TestAFakeViewOfATreeEqualsThatOfItsBytes(t *testing.T) {
	e, source := pinEnforcer(t), pins("<pin>123456</pin>", "")
	tree, err := xmlquery.Parse(strings.NewReader(source))
	require.NoError(t, err)
	made, _, err := e.View(t.Context(), fakeReader, tree, pep.Fake(pep.FakeSeed(4)))
	require.NoError(t, err)
	assert.Contains(t, readFake(t, e, source, pep.FakeSeed(4)), "<pin>"+xmlquery.FindOne(made, "//pin").InnerText()+"</pin>")
	assert.Equal(t, "123456", xmlquery.FindOne(tree, "//pin").InnerText())
}

func TestTheMiddlewareServesFakeViews(t *testing.T) {
	e, source := pinEnforcer(t), pins("<pin>123456</pin>", "")
	filter := e.Middleware(func(*http.Request) (pdp.Request, error) { return fakeReader, nil })
	filter.ReadOptions = []pep.ReadOption{pep.Fake(pep.FakeSeed(4))}
	response := httptest.NewRecorder()
	filter.Wrap(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/xml")
		fmt.Fprint(w, source)
	})).ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/", nil))
	assert.Equal(t, readFake(t, e, source, pep.FakeSeed(4)), response.Body.String())
}

func TestAFailedFakeReadWritesNothing(t *testing.T) {
	name, err := pep.ShippedGenerator("name")
	require.NoError(t, err)
	panics := pep.GeneratorFunc(func(context.Context, pep.GeneratorRequest) (string, error) { panic("oops") })
	for want, option := range map[string]pep.FakeOption{
		"gave no valid value":  pep.FakeByType("int", name),
		"failed: panic: oops":  pep.FakeByPath("//pin", nil, panics),
		"generator path //[":   pep.FakeByPath("//[", nil, name),
		"it must select nodes": pep.FakeByPath("count(//pin)", nil, name),
		"a generator is nil":   pep.FakeByType("int", nil),
		"type has no name":     pep.FakeByType("", name),
	} {
		var out bytes.Buffer
		_, err := pinEnforcer(t).Read(t.Context(), fakeReader, &out, strings.NewReader(pins("<pin>987654</pin>", "")), pep.Fake(option))
		require.ErrorContains(t, err, want)
		assert.NotContains(t, err.Error(), "987654")
		assert.Empty(t, out.String())
	}
}

// BenchmarkFakeInvoice times the whole command, schema loading included, in turns with xmllint.
func BenchmarkFakeInvoice(b *testing.B) {
	invoice := testenv.Shared(b, "data", "ubl", "docs", "UBL-Invoice-2.1-Example.xml")
	schema := testenv.Shared(b, "data", "ubl", "schema", "maindoc", "UBL-Invoice-2.1.xsd")
	command, policies := filepath.Join(b.TempDir(), "xxacf.exe"), filepath.Join(b.TempDir(), "policies.xml")
	testenv.Run(b, nil, "go", "build", "-o", command, testenv.Repo("cmd", "xxacf"))
	require.NoError(b, os.WriteFile(policies, []byte(`<policies xmlns="urn:xxacf:policy:1" xmlns:i="urn:oasis:names:specification:ubl:schema:xsd:Invoice-2">
		<role name="reader"/><schema id="s" root="i:Invoice" location="`+html.EscapeString(schema)+`"/>
		<policy id="p"><subject role="reader"/><object schema="s" xpath="/*"/><operation name="read"/><permission type="grant" propagation_level="0"/></policy>
		</policies>`), 0o600))
	var ours, theirs time.Duration
	for b.Loop() {
		start := time.Now()
		testenv.Run(b, nil, command, "read", "-p", policies, "--role", "reader", "--mode", "fake", invoice)
		between := time.Now()
		testenv.Run(b, nil, "xmllint", "--noout", "--nonet", "--schema", schema, invoice)
		ours, theirs = ours+between.Sub(start), theirs+time.Since(between)
	}
	b.ReportMetric(float64(ours.Nanoseconds())/float64(b.N), "ns/op")
	b.ReportMetric(float64(theirs.Nanoseconds())/float64(b.N), "xmllint-ns/op")
	b.ReportMetric(float64(ours)/float64(theirs), "x-xmllint")
}
