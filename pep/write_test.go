package pep_test

import (
	"context"
	"encoding/xml"
	"os"
	"strings"
	"testing"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
	"github.com/xxacf/xxacf/predicates"
)

func TestABatchIsDecidedAgainWithoutItsRefusedSubtrees(t *testing.T) {
	tree := treeOf(t, "<r><z/></r>")
	root := tree.LastChild
	var additions []pep.Addition
	for _, content := range []string{"<needsApproval/>", "<approval><forged/></approval>", "<free/>"} {
		additions = append(additions, pep.Addition{Parent: root, Before: root.FirstChild, Content: treeOf(t, content)})
	}
	additions = append(additions, pep.Addition{Parent: root, Content: &xmlquery.Node{Type: xmlquery.TextNode, Data: "\n"}},
		pep.Addition{Parent: root, Content: xmlquery.FindOne(treeOf(t, `<a k="1"/>`), "//@k")})
	e := under(t, "grant add //free | //approval | //needsApproval[../approval] | /r/@k", "deny add //forged")
	refusals, _, err := e.Add(t.Context(), asUser, additions...)
	require.NoError(t, err)
	assert.ErrorIs(t, refusals[0], pep.ErrDenied)
	assert.ErrorContains(t, refusals[1], "may not add the element forged")
	assert.Equal(t, []error{nil, nil, nil}, refusals[2:])
	assert.Equal(t, "<r k=\"1\"><free/><z/>\n</r>", textOf(t, tree))
}

func TestWritesKeepTheCallersOwnNodes(t *testing.T) {
	tree, err := xmlquery.Parse(strings.NewReader(`<!--top--><r>a<![CDATA[b]]><x/>c<y k="1"><![CDATA[d]]></y></r>`))
	require.NoError(t, err)
	e, y := under(t, "grant all /", "deny delete //y/text()"), xmlquery.FindOne(tree, "//y")
	_, err = e.Delete(t.Context(), asUser, y)
	require.ErrorIs(t, err, pep.ErrDenied)
	_, err = e.Replace(t.Context(), asUser, xmlquery.FindOne(tree, "//x"), &xmlquery.Node{Type: xmlquery.TextNode, Data: "<"})
	require.NoError(t, err)
	_, err = e.Delete(t.Context(), asUser, xmlquery.FindOne(tree, "//@k"))
	require.NoError(t, err)
	assert.Same(t, y, xmlquery.FindOne(tree, "//y"))
	assert.Equal(t, xmlquery.CharDataNode, y.FirstChild.Type)
	assert.Equal(t, "<!--top-->\n<r>ab&lt;c<y>d</y></r>", textOf(t, tree))

	_, _, err = e.Add(t.Context(), asUser, pep.Addition{Parent: y, Before: y, Content: y})
	assert.ErrorContains(t, err, "not a child")
	_, err = under(t, "grant all /").Delete(t.Context(), asUser, y.Parent)
	assert.ErrorContains(t, err, "one root element")
}

func TestPredicatesSeeTheDocumentOfTheirPhase(t *testing.T) {
	var seen []string
	registry := predicates.NewRegistry()
	require.NoError(t, registry.Register(predicates.Definition{Name: "look", ReadsDocument: true, Compile: func(predicates.Spec) (predicates.Func, error) {
		return func(_ context.Context, in predicates.Input) (bool, error) {
			seen = append(seen, in.Document.Tree().InnerText()+" "+string(in.Document.WrittenXML()[0]))
			return true, nil
		}, nil
	}}))
	e := pep.New(policiesOf(t, policyText("grant read /", "grant add,delete,replace /"+onlyIf("look", "")), pdp.WithPredicates(registry)))
	assert.Equal(t, "<r><c>3</c></r>", patched(t, e, "<r><a>1</a></r>", `<replace sel="r/a"><b>2</b></replace><add sel="r"><c>3</c></add><remove sel="r/b"/>`))
	assert.Equal(t, []string{"1 <a>1</a>", "2 <b>2</b>", "23 <c>3</c>", "23 <b>2</b>"}, seen)
}

func TestAGuardFollowsItsOwnChanges(t *testing.T) {
	doc := guard(t, under(t, "grant all /", "deny read //p[@sealed]", "deny read //q"+onlyIf("xpath", "//p/@sealed")), treeOf(t, "<r><p>1</p><q/><z/></r>"))
	p, z := one(t, doc, "//p"), one(t, doc, "//z")
	assert.Panics(t, func() {
		_ = doc.Atomically(func() error {
			require.NoError(t, doc.Remove(z))
			panic("in the middle of a group")
		})
	})
	require.NoError(t, doc.SetAttribute(p, xml.Name{Local: "sealed"}, "yes"))
	assert.Equal(t, "<r><z/></r>", doc.Root().XML())
	assert.Equal(t, z, one(t, doc, "//z"))
	for _, gone := range []pep.Node{p, {}, one(t, guard(t, under(t, "grant all /"), treeOf(t, "<r/>")), "/r")} {
		assert.ErrorContains(t, doc.Remove(gone), "not in the subject's view")
	}
}

