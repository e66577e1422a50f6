package fake_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xxacf/xxacf/internal/enforce/fake"
	"github.com/xxacf/xxacf/internal/testing/xsdtest"
	"github.com/xxacf/xxacf/internal/xml/xsd"
)

// scarceSchema has parts with keys and references whose types have four values.
func scarceSchema(t *testing.T, r *rand.Rand) string {
	typ := restricted([]string{
		"int minInclusive=0 maxInclusive=3", "token enumeration=0 enumeration=1 enumeration=2 enumeration=3",
		"string pattern=[0-3]", "union int minInclusive=0 maxInclusive=1 ; string pattern=[23]",
	}[r.IntN(4)])
	element := func(name, first, second string) string {
		return fmt.Sprintf(`<xs:element name="%s" minOccurs="0" maxOccurs="unbounded"><xs:complexType><xs:attribute name="%s">%s</xs:attribute>`+
			`<xs:attribute name="%s">%[3]s</xs:attribute></xs:complexType></xs:element>`, name, first, typ, second)
	}
	width, kind := 1+r.IntN(2), []string{"key", "unique"}[r.IntN(2)]
	keyFields, keyref := []string{"a", "b"}[:width], constraint("keyref", "f>k", ".//ref", []string{"x", "y"}[:width]...)
	key := constraint(kind, "k", ".//k", keyFields...)
	placed := [][2]string{{key + keyref, ""}, {"", key + keyref}, {key, keyref}}[r.IntN(3)]
	if r.IntN(2) == 0 {
		placed[0] += constraint("unique", "u", "ref", [][]string{{"x"}, {"y"}, {"x", "y"}}[r.IntN(3)]...)
	}
	return xsdtest.Schema(t, `<xs:element name="r"><xs:complexType><xs:sequence><xs:element name="p" maxOccurs="2"><xs:complexType><xs:sequence>`+
		element("k", "a", "b")+element("ref", "x", "y")+`</xs:sequence></xs:complexType>`+placed[0]+`</xs:element></xs:sequence></xs:complexType>`+placed[1]+`</xs:element>`)
}

// crowded adds rows to a document for as long as it stays valid.
func crowded(t *testing.T, schema *xsd.Schema, r *rand.Rand) (doc string) {
	var runs [4]string
	for range 60 {
		more, i := runs, r.IntN(4)
		more[i] += fmt.Sprintf([]string{`<k a="%d" b="%d"/>`, `<ref x="%d" y="%d"/>`}[i%2], r.IntN(4), r.IntN(4))
		text := "<r><p>" + strings.Join(more[:2], "") + "</p><p>" + strings.Join(more[2:], "") + "</p></r>"
		if schema.Validate(xsdtest.Parse(t, text)) == nil {
			runs, doc = more, text
		}
	}
	return doc
}

func TestRandomConstraintsOnScarceValuesAreSolved(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 1))
		path := scarceSchema(t, r)
		schema := xsdtest.Load(t, path)
		views := []string{crowded(t, schema, r)}
		for _, percent := range []int{0, 30, 60, 85} {
			views = append(views, view(t, schema, xsdtest.Parse(t, views[0]), share(percent, seed), fake.Options{Seed: seed, Minimal: r.IntN(2) == 0}))
		}
		requireValid(t, path, views...)
	}
}
