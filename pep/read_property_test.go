package pep_test

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/pep"
)

type choppedReader struct {
	io.Reader
	random *modeltest.Random
}

func (c choppedReader) Read(p []byte) (int, error) {
	return c.Reader.Read(p[:min(len(p), 1+c.random.IntN(9))])
}

func TestStreamTreeAndGuardGiveTheNaiveView(t *testing.T) {
	partial, masked := 0, 0
	for seed, r := range modeltest.Seeds(3200) {
		r.Masks, r.Subjects = seed%2 == 1, seed%8 < 2
		model, source, keep := r.Model("read"), r.Document(), r.Chance(4)
		e, request := underSubject(t, model)
		var options []pep.ReadOption
		if keep {
			options = append(options, pep.KeepStructure())
		}
		want := written(t, model.Prune(domOf(t, source), keep))
		context := []any{"seed %d, roles %v\n%s\n%s", seed, model.Assigned, source, model.XML()}

		var streamed strings.Builder
		padded := strings.Repeat(" ", 512) + source // the first 512 bytes are read at once
		_, streamErr := e.Read(t.Context(), request, &streamed, choppedReader{strings.NewReader(padded), r}, options...)
		require.Equal(t, want, bare(streamed.String()), context...)

		tree := treeOf(t, source)
		before := textOf(t, tree)
		view, _, treeErr := e.View(t.Context(), request, tree, options...)
		require.Equal(t, before, textOf(t, tree))
		if want == "" {
			require.ErrorIs(t, streamErr, pep.ErrDenied)
			require.ErrorIs(t, treeErr, pep.ErrDenied)
			continue
		}
		require.Equal(t, want, textOf(t, view), context...)
		if !keep {
			doc, _, err := e.Open(t.Context(), request, tree)
			require.NoError(t, err)
			require.Equal(t, want, textOf(t, doc.Root().Copy()), context...)
		}
		if want != before {
			partial++
		}
		if strings.Contains(want, "***") {
			masked++
		}
	}
	assert.Greater(t, partial, 400)
	assert.Greater(t, masked, 100)
}

func TestHiddenValuesThatNoPolicyReadsNeverChangeTheView(t *testing.T) {
	changed := 0
	for seed, r := range modeltest.Seeds(800) {
		r.Blind = true
		model, doc := r.Model("read"), domOf(t, r.Document())
		e, request := underModel(t, model)
		before, decisions := written(t, doc), model.Decide(doc, "read")
		for n := range doc.Root.Subtree() {
			if n.Kind != dom.Root && n.Kind != dom.Element && !n.IsIndentation() && !decisions[n].Allowed {
				n.SetValue(strings.Repeat(r.Pick("x", "<é", "secret "), 1+r.IntN(40)))
				changed++
			}
		}
		for _, options := range [][]pep.ReadOption{nil, {pep.KeepStructure()}} {
			require.Equal(t, viewOf(t, e, request, before, options...), viewOf(t, e, request, written(t, doc), options...), "seed %d", seed)
		}
	}
	assert.Greater(t, changed, 2000)
}
