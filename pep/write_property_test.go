package pep_test

import (
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/pep"
)

// naiveWriter decides the whole document anew for every step of every write.
type naiveWriter struct {
	model *modeltest.Model
	doc   *dom.Document
	// hidden holds the text that was hidden before the write, and says which of it has been joined to other text.
	hidden map[*dom.Node]bool
}

// targets lists the view's nodes in document order, each with its pieces in the source.
func (w naiveWriter) targets() (all [][]*dom.Node) {
	decisions := w.model.Decide(w.doc, "read")
	clear(w.hidden)
	for n := range w.doc.Root.Subtree() {
		if n.Kind == dom.Text && !n.IsIndentation() && !decisions[n].Allowed {
			w.hidden[n] = false
		}
		if n.Kind == dom.Root || !modeltest.Visible(n, decisions, false) {
			continue
		}
		if last := len(all) - 1; n.Kind == dom.Text && last >= 0 && all[last][0].Kind == dom.Text && all[last][0].Parent == n.Parent {
			all[last] = append(all[last], n)
		} else {
			all = append(all, []*dom.Node{n})
		}
	}
	return all
}

func (w naiveWriter) allows(operation string, tops ...*dom.Node) bool {
	w.doc.Shuffled()
	decisions := w.model.Decide(w.doc, operation)
	alone := !slices.ContainsFunc(tops, func(n *dom.Node) bool { return !n.IsIndentation() })
	for _, top := range tops {
		for n := range top.Subtree() {
			if !n.IsIndentation() && !decisions[n].Allowed || alone && operation != "read" && !decisions[n.Parent].Allowed {
				return false
			}
		}
	}
	return true
}

// joinText returns what n has become.
func (w naiveWriter) joinText(n *dom.Node) *dom.Node {
	for _, c := range slices.Collect(w.doc.Root.Subtree()) {
		if c.Kind == dom.Text && c.Prev != nil && c.Prev.Kind == dom.Text {
			if c.Prev.SetValue(c.Prev.Value + c.Value); c == n {
				n = c.Prev
			}
			for _, piece := range []*dom.Node{c.Prev, c} {
				if _, wasHidden := w.hidden[piece]; wasHidden {
					w.hidden[c.Prev] = true
				}
			}
			c.Remove()
		}
	}
	return n
}

func (w naiveWriter) uncoversText() bool {
	w.doc.Shuffled()
	decisions := w.model.Decide(w.doc, "read")
	for n, joined := range w.hidden {
		if joined && n.Parent != nil && (n.IsIndentation() || decisions[n].Allowed) {
			return true
		}
	}
	return false
}

func (w naiveWriter) add(parent, next, content *dom.Node) bool {
	n := w.doc.Import(content)
	parent.InsertBefore(n, next)
	return w.allows("add", w.joinText(n))
}

func (w naiveWriter) remove(old []*dom.Node) bool {
	allowed := w.allows("delete", old...)
	for _, n := range old {
		n.Remove()
	}
	w.joinText(nil)
	return allowed
}

func (w naiveWriter) replace(old []*dom.Node, content *dom.Node) bool {
	allowed, n := w.allows("replace pre", old...) && w.allows("read", old...), w.doc.Import(content)
	old[0].Parent.InsertBefore(n, old[0])
	for _, piece := range old {
		piece.Remove()
	}
	return w.allows("replace post", w.joinText(n)) && allowed
}

// meaning leaves out prefixes and namespace declarations, which a write may add.
func meaning(n *dom.Node) string {
	text := fmt.Sprintf("(%s %q", n.Kind, n.Value)
	if n.Name != nil {
		text += n.Name.Expanded()
	}
	for a := range n.Attributes() {
		text += meaning(a)
	}
	for c := n.First; c != nil; c = c.Next {
		text += meaning(c)
	}
	return text + ")"
}

