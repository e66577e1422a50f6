package pep_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/modeltest"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
	"github.com/xxacf/xxacf/pip"
)

// trailing makes a document too large to be held in place of being read twice.
var trailing = strings.Repeat(" ", 80<<10)

// largeNode makes the elements around it too large to be held.
var largeNode = "<?pad " + strings.Repeat("x", 420_000) + "?>"

// lookupPath looks at headers, siblings and ancestors.
func lookupPath(r *modeltest.Random) string {
	search := func() string {
		path := r.Pick("", "", "", "../", "../", "/r/", "//", ".//", "ancestor::a/", "parent::a/") + r.Pick("a", "b", "a/b", "*/@k", "@k", "a[2]", "b[c]", "text()", "comment()", "c/../a")
		return r.Pick(path, path+" = 1", path+" != 'en'", "1 < "+path, "not("+path+")", "count("+path+") = 2", "ancestor::b", "../@v = @v", path+" or 1", "'' or "+path)
	}
	predicate := "[" + r.Pick(search(), search(), search()+" and "+search(), search()+" or not("+search()+")") + "]"
	return r.Pick("/r", "/*", "//*", "//a", "//a/b", "/r/a", "//@k", "//text()", "/r/*[2]") + predicate + r.Pick("", "", "[1]", "//b", "/@k", "/a"+predicate)
}

func TestLookupsInAStreamGiveTheNaiveView(t *testing.T) {
	partial := 0
	for seed, r := range modeltest.Seeds(2000) {
		model, source := r.Model("read"), r.Document()
		model.Default[2] = "grant"
		model.Policies = nil
		for i := range 1 + r.IntN(4) {
			model.Policies = append(model.Policies, modeltest.Policy{ID: fmt.Sprint("p", i), Role: model.Assigned[1], Type: "deny", Operations: []string{"read"}, XPath: lookupPath(r)})
		}
		if r.Chance(3) {
			source = strings.Replace(source, "</a>", "<?pad?></a>", 1)
		}
		e, request := underModel(t, model)
		want := written(t, model.Prune(domOf(t, source), false))
		padded := strings.Replace(source, "<?pad?>", largeNode, 1) + trailing
		pipe := io.MultiReader(choppedReader{strings.NewReader(padded[:2000]), r}, strings.NewReader(padded[2000:]))
		for _, src := range []io.Reader{strings.NewReader(padded), pipe} {
			var streamed strings.Builder
			_, _ = e.Read(t.Context(), request, &streamed, src)
			require.Equal(t, want, strings.Replace(bare(streamed.String()), largeNode, "<?pad?>", 1), "seed %d\n%s\n%s", seed, source, model.XML())
		}
		if want != "" && want != written(t, domOf(t, source)) {
			partial++
		}
	}
	assert.Greater(t, partial, 300)
}

// watchedFile notes the most memory that is in use while it is read.
type watchedFile struct {
	*strings.Reader
	unwatched int
	peak      uint64
}

func (f *watchedFile) Read(p []byte) (int, error) {
	n, err := f.Reader.Read(p)
	f.unwatched += n
	if f.unwatched > 1<<20 {
		f.peak, f.unwatched = max(f.peak, liveHeap()), 0
	}
	return n, err
}

func TestLookupsHoldNoLargeElement(t *testing.T) {
	const record = "\n<buyer><name>A</name><iban>1</iban><tax><rate>2</rate><code>Z</code></tax></buyer>"
	source := "<r><header><type>x</type></header><all>" + strings.Repeat(record, 100_000) + "</all></r>"
	for path, hidden := range map[string]string{
		"/r[header/type='x']//iban":      "<iban>",
		"/r[not(header/type='y')]//iban": "<iban>",
		"//iban[/r/header/type='x']":     "<iban>",
		"//name[ancestor::buyer]":        "<name>",
		"//rate[../code='Z']":            "<rate>",
		"//*[code='Z']":                  "<tax>",
	} {
		e, start := under(t, "grant read /", "deny read "+path), liveHeap()
		file, out := &watchedFile{Reader: strings.NewReader(source)}, &finder{text: hidden}
		_, err := e.Read(t.Context(), asUser, out, file)
		require.NoError(t, err)
		assert.False(t, out.found, path)
		require.NotZero(t, file.peak)
		assert.Less(t, file.peak, start+4<<20, path)
	}
}

