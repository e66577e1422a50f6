package fake_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/enforce/fake"
	"github.com/xxacf/xxacf/internal/testing/xsdtest"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// linked has k elements with attributes a and b, and ref elements with attributes x and y.
func linked(t testing.TB, keyType, refType, constraints string) string {
	element := func(name, typ string, attributes ...string) string {
		text := `<xs:element name="` + name + `" minOccurs="0" maxOccurs="unbounded"><xs:complexType>`
		for _, a := range attributes {
			text += `<xs:attribute name="` + a + `">` + restricted(typ) + `</xs:attribute>`
		}
		return text + `</xs:complexType></xs:element>`
	}
	return xsdtest.Schema(t, `<xs:element name="r"><xs:complexType><xs:sequence>`+element("k", keyType, "a", "b")+
		element("ref", refType, "x", "y")+`</xs:sequence></xs:complexType>`+constraints+`</xs:element>`)
}

func constraint(kind, name, selector string, fields ...string) string {
	name, refer, _ := strings.Cut(name, ">")
	text := strings.TrimSuffix(`<xs:`+kind+` name="`+name+`" refer="`+refer+`"`, ` refer=""`) + `><xs:selector xpath="` + selector + `"/>`
	for _, f := range fields {
		text += `<xs:field xpath="@` + f + `"/>`
	}
	return text + `</xs:` + kind + `>`
}

var keyAndRef = constraint("key", "k", "k", "a") + constraint("keyref", "f>k", "ref", "x")

func rows(count int, format string, values func(i int) []any) string {
	var b strings.Builder
	for i := range count {
		fmt.Fprintf(&b, format, values(i)...)
	}
	return b.String()
}

func TestAVisibleReferenceDoesNotShowWhichHiddenNodeItNames(t *testing.T) {
	for _, path := range []string{linked(t, "ID", "IDREF", ""), linked(t, "token", "token", keyAndRef)} {
		schema, holders := xsdtest.Load(t, path), map[int]bool{}
		for seed := range uint64(30) {
			for _, opts := range []fake.Options{{Seed: seed}, {Seed: seed, Minimal: true}} {
				got := root(t, schema, `<r><k a="p"/><k a="q"/><k a="seen"/><ref x="seen"/></r>`, except("k", "a"), opts)
				require.Equal(t, got, root(t, schema, `<r><k a="seen"/><k a="s"/><k a="t"/><ref x="seen"/></r>`, except("k", "a"), opts))
				require.NoError(t, schema.Validate(xsdtest.Parse(t, got)))
				if opts.Minimal {
					require.Equal(t, `<r><k a="seen"/><ref x="seen"/></r>`, got)
				} else {
					before, _, _ := strings.Cut(got, "seen")
					holders[strings.Count(before, "<k")] = true
				}
			}
		}
		assert.Len(t, holders, 3)
	}
}

func TestVisibleReferencesFindHiddenIDsOfTheirType(t *testing.T) {
	path := xsdtest.Schema(t, `<xs:element name="r"><xs:complexType><xs:sequence><xs:element name="k" maxOccurs="unbounded"><xs:complexType>
		<xs:attribute name="a">`+restricted(`ID pattern=a\d+`)+`</xs:attribute><xs:attribute name="b">`+restricted(`ID pattern=b\d+`)+`</xs:attribute>
		<xs:attribute name="x" type="xs:IDREF"/></xs:complexType></xs:element></xs:sequence></xs:complexType></xs:element>`)
	same := func(i int) []any { return []any{i} }
	doc := xsdtest.Parse(t, "<r>"+rows(4000, `<k a="a%d" x="a%[1]d"/>`, same)+rows(4000, `<k b="b%d" x="b%[1]d"/>`, same)+"</r>")
	requireValid(t, path, view(t, xsdtest.Load(t, path), doc, except("a", "b"), fake.Options{}), view(t, xsdtest.Load(t, path), doc, except("a", "b"), fake.Options{Minimal: true}))
}

// BenchmarkKeys shows that the time for each key does not grow with their number.
func BenchmarkKeys(b *testing.B) {
	schema := xsdtest.Load(b, linked(b, "token", "token", keyAndRef))
	for _, n := range []int{10_000, 100_000} {
		same := func(i int) []any { return []any{i} }
		doc := xsdtest.Parse(b, "<r>"+rows(n, `<k a="%d"/>`, same)+rows(n, `<ref x="%d"/>`, same)+"</r>")
		for name, work := range map[string]func(){
			"validate": func() { require.NoError(b, schema.Validate(doc)) },
			"fake":     func() { view(b, schema, doc, share(50, 1), fake.Options{}) },
			"minimal":  func() { view(b, schema, doc, share(50, 1), fake.Options{Minimal: true}) },
		} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				for b.Loop() {
					work()
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/key")
			})
		}
	}
}

func TestAReferenceThatDangledInTheSourceFailsNoRead(t *testing.T) {
	schema := xsdtest.Load(t, linked(t, "ID", "IDREF", ""))
	got := root(t, schema, `<r><k a="p"/><ref x="lost" y="gone"/></r>`, except("a"), fake.Options{})
	assert.Contains(t, got, `<ref x="lost" y="gone"/>`)
	assert.Regexp(t, `^<r><ref x="\w+"/></r>$`, root(t, schema, `<r><ref x="lost"/></r>`, except("x"), fake.Options{}))
}

