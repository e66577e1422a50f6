package pep_test

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/enforce/xmlpatch"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

// patchCases holds a document, operations, and the result or a part of the error.
var patchCases = [][3]string{
	{`<r><a/></r>`, `<add sel="r">t<b/></add><add sel="r" pos="prepend"><!--c--></add>`, `<r><!--c--><a/>t<b/></r>`},
	{`<r>x<a/>y</r>`, `<add sel="r/a" pos="before">1</add><add sel="r/text()[2]" pos="after"><?p 2?></add><remove sel="r/a"/><replace sel="r/text()[. = 'x1y']">&lt;</replace>`, `<r>&lt;<?p 2?></r>`},
	{`<r a='1' b='2'/>`, `<replace sel="r/@a">"</replace><remove sel="r/@b"/><add sel="r" type="@c">&#10;</add>`, `<r a="&quot;" c="&#10;"/>`},
	{"<r>\n <a/>\n <b/>\n</r>", `<remove sel="r/a" ws="before"/>`, "<r>\n <b/>\n</r>"},
	{"<r> <a/> </r>", `<remove sel="r/a" ws="both"/>`, "<r/>"},
	{`<r>x<!--a--><?p 1?></r>`, "<replace sel='r/text()'/><replace sel='r/comment()'>\n<!--b-->\n</replace><replace sel=\"r/processing-instruction('p')\"><?q?></replace>", `<r><!--b--><?q?></r>`},
	{"<!DOCTYPE r>\n<r/>\n", `<add sel="r" pos="before"> <!--a--> </add><add sel="/"><?z?></add>`, "<!--a--><!DOCTYPE r>\n<r/>\n<?z?>\n"},
	{`<r xml:id="k"/>`, `<add sel="id('k')" type="@xml:lang">en</add>`, `<r xml:id="k" xml:lang="en"/>`},

	// New content keeps its namespaces, under the document's prefixes where it has them.
	{`<r xmlns="u"/>`, `<add sel="*"><a/></add>`, `<r xmlns="u"><a xmlns=""/></r>`},
	{`<z:r xmlns:z="u"/>`, `<add xmlns:y="u" xmlns:unused="w" sel="y:r"><y:a y:k="1"/></add>`, `<z:r xmlns:z="u"><z:a z:k="1"/></z:r>`},
	{`<r xmlns="u"/>`, `<add xmlns:y="u" sel="y:r"><y:a/><y:a y:k="1"/></add>`, `<r xmlns="u"><a/><y:a xmlns:y="u" y:k="1"/></r>`},
	{`<r xmlns:y="other"/>`, `<add xmlns:y="u" sel="r"><a t="y:T"/></add><add xmlns:y="u" sel="r" type="@y:k">1</add>`, `<r xmlns:y="other" xmlns:ns1="u" ns1:k="1"><a xmlns:y="u" t="y:T"/></r>`},
	{`<r><a xmlns:p="u"><p:b/></a></r>`, `<add sel="r" type="namespace::q">w</add><replace sel="r/a/namespace::p">v</replace>`, `<r xmlns:q="w"><a xmlns:p="v"><p:b/></a></r>`},
	{`<r><a xmlns:p="u"/></r>`, `<remove sel="r/a/namespace::p"/>`, `<r><a/></r>`},
	{`<r xmlns:p="u"><p:b/></r>`, `<remove sel="r/namespace::p"/>`, `invalid-namespace-prefix`},
	{`<r xmlns:p="urn:h"><p:pin/></r>`, `<replace sel="r/namespace::p">elsewhere</replace>`, `denied`},

	// A declaration that is in use stays, and a redundant one is never cleaned up.
	{`<d xmlns:x="outer"><e xmlns:x="u"><x:f/></e></d>`, `<remove sel="d/e/namespace::x"/>`, `invalid-namespace-prefix`},
	{`<d xmlns:x="outer"><e xmlns:x="u" x:k="1"/></d>`, `<remove sel="d/e/namespace::x"/>`, `invalid-namespace-prefix`},
	{`<d xmlns:x="outer"><x:e xmlns:x="u"/></d>`, `<remove sel="d/*/namespace::x"/>`, `invalid-namespace-prefix`},
	{`<d><e xmlns="u"/></d>`, `<remove sel="d/*/namespace::*[name() = '']"/>`, `invalid-namespace-prefix`},
	{`<d xmlns:x="u" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:type="x:T"/>`, `<remove sel="d/namespace::x"/>`, `invalid-namespace-prefix`},
	{`<d xmlns:x="u"><e xmlns:x="u"><x:f/></e></d>`, `<remove sel="d/e/namespace::x"/>`, `<d xmlns:x="u"><e><x:f/></e></d>`},
	{`<d xmlns:x="u"><e><x:f/></e></d>`, `<add sel="d/e" type="namespace::x">u</add><remove sel="d/namespace::x"/>`, `<d><e xmlns:x="u"><x:f/></e></d>`},
	{`<d xmlns:x="u"><e xmlns:x="u" xmlns:y="v"/></d>`, `<replace sel="d/e/namespace::y">w</replace>`, `<d xmlns:x="u"><e xmlns:x="u" xmlns:y="w"/></d>`},
	{`<d xmlns:x="u"><x:e/><x:e xmlns:x="u"/></d>`, `<replace sel="d/namespace::x">v</replace><remove xmlns:v="v" sel="d/v:e"/>`, `<d xmlns:x="v"><x:e xmlns:x="u"/></d>`},
	{`<!DOCTYPE d [<!ATTLIST e k CDATA #IMPLIED>]><d xmlns:x="u" xmlns:y="v"/>`, `<add sel="d"><e xmlns:x="u"/></add>`, `<!DOCTYPE d [<!ATTLIST e k CDATA #IMPLIED>]><d xmlns:x="u" xmlns:y="v"><e xmlns:x="u"/></d>`},

	// CDATA sections stay as they were written, where the encoding allows.
	{`<r/>`, `<add sel="r"><![CDATA[<a>]]><b>&lt;<![CDATA[&]]]]><![CDATA[>]]>&#13;</b></add>`, `<r><![CDATA[<a>]]><b>&lt;<![CDATA[&]]]]><![CDATA[>]]>&#13;</b></r>`},
	{`<r>&lt;</r>`, `<replace sel="r/text()"><![CDATA[<]]></replace>`, `<r><![CDATA[<]]></r>`},
	{`<r><![CDATA[a]]></r>`, `<replace sel="r/text()">&lt;</replace>`, `<r>&lt;</r>`},
	{`<r>aa</r>`, `<add sel="r"><![CDATA[a]]></add><add sel="r" pos="prepend"><![CDATA[<]]></add>`, `<r><![CDATA[<]]>aa<![CDATA[a]]></r>`},
	{`<r><![CDATA[]]]]><a/>></r>`, `<add sel="r"><![CDATA[&]]></add><remove sel="r/a"/>`, `<r><![CDATA[]]]]>&gt;<![CDATA[&]]></r>`},
	{`<r a="1"/>`, `<replace sel="r/@a"><![CDATA[<]]></replace>`, `<r a="&lt;"/>`},
	{`<r xmlns:p="u"><![CDATA[<]]></r>`, `<remove sel="r/namespace::p"/>`, `<r><![CDATA[<]]></r>`},
	{`<!DOCTYPE r [<!ATTLIST a k CDATA #IMPLIED>]><r/>`, `<add sel="r"><a><![CDATA[<]]></a></add>`, `<!DOCTYPE r [<!ATTLIST a k CDATA #IMPLIED>]><r><a><![CDATA[<]]></a></r>`},
	{`<?xml version="1.0" encoding="ISO-8859-1"?><r/>`, `<add sel="r"><![CDATA[€<é€€>]]></add>`, "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?><r>&#8364;<![CDATA[<\xe9]]>&#8364;&#8364;<![CDATA[>]]></r>"},
	{`<?xml version="1.0" encoding="ISO-8859-1"?><r/>`, `<add sel="r"><!--€--></add>`, `invalid-character-set`},
	{`<?xml version="1.0" encoding="ISO-8859-1"?><r/>`, `<add sel="r"><a><b ж="1"/></a></add>`, `invalid-character-set`},

	// Hidden nodes stay, and answer as missing ones.
	{`<r>a<pin/>b</r>`, `<replace sel="r/text()[. = 'ab']">c</replace>`, `<r>c<pin/></r>`},
	{`<r>a<pin/>b</r>`, `<remove sel="r/text()"/>`, `<r><pin/></r>`},
	{`<r><pin/><a/><b/></r>`, `<remove sel="r/*[1]"/>`, `<r><pin/><b/></r>`},
	{`<r><a><pin/></a></r>`, `<remove sel="r/a"/>`, `<r/>`},
	{`<r><pin/></r>`, `<remove sel="r/pin"/>`, `unlocated-node`},
	{`<r pin="7"/>`, `<add sel="r" type="@pin">7</add>`, `denied`},
	{`<r><a><fixed/></a></r>`, `<remove sel="r/a"/>`, `may not delete /r[1]/a[1]/fixed[1]`},

	// What the DTD will add is decided too.
	{`<!DOCTYPE r [<!ATTLIST a admin CDATA "1">]><r/>`, `<add sel="r"><a/></add>`, `may not add the element a there`},
	{`<!DOCTYPE r [<!ATTLIST b xmlns CDATA "urn:h">]><r/>`, `<add sel="r"><b xmlns=""/></add>`, `<!DOCTYPE r [<!ATTLIST b xmlns CDATA "urn:h">]><r><b xmlns=""/></r>`},
	{`<?xml version="1.0" encoding="GB18030"?><r/>`, `<add sel="r">&#xFFFD;</add>`, `<?xml version="1.0" encoding="GB18030"?><r>&#65533;</r>`},
	{"<r>\r\n\n\n</r>", `<add sel="r"><a/></add>`, "<r>\n\n\n<a/></r>"},
	{`<!DOCTYPE r [<!ATTLIST r d CDATA "1">]><r/>`, `<remove sel="r/@d"/>`, `gives it a default`},

	{`<r><a/><a/></r>`, `<add sel="r"><b/></add><remove sel="r/a"/>`, `operation 2 (remove, at line 1, column 30 of the patch): unlocated-node`},
	{`<r/>`, `<remove sel="r"/>`, `invalid-root-element-operation`},
	{`<r/>`, `<add sel="r" pos="after"><r/></add>`, `invalid-root-element-operation`},
	{`<r><a/></r>`, `<replace sel="r/a">text</replace>`, `invalid-node-types`},
	{`<r a="1"/>`, `<replace sel="r/@a"><b/></replace>`, `invalid-node-types`},
	{`<r a="1"/>`, `<add sel="r" type="@a">2</add>`, `already has this attribute`},
	{`<r/>`, `<add sel="r" type="@xmlns">u</add>`, `reserved`},
	{`<r><a/></r>`, `<remove sel="r/a" ws="after"/>`, `invalid-whitespace-directive`},
	{`<r/>`, `<add sel="r" pos="inside"/>`, `invalid-attribute-value`},
	{`<r/>`, `<add sel="q:r"/>`, `unknown namespace prefix`},
	{`<r/>`, `<move sel="r"/>`, `invalid-patch-directive`},
	{`<r/>`, `<add select="r"/>`, `unknown attribute select`},
}

