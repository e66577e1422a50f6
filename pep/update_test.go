package pep_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

const (
	unclear = "it is unclear which element"
	moved   = "seems to have moved"
	stored  = "keeps a part of the masked value"
)

// updated returns the new document, or the error's text.
func updated(t testing.TB, e *pep.Enforcer, source, edited string, options ...pep.UpdateOption) string {
	t.Helper()
	var out strings.Builder
	if _, err := e.Update(t.Context(), asUser, &out, strings.NewReader(source), strings.NewReader(edited), options...); err != nil {
		require.Empty(t, out.String())
		return err.Error()
	}
	return out.String()
}

// In these cases h is hidden and m is masked. A result that is no XML is a part of the refusal.
func TestUpdates(t *testing.T) {
	e := under(t, readsAll, "deny read //h | //@h | //t/text()", masking("//m | //@m", "partial right=2"))
	const (
		ann, bob = `<p h="1"><n>Ann</n><w>3</w><a>30</a></p>`, `<p h="2"><n>Bob</n><w>3</w><a>40</a></p>`
		Ann, Bob = `<p><n>Ann</n><w>3</w><a>30</a></p>`, `<p><n>Bob</n><w>3</w><a>40</a></p>`
		cousins  = `<r><a><p h="1" n="Ann" w="3">30</p></a><b><p h="1" n="Bob" w="4">40</p></b></r>`
		twins    = `<r><p h="1">x</p><p h="2">x</p></r>`
		keyed    = `<r><p id="1" h="1">x</p><p id="2" h="2">y</p></r>`
	)
	older := strings.NewReplacer("30", "31", "40", "41").Replace
	swapAges := strings.NewReplacer("30", "40", "40", "30").Replace
	for name, c := range map[string][3]string{
		"one field":          {`<r a='1'><h>s</h><b>1</b></r>`, `<r a="1"><b>2</b></r>`, `<r a='1'><h>s</h><b>2</b></r>`},
		"attributes":         {`<r a="1" h="s" b="2"/>`, `<r c="3" b="4"/>`, `<r h="s" b="4" c="3"/>`},
		"hidden attribute":   {`<r h="s"/>`, `<r h="mine"/>`, "may not add the attribute h"},
		"fill and clear":     {`<r><a/><b>1</b></r>`, "<r><a>1</a><b>\n</b></r>", `<r><a>1</a><b></b></r>`},
		"onto hidden text":   {`<r><t>s</t></r>`, `<r><t>mine</t></r>`, "may not add text there"},
		"indented":           {"<r>\n  <a/>\n  <h/>\n  <b/>\n</r>", `<r><a/><a>2</a></r>`, "<r>\n  <a/>\n  <a>2</a>\n  <h/>\n</r>"},
		"beside its kind":    {`<r><a/><h/><b>1</b></r>`, `<r><a/><b>0</b><b>1</b></r>`, `<r><a/><h/><b>0</b><b>1</b></r>`},
		"joined text":        {`<r>a<h/>b</r>`, `<r>c</r>`, `<r>c<h/></r>`},
		"markup out of text": {`<r>a <b>x</b> c<h/></r>`, `<r>a  c</r>`, `<r>a  c<h/></r>`},
		"markup into text":   {`<r>a b c<h/></r>`, `<r>a <b>b</b> c</r>`, `<r>a <b>b</b> c<h/></r>`},
		"comments":           {`<!--a--><r><!--b--><?p q?><h/></r>`, `<r><!--c--><h2/></r><?x y?>`, "<r><!--c--><h2/><h/></r>\n<?x y?>"},
		"prefixes":           {`<r xmlns:a="u"><a:b h="1">1</a:b></r>`, `<r><b xmlns="u">2</b><c xmlns="u"/></r>`, `<r xmlns:a="u"><a:b h="1">2</a:b><c xmlns="u"/></r>`},
		"type":               {`<r` + xsi + ` xmlns:a="u" xsi:type="a:T"/>`, `<r` + xsi + ` xmlns:b="u" xsi:type="b:U"/>`, `<r` + xsi + ` xmlns:a="u" xsi:type="a:U"/>`},
		"renamed prefixes":   {`<r` + xsi + ` xmlns="u" xmlns:a="v" xsi:type="T" h="1"><b xsi:type="a:U">1</b></r>`, `<n:r` + xsi + ` xmlns:n="u" xsi:type="T"><n:b xsi:type="a:U">2</n:b></n:r>`, `<r` + xsi + ` xmlns="u" xmlns:a="v" xsi:type="T" h="1"><b xsi:type="a:U">2</b></r>`},
		"another root":       {`<r><h/></r>`, `<q/>`, "may not replace all"},

		"masks come back":      {`<r m="1234"><m>5678</m><b/></r>`, "<r m='**34'><m>\n **78\n</m><c/></r>", `<r m="1234"><m>5678</m><c/></r>`},
		"masks are changed":    {`<r><m>1234</m><m>5678</m></r>`, `<r><m>**34</m><m>9999</m></r>`, `<r><m>1234</m><m>9999</m></r>`},
		"a mask is edited":     {`<r><m>1234</m></r>`, `<r><m>**34 old</m></r>`, stored},
		"a mask goes away":     {`<r><a><m>1234</m></a><b/></r>`, `<r><a/><b><m>**34</m></b></r>`, moved},
		"a mask is mistyped":   {`<r><m>1234</m></r>`, `<r><m>**35</m></r>`, stored},
		"a mask is wrapped":    {`<r><m>1234</m></r>`, `<r><m><b>**34</b></m></r>`, stored},
		"a mask passes markup": {`<r><m>1234<b/></m></r>`, `<r><m><b/>**34</m></r>`, stored},
		"a mask is renamed":    {`<r m="1234"/>`, `<r n="**34"/>`, stored},
		"masks are swapped":    {`<r><p id="1" m="1234"/><p id="2" m="5678"/></r>`, `<r><p id="1" m="**78"/><p id="2" m="**34"/></r>`, stored},

		"parents are swapped":    {"<r><a>" + ann + "</a><b>" + bob + "</b></r>", "<r><a>" + Bob + "</a><b>" + Ann + "</b></r>", moved},
		"keys swap parents":      {`<r><a><p id="1" h="1">x</p></a><b><p id="2" h="2">x</p></b></r>`, `<r><a><p id="2">x</p></a><b><p id="1">x</p></b></r>`, moved},
		"unwrapped":              {"<r><g>" + ann + "</g></r>", "<r>" + Ann + "</r>", moved},
		"parent is renamed":      {"<r><g>" + ann + "</g></r>", "<r><k>" + Ann + "</k></r>", moved},
		"edited on the way":      {"<r><a>" + ann + "</a><b/></r>", "<r><a/><b>" + older(Ann) + "</b></r>", moved},
		"keyed rows swap values": {keyed, `<r><p id="1">y</p><p id="2">x</p></r>`, `<r><p id="1" h="1">y</p><p id="2" h="2">x</p></r>`},
		"cousins swap one value": {cousins, swapAges(strings.ReplaceAll(cousins, ` h="1"`, "")), swapAges(cousins)},
		"key and name are gone":  {`<r><p id="1" h="1"><n>Ann</n><w>3</w></p><p id="2"/></r>`, `<r><p><n>Cy</n><w>3</w></p><p id="2"/></r>`, unclear},

		"all are edited":         {"<r>" + ann + bob + "</r>", "<r>" + older(Ann+Bob) + "</r>", "<r>" + older(ann+bob) + "</r>"},
		"first goes":             {"<r>" + ann + bob + "</r>", "<r>" + Bob + "</r>", "<r>" + bob + "</r>"},
		"first goes, one edited": {"<r>" + ann + bob + "</r>", "<r>" + older(Bob) + "</r>", "<r>" + older(bob) + "</r>"},
		"new first, one edited":  {"<r>" + bob + "</r>", "<r>" + Ann + older(Bob) + "</r>", "<r>" + Ann + older(bob) + "</r>"},
		"one goes, one comes":    {"<r>" + ann + bob + "</r>", "<r>" + Bob + "<p><w>3</w></p></r>", "<r>" + bob + "<p><w>3</w></p></r>"},
		"swapped":                {"<r>" + ann + bob + "</r>", "<r>" + Bob + Ann + "</r>", "<r>" + bob + ann + "</r>"},
		"swapped and edited":     {"<r>" + ann + bob + "</r>", "<r>" + older(Bob+Ann) + "</r>", unclear},
		"moved and edited":       {"<r>" + ann + bob + "</r>", "<r>" + Bob + older(Ann) + "</r>", unclear},
		"keeps no value":         {"<r>" + ann + bob + "</r>", "<r>" + Ann + "<p><n>Cy</n></p></r>", unclear},
		"an only one":            {"<r>" + ann + "</r>", "<r><p><n>Cy</n></p></r>", `<r><p h="1"><n>Cy</n></p></r>`},
		"a twin is edited":       {twins, `<r><p>x</p><p a="1">x</p></r>`, `<r><p h="1">x</p><p h="2" a="1">x</p></r>`},
		"a twin goes":            {twins, `<r><p>x</p></r>`, unclear},
		"a twin comes":           {twins, `<r><p>x</p><p>x</p><p>x</p></r>`, unclear},
		"behind twins":           {twins, `<r><p>x</p><p>x</p><p>y</p></r>`, `<r><p h="1">x</p><p h="2">x</p><p>y</p></r>`},
		"plain twins":            {`<r><p/><p/><h/></r>`, `<r><p/></r>`, `<r><p/><h/></r>`},
		"keys win":               {keyed, `<r><p id="2">x</p><p id="1">z</p></r>`, `<r><p id="2" h="2">x</p><p id="1" h="1">z</p></r>`},
		"another key":            {keyed, `<r><p id="1">x</p><p id="3">y</p></r>`, unclear},
	} {
		t.Run(name, func(t *testing.T) {
			source, edited, want := c[0], c[1], c[2]
			tree := treeOf(t, source)
			err := guard(t, e, tree).Update(treeOf(t, edited))
			if !strings.Contains(want, "<") {
				assert.Contains(t, updated(t, e, source, edited), want)
				require.ErrorIs(t, err, pep.ErrDenied)
				assert.Equal(t, textOf(t, treeOf(t, source)), textOf(t, tree))
				return
			}
			require.NoError(t, err)
			assert.Equal(t, textOf(t, treeOf(t, want)), textOf(t, treeOf(t, updated(t, e, source, edited))))
			assert.Equal(t, textOf(t, treeOf(t, want)), textOf(t, tree), "tree")
		})
	}
}

