package edit

import (
	"slices"

	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// joinText merges n with the text on both sides, as a parser would read it, and
// records in mergedInto where each node that goes has gone.
func (e *Editor) joinText(n *dom.Node, mergedInto map[*dom.Node]*dom.Node) {
	if n == nil || n.Kind != dom.Text || n.Parent == nil {
		return
	}
	for n.Prev != nil && n.Prev.Kind == dom.Text {
		n = n.Prev
	}
	if n.Next == nil || n.Next.Kind != dom.Text {
		return
	}
	text, holdsHidden := []byte(n.Value), e.noteJoined(n)
	for next := n.Next; next != nil && next.Kind == dom.Text; next = n.Next {
		text = append(text, next.Value...)
		holdsHidden = e.noteJoined(next) || holdsHidden
		if mergedInto != nil {
			mergedInto[next] = n
		}
		e.remove(next)
	}
	e.setValue(n, string(text))
	e.journal[len(e.journal)-1].joined = true
	if holdsHidden {
		e.joinedHidden = append(e.joinedHidden, n)
	}
}

// noteJoined tells the view of a piece that is being joined, and reports whether it holds hidden text.
func (e *Editor) noteJoined(n *dom.Node) (holdsHidden bool) {
	if e.view == nil {
		return false
	}
	e.view.Joined(n)
	return e.view.HidesText(n) || e.view.Masks(n) || slices.Contains(e.joinedHidden, n)
}

// keepingTextHidden refuses a write that joins hidden text to other text, if the subject can
// then read it. A mask hides text too, and shows other parts of a value that is cut or extended.
func (e *Editor) keepingTextHidden(write func() error) error {
	if e.view == nil {
		return write()
	}
	if _, err := e.View(); err != nil {
		return err
	}
	e.joinedHidden = nil
	e.view.TakeRegrouped()
	if err := write(); err != nil || e.joinedHidden == nil && !e.view.HasMaskedText() {
		return err
	}
	live, err := e.View()
	if err != nil {
		return err
	}
	uncovered := slices.ContainsFunc(e.joinedHidden, func(n *dom.Node) bool { return n.Parent != nil && !live.HidesText(n) })
	if uncovered || live.TakeRegrouped() {
		return denied(policy.Operation{}, "", "the subject may not make this change there")
	}
	return nil
}
