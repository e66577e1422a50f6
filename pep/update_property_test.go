package pep_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/pep"
)

// record is an element of a generated document. Its secret stands in an attribute h or a child h.
type record struct {
	name, key, value, secret, pin string
	children                      []*record
}

// editing draws documents and edits. With few values, siblings are often alike.
type editing struct {
	*rapid.T
	fewValues bool
	serial    int
}

func (e *editing) upTo(most int) int { return rapid.IntRange(0, most).Draw(e.T, "") }

func (e *editing) fresh(prefix string) string {
	e.serial++
	return fmt.Sprintf("%s%03d", prefix, e.serial)
}

func (e *editing) value() string {
	if e.fewValues {
		return fmt.Sprint(e.upTo(1))
	}
	return e.fresh("v")
}

func (e *editing) record(depth int, withSecrets bool) *record {
	r := &record{name: []string{"p", "p", "q"}[e.upTo(2)], value: e.value()}
	if e.upTo(3) == 0 {
		r.key = e.fresh("k")
	}
	if withSecrets && e.upTo(2) > 0 {
		r.secret = e.fresh("secret")
	}
	if withSecrets && e.upTo(4) == 0 {
		r.pin = e.fresh("pin")
	}
	for range e.upTo(2 * depth) {
		r.children = append(r.children, e.record(depth-1, withSecrets))
	}
	return r
}

// edited returns a changed copy. Each record in it has the secret that it should end up with.
func (e *editing) edited(r *record) *record {
	copied := *r
	copied.children = nil
	if e.upTo(5) == 0 {
		copied.value = e.value()
	}
	for _, c := range r.children {
		if e.upTo(9) == 0 {
			copied.children = append(copied.children, e.record(0, false))
		}
		if e.upTo(9) > 0 {
			copied.children = append(copied.children, e.edited(c))
		}
	}
	if n := len(copied.children); n > 1 && e.upTo(5) == 0 {
		i, j := e.upTo(n-1), e.upTo(n-1)
		copied.children[i], copied.children[j] = copied.children[j], copied.children[i]
	}
	return &copied
}

// swapCousins exchanges two records that have different parents. Without keys, the parents could be the ones that were swapped.
func (e *editing) swapCousins(r *record) {
	parents := slices.DeleteFunc(slices.Clone(r.children), func(c *record) bool { return len(c.children) == 0 || c.key == "" })
	if len(parents) < 2 {
		return
	}
	a, b := parents[0].children, parents[1].children
	a[0], b[0] = b[0], a[0]
}

// text writes the document, or with asView the view of it.
func (r *record) text(asView bool, newLine string) string {
	text, inside := newLine+"<"+r.name+` v="`+r.value+`"`, ""
	if r.key != "" {
		text += ` id="` + r.key + `"`
	}
	if r.pin != "" {
		text += ` m="` + map[bool]string{false: r.pin, true: "***"}[asView] + `"`
	}
	if r.secret != "" && !asView && r.name == "p" {
		text += ` h="` + r.secret + `"`
	} else if r.secret != "" && !asView {
		inside = newLine + "<h>" + r.secret + "</h>"
	}
	for _, c := range r.children {
		inside += c.text(asView, newLine)
	}
	return text + ">" + inside + "</" + r.name + ">"
}

func (r *record) all() []*record {
	all := []*record{r}
	for _, c := range r.children {
		all = append(all, c.all()...)
	}
	return all
}

var secrets = regexp.MustCompile(`(secret|pin)\d+`)

// outline writes an element without its layout, and with its attributes sorted.
func outline(n *dom.Node) string {
	var parts []string
	for a := range n.Attributes() {
		parts = append(parts, a.Name.Local+"="+a.Value)
	}
	slices.Sort(parts)
	for c := range n.Elements() {
		parts = append(parts, outline(c))
	}
	return fmt.Sprint(n.Name.Local, parts)
}

func TestUpdatesKeepHiddenDataWithItsElement(t *testing.T) {
	var enforcers []*pep.Enforcer
	for _, grant := range []string{readsAll, "grant all /*[@v]"} { // writes that a predicate can see are decided one by one
		enforcers = append(enforcers, under(t, grant, "deny read //h | //@h", masking("//@m", "constant")))
	}
	done := 0
	rapid.Check(t, func(rt *rapid.T) {
		e := enforcers[rapid.IntRange(0, 1).Draw(rt, "policies")]
		g := &editing{T: rt, fewValues: rapid.Bool().Draw(rt, "few values")}
		before := g.record(2, true)
		after := g.edited(before)
		g.swapCousins(after)
		source := before.text(false, rapid.SampledFrom([]string{"", "\n"}).Draw(rt, "layout"))
		edited := after.text(true, rapid.SampledFrom([]string{"", "\n "}).Draw(rt, "new layout"))
		result := updated(t, e, source, edited)

		rt.Logf("source: %s\nedited: %s\nresult: %s", source, edited, result)
		other := func(text string) string { return secrets.ReplaceAllString(text, "${1}0") }
		require.Equal(rt, other(result), updated(t, e, other(source), edited), "hidden values play no part")
		if strings.HasPrefix(result, "denied: ") {
			require.Regexp(rt, secrets, source, "only hidden content is a reason: %s", result)
			return
		}
		done++
		require.Equal(rt, outline(domOf(t, edited).Element()), outline(domOf(t, viewOf(t, e, asUser, result)).Element()))
		if g.fewValues {
			return
		}
		owners := map[string]*record{}
		for _, r := range before.all() {
			owners[r.value], owners[r.key] = r, r
		}
		delete(owners, "")
		stored := slices.DeleteFunc(slices.Collect(domOf(t, result).Root.Subtree()), func(n *dom.Node) bool { return n.Kind != dom.Element || n.Name.Local == "h" })
		checkSecrets(rt, after, stored[0], owners)
	})
	require.Greater(t, done, 20, "too few updates were allowed to show anything")
}