// A large document takes the short cuts that keep queries after a change cheap.
func TestQueriesStayInOrderAfterChangesToALargeDocument(t *testing.T) {
	doc := guard(t, under(t, "grant all /", "deny read //gone"), treeOf(t, "<r><g><n>2</n></g>"+strings.Repeat("<x/>", 2000)+"<g k='5'><n>6</n></g></r>"))
	require.NoError(t, doc.InsertBefore(one(t, doc, "(//g)[2]"), elementOf(t, "<n>4</n>"), elementOf(t, "<gone><n>0</n></gone>"), elementOf(t, "<n>drop</n>")))
	require.NoError(t, doc.InsertAfter(one(t, doc, "(//n)[1]"), elementOf(t, "<n>3</n>")))
	require.NoError(t, doc.InsertBefore(one(t, doc, "/descendant::g[1]"), elementOf(t, "<n>1</n>")))
	require.NoError(t, doc.Remove(one(t, doc, "//n[. = 'drop']")))
	result, err := doc.Query(pep.Query{XPath: "//n | //g/@k"})
	require.NoError(t, err)
	var order string
	for _, n := range result.Nodes() {
		order += n.Text()
	}
	assert.Equal(t, "123456", order)
}

func TestAChangeOfLanguageReachesTheNodesBelow(t *testing.T) {
	doc := guard(t, under(t, "grant all /", "deny read //p[lang('de')]"), treeOf(t, `<r xml:lang="en"><g><p>1</p></g></r>`))
	require.NoError(t, doc.SetValue(one(t, doc, "/r/@xml:lang"), "de"))
	assert.Equal(t, `<r xml:lang="de"><g/></r>`, doc.Root().XML())
}

func TestAnAttributeThatXmlqueryLeavesAmbiguousIsNotGuessed(t *testing.T) {
	e, tree := under(t, "grant all /"), treeOf(t, `<r lang="en" xml:lang="en"/>`)
	attribute := xmlquery.FindOne(tree, "/r/@xml:lang")
	_, err := e.Delete(t.Context(), asUser, attribute)
	require.ErrorContains(t, err, "NamespaceURI")
	attribute.NamespaceURI = "http://www.w3.org/XML/1998/namespace"
	_, err = e.Delete(t.Context(), asUser, attribute)
	require.NoError(t, err)
	assert.Equal(t, `<r lang="en"/>`, textOf(t, tree))
}

func TestTheNavigatorAnswersAsXmlquerysOwnOnTheView(t *testing.T) {
	e, source := under(t, "grant read /", "deny read //pin | //@pin"), `<r xmlns:x="urn:h"><p pin="1" id="1"><pin/><n>A</n><!--c--></p><x:p id="2"><n>B</n><n>C</n></x:p></r>`
	doc, view := guard(t, e, treeOf(t, source)), treeOf(t, viewOf(t, e, asUser, source))
	values := func(navigator xpath.NodeNavigator, expr *xpath.Expr) (found []string) {
		for matches := expr.Select(navigator); matches.MoveNext(); {
			found = append(found, matches.Current().LocalName()+"="+matches.Current().Value())
		}
		return found
	}
	for _, path := range []string{"//n", "//*[@id=2]/n[last()]", "//p/@*", "//h:p", "//n/..", "//n[.='C']/preceding-sibling::*", "//n/following::n", "//@id/.."} {
		expr, err := xpath.CompileWithNS(path, map[string]string{"h": "urn:h"})
		require.NoError(t, err)
		want := values(xmlquery.CreateXPathNavigator(view), expr)
		require.NotEmpty(t, want, path)
		assert.Equal(t, want, values(doc.Navigator(), expr), path)
	}
	matches := xpath.MustCompile("//n[2]").Select(doc.Navigator())
	require.True(t, matches.MoveNext())
	assert.Equal(t, "/r[1]/x:p[1]/n[2]", doc.NodeAt(matches.Current()).Path())
}

func TestAValidDocumentStaysValid(t *testing.T) {
	location := testenv.Repo("examples", "hospital", "record.xsd")
	schema := `<schema xmlns:e="urn:example:hospital" id="s" root="e:record" location="` + location + `"/><role`
	e := pep.New(policiesOf(t, []byte(strings.Replace(string(policyText("grant all /")), "<role", schema, 1))))
	record, err := os.ReadFile(testenv.Repo("examples", "hospital", "record.xml"))
	require.NoError(t, err)
	const (
		breaks  = `<remove sel="/*/@ward"/>`
		repairs = `<add sel="/*" type="@ward">4</add>`
		neutral = `<replace sel="/*/@id">chart-18</replace>`
	)
	assert.Equal(t, "denied: the document would not be valid by its XML Schema", patched(t, e, string(record), breaks))
	assert.Contains(t, patched(t, e, string(record), breaks+repairs), `ward="4"`)
	assert.Contains(t, patched(t, e, string(record), breaks+neutral, pep.Partial()), `id="chart-18" ward="3"`)
	invalid := strings.Replace(string(record), "1984-02-29", "unknown", 1)
	assert.NotContains(t, patched(t, e, invalid, breaks), "ward=")

	_, err = e.Create(t.Context(), asUser, treeOf(t, string(record)))
	assert.NoError(t, err)
	_, err = e.Create(t.Context(), asUser, treeOf(t, invalid))
	assert.ErrorIs(t, err, pep.ErrDenied)
}