func TestAnUnchangedViewChangesNoByte(t *testing.T) {
	const source = "<!DOCTYPE r [<!ENTITY e 'x'>]>\r\n<a:r xmlns:a='u' c='1'  d='2'><b>&e;</b ><h/>\n<b/></a:r>"
	e := under(t, "grant read /", "deny read //h")
	assert.Equal(t, source, updated(t, e, source, "<r xmlns='u' d='2' c='1'>\n <b xmlns=''>x</b> <b xmlns=''>\n</b>\n</r>"))
}

func TestAnUpdateNeedsOnlyTheGrantsOfItsWrites(t *testing.T) {
	const source = `<r><a>1</a><p><h/></p><q/></r>`
	for _, c := range [][3]string{
		{"grant replace //a/text()", `<r><a>2</a><p/><q/></r>`, `<r><a>2</a><p><h/></p><q/></r>`},
		{"grant replace //a/text()", `<r><a/><p/><q/></r>`, `<r><a/><p><h/></p><q/></r>`},
		{"grant delete //a/text()", `<r><a/><p/><q/></r>`, `<r><a/><p><h/></p><q/></r>`},
		{"grant replace //a", `<r><a>2</a><p/></r>`, `denied: the subject may not delete /r[1]/q[1]`},
		{"grant add //n", `<r><a>1</a><p><n/></p><q/></r>`, `<r><a>1</a><p><n/><h/></p><q/></r>`},
		{"grant delete //p", `<r><a>1</a><q/></r>`, `<r><a>1</a><q/></r>`},
		{"grant add,delete //p[not(h)]", `<r><a>1</a><q/></r>`, `denied: the subject may not delete /r[1]/p[1]`},
		{"grant post //a", `<r><a>2</a><p/><q/></r>`, `denied: the subject may not replace /r[1]/a[1]/text()[1]`},
	} {
		assert.Equal(t, c[2], updated(t, under(t, "grant read /", "deny read //h", c[0]), source, c[1]), c[0])
	}
}

