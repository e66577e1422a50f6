package xsd_test

import (
	"cmp"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/xsdtest"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// randomModel returns a content model over a, b and c, and a Go expression that means the same.
func randomModel(r *rand.Rand, depth int) (model, expression string) {
	least := []int{0, 1, 1, 2}[r.IntN(4)]
	most := fmt.Sprint(max(1, least+r.IntN(3)))
	if r.IntN(5) == 0 {
		most = ""
	}
	occurs := fmt.Sprintf(`minOccurs="%d" maxOccurs="%s"`, least, cmp.Or(most, "unbounded"))
	count := fmt.Sprintf("{%d,%s}", least, most)
	if depth == 0 || depth < 3 && r.IntN(3) == 0 {
		name := string(rune('a' + r.IntN(3)))
		return `<xs:element ref="` + name + `" ` + occurs + `/>`, name + count
	}
	var models, expressions []string
	for range 1 + r.IntN(3) {
		m, e := randomModel(r, depth-1)
		models, expressions = append(models, m), append(expressions, e)
	}
	kind := r.IntN(2)
	tag := []string{"xs:sequence", "xs:choice"}[kind]
	return "<" + tag + " " + occurs + ">" + strings.Join(models, "") + "</" + tag + ">",
		"(?:" + strings.Join(expressions, []string{"", "|"}[kind]) + ")" + count
}

func modelSchema(t *testing.T, model string) string {
	return xsdtest.Schema(t, `<xs:element name="a"/><xs:element name="b"/><xs:element name="c"/>
		<xs:element name="r"><xs:complexType>`+model+`</xs:complexType></xs:element>`)
}

func children(t *testing.T, names string) *dom.Document {
	return xsdtest.Parse(t, "<r>"+strings.NewReplacer("a", "<a/>", "b", "<b/>", "c", "<c/>").Replace(names)+"</r>")
}

// xmllint refuses ambiguous models and miscounts nested ones, so Go's regexp is the judge here.
func TestContentModelsMatchAsRegularExpressions(t *testing.T) {
	r, valid := rand.New(rand.NewPCG(1, 2)), 0
	for range 300 {
		model, expression := randomModel(r, 3)
		schema, judge := xsdtest.Load(t, modelSchema(t, model)), regexp.MustCompile("^"+expression+"$")
		for range 60 {
			var names string
			for range r.IntN(9) {
				names += string(rune('a' + r.IntN(3)))
			}
			doc := children(t, names)
			require.Equal(t, judge.MatchString(names), schema.Validate(doc) == nil, "%s on %q", expression, names)
			if !judge.MatchString(names) {
				continue
			}
			valid++
			elements, staying := slices.Collect(doc.Element().Elements()), r.Uint()&r.Uint()%(1<<len(names))
			kept := staying
			for _, n := range schema.Assess(doc).Needed(doc.Element(), func(n *dom.Node) bool { return staying>>slices.Index(elements, n)&1 == 1 }) {
				kept |= 1 << slices.Index(elements, n)
			}
			require.True(t, judge.MatchString(subset(names, kept)), "%s on %q", expression, names)
			for fewer := range uint(1) << len(names) {
				if fewer&staying == staying && bits.OnesCount(fewer) < bits.OnesCount(kept) {
					require.False(t, judge.MatchString(subset(names, fewer)), "%s on %q keeps too much", expression, names)
				}
			}
		}
	}
	require.Greater(t, valid, 2000)
}

func subset(names string, mask uint) (chosen string) {
	for i := range len(names) {
		if mask>>i&1 == 1 {
			chosen += names[i : i+1]
		}
	}
	return chosen
}

func TestLargeCountsAreExact(t *testing.T) {
	schema := xsdtest.Load(t, modelSchema(t, `<xs:sequence maxOccurs="3"><xs:element ref="a" minOccurs="20000" maxOccurs="30000"/><xs:element ref="b"/></xs:sequence>`))
	for count, valid := range map[int]bool{19999: false, 20000: true, 30000: true, 30001: false} {
		require.Equal(t, valid, schema.Validate(children(t, strings.Repeat("a", count)+"b")) == nil, count)
	}
	doc := children(t, strings.Repeat("a", 25000)+"b")
	require.Len(t, schema.Assess(doc).Needed(doc.Element(), func(*dom.Node) bool { return false }), 20001)
}