type finder struct {
	text  string
	found bool
}

func (f *finder) Write(p []byte) (int, error) {
	f.found = f.found || strings.Contains(string(p), f.text)
	return len(p), nil
}

func TestAHeaderDecidesEarlyInAPipe(t *testing.T) {
	start, records := liveHeap(), &endless{text: "\n<p><iban>1</iban></p>", left: 400_000}
	e := under(t, "grant read /", "deny read /r[header/type='x']//iban")
	_, err := e.Read(t.Context(), asUser, io.Discard, io.MultiReader(strings.NewReader("<r><header><type>x</type></header>"), records, strings.NewReader("</r>")))
	require.NoError(t, err)
	require.NotZero(t, records.peak)
	assert.Less(t, records.peak, start+4<<20)
}

// changingFile has other content once it is rewound.
type changingFile struct {
	*strings.Reader
	later string
}

func (f *changingFile) Seek(offset int64, whence int) (int64, error) {
	if whence == io.SeekStart {
		f.Reader = strings.NewReader(f.later)
	}
	return f.Reader.Seek(offset, whence)
}

func TestAChangeBetweenThePassesReleasesNothingOfIt(t *testing.T) {
	e := under(t, "grant read /", "deny read /r[secret]//p")
	before := "<r>" + strings.Repeat("<a/>", 100_000) + "<public/><p>1</p></r>"
	for _, later := range []string{strings.Replace(before, "<public/><p>1", "<secret/><p>2", 1), before + "<!--more-->", before[:len(before)-1]} {
		out := &finder{text: "<p>"}
		_, err := e.Read(t.Context(), asUser, out, &changingFile{strings.NewReader(before), later})
		require.ErrorContains(t, err, "changed while it was being read")
		assert.False(t, out.found)
	}
}

func TestAViewFollowsAnAttributeThatAPredicateBelowReads(t *testing.T) {
	e := under(t, readsAll, "deny read //n[ancestor::p/@k = 'secret']")
	doc := guard(t, e, treeOf(t, `<r><p k="open"><q><n>1</n></q></p></r>`))
	require.NoError(t, doc.Update(treeOf(t, `<r><p k="secret"><q><n>1</n></q></p></r>`)))
	assert.Equal(t, `<r><p k="secret"><q/></p></r>`, guardedText(t, doc))
}

func TestLookingAheadComparesVariablesAsXPathDoes(t *testing.T) {
	e := under(t, "grant read /", "deny read /r[h = $subject.v]/p")
	for _, c := range []struct {
		header string
		value  any
		hides  bool
	}{{"<h>1</h>", "1", true}, {"<h>1</h>", "2", false}, {"<h>2</h>", []string{"1", "2"}, true}, {"<h/>", true, true}, {"", false, true}, {"<h/>", false, false}} {
		request := asUser
		request.Attributes = pip.Attributes{"subject.v": c.value}
		view := viewOf(t, e, request, "<r><p/>"+c.header+"</r>"+trailing)
		assert.Equal(t, c.hides, !strings.Contains(view, "<p/>"), "%+v", c)
	}
}

func TestTheFirstPassOfAPipeKeepsToTheBudget(t *testing.T) {
	set := policiesOf(t, policyText("grant read /", "deny read /r[h]/p"), pdp.WithLimits(pdp.Limits{Memory: 4 << 20}))
	source := "<r>" + strings.Repeat("<p>"+strings.Repeat("x", 1000)+"</p>", 6000) + "</r>"
	_, err := pep.New(set).Read(t.Context(), asUser, io.Discard, strings.NewReader(source))
	require.NoError(t, err)
	_, err = pep.New(set).Read(t.Context(), asUser, io.Discard, io.MultiReader(strings.NewReader(source)))
	require.ErrorIs(t, err, pep.ErrLimit)
}

func TestAPredicateThatIsTrueWithoutItsChild(t *testing.T) {
	for _, predicate := range []string{"c or 1", "1 or c", "c or 'x'"} {
		e := under(t, "grant read /", "deny read //p["+predicate+"]")
		assert.NotContains(t, viewOf(t, e, asUser, "<r><p>secret</p></r>"), "secret", predicate)
	}
}
