package pep_test

import (
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

// The naive view is read back and queried as a document that has no policies to it.
func TestQueriesSeeTheNaiveMaskedView(t *testing.T) {
	open, found := under(t, readsAll), 0
	for seed, r := range modeltest.Seeds(300) {
		r.Masks, r.Subjects = true, seed%4 == 0
		model, source := r.Model("read"), r.Document()
		e, request := underSubject(t, model)
		view := written(t, model.Prune(domOf(t, source), false))
		if view == "" {
			continue
		}
		for _, path := range []string{r.Path(), "//text()", fmt.Sprintf("(//node() | //@*)[contains(., '%s')]", r.Phrase())} {
			query := pep.Query{XPath: fmt.Sprintf("concat(count(%s), ' ', (%[1]s)[last()])", path)}
			want, _, err := open.Query(t.Context(), asUser, strings.NewReader(view), query)
			require.NoError(t, err)
			got, _, err := e.Query(t.Context(), request, strings.NewReader(source), query)
			require.NoError(t, err)
			require.Equal(t, want.String(), got.String(), "seed %d: %s\n%s\n%s", seed, path, source, model.XML())
			if !strings.HasPrefix(got.String(), "0") {
				found++
			}
		}
	}
	assert.Greater(t, found, 300)
}

func TestWithheldValuesAreCountedAsInTheNaiveModel(t *testing.T) {
	withheld := 0
	for seed, r := range modeltest.Seeds(400) {
		r.Masks = true
		model, source := r.Model("read"), r.Document()
		e, request := underModel(t, model)
		doc, _, err := e.Open(t.Context(), request, treeOf(t, source))
		if errors.Is(err, pep.ErrDenied) {
			continue
		}
		require.NoError(t, err)
		streamed, err := e.Read(t.Context(), request, io.Discard, strings.NewReader(source))
		require.NoError(t, err)
		want := model.Withheld(domOf(t, source))
		require.Equal(t, []int{want, want}, []int{withheldIn(streamed), withheldIn(doc.Report())}, "seed %d\n%s\n%s", seed, source, model.XML())
		withheld += want
	}
	assert.Greater(t, withheld, 100)
}

// anyWrite changes one of the nodes that the view shows.
func anyWrite(t *testing.T, r *modeltest.Random, doc *pep.Document) error {
	result, err := doc.Query(pep.Query{XPath: "/*//node() | /*//@* | /*"})
	require.NoError(t, err)
	if len(result.Nodes()) == 0 {
		return pep.ErrDenied
	}
	n := result.Nodes()[r.IntN(len(result.Nodes()))]
	content := elementOf(t, `<w xmlns:x="urn:h">`+r.Pick(r.Element(3), r.Phrase(), "<c/>", "<!--Ann-->", "\n")+"</w>").FirstChild
	switch r.IntN(7) {
	case 0:
		return doc.SetValue(n, r.Phrase())
	case 1:
		return doc.SetAttribute(n, xml.Name{Local: r.Pick("k", "n", "id", "ref")}, r.Pick("1", "i1", "i2", r.Phrase()))
	case 2:
		return doc.Append(n, content)
	case 3:
		return doc.InsertBefore(n, content)
	case 4:
		return doc.Replace(n, content)
	}
	return doc.Remove(n)
}

func TestAMaskedViewStaysTheNaiveOneThroughWritesAndUndoing(t *testing.T) {
	outcomes, errAbandon := map[bool]int{}, errors.New("abandon")
	for seed, r := range modeltest.Seeds(200) {
		r.Masks = true
		model, tree := r.Model("read"), treeOf(t, r.Document())
		model.Default[2] = "grant"
		e, request := underModel(t, model)
		doc, _, err := e.Open(t.Context(), request, tree)
		if errors.Is(err, pep.ErrDenied) {
			continue
		}
		require.NoError(t, err)
		for step := range 12 {
			before := textOf(t, tree)
			err := doc.Atomically(func() error {
				for more := true; more; more = r.Chance(3) {
					if err := anyWrite(t, r, doc); err != nil {
						return err
					}
				}
				if r.Chance(4) {
					guardedText(t, doc) // so that there is a view to undo too
					return errAbandon
				}
				return nil
			})
			outcomes[err == nil]++
			after := textOf(t, tree)
			context := []any{"seed %d, step %d, roles %v: %v\n%s\n%s\n%s", seed, step, model.Assigned, err, before, after, model.XML()}
			require.True(t, err == nil || before == after, context...)
			require.Equal(t, written(t, model.Prune(domOf(t, after), false)), guardedText(t, doc), context...)
		}
	}
	assert.Greater(t, outcomes[true], 400)
	assert.Greater(t, outcomes[false], 400)
}

func TestEachRecipientDecryptsTheNaiveMaskedViewAndNoMore(t *testing.T) {
	const users = 3
	unlike := 0
	for seed, r := range modeltest.Seeds(100) {
		r.Masks, r.Subjects = true, seed%2 == 1
		model, source := r.Model("read"), r.Document()
		model.Users = [][]string{model.Assigned[1:2], {r.Pick("r0", "r1")}, {r.Pick("r2", "r3"), "r4"}}
		// A user who breaks a static separation would stop the load.
		model.Separations = slices.DeleteFunc(model.Separations, func(s modeltest.Separation) bool { return s.Kind == "static" })
		e, request := underSubject(t, model)
		request.User, request.Roles = "", nil
		var published strings.Builder
		_, err := e.Encrypt(t.Context(), request, numberedRecipients(t, users), &published, strings.NewReader(source))
		require.True(t, err == nil || errors.Is(err, pep.ErrDenied), err)
		// One recipient who breaks a separation stops the publication for all.
		isBroken := slices.ContainsFunc(model.Users, func(roles []string) bool {
			model.Assigned = roles
			return model.Broken() != nil
		})
		require.Equal(t, isBroken, errors.Is(err, pdp.ErrSeparation), "seed %d\n%s", seed, model.XML())
		if isBroken {
			require.Empty(t, published.String())
			continue
		}
		var views []string
		for user, roles := range model.Users {
			model.User, model.Assigned = fmt.Sprint("u", user), roles
			want := written(t, model.Prune(domOf(t, source), false))
			context := []any{"seed %d, user %d\n%s\n%s", seed, user, source, model.XML()}
			views = append(views, want)
			if published.Len() == 0 {
				require.Empty(t, want, context...)
				continue
			}
			got, err := decryptAs(t, user, published.String())
			require.True(t, err == nil || errors.Is(err, pep.ErrDenied), err)
			require.Equal(t, want, bare(got), context...)
			opened := openedBy(t, user, published.String())
			for _, word := range []string{"Ann", "ANN", "Lee", "Zoë", "20050501"} {
				require.LessOrEqual(t, strings.Count(opened, word), strings.Count(want, word), context...)
			}
		}
		if len(slices.Compact(views)) == users {
			unlike++
		}
	}
	assert.Greater(t, unlike, 20)
}

// withOtherLetters changes each masked or refused value in a way that the naive view does not show.
func withOtherLetters(t *testing.T, model *modeltest.Model, source string) string {
	doc, swap := domOf(t, source), strings.NewReplacer("A", "U", "L", "T", "Z", "J", "5", "7")
	view, maskings, decisions := written(t, model.Prune(doc, false)), model.Maskings(doc), model.Decide(doc, "read")
	for n := range doc.Root.Subtree() {
		before := n.Value
		if swap.Replace(before) == before || decisions[n].Allowed && !maskings[n].Changes() {
			continue
		}
		n.SetValue(swap.Replace(before))
		if written(t, model.Prune(doc, false)) != view {
			n.SetValue(before)
		}
	}
	return written(t, doc)
}

func randomPatch(r *modeltest.Random) string {
	path := fmt.Sprintf("(%s)[%d]", r.Pick("//text()", "//*/*", "//comment()", "//@n", "//*[contains(., 'Ann')]", "//text()[starts-with(., 'L')]"), 1+r.IntN(5))
	operation := r.Pick(`<remove sel="%s"/>`, `<add sel="%s" pos="after"><c/></add>`, `<add sel="%s" pos="before"><!---->xy</add>`, `<add sel="%s">xy</add>`,
		`<replace sel="%s">Ann</replace>`, `<replace sel="%s"><b/></replace>`)
	return "<diff>" + fmt.Sprintf(operation, html.EscapeString(path)) + "</diff>"
}

func TestMaskedCharactersChangeNoAnswer(t *testing.T) {
	twins := 0
	for seed, r := range modeltest.Seeds(150) {
		r.Masks, r.Blind = true, true
		model, source := r.Model("read"), written(t, domOf(t, r.Document()))
		// A write that would cut or join an echo is denied, which shows that it is one.
		for i := range model.Policies {
			model.Policies[i].Everywhere = false
		}
		twin := withOtherLetters(t, model, source)
		if twin == source {
			continue
		}
		twins++
		e, request := underModel(t, model)
		for range 6 {
			query, patch := pep.Query{XPath: fmt.Sprintf("/ | (//node() | //@*)[contains(., '%s')]", r.Phrase())}, randomPatch(r)
			var answers [2]strings.Builder
			for i, doc := range []string{source, twin} {
				result, report, queryErr := e.Query(t.Context(), request, strings.NewReader(doc), query)
				_, _ = result.WriteTo(&answers[i])
				_, patchErr := e.Patch(t.Context(), request, io.Discard, strings.NewReader(doc), strings.NewReader(patch))
				fmt.Fprint(&answers[i], report.ForSubject(), queryErr, patchErr)
			}
			require.Equal(t, answers[0].String(), answers[1].String(), "seed %d: %s\n%s\n%s\n%s", seed, patch, source, twin, model.XML())
		}
	}
	assert.Greater(t, twins, 75)
}

// A write could cut a value, or join it to another, so that its mask keeps other characters.
func TestNoWriteUncoversMaskedCharacters(t *testing.T) {
	model := &modeltest.Model{Assigned: []string{"r0"}, Default: [3]string{"grant"}, Policies: []modeltest.Policy{
		{ID: "hide", Role: "r0", Type: "deny", XPath: "//c[text()]", Operations: []string{"read"}},
		{ID: "mask", Role: "r0", Type: "mask", XPath: "//a | //b/text()", Operations: []string{"read"}, Mask: modeltest.LastTwo},
	}}
	e, request := underModel(t, model)
	done := 0
	for seed, r := range modeltest.Seeds(100) {
		r.Masks = true
		source := written(t, domOf(t, r.Document()))
		sources := [2]string{source, withOtherLetters(t, model, source)}
		for range 10 {
			patch, before := randomPatch(r), sources
			var answers [2]string
			for i := range sources {
				var next strings.Builder
				_, err := e.Patch(t.Context(), request, &next, strings.NewReader(sources[i]), strings.NewReader(patch))
				if err == nil {
					sources[i] = next.String()
					done++
				}
				answers[i] = fmt.Sprint(err, viewOf(t, e, request, sources[i]))
			}
			require.Equal(t, answers[0], answers[1], "seed %d: %s\n%s\n%s", seed, patch, before[0], before[1])
		}
	}
	assert.Greater(t, done, 200)
}
