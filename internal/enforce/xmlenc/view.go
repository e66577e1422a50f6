package xmlenc

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// View is the set of a document's nodes that someone may see. It is a
// view.Sink, so a pruned read of the whole tree fills it.
type View struct {
	words []uint64
	// masked lists the values that the view has in place of the document's, until Seal makes them nodes.
	masked []maskedValue
}

type maskedValue struct {
	id    uint32
	value string
}

// NewView returns an empty view of doc.
func NewView(doc *dom.Document) *View { return &View{words: make([]uint64, (doc.Size()+63)/64)} }

// Open implements view.Sink.
func (v *View) Open(element *dom.Node) { v.Leaf(element) }

// Attribute implements view.Sink.
func (v *View) Attribute(a *dom.Node) { v.Leaf(a) }

// Leaf implements view.Sink.
func (v *View) Leaf(n *dom.Node) {
	if n.Masked {
		v.masked = append(v.masked, maskedValue{n.ID, n.Value})
		return
	}
	v.words[n.ID/64] |= 1 << (n.ID % 64)
}

// End implements view.Sink.
func (*View) End(*dom.Node) {}

// Err implements view.Sink.
func (*View) Err() error { return nil }

// Empty reports whether the view has no node.
func (v *View) Empty() bool {
	return !slices.ContainsFunc(v.words, func(word uint64) bool { return word != 0 })
}

func (v *View) equal(other *View) bool { return v == other || slices.Equal(v.words, other.words) }

func (v *View) nodeIDs() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range v.words {
			for ; word != 0; word &= word - 1 {
				if !yield(i*64 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// addMaskedNodes puts each masked value into doc, as a node behind the real one. From
// then on every view is a set of the document's nodes, and none holds both.
func addMaskedNodes(doc *dom.Document, recipients []Recipient) {
	added := map[maskedValue]*dom.Node{}
	for _, r := range recipients {
		for _, m := range r.View.masked {
			if added[m] == nil {
				original := doc.Node(m.id)
				added[m] = doc.New(original.Kind, original.Name, m.value)
				original.Parent.InsertBefore(added[m], original.Next)
			}
		}
	}
	for _, r := range recipients {
		v := r.View
		v.words = append(v.words, make([]uint64, (doc.Size()+63)/64-len(v.words))...)
		for _, m := range v.masked {
			v.Leaf(added[m])
		}
		v.masked = nil
	}
}