func TestLargeAndTightConstraintsAreSolved(t *testing.T) {
	const n = 1500
	same := func(i int) []any { return []any{i} }
	grid := func(i int) []any { return []any{i / 30, i % 30} }
	pairs := rows(n, `<k a="%d"/>`, same) + rows(n, `<ref x="%d"/>`, same)
	small := "int minInclusive=0 maxInclusive=29"
	for name, c := range map[string]struct{ keyType, refType, constraints, body string }{
		"IDs":          {"ID", "IDREF", "", rows(n, `<k a="i%d"/>`, same) + rows(n, `<ref x="i%d"/>`, same)},
		"one to one":   {"int", "int", keyAndRef + constraint("unique", "u", "ref", "x"), pairs},
		"narrower ref": {"string", `string pattern=\d{1,4}`, keyAndRef, pairs},
		"padded ref":   {"int", `int pattern=\d{5}`, keyAndRef, rows(50, `<k a="%d"/>`, same) + rows(50, `<ref x="%05d"/>`, same)},
		"full grid": {small, small, constraint("key", "k", "k", "a", "b") + constraint("keyref", "f>k", "ref", "x", "y"),
			rows(900, `<k a="%d" b="%d"/>`, grid) + rows(900, `<ref x="%d" y="%d"/>`, grid)},
		"full junction": {"int", "int", keyAndRef + constraint("keyref", "g>k", "ref", "y") + constraint("key", "u", "ref", "x", "y"),
			rows(30, `<k a="%d"/>`, same) + rows(900, `<ref x="%d" y="%d"/>`, grid)},
		"one shared field": {"int", "int", constraint("key", "k", "k", "a", "b") + constraint("keyref", "f>k", "ref", "x", "y"),
			rows(n, `<k a="1" b="%d"/>`, same) + rows(n, `<ref x="1" y="%d"/>`, same)},
		"tree": {"int", "int", constraint("key", "k", "k", "a") + constraint("keyref", "f>k", "k", "b"),
			rows(n, `<k a="%d" b="%d"/>`, func(i int) []any { return []any{i, i / 2} })},
	} {
		t.Run(name, func(t *testing.T) {
			path := linked(t, c.keyType, c.refType, c.constraints)
			schema, doc := xsdtest.Load(t, path), xsdtest.Parse(t, "<r>"+c.body+"</r>")
			var views []string
			for _, allowed := range []func(*dom.Node) bool{nothing, except("k", "a", "b"), except("x", "y"), except("a", "y"), except("a"), share(10, 1), share(50, 1), share(90, 1), share(90, 2), share(98, 3)} {
				views = append(views, view(t, schema, doc, allowed, fake.Options{}), view(t, schema, doc, allowed, fake.Options{Minimal: true}))
			}
			requireValid(t, path, views...)
		})
	}
}

func TestAKeyrefOnARecursiveElementUsesInnerKeysOnlyIfItMust(t *testing.T) {
	number := restricted("int minInclusive=1 maxInclusive=120")
	path := xsdtest.Schema(t, `<xs:element name="r"><xs:complexType><xs:sequence><xs:element ref="r" minOccurs="0" maxOccurs="unbounded"/></xs:sequence>
		<xs:attribute name="a">`+number+`</xs:attribute><xs:attribute name="x">`+number+`</xs:attribute></xs:complexType>`+
		constraint("unique", "k", "r", "a")+constraint("keyref", "f>k", ".", "x")+`</xs:element>`)
	schema := xsdtest.Load(t, path)
	for _, source := range []string{
		rows(100, `<r a="%d" x="%d">`, func(i int) []any { return []any{i + 1, i + 2} }) + `<r a="101"/>` + strings.Repeat(`</r>`, 100),
		`<r x="2"><r a="1"><r a="2"/></r></r>`,
		`<r x="2"><r><r a="2"/></r></r>`,
	} {
		views := []string{source}
		for seed := range uint64(20) {
			views = append(views, view(t, schema, xsdtest.Parse(t, source), share(int(seed)*5, seed), fake.Options{Seed: seed, Minimal: seed%2 == 1}))
		}
		requireValid(t, path, views...)
	}
}

func TestAFakeReferenceAvoidsAKeyThatTwoScopesShare(t *testing.T) {
	path := xsdtest.Schema(t, `<xs:element name="r"><xs:complexType><xs:sequence><xs:element name="part" maxOccurs="unbounded"><xs:complexType><xs:sequence>
		<xs:element name="k" maxOccurs="unbounded"><xs:complexType><xs:attribute name="a" type="xs:int"/></xs:complexType></xs:element>
		</xs:sequence></xs:complexType>`+constraint("key", "k", "k", "a")+`</xs:element></xs:sequence><xs:attribute name="x" type="xs:int"/></xs:complexType>`+
		constraint("keyref", "f>k", ".", "x")+`</xs:element>`)
	schema, doc := xsdtest.Load(t, path), xsdtest.Parse(t, `<r x="2"><part><k a="1"/><k a="2"/></part><part><k a="1"/><k a="3"/></part></r>`)
	var views []string
	for seed := range uint64(20) {
		views = append(views, view(t, schema, doc, except("x"), fake.Options{Seed: seed}))
	}
	requireValid(t, path, views...)
}
