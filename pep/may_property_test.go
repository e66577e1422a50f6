package pep_test

import (
	"bytes"
	"errors"
	"testing"

	"github.com/antchfx/xmlquery"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/pep"
)

func TestMayAnswersAsTheWriteDoesAndLeavesNoTrace(t *testing.T) {
	outcomes := map[bool]int{}
	for seed, r := range modeltest.Seeds(300) {
		r.Masks, r.Subjects = seed%2 == 1, seed%4 < 2
		model, tree := r.Model("read", "add", "delete", "replace", "replace pre", "replace post"), treeOf(t, r.Document())
		model.Default[2] = "grant"
		var log bytes.Buffer
		_, request := underSubject(t, model)
		doc, _, err := pep.New(policiesOf(t, model.XML(), modelKey), pep.WithDecisionLog(&log)).Open(t.Context(), request, tree)
		if errors.Is(err, pep.ErrDenied) {
			continue
		}
		require.NoError(t, err)
		for step := 0; step < 8 && len(doc.Root().Children()) > 0; step++ {
			result, err := doc.Query(pep.Query{XPath: "//node() | //@*"})
			require.NoError(t, err)
			n := result.Nodes()[r.IntN(len(result.Nodes()))]
			content := elementOf(t, `<w xmlns:x="urn:h">`+r.Pick(r.Element(3), "<c/>", "1", "<!--2-->")+"</w>").FirstChild
			operation := r.Pick("add", "delete", "replace")
			traces := func() []any { return []any{textOf(t, tree), guardedText(t, doc), log.String(), doc.Report()} }
			before := traces()
			context := []any{"seed %d, step %d: %s at %s\n%s\n%s", seed, step, operation, n.XML(), before[0], model.XML()}

			may, write := askAbout(doc, operation, n, content)
			require.Equal(t, before, traces(), context...)
			require.Equal(t, may, write() == nil, context...)
			outcomes[may]++
		}
	}
	assert.Greater(t, outcomes[true], 400)
	assert.Greater(t, outcomes[false], 400)
}

func askAbout(doc *pep.Document, operation string, n pep.Node, content *xmlquery.Node) (may bool, write func() error) {
	switch operation {
	case "add":
		return doc.May(operation, n, content), func() error { return doc.Append(n, content) }
	case "replace":
		return doc.May(operation, n, content), func() error { return doc.Replace(n, content) }
	}
	return doc.May(operation, n), func() error { return doc.Remove(n) }
}
