// Package xsdtest holds what the tests of schemas and fake views share, above
// all xmllint as their judge.
package xsdtest

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/internal/xml/xsd"
)

// Lint returns what xmllint finds wrong with each document, or "" if it is valid.
func Lint(t testing.TB, schema string, docs ...string) []string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, "xmllint"), "--noout", "--nonet", "--schema", schema)
	cmd.Dir = t.TempDir()
	for i, doc := range docs {
		name := fmt.Sprintf("%d.xml", i)
		require.NoError(t, os.WriteFile(filepath.Join(cmd.Dir, name), []byte(doc), 0o600))
		cmd.Args = append(cmd.Args, name)
	}
	out, _ := cmd.CombinedOutput() // it exits with an error for any invalid document
	results := []string{}
	complaints := ""
	for line := range strings.Lines(string(out)) {
		complaints += line
		switch strings.TrimPrefix(strings.TrimSpace(line), fmt.Sprintf("%d.xml ", len(results))) {
		case "validates":
			results = append(results, "")
			complaints = ""
		case "fails to validate", "validation generated an internal error":
			results = append(results, complaints)
			complaints = ""
		}
	}
	require.Len(t, results, len(docs), "xmllint: %s", complaints)
	return results
}

// Fixtures lists our own documents, for the constructs that the public ones do not use.
func Fixtures() (samples []testenv.Sample) {
	for _, name := range []string{"shop", "keys", "survey"} {
		base := testenv.Repo("internal", "xml", "xsd", "testdata", name, name)
		samples = append(samples, testenv.Sample{Family: name, Document: base + ".xml", Schema: base + ".xsd"})
	}
	return samples
}

// Schema writes a schema with no namespace around body and returns its path.
func Schema(t testing.TB, body string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "main.xsd")
	require.NoError(t, os.WriteFile(path, []byte(`<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">`+body+`</xs:schema>`), 0o600))
	return path
}

// Load loads a schema that must be sound.
func Load(t testing.TB, path string) *xsd.Schema {
	t.Helper()
	schema, err := xsd.Load(path, xsd.Options{})
	require.NoError(t, err)
	return schema
}

// Parse reads a document.
func Parse(t testing.TB, text string) *dom.Document {
	t.Helper()
	doc, err := xmlio.Parse(strings.NewReader(text), xmlio.Options{})
	require.NoError(t, err)
	return doc
}

// Read returns the text of a file.
func Read(t testing.TB, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}

// Text writes a document out.
func Text(t testing.TB, doc *dom.Document) string {
	t.Helper()
	var out bytes.Buffer
	require.NoError(t, xmlio.Write(&out, doc))
	return out.String()
}

// Facets turns "length=2 pattern=a+" into facet elements.
func Facets(short string) (elements string) {
	for facet := range strings.FieldsSeq(short) {
		name, value, _ := strings.Cut(facet, "=")
		elements += `<xs:` + name + ` value="` + value + `"/>`
	}
	return elements
}
