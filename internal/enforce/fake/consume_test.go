package fake_test

import (
	"context"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/enforce/fake"
	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/internal/testing/xsdtest"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

var commentOrEndTag = regexp.MustCompile(`(?s)<!--.*?-->|</[^>]*>`)

// litter puts comments, processing instructions and line breaks around some end tags.
func litter(text string, seed uint64) string {
	r := rand.New(rand.NewPCG(seed, 17))
	pieces := []string{"", "", "", "", "", "<!--c-->", "<?p i?>", "<!--c-->\n<!--d-->", "<!--c--> "}
	inside := pieces[:7] // white space would change a value
	return commentOrEndTag.ReplaceAllStringFunc(text, func(tag string) string {
		return inside[r.IntN(len(inside))] + tag + pieces[r.IntN(len(pieces))]
	})
}

func consumingGivesTheSameView(t *testing.T, samples []testenv.Sample, seeds uint64) {
	for _, sample := range samples {
		schema, source := xsdtest.Load(t, sample.Schema), xsdtest.Read(t, sample.Document)
		for seed := range seeds {
			text, allowed := litter(source, seed), share(30+int(seed%3)*30, seed)
			opts := fake.Options{Seed: seed, ListPaths: seed%2 == 1}
			want := view(t, schema, xsdtest.Parse(t, text), allowed, opts)
			opts.Consume = true
			require.Equal(t, want, view(t, schema, xsdtest.Parse(t, text), allowed, opts), "%s, seed %d", sample.Document, seed)
		}
	}
}

func TestConsumingAFixtureGivesTheSameView(t *testing.T) {
	consumingGivesTheSameView(t, xsdtest.Fixtures(), 60)
}

func TestConsumingASampleGivesTheSameView(t *testing.T) {
	consumingGivesTheSameView(t, testenv.Samples(t), 1)
}

func TestAConsumedDocumentIsTheViewAndHoldsNoHiddenValue(t *testing.T) {
	schema := xsdtest.Load(t, xsdtest.Schema(t, `<xs:element name="r"/>`))
	doc := xsdtest.Parse(t, `<!DOCTYPE r [<!ENTITY e "SECRET">]><!--SECRET-->
		<r>shown<!--SECRET--><pin pin="SECRET"><!--SECRET-->SECRET<?pin SECRET?>&e;</pin></r>`)
	made, err := fake.View(t.Context(), schema, doc, except("pin"), fake.Options{Consume: true})
	require.NoError(t, err)
	require.Same(t, doc, made)
	assert.Nil(t, made.DTD)
	assert.Contains(t, xsdtest.Text(t, made), "<r>shown<pin pin=")
	for id := range uint32(made.Size()) {
		assert.NotContains(t, made.Node(id).Value, "SECRET")
	}
}

func TestAGeneratorPathSeesNoHiddenValueInAConsumedDocument(t *testing.T) {
	schema := xsdtest.Load(t, xsdtest.Schema(t, `<xs:element name="r"/>`))
	path, err := xpath.CompileSelector(`//pin[. = '1234' or @pin = '1234' or comment()] | (//pin)[last()]`, nil)
	require.NoError(t, err)
	opts := fake.Options{Consume: true, Rules: []fake.Rule{{Path: path, Generator: func(context.Context, fake.Request) (string, error) { return "CHOSEN", nil }}}}
	got := root(t, schema, `<r><pin pin="1234">1234<!--c--></pin><pin/></r>`, except("pin"), opts)
	assert.Equal(t, 1, strings.Count(got, "CHOSEN"), got)
	assert.True(t, strings.HasSuffix(got, "<pin>CHOSEN</pin></r>"), got)
}
