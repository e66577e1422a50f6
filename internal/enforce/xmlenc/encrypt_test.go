package xmlenc

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/enforce/view"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

func parse(t *testing.T, source string) *dom.Document {
	doc, err := xmlio.Parse(strings.NewReader(source), xmlio.Options{})
	require.NoError(t, err)
	return doc
}

func sealWhole(t *testing.T, doc *dom.Document, id string) (*Envelope, error) {
	all := NewView(doc)
	view.Copy(all, doc.Root)
	return Seal(t.Context(), doc, []Recipient{{id, &fixtureKey(t).PublicKey, all}}, Options{})
}

func requireOpensAs(t *testing.T, envelope *Envelope, source string) *bytes.Buffer {
	var published bytes.Buffer
	require.NoError(t, envelope.Write(&published))
	opened, err := Open(t.Context(), fixtureKey(t), bytes.NewReader(published.Bytes()))
	require.NoError(t, err)
	require.True(t, xmlio.Declaration+source+"\n" == string(opened), "the view differs")
	return &published
}

func TestARunIsCutOnlyWhenItIsLong(t *testing.T) {
	for fragments, elements := range map[int]int{1: 2, 2: 17} {
		source := "<r>" + strings.Repeat("<e>"+strings.Repeat("x", 1<<20)+"</e>", elements) + "</r>"
		envelope, err := sealWhole(t, parse(t, source), "u")
		require.NoError(t, err)
		assert.Len(t, envelope.fragments, fragments)
		requireOpensAs(t, envelope, source)
	}
}

func TestANodeThatCouldNotBeOpenedIsRefused(t *testing.T) {
	doc := parse(t, "<r>x</r>")
	doc.Element().First.SetValue(strings.Repeat("&", maxFragmentBytes/len("&amp;")))
	_, err := sealWhole(t, doc, "u")
	assert.ErrorIs(t, err, errTooLarge)
}

func TestShortValuesHaveOneLength(t *testing.T) {
	var lengths []int
	for _, answer := range []string{"no", "yes", "unknown"} {
		envelope, err := sealWhole(t, parse(t, "<answer>"+answer+"</answer>"), "u")
		require.NoError(t, err)
		lengths = append(lengths, len(envelope.fragments[0].ciphertext))
	}
	assert.Equal(t, []int{lengths[0], lengths[0], lengths[0]}, lengths)
}

func TestAUserIDStaysText(t *testing.T) {
	const id = "Ана \"<&]]>%d\t"
	envelope, err := sealWhole(t, parse(t, "<r/>"), id)
	require.NoError(t, err)
	recipient := parse(t, requireOpensAs(t, envelope, "<r/>").String()).Element().First.Next
	assert.Equal(t, id, attribute(recipient, "user"))
	assert.Equal(t, id, attribute(recipient.First.Next, "Recipient"))
	assert.Contains(t, recipient.StringValue(), id)
}

func TestViewsThatOverlapInTooManyWaysAreRefused(t *testing.T) {
	const views = 16
	doc := parse(t, "<r>"+strings.Repeat("<e/>", 1<<views)+"</r>")
	var recipients []Recipient
	for i := range views {
		key, nodes := fixtureKey(t).PublicKey, NewView(doc)
		key.E += 2 * i
		nodes.Open(doc.Element())
		for e := range doc.Element().Elements() {
			if e.ID>>i&1 == 1 {
				nodes.Open(e)
			}
		}
		recipients = append(recipients, Recipient{fmt.Sprint(i), &key, nodes})
	}
	_, err := Seal(t.Context(), doc, recipients, Options{})
	assert.ErrorIs(t, err, errTooManyKeys)
}
