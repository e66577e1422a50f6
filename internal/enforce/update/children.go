package update

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/enforce/edit"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// stretch is the children between two pairs that stay, in the view and in the edited view.
type stretch struct {
	parent *dom.Node
	// after and before are those pairs' nodes in the view, or nil at the ends.
	after, before *dom.Node
	old, given    []*dom.Node
}

// childWrites turns the differences among the children of two paired elements into writes.
type childWrites struct {
	*planner
	// pairs maps the nodes that move to their pairs, both ways.
	pairs map[*dom.Node]*dom.Node
	// amongText says that either side has text, so that white space may count.
	amongText bool
	// firstAddition and firstDelete are where the writes on these children begin in the batch.
	firstAddition, firstDelete int
}

func (p *planner) children(seen, given *dom.Node) error {
	g, err := p.pairChildren(seen, given)
	if err != nil {
		return err
	}
	w := &childWrites{p, map[*dom.Node]*dom.Node{}, hasText(seen) || hasText(given), len(p.batch.Additions), len(p.batch.Deletes)}
	for _, it := range g.old {
		if it.pair != nil && !it.stays {
			w.pairs[it.node], w.pairs[it.pair.node] = it.pair.node, it.node
		}
	}
	if err := w.stretches(seen, given, g.old); err != nil {
		return err
	}
	for _, it := range g.old {
		if it.pair == nil {
			continue
		}
		if err := p.compare(it.node, it.pair.node); err != nil {
			return err
		}
	}
	return nil
}

func (w *childWrites) stretches(seen, given *dom.Node, items []*item) error {
	s := stretch{parent: seen}
	old, edited := seen.First, given.First
	end := &item{stays: true, pair: &item{}}
	for _, it := range append(items, end) {
		if !it.stays {
			continue
		}
		s.old, s.given, s.before = w.between(s.old[:0], old, it.node), w.between(s.given[:0], edited, it.pair.node), it.node
		if err := w.stretch(s); err != nil {
			return err
		}
		if it != end {
			s.after, old, edited = it.node, it.node.Next, it.pair.node.Next
		}
	}
	return nil
}

// between adds the siblings from first up to end. Where there is no text, it leaves white space out.
func (w *childWrites) between(nodes []*dom.Node, first, end *dom.Node) []*dom.Node {
	for n := first; n != end; n = n.Next {
		if w.amongText || n.Kind != dom.Text {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

func (w *childWrites) stretch(s stretch) error {
	if w.amongText {
		w.keepText(&s)
	}
	for _, n := range s.old {
		w.remove(n)
	}
	if len(s.given) == 0 {
		return nil
	}
	return w.add(s)
}

// keepText takes the text that stays, or only changes its value, out of a stretch.
func (w *childWrites) keepText(s *stretch) {
	isText := func(n *dom.Node) bool { return n.Kind == dom.Text }
	if !slices.ContainsFunc(s.given, func(n *dom.Node) bool { return !isText(n) }) && sameText(textOf(s.old), textOf(s.given)) {
		s.old, s.given = slices.DeleteFunc(s.old, isText), nil
		return
	}
	if len(s.old) > 0 && len(s.given) > 0 && isText(s.old[0]) && isText(s.given[0]) {
		w.changeText(s.old[0], s.given[0])
		s.after, s.old, s.given = s.old[0], s.old[1:], s.given[1:]
	}
	lastOld, lastGiven := len(s.old)-1, len(s.given)-1
	if lastOld < 0 || lastGiven < 0 || !isText(s.old[lastOld]) || !isText(s.given[lastGiven]) {
		return
	}
	w.changeText(s.old[lastOld], s.given[lastGiven])
	s.before, s.old, s.given = s.old[lastOld], s.old[:lastOld], s.given[:lastGiven]
}

func textOf(nodes []*dom.Node) string {
	var text strings.Builder
	for _, n := range nodes {
		if n.Kind == dom.Text {
			text.WriteString(n.Value)
		}
	}
	return text.String()
}

// sameText takes indentation for any white space, and for none.
func sameText(a, b string) bool {
	return a == b || isBlank(a) && isBlank(b) && (dom.IsLineSpace(a) || dom.IsLineSpace(b))
}

func (w *childWrites) changeText(seen, given *dom.Node) {
	if sameText(seen.Value, given.Value) {
		return
	}
	if seen.Prev == nil && seen.Next == nil && dom.IsLineSpace(given.Value) {
		w.remove(seen)
		return
	}
	w.setValue(seen, given, given.Value)
}

// remove takes a node of the view from its place, with its indentation.
func (w *childWrites) remove(seen *dom.Node) {
	if w.pairs[seen] == nil {
		w.removed = append(w.removed, seen)
	}
	origins := w.live.Origins(seen)
	if seen.Kind == dom.Text && seen.Prev == nil && seen.Next == nil {
		w.batch.Cleared = append(w.batch.Cleared, origins)
		return
	}
	if n := origins[0]; !w.amongText && n.Prev != nil && n.Prev.IsIndentation() && (n.Next == nil || n.Next.Kind != dom.Text || n.Next.IsIndentation()) {
		origins = []*dom.Node{n, n.Prev}
	}
	w.batch.Deletes = append(w.batch.Deletes, origins)
}

func (w *childWrites) add(s stretch) error {
	parent := w.origin(s.parent)
	next := w.place(s)
	if w.touchesHiddenText(s, next) {
		return refusal(s.parent, "the subject may not add text there")
	}
	for _, n := range s.given {
		if indentation := w.indentation(s, n); indentation != "" {
			w.batch.Additions = append(w.batch.Additions, edit.Addition{Parent: parent, Next: next, Content: &dom.Node{Kind: dom.Text, Value: indentation}})
		}
		content := n
		if seen := w.pairs[n]; seen != nil {
			content = w.origin(seen)
		} else {
			w.added = append(w.added, n)
		}
		w.batch.Additions = append(w.batch.Additions, edit.Addition{Parent: parent, Next: next, Content: content})
	}
	return nil
}

// indentation returns what goes in front of a new child, so that it stands as its neighbours do.
func (w *childWrites) indentation(s stretch, given *dom.Node) string {
	if w.amongText {
		return ""
	}
	model := given
	if neighbour := cmp.Or(s.after, s.before); neighbour != nil {
		model = neighbour
	}
	if model.Prev != nil && model.Prev.IsIndentation() {
		return model.Prev.Value
	}
	return ""
}

// touchesHiddenText reports whether new text would become a part of a value that the subject cannot see.
func (w *childWrites) touchesHiddenText(s stretch, next *dom.Node) bool {
	previous := w.origin(s.parent).Last
	if next != nil {
		previous = next.Prev
	}
	isHidden := func(n *dom.Node) bool { return n != nil && w.live.HidesText(n) }
	return s.given[0].Kind == dom.Text && isHidden(previous) || s.given[len(s.given)-1].Kind == dom.Text && isHidden(next)
}