func TestAMoveShowsNothing(t *testing.T) {
	const source, swapped = `<r><p id="1"><s>secret</s></p><p id="2"/><p id="3"/></r>`, `<r><p id="2"/><p id="3"/><p id="1"/></r>`
	assert.Contains(t, updated(t, under(t, readsAll, "deny read /r/p[1]/s"), source, swapped), "may not change the order")
	assert.Equal(t, "denied: the subject may not add all of the target there", updated(t, under(t, readsAll, "deny read,add //s"), source, swapped))
}

func TestAStaleViewIsRefused(t *testing.T) {
	e := under(t, readsAll, "deny read //h")
	var view strings.Builder
	_, err := e.Read(t.Context(), asUser, &view, strings.NewReader(`<r><h>1</h><a>1</a></r>`))
	require.NoError(t, err)
	began := pep.IfMatch(pep.Tag([]byte(view.String())))
	assert.Equal(t, `<r><h>2</h><a>3</a></r>`, updated(t, e, `<r><h>2</h><a>1</a></r>`, `<r><a>3</a></r>`, began), "what is hidden does not count")
	assert.Equal(t, pep.ErrStale.Error(), updated(t, e, `<r><h>1</h><a>2</a></r>`, `<r><a>3</a></r>`, began))
	assert.Equal(t, pep.ErrStale.Error(), updated(t, e, `<r><a>1</a></r>`, `<r><a>3</a></r>`, pep.IfMatch("")))
	for _, header := range []string{"*", `"x", ` + pep.Tag([]byte(view.String()))} {
		assert.Equal(t, `<r><a>3</a></r>`, updated(t, e, `<r><a>1</a></r>`, `<r><a>3</a></r>`, pep.IfMatch(header)))
	}
}

