package xpath_test

import (
	"encoding/json"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

func TestCasesThatOtherEnginesGetWrong(t *testing.T) {
	lines, err := os.ReadFile(testenv.Shared(t, "cases", "xpath.jsonl"))
	require.NoError(t, err)
	for line := range strings.Lines(string(lines)) {
		var c struct {
			Document, XPath string
			Namespaces      map[string]string
			Count           any
		}
		require.NoError(t, json.Unmarshal([]byte(line), &c))
		var got any = "error"
		if doc, err := xmlio.Parse(strings.NewReader(c.Document), xmlio.Options{}); err == nil {
			if v, err := evaluate(t, doc, doc.Root, c.XPath, c.Namespaces, nil); err == nil {
				got = float64(len(v.Nodes))
			}
		}
		assert.Equal(t, c.Count, got, line)
	}
}

var jaxenExtensions = regexp.MustCompile(`\b(document|evaluate|upper-case|lower-case|ends-with)\s*\(`)

type jaxenRun struct {
	*testing.T
	doc       *dom.Document
	variables map[string]xpath.Value
	checked   int
}

func parseFile(t *testing.T, path string) *dom.Document {
	t.Helper()
	source, err := os.ReadFile(path)
	require.NoError(t, err)
	return parse(t, string(source))
}

func TestJaxenSuite(t *testing.T) {
	folder := testenv.Shared(t, "data", "xpath-jaxen")
	run := jaxenRun{T: t}
	for document := range parseFile(t, filepath.Join(folder, "xml", "test", "tests.xml")).Element().Elements() {
		run.doc = parseFile(t, filepath.Join(folder, document.Attribute("", "url").Value))
		for context := range document.Elements() {
			run.variables = map[string]xpath.Value{}
			for a := range context.Attributes() {
				run.variables[a.Name.Local] = xpath.StringValue(a.Value)
			}
			run.check(context, run.doc.Root)
		}
	}
	assert.Greater(t, run.checked, 290)
}

func (run *jaxenRun) check(test, at *dom.Node) {
	source := test.Attribute("", "select").Value
	if jaxenExtensions.MatchString(source) {
		return
	}
	run.checked++
	v, err := evaluate(run.T, run.doc, at, source, test.InScope(), run.variables)
	if e := test.Attribute("", "exception"); e != nil && e.Value == "true" {
		assert.Error(run, err, source)
		return
	}
	require.NoError(run, err, source)
	if test.Name.Local == "valueOf" {
		assert.Equal(run, test.StringValue(), v.String(), source)
	}
	if count := test.Attribute("", "count"); count != nil {
		got := len(v.Nodes)
		if v.Type != xpath.NodeSetType {
			got = 1 // Jaxen wraps a single value in a list
		}
		assert.Equal(run, count.Value, strconv.Itoa(got), source)
	}
	for inner := range test.Elements() {
		for _, n := range v.Nodes {
			run.check(inner, n)
		}
	}
}

// identify prints a node's kind, name and place among its siblings at each level.
const identify = `<xsl:for-each select="ancestor-or-self::node()[..]">/<xsl:choose>` +
	`<xsl:when test="count(.|../@*) = count(../@*)">@<xsl:value-of select="name()"/></xsl:when>` +
	`<xsl:otherwise><xsl:value-of select="count(preceding-sibling::node())"/></xsl:otherwise></xsl:choose></xsl:for-each>;`

func identity(n *dom.Node) string {
	if n.Parent == nil {
		return ""
	}
	if n.Kind == dom.Attribute {
		return identity(n.Parent) + "/@" + n.Name.Qualified
	}
	position := 0
	for c := n.Prev; c != nil; c = c.Prev {
		position++
	}
	return fmt.Sprint(identity(n.Parent), "/", position)
}

func TestRandomPathsSelectWhatLibxml2Selects(t *testing.T) {
	stylesheet, nonEmpty := filepath.Join(t.TempDir(), "paths.xsl"), 0
	for _, r := range modeltest.Seeds(40) {
		r.ForLibxml2 = true
		// libxml2 leaves the root element off the preceding axis when it is the first node.
		source, paths := "<!--first-->"+r.Document(), make([]string, 200)
		xsl := `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:h="urn:h"><xsl:output method="text"/><xsl:template match="/">`
		for i := range paths {
			paths[i] = r.Path()
			xsl += `<xsl:for-each select="` + html.EscapeString(paths[i]) + `">` + identify + `</xsl:for-each><xsl:text>&#10;</xsl:text>`
		}
		require.NoError(t, os.WriteFile(stylesheet, []byte(xsl+"</xsl:template></xsl:stylesheet>"), 0o600))
		answers, doc := strings.Split(string(testenv.Run(t, []byte(source), "xsltproc", stylesheet, "-")), "\n"), parse(t, source)
		for i, path := range paths {
			got := []string{""}
			for _, n := range modeltest.Select(doc, path) {
				got = append(got, identity(n))
			}
			want := strings.Split(answers[i], ";")
			slices.Sort(got)
			slices.Sort(want)
			assert.Equal(t, want, got, "%s\n%s", path, source)
			nonEmpty += min(1, len(got)-1)
		}
	}
	assert.Greater(t, nonEmpty, 2000)
}