var patchRules = []string{"grant all /", "deny read //pin | //h:pin | //@pin", "deny delete //fixed", "deny add //@admin"}

func TestPatchOperations(t *testing.T) {
	e := under(t, patchRules...)
	for _, c := range patchCases {
		if got := patched(t, e, c[0], c[1]); strings.HasPrefix(c[2], "<") {
			assert.Equal(t, c[2], got, c[1])
		} else {
			assert.Contains(t, got, c[2], c[1])
		}
	}
}

func TestEveryFaultOfAPatchHasItsNameFromTheRFC(t *testing.T) {
	const source = `<!DOCTYPE r [<!ATTLIST r d CDATA "1"><!ATTLIST b q:k CDATA "1"><!ATTLIST n xmlns:z CDATA "z">]>` +
		`<r a="1" xmlns:p="u" xmlns:o="v" p:k="1" o:k="2">t<!--c--><n/></r>`
	e := pep.New(policiesOf(t, policyText("grant all /"), pdp.WithLimits(pdp.Limits{Depth: 5, XPathSteps: 1000})))
	check := func(want xmlpatch.ErrorName, patch string) {
		_, err := e.Patch(t.Context(), asUser, io.Discard, strings.NewReader(source), strings.NewReader(patch))
		var fault *xmlpatch.Error
		if assert.ErrorAs(t, err, &fault, patch) {
			assert.Equal(t, want, fault.Name, patch)
			assert.Equal(t, 1, strings.Count(err.Error(), string(want)+": "), err)
		}
	}
	for want, faults := range map[xmlpatch.ErrorName][]string{
		"invalid-attribute-value": {
			`<add sel="r" type="@a">2</add>`, `<add sel="r" type="@1"/>`, `<add sel="r" type="@xmlns">u</add>`,
			`<add sel="r" type="namespace::1">u</add>`, `<remove sel="r["/>`, `<remove sel="1"/>`,
		},
		"invalid-character-set":      {"<add sel='r'>\xff</add>"},
		"invalid-diff-format":        {`<add sel="r">`, `text`, `<add/>`},
		"invalid-entity-declaration": {`<add sel="r">&nbsp;</add>`, `<add sel="&r;"/>`},
		"invalid-namespace-prefix": {
			`<remove sel="q:r"/>`, `<remove sel="r[@q:a]"/>`, `<add sel="r" type="@q:a"/>`, `<add sel="r"><q:a/></add>`,
			`<add sel="r" type="namespace::xmlns">u</add>`, `<replace sel="r/namespace::p">v</replace>`,
		},
		"invalid-namespace-uri": {`<replace sel="r/namespace::p"/>`, `<add sel="r" type="namespace::q"/>`},
		"invalid-node-types": {
			`<add sel="r/text()"><a/></add>`, `<add sel="r/comment()" pos="prepend">t</add>`, `<add sel="r/@a">t</add>`,
			`<add sel="r/@a" pos="after">t</add>`, `<add sel="/" pos="before"><!--c--></add>`, `<add sel="r/namespace::p">t</add>`,
			`<replace sel="/"><r/></replace>`,
		},
		"invalid-patch-directive": {
			`<add sel="r/n"><a><a><a/></a></a></add><add sel="r/n/a/a/a"><a/></add>`,
			`<remove sel="r/node()[` + strings.Repeat("../node()[", 12) + ". = 'x'" + strings.Repeat("]", 13) + `"/>`,
		},
		"invalid-root-element-operation": {`<remove sel="/"/>`, `<add sel="/"><r/></add>`},
		"invalid-whitespace-directive":   {`<remove sel="r/@a" ws="both"/>`},
		"invalid-xml-prolog-operation": {
			`<add sel="r" pos="before">t</add>`, `<remove sel="r/@d"/>`, `<add sel="r"><b/></add>`, `<remove sel="r/n/namespace::z"/>`,
		},
		"unlocated-node": {`<remove sel="r/x"/>`, `<remove sel="r/n/namespace::p"/>`},
	} {
		for _, operations := range faults {
			check(want, "<diff>"+operations+"</diff>")
		}
	}
	check("invalid-character-set", `<?xml version="1.0" encoding="unknown"?><diff/>`)
}

