package view

import (
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// link makes the copy of n agree with the slots of its attributes and children.
// Nothing hidden is ever copied: callers may hold view nodes from earlier.
func (l *Live) link(n *dom.Node) {
	s := &l.slots[n.ID]
	s.shown = l.showsItself(n)
	for c := n.First; c != nil && !s.shown; c = c.Next {
		s.shown = l.slots[c.ID].shown && keepsParent(c)
	}
	if s.copy != nil {
		unlinkChildren(s.copy)
	}
	if s.shown {
		l.linkBetween(n, l.copyOf(n), nil, nil)
		l.linkAttributes(n, s.copy)
	}
}

// mend is link for an element that was shown, and whose children changed only at the seams.
func (l *Live) mend(n *dom.Node, seams []*dom.Node) {
	s := &l.slots[n.ID]
	// An anchor is a child element whose copy is in place and stays.
	isAnchor := func(c *dom.Node) bool {
		slot := &l.slots[c.ID]
		return c.Kind == dom.Element && slot.shown && slot.copy != nil && slot.copy.Parent == s.copy
	}
	done := map[*dom.Node]bool{}
	// The last indentation depends on whether any sibling is left, so it comes last.
	for _, seam := range append(seams, n.Last) {
		if seam != nil && seam.Parent != n || done[seam] {
			continue
		}
		left, right := seam, n.First
		if seam != nil {
			right = seam.Next
		}
		for ; left != nil && !isAnchor(left); left = left.Prev {
			done[left] = true
		}
		for ; right != nil && !isAnchor(right); right = right.Next {
			done[right] = true
		}
		done[left] = true
		l.linkBetween(n, s.copy, left, right)
	}
	s.shown = l.showsItself(n) || s.copy.First != nil
	if s.shown {
		l.linkAttributes(n, s.copy)
	}
}

func (l *Live) showsItself(n *dom.Node) bool {
	for a := range n.Attributes() {
		if l.slots[a.ID].shown {
			return true
		}
	}
	return l.slots[n.ID].allowed
}

func (l *Live) linkAttributes(n, copied *dom.Node) {
	for a := copied.Attr; a != nil; {
		next := a.Next
		a.Parent, a.Next = nil, nil
		a = next
	}
	copied.Attr = nil
	list := dom.AttrList{Element: copied}
	for a := n.Attr; a != nil; a = a.Next {
		if a.Kind == dom.Namespace || l.slots[a.ID].shown {
			l.replaceEchoes(a)
			list.Add(l.copyOf(a))
			l.Doc.Index.Changed(l.slots[a.ID].copy)
		}
	}
	if n.Kind == dom.Element {
		l.Doc.Index.Changed(copied)
	}
}

// linkBetween copies anew the children of n between two anchors. Nil is the start or the end.
func (l *Live) linkBetween(n, copied, left, right *dom.Node) {
	c, outdated, next := n.First, copied.First, (*dom.Node)(nil)
	if left != nil {
		c, outdated = left.Next, l.slots[left.ID].copy.Next
	}
	if right != nil {
		next = l.slots[right.ID].copy
	}
	for outdated != next {
		following := outdated.Next
		outdated.Remove()
		outdated = following
	}
	var room [4]*dom.Node
	text := room[:0]
	addText := func(piece *dom.Node) {
		if piece != nil {
			text = append(text, piece)
		}
	}
	siblings := Row{AnyShown: copied.First != nil}
	for ; c != right; c = c.Next {
		switch {
		case c.IsIndentation():
			siblings.Indentation(c)
		case !l.slots[c.ID].shown:
		case c.Kind == dom.Text:
			addText(siblings.Shown())
			addText(c)
		default:
			addText(siblings.Shown())
			l.linkText(copied, text, next)
			text = text[:0]
			if c.Kind != dom.Element {
				l.replaceEchoes(c)
			}
			copied.InsertBefore(l.copyOf(c), next)
		}
	}
	addText(siblings.End())
	l.linkText(copied, text, next)
}

func (l *Live) linkText(parent *dom.Node, pieces []*dom.Node, next *dom.Node) {
	if len(pieces) == 0 {
		return
	}
	l.replaceEchoes(pieces...)
	copied := l.copyOf(pieces[0])
	delete(l.pieces, copied)
	if len(pieces) > 1 || len(l.masks.pieces[pieces[0]]) > 1 {
		var text strings.Builder
		for _, piece := range pieces {
			text.WriteString(l.Value(piece))
		}
		copied.SetValue(text.String())
		l.pieces[copied] = l.withMaskedPieces(pieces)
	}
	if copied.Value != "" {
		parent.InsertBefore(copied, next)
	}
}

func (l *Live) copyOf(n *dom.Node) *dom.Node {
	s := &l.slots[n.ID]
	if s.copy == nil {
		// Names are immutable and hold nothing of the source but themselves.
		s.copy = l.Doc.New(n.Kind, n.Name, "")
		l.origins = append(l.origins, make([]*dom.Node, l.Doc.Size()-len(l.origins))...)
		l.origins[s.copy.ID] = n
		if n.Kind == dom.Element {
			l.Doc.Index.AddElement(s.copy)
		}
	}
	s.copy.Value, s.copy.Plain = l.Value(n), n.Plain && !l.Masks(n)
	return s.copy
}

func unlinkChildren(n *dom.Node) {
	for c := n.First; c != nil; {
		next := c.Next
		c.Parent, c.Prev, c.Next = nil, nil, nil
		c = next
	}
	n.First, n.Last = nil, nil
}
