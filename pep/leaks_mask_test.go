package pep_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/antchfx/xpath"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/pep"
)

// forEveryReader is like under, with a schema for fake reads and the user u0 for encrypted ones.
func forEveryReader(t *testing.T, rules ...string) *pep.Enforcer {
	t.Helper()
	schema := filepath.Join(t.TempDir(), "r.xsd")
	require.NoError(t, os.WriteFile(schema, []byte(`<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="r"/></schema>`), 0o600))
	declarations := `<schema id="s" root="r" location="` + schema + `"/><user id="u0" roles="user"/>`
	return pep.New(policiesOf(t, []byte(strings.Replace(string(policyText(rules...)), "<role", declarations+"<role", 1))))
}

// prunedAndFake returns the view on which every adapter and decryption agree, and the fake view.
func prunedAndFake(t *testing.T, e *pep.Enforcer, source string) (pruned, fake string) {
	t.Helper()
	pruned = everyView(t, e, asUser, source)
	decrypted, err := decryptAs(t, 0, encryptFor(t, e, 1, source))
	require.NoError(t, err)
	assert.Equal(t, pruned, bare(decrypted))
	return pruned, viewOf(t, e, asUser, source, pep.Fake(pep.FakeSeed(1)))
}

// answer returns the result of a query, on which the stream, the guarded document and its navigator agree.
func answer(t *testing.T, e *pep.Enforcer, source, query string) string {
	t.Helper()
	streamed, _, err := e.Query(t.Context(), asUser, strings.NewReader(source), pep.Query{XPath: query})
	require.NoError(t, err)
	doc := guard(t, e, treeOf(t, source))
	guarded, err := doc.Query(pep.Query{XPath: query})
	require.NoError(t, err)
	assert.Equal(t, streamed.String(), guarded.String(), query)
	assert.Equal(t, streamed.String(), fmt.Sprint(xpath.MustCompile(query).Evaluate(doc.Navigator())), query)
	return streamed.String()
}

func TestAHiddenValueGoesWhereverItStands(t *testing.T) {
	const source = `<r><patient>Smith</patient><p title="For Smith">Mr SMITH is well.</p><!--ask smith--></r>`
	e := forEveryReader(t, readsAll, "deny read //patient", masking("//patient", "constant!"))
	pruned, fake := prunedAndFake(t, e, source)
	assert.Equal(t, `<r><p title="For ***">Mr *** is well.</p><!--ask ***--></r>`, pruned)
	assert.NotRegexp(t, "(?i)smith", fake)
	assert.NotRegexp(t, "(?i)smith", openedBy(t, 0, encryptFor(t, e, 1, source)))
	assert.Equal(t, "For ***Mr *** is well.ask ***", answer(t, e, source, "concat(//@title, /r, //comment())"))
	assert.Contains(t, patched(t, e, source, `<remove sel="//p[@title='For Smith']"/>`), "unlocated-node")
}

func TestAMaskBringsNoDeniedNodeBack(t *testing.T) {
	const source = `<r><visit date="2020"/><social date="1999">smokes</social></r>`
	e := forEveryReader(t, readsAll, "deny read //social", masking("//@date", "partial left=3"))
	pruned, fake := prunedAndFake(t, e, source)
	assert.Equal(t, `<r><visit date="202*"/></r>`, pruned)
	assert.NotRegexp(t, "199|smokes", fake)
	assert.NotContains(t, openedBy(t, 0, encryptFor(t, e, 1, source)), "social")
	assert.Equal(t, "1", answer(t, e, source, "count(//@date | //social)"))
	assert.Contains(t, patched(t, e, source, `<remove sel="//social/@date"/>`), "unlocated-node")
}

func TestAMaskIsNotUndoneByAsking(t *testing.T) {
	e := forEveryReader(t, readsAll, masking("//pin", "partial right=2"))
	var fakes, opened []string
	for _, pin := range []string{"1234", "9934", " 5<!--c-->6<![CDATA[3]]>4"} {
		source := strings.Replace(withPin, "7", pin, 1)
		pruned, fake := prunedAndFake(t, e, source)
		assert.Equal(t, `<r><p><n>A</n><pin>**34</pin></p></r>`, pruned)
		fakes = append(fakes, fake)
		opened = append(opened, openedBy(t, 0, encryptFor(t, e, 1, source)))
		for query, want := range map[string]string{"count(//p[pin='1234'])": "0", "count(//p[pin='**34'])": "1", "string(/r)": "A**34", "count(//pin/node())": "1"} {
			assert.Equal(t, want, answer(t, e, source, query))
		}
		assert.Contains(t, patched(t, e, source, `<remove sel="//p[pin=1234]/n"/>`), "unlocated-node")
		assert.Equal(t, "<r><p><pin>"+pin+"</pin></p></r>", patched(t, e, source, `<remove sel="//p[pin='**34']/n"/>`))
	}
	assert.Equal(t, []string{fakes[0], fakes[0]}, fakes[1:])
	assert.Equal(t, []string{opened[0], opened[0]}, opened[1:])
}

func TestAMaskIsNotWrittenBack(t *testing.T) {
	const source, changed = `<r><p><n>A</n><pin>1234</pin></p></r>`, `<r><p><n>B</n><pin>1234</pin></p></r>`
	e := under(t, readsAll, masking("//pin", "partial right=2"))
	assert.Equal(t, changed, patched(t, e, source, `<replace sel="//n/text()">B</replace>`))

	edited := strings.Replace(viewOf(t, e, asUser, source), "A", "B", 1)
	assert.Contains(t, patched(t, e, source, `<replace sel="/r">`+edited+`</replace>`), "denied")
	assert.Equal(t, changed, updated(t, e, source, edited))
	assert.Equal(t, changed, updated(t, e, source, edited, pep.Verbatim()))

	tree := treeOf(t, source)
	doc := guard(t, e, tree)
	require.NoError(t, doc.SetValue(one(t, doc, "//n/text()"), "B"))
	for _, path := range []string{"//pin", "//p", "/r", "/"} {
		require.ErrorIs(t, doc.Replace(one(t, doc, path), one(t, doc, path).Copy()), pep.ErrDenied)
	}
	assert.Equal(t, changed, textOf(t, tree))
}