func TestAnEditedMaskTellsNothingOfTheRealValue(t *testing.T) {
	for _, c := range [][2]string{{readsAll, "generalize step=1000"}, {"grant read /", "replace pattern=5\\d+ replacement=5000"}} {
		e := under(t, c[0], masking("//m", c[1]))
		const edited = `<r><m>5000 x</m></r>`
		assert.Equal(t, updated(t, e, `<r><m>5000</m></r>`, edited), updated(t, e, `<r><m>5123</m></r>`, edited), c[1])
	}
}

func TestAnEditedViewOverALimit(t *testing.T) {
	deep := strings.Repeat("<r>", 20_000) + strings.Repeat("</r>", 20_000)
	_, err := under(t, readsAll).Update(t.Context(), asUser, io.Discard, strings.NewReader("<r/>"), strings.NewReader(deep))
	require.ErrorIs(t, err, pep.ErrLimit)
	assert.NotContains(t, err.Error(), "well-formed")
}

func TestVerbatimUpdates(t *testing.T) {
	const edited = "<r>\n<b/></r>"
	assert.Equal(t, edited, bare(updated(t, under(t, "grant read,replace /"), `<r><a/></r>`, edited, pep.Verbatim())))
	assert.Equal(t, "<r>\n<b/><h/></r>", updated(t, under(t, readsAll, "deny read //h"), `<r><a/><h/></r>`, edited, pep.Verbatim()))
	assert.Equal(t, `<r a='1'/>`, updated(t, under(t, readsAll), `<r a='1'/>`, `<r a="1"/>`, pep.Verbatim()))

	const declaration, notice = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n", `<?xxacf version="1" view="fake"?>`
	whole := under(t, "grant read,replace /")
	assert.Equal(t, declaration+"<q><!--€--></q>\n", updated(t, whole, `<?xml version="1.0" encoding="ISO-8859-1"?><r/>`, `<q><!--€--></q>`, pep.Verbatim()))
	assert.Contains(t, updated(t, whole, `<r/>`, notice+`<r/>`, pep.Verbatim()), notice, "nothing is hidden that a fake value could overwrite")
}