// randomWrite does one write to both, and returns the naive refusal and the real error.
func randomWrite(t *testing.T, r *modeltest.Random, w naiveWriter, doc *pep.Document) (allowed bool, err error) {
	result, err := doc.Query(pep.Query{XPath: "//node() | //@*"})
	require.NoError(t, err)
	targets := w.targets()
	require.Len(t, result.Nodes(), len(targets))
	i := r.IntN(len(targets))
	old, seen := targets[i], result.Nodes()[i]
	first := old[0]
	// The content declares its own prefix, so that the write has none to rename.
	markup := "<w>" + r.Pick(`<a xmlns:x="urn:h">`+r.Element(3)+"</a>", "<b k='1'>2</b>", "<c/>", "1", "\n ", "<!--2-->") + "</w>"
	content, contentTree := domOf(t, markup).Element().First, elementOf(t, markup).FirstChild
	switch inside := first.Parent.Kind == dom.Element; {
	case first.Kind == dom.Element && r.Chance(3):
		return w.add(first, nil, content), doc.Append(seen, contentTree)
	case first.Kind == dom.Element && (r.Chance(4) || !inside):
		value := &dom.Node{Kind: dom.Attribute, Name: w.doc.Name("", "k", ""), Value: r.Pick("1", "2")}
		err = doc.SetAttribute(seen, xml.Name{Local: "k"}, value.Value)
		if existing := first.Attribute("", "k"); existing != nil {
			return w.replace([]*dom.Node{existing}, value), err
		}
		return w.add(first, nil, value), err
	case r.Chance(3):
		return w.remove(old), doc.Remove(seen)
	case first.Kind != dom.Element && (first.Kind == dom.Attribute || !inside || r.Chance(2)):
		value := &dom.Node{Kind: first.Kind, Name: first.Name, Value: r.Pick("1", "2", "en")}
		return w.replace(old, value), doc.SetValue(seen, value.Value)
	case r.Chance(3) || r.Chance(4):
		return w.replace(old, content), doc.Replace(seen, contentTree)
	case r.Chance(2):
		return w.add(first.Parent, old[len(old)-1].Next, content), doc.InsertAfter(seen, contentTree)
	}
	return w.add(first.Parent, first, content), doc.InsertBefore(seen, contentTree)
}

func TestSequencesOfWritesFollowTheNaiveModel(t *testing.T) {
	outcomes, errAbandon := map[bool]int{}, errors.New("abandon")
	for seed, r := range modeltest.Seeds(300) {
		r.Subjects = seed%2 == 1
		model, tree := r.Model("read", "read", "add", "delete", "replace", "replace pre", "replace post"), treeOf(t, r.Document())
		model.Default[2] = r.Pick("grant", "grant", "grant", "deny")
		e, request := underSubject(t, model)
		doc, _, err := e.Open(t.Context(), request, tree)
		if errors.Is(err, pep.ErrDenied) {
			continue
		}
		require.NoError(t, err)
		for step := 0; step < 12 && len(doc.Root().Children()) > 0; step++ {
			before := textOf(t, tree)
			context := []any{"seed %d, step %d, roles %v\n%s\n%s", seed, step, model.Assigned, before, model.XML()}
			w, kept := naiveWriter{model, domOf(t, before), map[*dom.Node]bool{}}, false
			err := doc.Atomically(func() error {
				for more := true; more && len(doc.Root().Children()) > 0; more = r.Chance(3) {
					allowed, err := randomWrite(t, r, w, doc)
					allowed = allowed && !w.uncoversText()
					require.Equal(t, allowed, err == nil, context...)
					if outcomes[allowed]++; err != nil {
						require.ErrorIs(t, err, pep.ErrDenied, context...)
						return err
					}
				}
				if kept = !r.Chance(5); !kept {
					return errAbandon
				}
				return nil
			})
			require.Equal(t, kept, err == nil, context...)
			after := domOf(t, textOf(t, tree))
			if kept {
				require.Equal(t, meaning(w.doc.Root), meaning(after.Root), context...)
			} else {
				require.Equal(t, before, textOf(t, tree), context...)
			}
			require.Equal(t, written(t, model.Prune(after, false)), guardedText(t, doc), context...)
		}
	}
	assert.Greater(t, outcomes[true], 1000)
	assert.Greater(t, outcomes[false], 500)
}

// Wide documents are mended in place and searched by index. A fresh read does neither.
func TestQueriesOnAWideChangingDocumentMatchAFreshRead(t *testing.T) {
	found := 0
	for seed, r := range modeltest.Seeds(16) {
		source := `<r xmlns:x="urn:h">`
		for range 70 {
			source += r.Pick("", "\n ") + r.Element(3)
		}
		e, tree := under(t, "grant all /", "deny read //*[@v='2'] | //c[. = '1'] | //comment()[. = '1']"), treeOf(t, source+"\n</r>")
		doc := guard(t, e, tree)
		for step := range 80 {
			nodes, err := doc.Query(pep.Query{XPath: "/r//node() | /r//@*"})
			require.NoError(t, err)
			_ = doc.Atomically(func() error {
				n, content := nodes.Nodes()[r.IntN(len(nodes.Nodes()))], elementOf(t, `<w xmlns:x="urn:h">`+r.Pick(r.Element(3), "1", "\n")+"</w>").FirstChild
				return errors.Join([]func() error{
					func() error { return doc.SetValue(n, r.Pick("1", "2", "01")) },
					func() error { return doc.SetAttribute(n, xml.Name{Local: r.Pick("k", "v")}, r.Pick("1", "2", "1.0")) },
					func() error { return doc.Append(n, content) },
					func() error { return doc.InsertBefore(n, content) },
					func() error { return doc.Remove(n) },
					func() error { _ = doc.Remove(n); return errors.New("abandon") },
				}[r.IntN(6)]())
			})
			path := r.Pick("//", "/r/") + r.Pick("a", "b", "*") + "[" + r.Pick("@k", "@v", "a", "b/@k") + " = " + r.Pick("1", "'1'", "'en'", "''") + "]" + r.Pick("", "[2]")
			for _, query := range []string{"/", path} {
				var live, fresh strings.Builder
				got, err := doc.Query(pep.Query{XPath: query})
				require.NoError(t, err)
				want, _, err := e.Query(t.Context(), asUser, strings.NewReader(textOf(t, tree)), pep.Query{XPath: query})
				require.NoError(t, err)
				_, _ = got.WriteTo(&live)
				_, _ = want.WriteTo(&fresh)
				require.Equal(t, fresh.String(), live.String(), "seed %d, step %d: %s", seed, step, query)
				found += len(got.Nodes())
			}
		}
	}
	assert.Greater(t, found, 2000)
}

