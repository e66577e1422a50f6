package pep_test

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/antchfx/xmlquery"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

func TestPruningLeavesNoGap(t *testing.T) {
	const source = "<!DOCTYPE r [<!ENTITY e 'v'><!ATTLIST a d CDATA '1'>]><r>\n <pin/>\n <a>&e;</a>\n <b>\n  <pin>7</pin>\n </b>\n <pin k='1'><c/></pin>\n</r>"
	e := under(t, "grant read /", "deny read //pin")
	assert.Equal(t, "<r>\n <a d=\"1\">v</a>\n <b/>\n</r>", viewOf(t, e, asUser, source))
	assert.Equal(t, "<r>\n <a d=\"1\">v</a>\n <b>\n  <pin/>\n </b>\n <pin/>\n</r>", viewOf(t, e, asUser, source, pep.KeepStructure()))
}

func TestPublicDocumentsComeThroughUnchanged(t *testing.T) {
	e := under(t, "grant read /")
	for _, sample := range testenv.Samples(t) {
		source, err := os.ReadFile(sample.Document)
		require.NoError(t, err)
		var streamed, built bytes.Buffer
		_, err = e.Read(t.Context(), asUser, &streamed, bytes.NewReader(source))
		require.NoError(t, err)
		want := testenv.Run(t, source, "xmllint", "--c14n", "-")
		assert.True(t, bytes.Equal(want, testenv.Run(t, streamed.Bytes(), "xmllint", "--c14n", "-")), sample.Document)

		view, _, err := e.View(t.Context(), asUser, treeOf(t, string(source)))
		require.NoError(t, err)
		require.NoError(t, pep.Serialize(&built, view))
		assert.True(t, bytes.Equal(streamed.Bytes(), built.Bytes()), sample.Document)
	}
}

// The views are judged by an XSLT filter, which is what the policies replace.
func TestViewsOfPatientRecords(t *testing.T) {
	set, err := pdp.Load(testenv.Repo("examples", "ccda", "policies.xml"))
	require.NoError(t, err)
	for _, sample := range testenv.Samples(t) {
		if sample.Family != "cda" {
			continue
		}
		source, err := os.ReadFile(sample.Document)
		require.NoError(t, err)
		for _, role := range []string{"nurse", "billing", "researcher"} {
			filter := func(who string, input []byte) string {
				return string(testenv.Run(t, input, "xsltproc", "--stringparam", "role", who, "testdata/ccda-views.xsl", "-"))
			}
			view := viewOf(t, pep.New(set), pdp.Request{Roles: []string{role}}, string(source))
			require.Equal(t, filter(role, source), filter("anyone", []byte(view)), "%s of %s", role, sample.Document)
			assert.Less(t, len(view), len(source))
		}
	}
}

func TestTreesOfTheLenientParser(t *testing.T) {
	e := under(t, "grant read /", "deny read //h:pin | //@h:k | //p[c='hiv'] | //*[@withheld] | /comment()[1] | //processing-instruction('a')")
	for source, want := range map[string]string{
		`<r xmlns:a="urn:h"><x xmlns:b="urn:h"/><a:pin/><a:y a:k="1" k="2"/></r>`:       `<r xmlns:a="urn:h"><x xmlns:b="urn:h"/><a:y k="2"/></r>`,
		`<r xmlns="urn:h" xmlns:a="urn:h"><y xmlns="urn:h" a:k="1" a:j="2"/></r>`:       `<r xmlns="urn:h" xmlns:a="urn:h"><y xmlns="urn:h" a:j="2"/></r>`,
		`<r><p><c>h<![CDATA[i]]>&#118;</c></p><?a b?><a/></r>`:                          `<r><a/></r>`,
		"<!--1-->\n<!--2--><!DOCTYPE r [<!ATTLIST p withheld CDATA 'yes'>]><r><p/></r>": "<!--2-->\n<r/>",
	} {
		tree, err := xmlquery.Parse(strings.NewReader(source))
		require.NoError(t, err)
		view, _, err := e.View(t.Context(), asUser, tree)
		require.NoError(t, err)
		assert.Equal(t, want, textOf(t, view))
	}
	for _, source := range []string{`<r/><r/>`, `<r a="1" a="2"/>`} {
		tree, err := xmlquery.Parse(strings.NewReader(source))
		require.NoError(t, err)
		_, _, err = e.View(t.Context(), asUser, tree)
		assert.ErrorContains(t, err, "not well-formed")
	}
}