// checkSecrets passes over an element that keeps neither its value nor its key, since that cannot be told from a new one.
func checkSecrets(t *rapid.T, want *record, got *dom.Node, owners map[string]*record) {
	if owners[want.value] == nil && owners[want.key] == nil {
		return
	}
	var own string
	for a := range got.Attributes() {
		own += a.Value + " "
	}
	var children []*dom.Node
	for c := range got.Elements() {
		if c.Name.Local == "h" {
			own += c.StringValue()
		} else {
			children = append(children, c)
		}
	}
	require.ElementsMatch(t, strings.Fields(want.secret+" "+want.pin), secrets.FindAllString(own, -1), "in %s", dom.PathOf(got))
	for i, c := range want.children {
		checkSecrets(t, c, children[i], owners)
	}
}

// markup counts the nodes that are not text.
func markup(doc *dom.Document) (count int) {
	for n := range doc.Root.Subtree() {
		if n.Kind != dom.Text {
			count++
		}
	}
	return count
}

// editAtRandom changes values and adds nodes, and returns the words that it brought in.
func editAtRandom(r *modeltest.Random, view *dom.Document) (words []string) {
	for i, n := range slices.Collect(view.Element().Subtree()) {
		word := fmt.Sprint("new", i, "_")
		switch {
		case !r.Chance(6) || n.IsIndentation():
			continue
		case n.Kind != dom.Element:
			n.SetValue(word)
		case r.Chance(3):
			n.InsertBefore(view.New(dom.Attribute, view.Name("", word, ""), "1"), nil)
		case r.Chance(2):
			n.InsertBefore(view.New(dom.Text, nil, word), n.First)
		default:
			n.Append(view.New(dom.Element, view.Name("", word, ""), ""))
		}
		words = append(words, word)
	}
	return words
}

func TestUpdatesUnderRandomPolicies(t *testing.T) {
	outcomes := map[bool]int{}
	for seed, r := range modeltest.Seeds(400) {
		model, source := r.Model("read"), r.Document()
		model.Default[2] = r.Pick("grant", "grant", "deny")
		writes := modeltest.Policy{ID: "writes", Role: model.Assigned[1], Type: "deny", Operations: []string{"add", "replace"}}
		model.Policies = append(model.Policies, modeltest.Policy{ID: "deletes", Role: writes.Role, Type: "deny", Operations: []string{"delete"}}, writes)
		context := []any{"seed %d, roles %v\n%s\n%s", seed, model.Assigned, source, model.XML()}
		readOnly, request := underModel(t, model)
		view := viewOf(t, readOnly, request, source)
		if view == "" {
			continue
		}
		update := func(e *pep.Enforcer, edited string) (string, error) {
			var out strings.Builder
			_, err := e.Update(t.Context(), request, &out, strings.NewReader(source), strings.NewReader(edited))
			return out.String(), err
		}
		result, err := update(readOnly, view)
		require.NoError(t, err, context...)
		require.Equal(t, source, result, context...)

		edited := domOf(t, view)
		words := editAtRandom(r, edited)
		if words == nil {
			continue
		}
		_, err = update(readOnly, written(t, edited))
		require.ErrorIs(t, err, pep.ErrDenied, context...)

		model.Policies[len(model.Policies)-1].Type = "grant"
		e, _ := underModel(t, model)
		tree := treeOf(t, source)
		doc, _, err := e.Open(t.Context(), request, tree)
		require.NoError(t, err)
		result, err = update(e, written(t, edited))
		require.Equal(t, err, doc.Update(treeOf(t, written(t, edited))), context...)
		if outcomes[err == nil]++; err != nil {
			require.ErrorIs(t, err, pep.ErrDenied, context...)
			continue
		}
		require.Equal(t, meaning(domOf(t, result).Root), meaning(domOf(t, textOf(t, tree)).Root), context...)
		require.Equal(t, viewOf(t, e, request, result), guardedText(t, doc), context...)
		require.Equal(t, markup(domOf(t, source))-markup(domOf(t, view)), markup(domOf(t, result))-markup(edited), context...)
		for _, word := range words {
			require.Equal(t, 1, strings.Count(result, word), context...)
		}
	}
	require.Greater(t, outcomes[true], max(100, outcomes[false]), outcomes)
}
