package xacml

import (
	"net/url"
	"regexp"
	"strings"
)

// uriPattern matches only URI references that every schema validator accepts.
var uriPattern = func() *regexp.Regexp {
	const char = `(?:[\w.~!$&'()*+,;=-]|%[0-9A-Fa-f]{2})`
	const path, suffix = `(?:` + char + `|[:@/?])*`, `(?:#(?:` + char + `|[:@/?])*)?`
	const authority = `//` + char + `*(?::\d{1,5})?(?:[/?]` + path + `)?`
	const rootless = `/?(?:(?:` + char + `|[:@?])` + path + `)?`
	const relative = `(?:` + char + `|@)+(?:[/?]` + path + `)?`
	return regexp.MustCompile(`^(?:[A-Za-z][A-Za-z0-9+.-]*:(?:` + authority + `|` + rootless + `)|` + relative + `)` + suffix + `$`)
}()

// asURI escapes an id that could not stand where the schema demands a URI.
func asURI(id string) string {
	if uriPattern.MatchString(id) {
		return id
	}
	return strings.ReplaceAll(url.QueryEscape(id), "+", "%20")
}