func guardedText(t *testing.T, doc *pep.Document) string {
	if copied := doc.Root().Copy(); copied.FirstChild != nil {
		return textOf(t, copied)
	}
	return ""
}

// addHidden scatters nodes that the policies below hide, each with its own indentation.
func addHidden(r *modeltest.Random, doc *dom.Document) {
	for _, n := range slices.Collect(doc.Root.Subtree()) {
		if n.Kind == dom.Element && r.Chance(3) {
			n.InsertBefore(doc.New(dom.Attribute, doc.Name("", "pin", ""), r.Pick("1", "2")), n.Attr)
		}
		if n.Kind != dom.Element || n.Parent.Kind != dom.Element || !r.Chance(2) {
			continue
		}
		pin, next := doc.New(dom.Element, doc.Name("", "pin", ""), ""), n
		pin.Append(doc.New(dom.Text, nil, r.Pick("1", "2", "en")))
		if n.Prev != nil && n.Prev.IsIndentation() {
			n.Parent.InsertBefore(doc.New(dom.Text, nil, "\n\t"), n.Prev)
			next = n.Prev
		}
		n.Parent.InsertBefore(pin, next)
	}
}

func TestHiddenNodesChangeNoAnswerAndNoError(t *testing.T) {
	e := under(t, "grant all /", "deny read //*[local-name()='pin'] | //@pin", "deny delete,post //c")
	outcomes := map[string]int{}
	for seed, r := range modeltest.Seeds(150) {
		plain := r.Document()
		doc := domOf(t, plain)
		addHidden(r, doc)
		sources := []string{plain, written(t, doc)}
		for range 20 {
			path := strings.ReplaceAll(r.Path(), r.Pick("@v", "@k", "none"), r.Pick("@pin", "pin"))
			if r.Chance(2) {
				path = "(" + path + ")[1]"
			}
			query := fmt.Sprintf(r.Pick("%s", "count(%s)", "string(%s)", "sum(%s)"), path)
			operation := r.Pick(`<remove sel="%s"/>`, `<remove sel="%s" ws="before"/>`, `<add sel="%s" pos="after"><c/></add>`, `<add sel="%s" type="@k">1</add>`, `<replace sel="%s">9</replace>`, `<replace sel="%s"><b/></replace>`)
			patch := `<diff xmlns:h="urn:h">` + fmt.Sprintf(operation, strings.ReplaceAll(path, "<", "&lt;")) + "</diff>"
			var answers, refusals [2]string
			for i, source := range sources {
				var printed strings.Builder
				result, _, err := e.Query(t.Context(), asUser, strings.NewReader(source), pep.Query{XPath: query})
				_, _ = result.WriteTo(&printed)
				answers[i] = fmt.Sprint(printed.String(), err)
				refusals[i] = fmt.Sprint(guard(t, e, treeOf(t, source)).Patch(strings.NewReader(patch)))
			}
			require.Equal(t, answers[0], answers[1], "seed %d: %s", seed, query)
			// The one denial that these policies let a hidden node cause.
			if strings.HasSuffix(refusals[1], "may not replace all of the target") {
				outcomes["would destroy"]++
				continue
			}
			outcomes[fmt.Sprint(refusals[0] == "<nil>")]++
			require.Equal(t, refusals[0], refusals[1], "seed %d: %s\n%s", seed, patch, sources[1])
		}
	}
	assert.Greater(t, outcomes["true"], 100)
	assert.Greater(t, outcomes["false"], 100)
	assert.Positive(t, outcomes["would destroy"])
}
