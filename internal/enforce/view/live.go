package view

import (
	"context"
	"slices"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// Live is the pruned view of a tree that changes. It is a document of its own,
// so no query on it can reach a hidden node, and its nodes keep their identity.
// After a change it decides again only what the change can have affected.
type Live struct {
	Doc *dom.Document

	source *dom.Document
	marker *engine.Marker
	gate   Gate
	masks  liveMasks

	slots   []slot                    // by source ID
	origins []*dom.Node               // by view ID
	pieces  map[*dom.Node][]*dom.Node // of view text that has several
	stale   map[*dom.Node]*pendingWork
	// displaced lists the changed children. One that has moved must not count as still in place.
	displaced []*dom.Node
}

// slot is what is known about one source node.
type slot struct {
	place                 engine.Place
	copy                  *dom.Node
	known, allowed, shown bool
	hiddenText            bool
	// hasMaskedText stays set in an element that once had some. withheld has been told of.
	hasMaskedText, withheld bool
}

// pendingWork is the work that waits at one element.
type pendingWork struct {
	// children lists those that are new or changed, or have work of their own.
	children []*dom.Node

	// seams lists the children behind which something came, went or changed, with nil for the start.
	seams []*dom.Node
}

// NewLive returns a view that is empty until its first Update.
func NewLive(source *dom.Document, gate Gate, withhold Withhold) *Live {
	doc := dom.NewDocument()
	doc.NewIndex()
	return &Live{Doc: doc, source: source, gate: gate, masks: newLiveMasks(withhold), pieces: map[*dom.Node][]*dom.Node{}, stale: map[*dom.Node]*pendingWork{}}
}

// Changed records that n was added to, removed from or altered in parent, behind the sibling after.
func (l *Live) Changed(parent, after, n *dom.Node) {
	work := l.touch(parent)
	switch {
	case n.Kind == dom.Attribute && (n.Name.Is(dom.XMLNamespace, "lang") || l.marker != nil && l.marker.LooksUp()):
		l.forget(parent) // a path that streams can look upward, with lang() or an axis
	case n.Kind != dom.Attribute && n.Kind != dom.Namespace:
		work.children = append(work.children, n)
		work.seams = append(work.seams, after)
		l.displaced = append(l.displaced, n)
		l.forget(n) // it may be back after an undo, and have missed updates
	}
}

func (l *Live) forget(n *dom.Node) {
	if int(n.ID) < len(l.slots) {
		l.slots[n.ID].known = false
	}
}

func (l *Live) touch(n *dom.Node) *pendingWork {
	work := l.stale[n]
	if work == nil {
		work = &pendingWork{}
		l.stale[n] = work
		if n.Parent != nil {
			above := l.touch(n.Parent)
			above.children = append(above.children, n)
		}
	}
	return work
}

// Stale reports whether Update has work to do.
func (l *Live) Stale() bool { return l.marker == nil || len(l.stale) > 0 }

// Update brings the view up to date. A marker other than the last one decides everything anew.
func (l *Live) Update(ctx context.Context, marker *engine.Marker) error {
	everything := marker != l.marker
	if everything {
		l.masks.masker = newMasker(ctx, marker)
	}
	l.marker = marker
	everything = everything || l.masks.masker.has(reachesFar)
	if l.slots == nil {
		room := l.source.Size() + l.source.Size()/8 // so that the first change need not copy them
		l.slots, l.origins = make([]slot, 0, room), make([]*dom.Node, 0, room)
	}
	l.slots = slices.Grow(l.slots, l.source.Size()-len(l.slots))[:l.source.Size()]
	for _, n := range l.displaced {
		if copied := l.slots[n.ID].copy; copied != nil && copied.Parent != nil {
			copied.Remove()
		}
	}
	err := l.update(ctx, everything)
	l.displaced = nil
	clear(l.stale)
	l.Doc.Shuffled()
	return err
}

// Empty hides everything until the next Update. After a failure the view may be out of date.
func (l *Live) Empty() {
	l.marker = nil
	unlinkChildren(l.Doc.Root)
}

func (l *Live) update(ctx context.Context, everything bool) error {
	moved, err := l.marker.Restart(ctx)
	if err != nil {
		return err
	}
	for _, n := range moved {
		if n.Kind == dom.Element {
			l.touch(n)
		} else if n.Parent != nil {
			l.Changed(n.Parent, n.Prev, n)
		}
	}
	if everything {
		if err := l.masks.masker.readAhead(l.source); err != nil {
			return err
		}
		l.masks.noteSources()
	}
	place, err := l.marker.Root()
	if err != nil {
		return err
	}
	l.slots[0].copy = l.Doc.Root
	return l.decide(place, l.source.Root, everything)
}

// decide updates an element or the document node. With force, nothing below it is taken over.
func (l *Live) decide(place engine.Place, n *dom.Node, force bool) error {
	s := &l.slots[n.ID]
	force = force || !s.known || !place.MarksAsBefore(&s.place)
	work := l.stale[n]
	if !force {
		if work == nil {
			return nil
		}
		delete(l.stale, n)
	}
	s.place, s.known = place, true
	at := &s.place
	s.allowed = n.Kind == dom.Element && l.gate.Allows(l.marker.Decision(at, n))
	for a := range n.Attributes() {
		if err := l.decideChild(at, a, force); err != nil {
			return err
		}
	}
	if force || at.CountsSiblings() || !s.shown || s.hasMaskedText || n.Kind == dom.Root {
		return l.decideAllChildren(at, n, force)
	}
	return l.decideChangedChildren(at, n, work)
}

func (l *Live) decideAllChildren(at *engine.Place, n *dom.Node, force bool) error {
	for c := n.First; c != nil; c = c.Next {
		if force || c.Kind != dom.Element || at.CountsSiblings() || !l.slots[c.ID].known || l.stale[c] != nil {
			if err := l.decideChild(at, c, force); err != nil {
				return err
			}
		}
	}
	return l.maskAndLink(n)
}

// decideChangedChildren costs the same however many other children there are.
func (l *Live) decideChangedChildren(at *engine.Place, n *dom.Node, work *pendingWork) error {
	if n.First != nil && n.First.Kind == dom.Text {
		// White space stops being indentation when its last sibling goes.
		work.children = append(work.children, n.First)
		work.seams = append(work.seams, nil)
	}
	for _, c := range work.children {
		if c.Parent != n {
			continue
		}
		wasShown := l.slots[c.ID].shown
		if err := l.decideChild(at, c, false); err != nil {
			return err
		}
		if wasShown != l.slots[c.ID].shown {
			work.seams = append(work.seams, c.Prev)
		}
	}
	if l.slots[n.ID].hasMaskedText {
		return l.maskAndLink(n)
	}
	l.mend(n, work.seams)
	return nil
}

func (l *Live) decideChild(parent *engine.Place, n *dom.Node, force bool) error {
	place, err := l.marker.Mark(parent, n)
	if err != nil {
		return err
	}
	if n.Kind == dom.Element {
		return l.decide(place, n, force)
	}
	l.masks.forget(n)
	if n.IsIndentation() {
		s := &l.slots[n.ID]
		s.allowed, s.shown, s.hiddenText = false, false, false
		return nil
	}
	d := l.marker.Decision(&place, n)
	l.setAllowed(n, (d.Mask == nil || isValue(n)) && l.gate.Allows(d))
	if d.Masking == nil {
		return nil
	}
	return l.decideMask(n, d)
}

func (l *Live) setAllowed(leaf *dom.Node, allowed bool) {
	s := &l.slots[leaf.ID]
	s.allowed, s.shown = allowed, allowed
	s.hiddenText = leaf.Kind == dom.Text && !allowed
}

// Readable reports whether the subject may read a source node that gets a decision.
func (l *Live) Readable(n *dom.Node) bool { return l.slots[n.ID].allowed }

// Hides reports whether a source node gets a decision, and the subject may not read it.
func (l *Live) Hides(n *dom.Node) bool {
	return n.Kind != dom.Root && !l.Readable(n) && !n.IsIndentation()
}

// HidesText reports whether a source node was text that the view hid, at its last Update.
func (l *Live) HidesText(n *dom.Node) bool {
	return int(n.ID) < len(l.slots) && l.slots[n.ID].hiddenText
}

// Copy returns the view node that shows a source element, attribute or first piece of text, or nil.
func (l *Live) Copy(n *dom.Node) *dom.Node {
	if int(n.ID) < len(l.slots) && l.slots[n.ID].shown && l.Doc.Holds(l.slots[n.ID].copy) {
		return l.slots[n.ID].copy
	}
	return nil
}

// Origins returns the source of a view node. Text joined across hidden nodes has several.
func (l *Live) Origins(n *dom.Node) []*dom.Node {
	if n.Kind == dom.Root {
		return []*dom.Node{l.source.Root}
	}
	if pieces := l.pieces[n]; pieces != nil {
		return pieces
	}
	return l.origins[n.ID : n.ID+1 : n.ID+1]
}