func TestAHiddenCauseGivesThePlainDenial(t *testing.T) {
	e := under(t, "grant all /", "deny read //*[local-name() = 'pin'] | //@*[local-name() = 'pin']", "deny add //@*")
	for operations, sources := range map[string][2]string{
		`<remove sel="r/namespace::x"/>`:                 {`<r xmlns:x="u"><x:pin/></r>`, `<r xmlns:x="u"><pin/></r>`},
		`<replace sel="r/namespace::x">v</replace>`:      {`<r xmlns:x="u" xmlns:y="v" x:pin="" y:pin=""/>`, `<r xmlns:x="u" xmlns:y="v" pin=""/>`},
		`<add xmlns:y="u" sel="r" type="@y:pin">1</add>`: {`<r xmlns:x="u" x:pin="7"/>`, `<r xmlns:x="u"/>`},
	} {
		got := patched(t, e, sources[0], operations)
		assert.Contains(t, got, "patch): denied: ")
		assert.Equal(t, patched(t, e, sources[1], operations), got)
	}
}

func TestPatchWrappers(t *testing.T) {
	for patch, source := range map[string]string{
		`<p:patch xmlns:p="urn:ietf:rfc:7351" xmlns="u"><p:add sel="r"><a/></p:add></p:patch>`: `<r xmlns="u"></r>`,
		`<diff xmlns="u"><add sel="/r"><a/></add></diff>`:                                      `<r xmlns="u"></r>`,
		`<patch xmlns="urn:ietf:rfc:7351"><add sel="/r"><a/></add></patch>`:                    `<r></r>`,
	} {
		tree := treeOf(t, source)
		require.NoError(t, guard(t, under(t, "grant all /"), tree).Patch(strings.NewReader(patch)))
		assert.Equal(t, strings.Replace(source, "></", "><a/></", 1), textOf(t, tree))
	}
}

