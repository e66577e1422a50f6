package pep_test

import (
	"strings"
	"testing"

	"github.com/antchfx/xmlquery"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

var asUser = pdp.Request{Roles: []string{"user"}, Document: "d"}

var policyText = modeltest.Rules

var modelKey = pdp.WithKeys(func(string) ([]byte, error) { return []byte(modeltest.Key), nil })

func policiesOf(t testing.TB, text []byte, options ...pdp.Option) *pdp.PolicySet {
	t.Helper()
	set, err := pdp.Parse("p.xml", text, options...)
	require.NoError(t, err)
	return set
}

func under(t testing.TB, rules ...string) *pep.Enforcer {
	t.Helper()
	return pep.New(policiesOf(t, policyText(rules...)))
}

func onlyIf(predicate, text string) string {
	return "\t" + `<condition operation="and"><predicate name="` + predicate + `">` + text + `</predicate></condition>`
}

func underModel(t testing.TB, m *modeltest.Model) (*pep.Enforcer, pdp.Request) {
	t.Helper()
	return pep.New(policiesOf(t, m.XML(), modelKey)), pdp.Request{Roles: m.Assigned, Document: modeltest.Document}
}

func treeOf(t testing.TB, source string) *xmlquery.Node {
	t.Helper()
	doc, err := pep.Parse(strings.NewReader(source))
	require.NoError(t, err)
	return doc
}

// elementOf returns the root element of a parsed document.
func elementOf(t testing.TB, source string) *xmlquery.Node {
	t.Helper()
	return treeOf(t, source).LastChild
}

func domOf(t testing.TB, source string) *dom.Document {
	t.Helper()
	doc, err := xmlio.Parse(strings.NewReader(source), xmlio.Options{})
	require.NoError(t, err, source)
	return doc
}

func bare(document string) string {
	return strings.TrimSuffix(strings.TrimPrefix(document, xmlio.Declaration), "\n")
}

func textOf(t testing.TB, n *xmlquery.Node) string {
	t.Helper()
	var out strings.Builder
	require.NoError(t, pep.Serialize(&out, n))
	return bare(out.String())
}

// written gives "" for a nil document.
func written(t testing.TB, doc *dom.Document) string {
	t.Helper()
	var out strings.Builder
	if doc != nil {
		require.NoError(t, xmlio.Write(&out, doc))
	}
	return bare(out.String())
}

// viewOf gives "" for a denied read.
func viewOf(t testing.TB, e *pep.Enforcer, request pdp.Request, source string, options ...pep.ReadOption) string {
	t.Helper()
	var out strings.Builder
	if _, err := e.Read(t.Context(), request, &out, strings.NewReader(source), options...); err != nil {
		require.ErrorIs(t, err, pep.ErrDenied)
		require.Empty(t, out.String())
	}
	return bare(out.String())
}

func guard(t testing.TB, e *pep.Enforcer, tree *xmlquery.Node) *pep.Document {
	t.Helper()
	doc, _, err := e.Open(t.Context(), asUser, tree)
	require.NoError(t, err)
	return doc
}

func one(t testing.TB, doc *pep.Document, path string) pep.Node {
	t.Helper()
	result, err := doc.Query(pep.Query{XPath: path})
	require.NoError(t, err)
	require.Len(t, result.Nodes(), 1, path)
	return result.Nodes()[0]
}

// patched returns the new document, or the error's text.
func patched(t testing.TB, e *pep.Enforcer, source, operations string, options ...pep.PatchOption) string {
	t.Helper()
	var out strings.Builder
	if _, err := e.Patch(t.Context(), asUser, &out, strings.NewReader(source), strings.NewReader("<diff>"+operations+"</diff>"), options...); err != nil {
		require.Empty(t, out.String())
		return err.Error()
	}
	return out.String()
}
