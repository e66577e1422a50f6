package view_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/view"
	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

// TestThePruningRule holds the stream, the live view and Members to one table.
func TestThePruningRule(t *testing.T) {
	for _, test := range []struct {
		name, source string
		rules        []string
		want         string
	}{
		{"a refused node is gone", `<r a="1"><p/><pin/></r>`, []string{"grant read /", "deny read //pin|//@a"}, `<r><p/></r>`},
		{"an allowed node keeps its ancestors as bare tags", `<r a="1">x<p b="2">y</p></r>`, []string{"grant read //@b"}, `<r><p b="2"/></r>`},
		{"no gap shows", "<r>\n <a/>\n <pin/>\n <b/>\n</r>", []string{"grant read /", "deny read //pin"}, "<r>\n <a/>\n <b/>\n</r>"},
		{"a line break still keeps words apart", "<p><b>Do</b>\n<x>really </x>not</p>", []string{"grant read /", "deny read //x"}, "<p><b>Do</b>\nnot</p>"},
		{"indentation needs a sibling", "<r>\n <pin/>\n</r>", []string{"grant read /", "deny read //pin"}, `<r/>`},
		{"text joins across a hidden node", `<r>a<pin/>b</r>`, []string{"grant read /", "deny read //pin"}, `<r>ab</r>`},
		{"nothing stays without the root element", `<!--c--><r/>`, []string{"grant read /comment()"}, ``},
	} {
		t.Run(test.name, func(t *testing.T) {
			assert.Equal(t, test.want, streamed(t, test.source, test.rules))

			doc, err := xmlio.Parse(strings.NewReader(test.source), xmlio.Options{})
			require.NoError(t, err)
			marker := markerFor(t, doc, test.rules)
			live := view.NewLive(doc, nil, nil)
			require.NoError(t, live.Update(t.Context(), marker))
			assert.Equal(t, test.want, text(live.Doc))

			decisions, err := marker.Decisions()
			require.NoError(t, err)
			members := view.Members(doc, func(n *dom.Node) bool { return decisions[n.ID].Allowed })
			for n := range doc.Root.Subtree() {
				if n.Kind != dom.Text {
					assert.Equal(t, live.Copy(n) != nil, members[n.ID], dom.PathOf(n))
				}
			}
		})
	}
}

func markerFor(t *testing.T, doc *dom.Document, rules []string) *engine.Marker {
	t.Helper()
	set, err := engine.Load([]policy.Source{{Data: modeltest.Rules(rules...)}}, engine.Options{})
	require.NoError(t, err)
	session, err := set.Begin(engine.Request{Roles: []string{"user"}, Document: "d"}, doc.Element().Name)
	require.NoError(t, err)
	selection, err := session.Candidates(policy.Read).Select(t.Context(), nil)
	require.NoError(t, err)
	marker, err := selection.Marker(t.Context(), doc, nil)
	require.NoError(t, err)
	return marker
}

func streamed(t *testing.T, source string, rules []string) string {
	t.Helper()
	reader, err := xmlio.Start(strings.NewReader(source), xmlio.Options{})
	require.NoError(t, err)
	out := view.NewBuilder()
	pruner := view.Pruner{Marker: markerFor(t, reader.Document(), rules), Reader: reader, Sink: out}
	if err := pruner.Run(t.Context(), reader.Document()); err != nil {
		require.ErrorIs(t, err, view.ErrEmpty)
	}
	return text(out.Doc)
}

func text(doc *dom.Document) (all string) {
	for _, n := range doc.Root.Children() {
		all += string(xmlio.Fragment(n))
	}
	return all
}