func TestHandBuiltNodesCannotInjectMarkup(t *testing.T) {
	for _, child := range []*xmlquery.Node{
		{Type: xmlquery.CommentNode, Data: "--><pin/><!--"},
		{Type: xmlquery.ElementNode, Data: "a><pin"},
		{Type: xmlquery.ElementNode, Data: "a", Prefix: "unbound"},
		{Type: xmlquery.ElementNode, Data: "a", Attr: []xmlquery.Attr{{Name: xml.Name{Local: `b="" c`}}}},
		{Type: xmlquery.ElementNode, Data: "a", Prefix: "x y", NamespaceURI: "u"},
		{Type: xmlquery.ProcessingInstruction, ProcInst: &xmlquery.ProcInstData{Target: "a", Inst: "?><pin/>"}},
		{Type: xmlquery.TextNode, Data: "\x00"},
	} {
		root := &xmlquery.Node{Type: xmlquery.ElementNode, Data: "r"}
		xmlquery.AddChild(root, child)
		assert.ErrorContains(t, pep.Serialize(io.Discard, root), "not well-formed")
	}
}

func TestViewOfAnElementIsItsPartOfTheWhole(t *testing.T) {
	tree := treeOf(t, `<r xmlns:x="urn:h"><p><x:n>A</x:n><pin>7</pin></p></r>`)
	e := under(t, "grant read /r", "deny read /r/p/pin")
	view, _, err := e.View(t.Context(), asUser, xmlquery.FindOne(tree, "//p"))
	require.NoError(t, err)
	assert.Nil(t, view.Parent)
	assert.Equal(t, `<p xmlns:x="urn:h"><x:n>A</x:n></p>`, textOf(t, view))
	_, _, err = e.View(t.Context(), asUser, xmlquery.FindOne(tree, "//pin"))
	assert.ErrorIs(t, err, pep.ErrDenied)
}

func TestAFailedStreamIsNeverWellFormedAndHoldsNothingUndecided(t *testing.T) {
	records := strings.Repeat("<p><n>A</n></p>", 30_000)
	for _, end := range []string{"</r><r/>", "</r><!--" + strings.Repeat("x", 1e6) + "--><", "<p>secret" + records + "<late/>"} {
		var out bytes.Buffer
		_, err := under(t, "grant read /", "deny read /r/p[late]").Read(t.Context(), asUser, &out, strings.NewReader("<r>"+records+end))
		require.Error(t, err)
		assert.NotZero(t, out.Len(), "it streams")
		assert.NotContains(t, out.String(), "secret")
		_, err = pep.Parse(&out)
		assert.Error(t, err)
	}
}

func liveHeap() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

// endless repeats its text and notes the largest live heap while it is read.
type endless struct {
	text        string
	left, reads int
	peak        uint64
}

func (e *endless) Read(p []byte) (n int, err error) {
	if e.reads++; e.reads%16 == 0 {
		e.peak = max(e.peak, liveHeap())
	}
	for ; e.left > 0 && len(p)-n >= len(e.text); e.left-- {
		n += copy(p[n:], e.text)
	}
	if e.left == 0 {
		return n, io.EOF
	}
	if n == 0 {
		n = copy(p, strings.Repeat(" ", len(p)))
	}
	return n, nil
}

func TestAStreamHoldsOnlyTheSubtreeThatAPredicateNeeds(t *testing.T) {
	start := liveHeap()
	records := &endless{text: "\n <p k='1'><n>A</n><n>B</n><pin>7</pin></p>", left: 300_000}
	e := under(t, "grant read /", "deny read //p[pin=8] | //p/n[last()] | /r/p[2] | //p/n/following-sibling::pin | //*[local-name()='x']")
	_, err := e.Read(t.Context(), asUser, io.Discard, io.MultiReader(strings.NewReader("<r>"), records, strings.NewReader("</r>")))
	require.NoError(t, err)
	require.NotZero(t, records.peak)
	assert.Less(t, records.peak, start+4<<20)
}

func TestAReadStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := under(t, "grant read /").Read(ctx, asUser, io.Discard, io.MultiReader(strings.NewReader("<r>"), &endless{text: "<p/>", left: 1 << 40}))
	assert.True(t, errors.Is(err, context.Canceled), err)
}
