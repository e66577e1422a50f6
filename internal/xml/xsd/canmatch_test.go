package xsd_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/xsdtest"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

func compile(t *testing.T, path string) *xpath.Expr {
	t.Helper()
	expr, err := xpath.Compile(path, map[string]string{"s": "urn:shop", "e": "urn:extra"})
	require.NoError(t, err)
	return expr
}

func TestCanMatch(t *testing.T) {
	const never, inWildcard, declared = 0, 1, 2
	schema := xsdtest.Load(t, xsdtest.Fixtures()[0].Schema).WithRoot("urn:shop", "shop")
	for path, want := range map[string]int{
		"/": declared, "/s:shop/s:owner/s:born": declared, "/s:shop/s:atlas/@isbn": declared, "/s:shop/s:gift/@isbn": declared,
		"//s:country/text()": declared, "/s:shop/e:seal": declared, "//s:name/../@rank": declared, "//comment()": declared,
		"/s:shop/@e:level": declared, "/s:shop/s:nope | //s:city": declared, "id('x')/s:name": declared, "//@rank/self::node()": declared,
		"//s:owner[not(s:nope)]": declared, "//s:owner[s:nope or s:name]": declared, "//s:owner[s:nope = false()]": declared,
		"//s:owner[s:nope = $v]": declared, "//s:open/following-sibling::s:note": declared, "(//s:name)[2]/namespace::*": declared,
		"//s:nmae": inWildcard, "//name": inWildcard, "/s:shop/s:skip/a/b/@c": inWildcard, "/s:shop/@e:other": inWildcard,
		"/shop": never, "/s:book": never, "/s:shop/s:product": never, "/s:shop/s:nope": never, "/s:shop/owner": never,
		"/s:shop/@nope": never, "/s:shop/s:owner/s:name/*": never, "/s:shop/s:settings/s:flag/text()": never,
		"/s:shop/s:owner[s:nope]": never, "/s:shop/s:owner[@nope = 'x' and s:name]": never, "/s:shop/@by/*": never, "/s:shop/s:owner//s:price": never,
	} {
		assert.Equal(t, want >= inWildcard, schema.CanMatch(compile(t, path)), path)
		assert.Equal(t, want == declared, schema.CanMatchDeclared(compile(t, path)), path)
	}
}

func TestEveryPathOfAValidDocumentCanMatch(t *testing.T) {
	for _, sample := range xsdtest.Fixtures() {
		schema, doc := xsdtest.Load(t, sample.Schema), xsdtest.Parse(t, xsdtest.Read(t, sample.Document))
		namespaces, paths := doc.Element().InScope(), dom.Paths{}
		for n := range doc.Element().Subtree() {
			expr, err := xpath.CompileWithDefault(paths.Of(n), namespaces, namespaces[""])
			require.NoError(t, err)
			assert.True(t, schema.CanMatch(expr), expr.Source)
		}
	}
}
