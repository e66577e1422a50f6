package xsd

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// FuzzLoad loads a schema that can reach the fixtures' parts and no other file, and then uses it.
func FuzzLoad(f *testing.F) {
	parts := map[string]string{}
	paths, err := filepath.Glob(filepath.Join("testdata", "*", "*.x[sm][dl]"))
	require.NoError(f, err)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		require.NoError(f, err)
		parts[filepath.Base(path)] = string(text)
	}
	for name, text := range parts {
		if stem, isSchema := strings.CutSuffix(name, ".xsd"); isSchema {
			f.Add(text, parts[stem+".xml"])
		}
	}
	everything, err := xpath.Compile("//*/@*", nil)
	require.NoError(f, err)
	f.Fuzz(func(t *testing.T, schemaText, docText string) {
		sources := newSources(Options{})
		sources.open = func(path string) (io.ReadCloser, error) {
			text, known := parts[filepath.Base(path)]
			if filepath.Base(path) == "main.xsd" {
				text = schemaText
			} else if !known {
				return nil, fs.ErrNotExist
			}
			return io.NopCloser(strings.NewReader(text)), nil
		}
		schema, err := load(sources.canonical("main.xsd"), sources)
		if err != nil {
			require.Regexp(t, `:\d+:\d+: .`, err.Error())
			return
		}
		schema.CanMatch(everything)
		doc, err := xmlio.Parse(strings.NewReader(docText), xmlio.Options{})
		if err != nil || schema.Validate(doc) != nil {
			return
		}
		typing := schema.Assess(doc)
		require.Empty(t, typing.Needed(doc.Element(), func(*dom.Node) bool { return true }))
	})
}
