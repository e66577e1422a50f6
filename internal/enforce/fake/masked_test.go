package fake_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/enforce/fake"
	"github.com/xxacf/xxacf/internal/testing/xsdtest"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// randomMasks gives some values one from elsewhere in the document, which is often
// valid and clashes, or one that few types take.
func randomMasks(doc *dom.Document, seed uint64) map[int]string {
	r := rand.New(rand.NewPCG(seed, 15))
	leaves := slices.DeleteFunc(slices.Collect(doc.Element().Subtree()), func(n *dom.Node) bool {
		if n.Kind == dom.Attribute {
			return n.Name.IsTypeOrNil()
		}
		return n.Kind != dom.Text || n.IsIndentation() || n.Parent.FirstElement() != nil
	})
	masks := map[int]string{}
	for range len(leaves) / (1 + r.IntN(6)) {
		n, other := leaves[r.IntN(len(leaves))], leaves[r.IntN(len(leaves))]
		masks[int(n.ID)] = []string{other.Value, other.Value, n.Value, "***", "", "x1", "1"}[r.IntN(7)]
	}
	return masks
}

func TestMaskedViewsAreValidAndIgnoreTheRealValues(t *testing.T) {
	for _, sample := range xsdtest.Fixtures() {
		t.Run(sample.Family, func(t *testing.T) {
			schema, source := xsdtest.Load(t, sample.Schema), xsdtest.Read(t, sample.Document)
			var views []string
			for seed := range uint64(24) {
				doc := xsdtest.Parse(t, source)
				masks, allowed := randomMasks(doc, seed), share([]int{100, 70}[seed%2], seed)
				opts := fake.Options{Seed: seed, Minimal: seed%4 == 3, ListPaths: true, Masked: func(n *dom.Node) (string, bool) {
					value, isMasked := masks[int(n.ID)]
					return value, isMasked
				}}
				made := view(t, schema, doc, allowed, opts)
				for n := range doc.Root.Subtree() {
					if _, isMasked := masks[int(n.ID)]; isMasked {
						n.SetValue(fmt.Sprint("SECRET", n.ID))
					}
				}
				require.Equal(t, made, view(t, schema, doc, allowed, opts), "seed %d", seed)
				views = append(views, made)
			}
			requireValid(t, sample.Schema, views...)
		})
	}
}
