package pep

import (
	"slices"

	"github.com/antchfx/xmlquery"

	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/edit"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// May reports whether a write on a node of the view would be allowed, as a form asks before it
// offers a field or a button. It tries the write, so it tells no more than trying would. But it
// changes nothing, logs nothing and fulfils no obligation.
//
//   - "replace" asks about putting content in the place of n. With no content it asks about
//     changing n's value, or the text of an element that has no child elements.
//   - "add" asks about appending content to the element n, or with no content, text.
//   - "delete" asks about removing n.
//
// A rule or an XML Schema that looks at the new value can still refuse another one.
// For any other operation the answer is false: use [Enforcer.Authorize].
func (d *Document) May(operation string, n Node, content ...*xmlquery.Node) bool {
	w := d.writer
	if _, err := w.editor.View(); err != nil {
		return false
	}
	defer w.editor.View() //nolint:errcheck // if it fails, the view is emptied and the next use reports why
	return w.try(func() error {
		nodes, err := w.content(content...)
		if err != nil {
			return err
		}
		if nodes == nil && operation != policy.Delete.Name {
			return w.tryAnyValue(operation, n.node)
		}
		if err := w.tryWrite(operation, n.node, nodes); err != nil {
			return err
		}
		return w.checkResult()
	}) == nil
}

func (w *writer) tryWrite(operation string, seen *dom.Node, content []*dom.Node) error {
	old, err := w.editor.Origins(seen)
	if err != nil {
		return err
	}
	switch operation {
	case policy.Add.Name:
		return w.editor.AddAt(seen, edit.LastChild, content...)
	case policy.Delete.Name:
		return w.editor.Delete(old...)
	case policy.ReplacePre.Name:
		return w.editor.Replace(old, content...)
	}
	return ErrDenied
}

// tryAnyValue writes a value that only stands for the subject's, so the XML Schema is not asked.
func (w *writer) tryAnyValue(operation string, seen *dom.Node) error {
	if _, err := w.editor.Origins(seen); err != nil {
		return err
	}
	isField := seen.Kind == dom.Element && seen.FirstElement() == nil
	text := slices.IndexFunc(seen.Children(), func(c *dom.Node) bool { return c.Kind == dom.Text })
	switch {
	case operation != policy.ReplacePre.Name:
		return w.tryNewText(operation, seen)
	case isField && text < 0:
		return w.tryNewText(policy.Add.Name, seen)
	case isField:
		seen = seen.Children()[text]
	case seen.Kind == dom.Element:
		return w.tryWrite(operation, seen, []*dom.Node{seen})
	}
	old, err := w.editor.Origins(seen)
	if err != nil {
		return err
	}
	return w.editor.SetValue(old, seen.Value)
}

// tryNewText fails beside hidden text, as an update does.
func (w *writer) tryNewText(operation string, seen *dom.Node) error {
	live, err := w.editor.View()
	if err != nil {
		return err
	}
	if last := live.Origins(seen)[0].Last; last != nil && live.HidesText(last) {
		return ErrDenied
	}
	return w.tryWrite(operation, seen, []*dom.Node{{Kind: dom.Text, Value: "0"}})
}