func TestIndentationNeedsNoGrantOfItsOwnUnlessAlone(t *testing.T) {
	e, source := under(t, "grant read /", "grant add,delete //a"), "<r>\n <a/>\n <b/>\n</r>"
	assert.Equal(t, "<r>\n <b/>\n <a/>\n</r>", patched(t, e, source, "<remove sel='r/a' ws='after'/><add sel='r/b' pos='after'>\n <a/></add>"))
	assert.Contains(t, patched(t, e, source, "<add sel='r'>\n</add>"), "denied")
	assert.Contains(t, patched(t, e, source, "<remove sel='r/text()[1]'/>"), "denied")
}

func TestAPartialPatchListsWhatItLeftOut(t *testing.T) {
	e, tree := under(t, "grant all /", "deny add //no"), treeOf(t, "<r/>")
	const patch = `<diff><add sel="r"><a/></add><add sel="r"><b/><no/></add><add sel="r/b"><c/></add><add sel="r"><d/></add></diff>`
	doc := guard(t, e, tree)
	require.ErrorIs(t, doc.Patch(strings.NewReader(patch)), pep.ErrDenied)
	assert.Equal(t, "<r/>", textOf(t, tree))
	require.NoError(t, doc.Patch(strings.NewReader(patch), pep.Partial()))
	assert.Equal(t, "<r><a/><d/></r>", textOf(t, tree))
	skipped := doc.Report().Skipped
	require.Len(t, skipped, 2)
	assert.Regexp(t, "^operation 2 .*denied", skipped[0].Error())
	assert.Regexp(t, "^operation 3 .*unlocated", skipped[1].Error())
	assert.Contains(t, patched(t, e, "<r/>", `<add sel="r"><no/></add>`, pep.Partial()), "denied")
}

