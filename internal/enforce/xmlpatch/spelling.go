package xmlpatch

import (
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// shareCDATA tells the document of the operation's CDATA sections, so that the
// copies of its content keep them (RFC 5261 §4.3.5).
func (op *Operation) shareCDATA(with *dom.CDATA) {
	for n := range op.element.Subtree() {
		with.Set(n, op.cdata.Of(n))
	}
}

// joinCDATA gives each joined text the sections of its pieces. In the list of
// changes, the pieces that were removed stand just before the text that took them in.
func joinCDATA(cdata *dom.CDATA, changed []*dom.Node) {
	for i, n := range changed {
		if n.Kind == dom.Text && n.Parent != nil && cdata.Of(n) == nil {
			cdata.Set(n, joinedSections(cdata, n, changed[:i]))
		}
	}
}

func joinedSections(cdata *dom.CDATA, joined *dom.Node, earlier []*dom.Node) []dom.Section {
	var backward []dom.Section
	head, taken := joined.Value, map[*dom.Node]bool{}
	for _, piece := range slices.Backward(earlier) {
		if piece.Kind != dom.Text || piece.Parent != nil || taken[piece] || !strings.HasSuffix(head, piece.Value) {
			break
		}
		taken[piece] = true
		head = strings.TrimSuffix(head, piece.Value)
		for _, section := range slices.Backward(cdata.Of(piece)) {
			backward = append(backward, dom.Section{Start: len(head) + section.Start, End: len(head) + section.End})
		}
		if cdata.OfValue(joined, head) != nil {
			break
		}
	}
	slices.Reverse(backward)
	return slices.Concat(cdata.OfValue(joined, head), backward)
}

// checkEncoding refuses a character that the document's encoding lacks, where no reference can stand for it.
func checkEncoding(doc *dom.Document, changed []*dom.Node) error {
	if doc.CheckEncoding == nil {
		return nil
	}
	var markup strings.Builder
	for _, top := range changed {
		if top.Parent == nil {
			continue // it was removed, and may be hidden
		}
		for n := top; n != nil; n = n.Following(top) {
			writeMarkup(&markup, n)
		}
	}
	if err := doc.CheckEncoding(markup.String()); err != nil {
		return &Error{InvalidCharacterSet, err}
	}
	return nil
}

func writeMarkup(markup *strings.Builder, n *dom.Node) {
	if n.Name != nil {
		markup.WriteString(n.Name.Qualified)
	}
	if n.Kind == dom.Comment || n.Kind == dom.ProcInst {
		markup.WriteString(n.Value)
	}
	for a := n.Attr; a != nil; a = a.Next {
		markup.WriteString(a.Name.Qualified)
	}
}