func underSchema(t *testing.T, content string, rules ...string) *pep.Enforcer {
	t.Helper()
	path := filepath.Join(t.TempDir(), "r.xsd")
	require.NoError(t, os.WriteFile(path, []byte(`<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:xs="http://www.w3.org/2001/XMLSchema"><element name="r">`+content+`</element></schema>`), 0o600))
	text := strings.Replace(string(policyText(rules...)), `<role `, `<schema id="r" root="r" location="`+path+`"/><role `, 1)
	return pep.New(policiesOf(t, []byte(text)))
}

func TestUpdatesGoByTheSchema(t *testing.T) {
	e := underSchema(t, `<complexType><sequence>
		<element name="g"/><element name="a" type="int" minOccurs="0"/><element name="h"/>
		<element name="p" minOccurs="0" maxOccurs="9"><complexType><attribute name="no"/><attribute name="v"/><attribute name="h"/></complexType></element>
		</sequence></complexType><key name="k"><selector xpath="p"/><field xpath="@no"/></key>`, readsAll, "deny read //g | //h | //@h")
	assert.Equal(t, `<r><g/><a>1</a><h/></r>`, updated(t, e, `<r><g/><h/></r>`, `<r><a>1</a></r>`))
	assert.Equal(t, `<r><g/><h/><p no="2" v="x" h="2"/></r>`, updated(t, e, `<r><g/><h/><p no="1" v="x" h="1"/><p no="2" v="y" h="2"/></r>`, `<r><p no="2" v="x"/></r>`))

	_, err := e.Update(t.Context(), asUser, io.Discard, strings.NewReader(`<r><g/><a>1</a><h/></r>`), strings.NewReader(`<r><a>x</a></r>`))
	var refusal *pep.Refusal
	require.ErrorAs(t, err, &refusal)
	assert.True(t, refusal.Invalid)
	assert.Equal(t, "/r[1]/a[1]", refusal.Path)
	assert.Contains(t, refusal.Reason, "the new value of the element a is wrong")
	assert.Equal(t, "denied: the document would not be valid by its XML Schema", updated(t, e, `<r><g/><h/></r>`, `<r><b/></r>`), "the cause may be hidden")
}

func TestWhatIsWrongWithAnEditedView(t *testing.T) {
	e := under(t, readsAll)
	_, err := e.Update(t.Context(), asUser, io.Discard, strings.NewReader(`<r/>`), strings.NewReader("<r>\n</q>"))
	var mine *pep.PatchError
	var syntax *pep.SyntaxError
	require.ErrorAs(t, err, &mine)
	require.ErrorAs(t, err, &syntax)
	assert.Equal(t, 2, syntax.Line)
	assert.Contains(t, updated(t, e, `<r/>`, `<?xxacf version="1" view="fake"?><r/>`), "is a fake one")

	_, err = e.Update(t.Context(), asUser, io.Discard, strings.NewReader(`<r>`), strings.NewReader(`<r/>`))
	require.ErrorAs(t, err, &syntax)
	assert.NotErrorAs(t, err, &mine, "the stored document is not the subject's fault")
}

