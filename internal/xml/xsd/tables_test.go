package xsd_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/xsdtest"
	"github.com/xxacf/xxacf/internal/xml/xsd"
)

// treeSchema lets r, a and b nest freely, and gives r the constraints.
func treeSchema(t testing.TB, constraints string) string {
	return xsdtest.Schema(t, `<xs:complexType name="T">
		<xs:choice minOccurs="0" maxOccurs="unbounded">
			<xs:element ref="r"/><xs:element name="a" type="T"/><xs:element name="b" type="T"/><xs:element name="v" type="xs:int"/>
		</xs:choice>
		<xs:attribute name="id" type="xs:int"/><xs:attribute name="to" type="xs:int"/><xs:attribute name="preset" type="xs:int" default="1"/>
		</xs:complexType><xs:element name="r" type="T">`+constraints+`</xs:element>`)
}

func constraint(kind, name, selector, field string) string {
	refer := ""
	if kind == "keyref" {
		refer = ` refer="first"`
	}
	return fmt.Sprintf(`<xs:%s name=%q%s xmlns:p="urn:p"><xs:selector xpath=%q/><xs:field xpath=%q/></xs:%[1]s>`, kind, name, refer, selector, field)
}

// idleConstraints are constraints that find no row in a document of treeSchema. Each puts its number for the #.
var idleConstraints = [][3]string{
	{"unique", ".//x#", "@id"}, {"key", ".//x#", "@id"}, {"keyref", ".//x#", "@id"},
	{"unique", ".//a/x#", "@id"}, {"unique", ".//x#/b", "@id"}, {"key", ".//x# | a/y#", "@id"}, {"key", ".//*/x#", "@id"},
	{"key", ".//p:*/x#", "@id"}, {"unique", ".//*", "@x#"}, {"keyref", ".//a", "x#/@id"}, {"unique", ".", "@x#"},
}

func schemaWithIdle(t testing.TB, idle [3]string, count int) *xsd.Schema {
	var all strings.Builder
	all.WriteString(constraint("unique", "first", ".//b", "@id"))
	for i := range count {
		all.WriteString(strings.ReplaceAll(constraint(idle[0], "c#", idle[1], idle[2]), "#", fmt.Sprint(i)))
	}
	return xsdtest.Load(t, treeSchema(t, all.String()))
}

func records(count int) string {
	var doc strings.Builder
	for i := range count {
		fmt.Fprintf(&doc, `<r><a id="1"><b id="%d"/><v>1</v></a></r>`, i)
	}
	return "<r>" + doc.String() + "</r>"
}

func TestWorkDoesNotGrowWithTheConstraints(t *testing.T) {
	doc := xsdtest.Parse(t, records(50))
	for _, idle := range idleConstraints {
		one, many := schemaWithIdle(t, idle, 1), schemaWithIdle(t, idle, 200)
		require.NoError(t, many.Validate(doc), idle)
		assert.Equal(t, one.Assess(doc).TableSteps(), many.Assess(doc).TableSteps(), idle)
		assert.Len(t, many.Assess(doc).Tables(), 51, idle)
	}
}

func TestNestedScopesShareOneWalk(t *testing.T) {
	const depth = 500
	doc := xsdtest.Parse(t, strings.Repeat("<r><a/>", depth)+strings.Repeat("</r>", depth))
	assert.Less(t, schemaWithIdle(t, idleConstraints[0], 1).Assess(doc).TableSteps(), 4*depth)
}

func TestAWildcardSelectorGoesByNamespace(t *testing.T) {
	path := xsdtest.Schema(t, `<xs:element name="r"><xs:complexType><xs:sequence><xs:any processContents="lax" maxOccurs="9"/></xs:sequence></xs:complexType>`+
		constraint("unique", "first", ".//p:*", "@id")+`</xs:element><xs:attribute name="id" type="xs:int"/>`)
	docs := []string{
		`<r xmlns:q="urn:p"><q:a id="1"/><q:b id="2"/><a id="1"/></r>`,
		`<r xmlns:q="urn:p"><q:a id="1"/><a><q:b id="1"/></a></r>`,
		`<r xmlns:p="urn:other"><p:a id="1"/><p:b id="1"/></r>`,
	}
	assert.Equal(t, 2, agree(t, path, docs, docs))
}

func randomTree(r *rand.Rand, name string, depth int) string {
	tag := "<" + name
	for _, attribute := range []string{"id", "to"} {
		if r.IntN(3) > 0 {
			tag += fmt.Sprintf(` %s="%d"`, attribute, r.IntN(4))
		}
	}
	content := strings.Repeat(fmt.Sprintf("<v>%d</v>", r.IntN(4)), r.IntN(9)/4)
	for range r.IntN(depth + 1) {
		content += randomTree(r, []string{"r", "a", "b"}[r.IntN(3)], depth-1)
	}
	return tag + ">" + content + "</" + name + ">"
}

func TestAgreesWithXmllintOnRandomConstraints(t *testing.T) {
	r := rand.New(rand.NewPCG(17, 1))
	pick := func(choices string) string {
		words := strings.Fields(choices)
		return words[r.IntN(len(words))]
	}
	const selectors, fields = ". a * a/b .//a .//b .//r .//* .//a/b .//*/a .//a|.//b a|.//a .//a/*|b", "@id @id @to @preset v a/@id"
	const schemas, docsEach = 60, 25
	valid := 0
	for range schemas {
		constraints := constraint(pick("unique key"), "first", pick(selectors), pick(fields)) +
			constraint(pick("unique keyref"), "second", pick(selectors), pick(fields))
		var docs, labels []string
		for i := range docsEach {
			doc := randomTree(r, "r", 3)
			if strings.Contains(constraints, "keyref") {
				// libxml2 has rules of its own for the keys of inner scopes.
				doc = "<r" + strings.NewReplacer("<r", "<a", "</r", "</a").Replace(doc[2:len(doc)-4]) + "</r>"
			}
			docs = append(docs, doc)
			labels = append(labels, constraints+"\n"+docs[i])
		}
		valid += agree(t, treeSchema(t, constraints), docs, labels)
	}
	assert.InDelta(t, 0.5, float64(valid)/(schemas*docsEach), 0.35, "both verdicts must be common")
}

// BenchmarkConstraints reports how much longer validation takes with 1,500 more constraints.
func BenchmarkConstraints(b *testing.B) {
	doc := xsdtest.Parse(b, records(10_000))
	for _, idle := range idleConstraints {
		b.Run(strings.ReplaceAll(strings.Join(idle[:], " "), "/", "\\"), func(b *testing.B) {
			without, with := schemaWithIdle(b, idle, 0), schemaWithIdle(b, idle, 1500)
			var secondsWithout float64
			for b.Loop() {
				start := b.Elapsed()
				require.NoError(b, without.Validate(doc))
				secondsWithout += (b.Elapsed() - start).Seconds()
				require.NoError(b, with.Validate(doc))
			}
			b.ReportMetric(b.Elapsed().Seconds()/secondsWithout-1, "with/without")
		})
	}
}