func TestTheSelectorsOfAPatchShareOneBudget(t *testing.T) {
	e := pep.New(policiesOf(t, policyText("grant all /"), pdp.WithLimits(pdp.Limits{XPathSteps: 100_000})))
	source, costly := "<r>"+strings.Repeat("<c/>", 100)+"</r>", `<replace sel="r[c[count(../c) = 0] or true()]/c[1]"><c/></replace>`
	assert.Equal(t, source, patched(t, e, source, costly))
	assert.Contains(t, patched(t, e, source, strings.Repeat(costly, 50), pep.Partial()), "limit of steps")
}

func TestASmallPatchCannotExpandWithoutBound(t *testing.T) {
	long, many := strings.Repeat("u", 4000), strings.Repeat("<a/>", 10_000)
	e := under(t, "grant all /")
	assert.Contains(t, patched(t, e, "<r/>", `<add sel="r" xmlns:q="`+long+`">`+strings.ReplaceAll(many, "a", "q:a")+"</add>"), "exceed the limit")
	assert.Contains(t, patched(t, e, `<!DOCTYPE r [<!ATTLIST a k CDATA "`+long+`">]><r/>`, `<add sel="r">`+many+"</add>"), "exceed the limit")
}

// FuzzPatch holds the patched bytes, the patched tree and the live view to one another.
func FuzzPatch(f *testing.F) {
	for _, c := range patchCases {
		f.Add(c[0], c[1])
	}
	e := under(f, patchRules...)
	f.Fuzz(func(t *testing.T, source, operations string) {
		var out strings.Builder
		patch := "<diff>" + operations + "</diff>"
		if _, err := e.Patch(t.Context(), asUser, &out, strings.NewReader(source), strings.NewReader(patch), pep.Partial()); err != nil {
			return
		}
		stored := domOf(t, out.String())
		tree := treeOf(t, source)
		doc := guard(t, e, tree)
		require.NoError(t, doc.Patch(strings.NewReader(patch), pep.Partial()))
		if stored.DTD == nil {
			require.Equal(t, written(t, stored), textOf(t, tree))
			require.Equal(t, viewOf(t, e, asUser, out.String()), guardedText(t, doc))
		}
	})
}
