package match_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/decision/match"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

func TestWhichPathsStream(t *testing.T) {
	const holdsRoot = "holds the root"
	for source, want := range map[string]string{
		"//p[n = 1]/@k | /r/p[2]":     "",
		"//*[@k][lang('de')]":         "",
		"/r[@k]/p[n]":                 "",
		"//p/n[last()]":               "",
		"//p/n/following-sibling::m":  "",
		"(//p | //q)[n]":              "",
		"/r[p]/q":                     "",
		"/r[not(h/t = 'x') or @k]//q": "",
		"//*[.//c > 1]":               "",
		"//n[ancestor::p/@k]":         "",
		"//p/n[../m = 'Z']":           "",
		"//n[../m = 'Z']":             "",
		"//p/n[../m = @k]":            "",
		"//p/n/preceding-sibling::m":  "",
		"//p[/r/@k = 1]":              "",
		"/r[count(p) > 1]/q":          holdsRoot,
		"//p[/r[q]]":                  holdsRoot,
		"//n[ancestor::p/m]":          "the ancestor axis",
		"//n[(ancestor::p)[1]/m]":     "the ancestor axis",
		"//n[ancestor::p = 1]":        "the ancestor axis",
		"//*[. = 1]":                  holdsRoot,
		"/r/p[last()]":                holdsRoot,
		"//n/..":                      "the parent axis",
		"//n/following-sibling::m":    "the following-sibling axis",
		"//p[@k = /r/@k]":             "an absolute path inside a predicate",
		"id('a')":                     "id()",
		"(//p)[1]":                    "a position among all nodes of the document",
	} {
		expr, err := xpath.Compile(source, nil)
		require.NoError(t, err)
		pattern := match.NewPattern(expr)
		got := pattern.NeedsTree
		if got == "" && pattern.HoldsRoot(&dom.Name{Local: "r"}) {
			got = holdsRoot
		}
		assert.Equal(t, want, got, source)
	}
}
