// Package update finds the writes that turn a subject's view into the one that they hand back.
//
// It compares the two from the top down. The children of two paired elements are paired
// in turn (pair.go), and the differences among them become writes (children.go). What is
// hidden never affects the pairing. It can only make an unsure one a refusal.
package update

import (
	"context"
	"iter"
	"slices"
	"strings"
	"unicode"

	"github.com/xxacf/xxacf/internal/enforce/edit"
	"github.com/xxacf/xxacf/internal/enforce/view"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xsd"
)

// planner gathers the writes of one update.
type planner struct {
	ctx    context.Context
	source *dom.Document
	live   *view.Live
	schema *xsd.Schema

	viewSide, editedSide *side
	// typing is that of the source, and is made on first use.
	typing *xsd.Typing
	// fitted counts the children that were tried against a content model.
	fitted int
	batch  edit.Batch

	// removed lists the elements of the view that go, and added the new ones of the edited view.
	removed, added []*dom.Node
}

// Plan returns the writes, or a refusal if it is unclear what the subject means for hidden
// content. The root elements must have the same name. schema may be nil.
func Plan(ctx context.Context, source *dom.Document, live *view.Live, edited *Edited, schema *xsd.Schema) (edit.Batch, error) {
	if err := edited.refuseFake(); err != nil {
		return edit.Batch{}, err
	}
	p := &planner{ctx: ctx, source: source, live: live, schema: schema, viewSide: newSide(live.Doc), editedSide: edited.side}
	if restoreTypePrefixes(p.viewSide, p.editedSide) {
		p.editedSide = newSide(edited.Doc)
	}
	if err := p.compare(live.Doc.Root, edited.Doc.Root); err != nil {
		return edit.Batch{}, err
	}
	return p.batch, p.checkNothingLeftBehind()
}

// compare takes a node of the view and its pair in the edited view.
func (p *planner) compare(seen, given *dom.Node) error {
	switch {
	case p.viewSide.hash(seen) == p.editedSide.hash(given):
		return nil
	case seen.Kind == dom.Comment || seen.Kind == dom.ProcInst:
		p.setValue(seen, given.Value)
		return nil
	}
	if err := p.ctx.Err(); err != nil {
		return err
	}
	if err := p.attributes(seen, given); err != nil {
		return err
	}
	return p.children(seen, given)
}

func (p *planner) origin(seen *dom.Node) *dom.Node { return p.live.Origins(seen)[0] }

func (p *planner) attributes(seen, given *dom.Node) error {
	left := map[[2]string]*dom.Node{}
	for a := range seen.Attributes() {
		left[[2]string{a.Name.URI, a.Name.Local}] = a
	}
	for a := range given.Attributes() {
		before := left[[2]string{a.Name.URI, a.Name.Local}]
		delete(left, [2]string{a.Name.URI, a.Name.Local})
		if before != nil && meaning(before) == meaning(a) {
			continue
		}
		if err := p.setAttribute(seen, before, a); err != nil {
			return err
		}
	}
	for a := range seen.Attributes() {
		if left[[2]string{a.Name.URI, a.Name.Local}] != nil {
			p.batch.Deletes = append(p.batch.Deletes, p.live.Origins(a))
		}
	}
	return nil
}

// setAttribute adds the attribute if before is nil.
func (p *planner) setAttribute(seen, before, given *dom.Node) error {
	value, err := spelledFor(seen, given)
	if err != nil {
		return err
	}
	if before != nil {
		p.setValue(before, value)
		return nil
	}
	p.batch.Additions = append(p.batch.Additions, edit.Addition{Parent: p.origin(seen), Content: &dom.Node{Kind: dom.Attribute, Name: given.Name, Value: value}})
	return nil
}

// setValue takes a leaf of the view whose value differs.
func (p *planner) setValue(seen *dom.Node, value string) {
	write := edit.NewValue{Old: p.live.Origins(seen), Value: value}
	if slices.ContainsFunc(write.Old, p.live.Masks) {
		if strings.Trim(value, dom.Space) == strings.Trim(seen.Value, dom.Space) {
			return
		}
		if p.keepsMaskedWord(write.Old, seen.Value, value) {
			write.Refusal = refusal(seen, "the new value keeps a part of the masked one, which would be written over the real value")
		}
	}
	p.batch.Values = append(p.batch.Values, write)
}

// minMaskedWord keeps the cents of one amount from passing for a part of another.
const minMaskedWord = 3

// keepsMaskedWord reports whether edited has a word that the view shows in place of the real ones.
func (p *planner) keepsMaskedWord(old []*dom.Node, shown, edited string) bool {
	madeUp := map[string]bool{}
	for word := range words(shown) {
		madeUp[word] = len(word) >= minMaskedWord
	}
	for _, piece := range old {
		if p.live.MakesUp(piece) {
			continue // to compare would tell whether the mask hit the real value
		}
		for word := range words(piece.Value) {
			delete(madeUp, word)
		}
	}
	for word := range words(edited) {
		if madeUp[word] {
			return true
		}
	}
	return false
}

func words(text string) iter.Seq[string] {
	return strings.FieldsFuncSeq(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,.;:!?()"'`, r) })
}

// refusal is about a node of the view.
func refusal(seen *dom.Node, reason string) error {
	path := dom.PathOf(seen)
	return &edit.Refusal{Path: path, Reason: "at " + path + ", " + reason}
}