// BenchmarkUpdate changes 100 values in about 5 MB, beside a read of the same document.
func BenchmarkUpdate(b *testing.B) {
	for name, shape := range map[string]struct{ groups, rows int }{"nested": {1000, 80}, "100000 siblings": {1, 100_000}} {
		var source strings.Builder
		source.WriteString("<r>")
		for g := range shape.groups {
			source.WriteString("\n<g>")
			for r := range shape.rows {
				fmt.Fprintf(&source, "\n <p><n>name %d of %d</n><h>secret</h><v>value%d</v></p>", r, g, (g*shape.rows+r)%(shape.groups*shape.rows/100))
			}
			source.WriteString("</g>")
		}
		source.WriteString("</r>")
		e := under(b, readsAll, "deny read //h")
		edited := strings.ReplaceAll(viewOf(b, e, asUser, source.String()), "value7<", "changed<")
		run := func(kind string, call func(pdp.Request) (pep.Report, error)) {
			b.Run(name+"/"+kind, func(b *testing.B) {
				b.SetBytes(int64(source.Len()))
				for b.Loop() {
					_, err := call(asUser)
					require.NoError(b, err)
				}
			})
		}
		run("read", func(r pdp.Request) (pep.Report, error) {
			return e.Read(b.Context(), r, io.Discard, strings.NewReader(source.String()))
		})
		run("update", func(r pdp.Request) (pep.Report, error) {
			return e.Update(b.Context(), r, io.Discard, strings.NewReader(source.String()), strings.NewReader(edited))
		})
	}
}

func TestAnUpdateCanDoNoMoreThanAPatch(t *testing.T) {
	notTheLast := under(t, "grant read /", "grant delete //a[count(../a) > 1]")
	assert.Equal(t, `<r><a>2</a></r>`, updated(t, notTheLast, `<r><a>1</a><a>2</a></r>`, `<r><a>2</a></r>`))
	assert.Contains(t, updated(t, notTheLast, `<r><a>1</a><a>2</a></r>`, `<r/>`), "may not delete /r[1]/a[2]")

	onlyOne := under(t, "grant read /", "grant pre /r[. = '00']/*", "grant post /r/*")
	assert.Contains(t, updated(t, onlyOne, `<r><a>0</a><b>0</b></r>`, `<r><a>1</a><b>1</b></r>`), "may not replace")

	whileOpen := under(t, "grant read /", "grant delete /r[open]")
	assert.Equal(t, `<r/>`, updated(t, whileOpen, `<r><a/><b/><open/></r>`, `<r/>`))
	assert.Contains(t, updated(t, whileOpen, `<r><a/><open/><b/></r>`, `<r/>`), "may not delete /r[1]/b[1]")

	untilSent := under(t, "grant read /", "grant all /r[s = 'draft']/*", "grant post //s")
	for _, source := range []string{`<r><s>draft</s><a>1</a><b/></r>`, `<r><a>1</a><b/><s>draft</s></r>`} {
		edited := strings.NewReplacer("draft", "sent", "1", "2", "<b/>", "<c/>").Replace(source)
		assert.Equal(t, edited, updated(t, untilSent, source, edited))
		assert.Contains(t, updated(t, untilSent, edited, strings.Replace(edited, "2", "3", 1)), "may not replace")
	}
}

// BenchmarkUpdateOfEveryRow shows whether the time for one row grows with their number.
func BenchmarkUpdateOfEveryRow(b *testing.B) {
	e := under(b, "grant all /r[not(lock)]")
	for _, rows := range []int{10_000, 100_000} {
		var source strings.Builder
		for row := range rows {
			fmt.Fprintf(&source, `<p id="%d">old</p>`, row)
		}
		text := "<r>" + source.String() + "</r>"
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			for b.Loop() {
				require.NotContains(b, updated(b, e, text, strings.ReplaceAll(text, "old", "new")), "old")
			}
		})
	}
}
