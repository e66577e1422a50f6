package edit_test

import (
	"cmp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/edit"
	"github.com/xxacf/xxacf/internal/enforce/view"
	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

const source = `<r><p>a<pin>7</pin></p></r>`

func TestWritesAreDecidedNodeByNode(t *testing.T) {
	note := parse(t, `<note by="me"/>`).Element()
	add := func(e *edit.Editor, p *dom.Node) error { return e.Add(edit.Addition{Parent: p, Content: note}) }
	remove := func(e *edit.Editor, p *dom.Node) error { return e.Delete(p) }
	replace := func(e *edit.Editor, p *dom.Node) error { return e.Replace([]*dom.Node{p}, note) }
	for _, test := range []struct {
		name  string
		rules []string
		write func(e *edit.Editor, p *dom.Node) error
		// want is the new document, or "" for a refusal.
		want string
	}{
		{"add is decided on the result", []string{"grant add //note"}, add, `<r><p>a<pin>7</pin><note by="me"/></p></r>`},
		{"every new node needs add", []string{"grant add //note", "deny add //@by"}, add, ""},
		{"a delete needs no read grant", []string{"grant delete //p"}, remove, `<r/>`},
		{"every old node needs delete", []string{"grant delete //p", "deny delete //pin"}, remove, ""},
		{"a replace has two phases", []string{"grant read /", "grant pre //p", "grant post //note"}, replace, `<r><note by="me"/></r>`},
		{"the new nodes need post", []string{"grant read /", "grant pre //p"}, replace, ""},
		{"a replace destroys nothing hidden", []string{"grant all /", "deny read //pin"}, replace, ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			doc := parse(t, source)
			err := test.write(editorFor(t, doc, test.rules), doc.Element().First)
			if test.want == "" {
				require.ErrorIs(t, err, fault.ErrDenied)
			} else {
				require.NoError(t, err)
			}
			assert.Equal(t, cmp.Or(test.want, source), string(xmlio.Fragment(doc.Element())))
		})
	}
}

func parse(t *testing.T, text string) *dom.Document {
	t.Helper()
	doc, err := xmlio.Parse(strings.NewReader(text), xmlio.Options{})
	require.NoError(t, err)
	return doc
}

// editorFor returns one that writes through the subject's view.
func editorFor(t *testing.T, doc *dom.Document, rules []string) *edit.Editor {
	t.Helper()
	set, err := engine.Load([]policy.Source{{Data: modeltest.Rules(rules...)}}, engine.Options{})
	require.NoError(t, err)
	session, err := set.Begin(engine.Request{Roles: []string{"user"}, Document: "d"}, doc.Element().Name)
	require.NoError(t, err)
	editor := edit.New(t.Context(), session, doc, edit.Host{
		Gate:          func(policy.Operation) view.Gate { return nil },
		NoteUndecided: func(*engine.Selection) {},
	})
	_, err = editor.View()
	require.NoError(t, err)
	return editor
}
