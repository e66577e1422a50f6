package edit

import (
	"slices"

	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// Batch is writes through the view that are made as one. What goes is decided on the document
// as it is before all of them, and what comes on the document as it is after. So their
// order does not matter, and each operation costs one pass however many there are.
type Batch struct {
	Deletes []*dom.Node
	Values  []NewValue
	// Cleared lists text that goes, which a delete and a replace may do alike.
	Cleared []*dom.Node
	// Additions are in document order. Content that is in the document is moved, with
	// all that is hidden in it, and is decided as a delete and an add.
	Additions []Addition
}

// NewValue is the value for an attribute, a comment, a processing instruction or the pieces of one text.
type NewValue struct {
	Old   []*dom.Node
	Value string
}

// IsEmpty reports whether the batch changes nothing.
func (b *Batch) IsEmpty() bool {
	return len(b.Deletes)+len(b.Values)+len(b.Cleared)+len(b.Additions) == 0
}

// Apply makes all the writes of a batch, or none.
func (e *Editor) Apply(b Batch) error {
	var moved, replaced []*dom.Node
	for _, a := range b.Additions {
		if e.Doc.Holds(a.Content) {
			moved = append(moved, a.Content)
		}
	}
	for _, v := range b.Values {
		replaced = append(replaced, v.Old...)
	}
	notDeletable, deletable, err := e.splitByDelete(b.Cleared)
	if err != nil {
		return err
	}
	if err := decideAll(e.decideOld, policy.Delete, slices.Concat(b.Deletes, deletable, moved)); err != nil {
		return err
	}
	if err := decideAll(e.decideOld, policy.ReplacePre, append(replaced, notDeletable...)); err != nil {
		return err
	}
	hidden := e.hiddenIn(moved)
	for _, n := range replaced {
		delete(hidden, n)
	}
	return e.attempt(func() error {
		if err := e.write(b, moved); err != nil {
			return err
		}
		return e.checkStillHidden(hidden)
	})
}

// decideAll decides nothing, and so logs nothing, for an operation that is not used.
func decideAll(decide func(policy.Operation, []*dom.Node) error, op policy.Operation, tops []*dom.Node) error {
	if len(tops) == 0 {
		return nil
	}
	return decide(op, tops)
}

func (e *Editor) splitByDelete(texts []*dom.Node) (refused, allowed []*dom.Node, err error) {
	if len(texts) == 0 {
		return nil, nil, nil
	}
	marker, err := e.restartedMarker(policy.Delete, texts)
	if err != nil {
		return nil, nil, err
	}
	decisions, err := marker.Decide(texts...)
	if err != nil {
		return nil, nil, err
	}
	for i, d := range decisions {
		if d.Allowed {
			allowed = append(allowed, texts[i])
		} else {
			refused = append(refused, texts[i])
		}
	}
	return refused, allowed, nil
}

func (e *Editor) write(b Batch, moved []*dom.Node) error {
	gone := slices.Concat(b.Deletes, b.Cleared)
	if slices.ContainsFunc(gone, func(n *dom.Node) bool { return e.hasDefault(n.Parent, n) }) {
		return errHasDefault
	}
	changed := make([]*dom.Node, len(b.Values))
	for i, v := range b.Values {
		changed[i] = v.Old[0]
		gone = append(gone, v.Old[1:]...)
		if err := e.overwrite(v.Old[0], v.Value); err != nil {
			return err
		}
	}
	gone = append(gone, moved...)
	additions := beforeNodesThatStay(b.Additions, gone)
	seams := e.removeAll(gone)
	added, err := e.placeAll(additions, moved)
	if err != nil {
		return err
	}
	written := e.joinNewText(slices.Concat(changed, added))
	for _, seam := range seams {
		e.joinText(seam, nil)
	}
	if err := decideAll(e.decideNew, policy.ReplacePost, written[:len(changed)]); err != nil {
		return err
	}
	return decideAll(e.decideNew, policy.Add, written[len(changed):])
}

// beforeNodesThatStay returns the additions with a Next that is not about to go.
func beforeNodesThatStay(additions []Addition, gone []*dom.Node) []Addition {
	successor := make(map[*dom.Node]*dom.Node, len(gone))
	for _, n := range gone {
		successor[n] = n.Next
	}
	additions = slices.Clone(additions)
	for i := range additions {
		first := additions[i].Next
		for next, goes := successor[first]; goes; next, goes = successor[next] {
			additions[i].Next = next
		}
		if additions[i].Next != first {
			successor[first] = additions[i].Next // so that a long run is passed only once
		}
	}
	return additions
}

func (e *Editor) placeAll(additions []Addition, moved []*dom.Node) (added []*dom.Node, _ error) {
	isMoved := make(map[*dom.Node]bool, len(moved))
	for _, n := range moved {
		isMoved[n] = true
	}
	for _, a := range additions {
		if isMoved[a.Content] {
			e.insert(a.Parent, a.Content, a.Next)
			added = append(added, a.Content)
			continue
		}
		n, err := e.place(a)
		if err != nil {
			return nil, err
		}
		if n != nil {
			added = append(added, n)
		}
	}
	return added, nil
}

// hiddenIn maps each node below tops that the view hides to false, and each that it masks to true.
func (e *Editor) hiddenIn(tops []*dom.Node) map[*dom.Node]bool {
	hidden := map[*dom.Node]bool{}
	for _, top := range tops {
		for n := range top.Subtree() {
			if e.view.Hides(n) || e.view.Masks(n) {
				hidden[n] = !e.view.Hides(n)
			}
		}
	}
	return hidden
}

// checkStillHidden keeps a move from taking nodes out of the reach of a rule that counts positions.
func (e *Editor) checkStillHidden(hidden map[*dom.Node]bool) error {
	if len(hidden) == 0 {
		return nil
	}
	before := map[*dom.Node]string{}
	for n := range hidden {
		before[n] = e.view.Value(n)
	}
	live, err := e.View()
	if err != nil {
		return err
	}
	for n, wasMasked := range hidden {
		isMaskedAlike := wasMasked && live.Masks(n) && live.Value(n) == before[n]
		if e.Doc.Holds(n) && !live.Hides(n) && !isMaskedAlike {
			return denied(policy.Add, "", "the subject may not change the order there")
		}
	}
	return nil
}
