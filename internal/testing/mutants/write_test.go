package mutants

import (
	"slices"

	"github.com/xxacf/xxacf/conformance"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

func (r *request) write(doc *dom.Document) error {
	r.answer.Document = r.Document
	v, err := r.prune(doc)
	if err != nil {
		return err
	}
	var targets [][]*dom.Node
	for _, change := range r.Changes {
		target, err := r.target(doc, v, change.Select)
		if err != nil {
			return err
		}
		targets = append(targets, target)
	}
	switch r.Action {
	case conformance.Add:
		err = r.add(doc, targets)
	case conformance.Delete:
		err = r.remove(doc, targets[0])
	default:
		err = r.replace(doc, v, targets[0])
	}
	if err == nil && r.uncoversText(doc, v) {
		r.answer.Document = r.Document
		return errDenied
	}
	if err == nil || r.is("a denied replace is not undone") {
		r.answer.Document = text(doc)
	}
	return err
}

// uncoversText joins the text that a write left side by side, and tells whether hidden text can then be read.
func (r *request) uncoversText(doc *dom.Document, before view) bool {
	var joined []*dom.Node
	isHidden := func(n *dom.Node) bool {
		allowed, old := before.allowed[n]
		_, masked := before.masked[n]
		return old && (!allowed || masked && !r.is("text may be joined to a masked text")) && !dom.IsLineSpace(n.Value)
	}
	for _, n := range subtree(doc.Root) {
		if first := n.Prev; n.Kind == dom.Text && first != nil && first.Kind == dom.Text {
			if isHidden(first) || isHidden(n) {
				joined = append(joined, first)
			}
			first.SetValue(first.Value + n.Value)
			n.Remove()
		}
	}
	if joined == nil || r.is("a write may uncover text") {
		return false
	}
	allowed, _ := r.decisions(doc, "read", "")
	return slices.ContainsFunc(joined, func(n *dom.Node) bool { return allowed[n] })
}

// target returns the source nodes that a selector stands for.
func (r *request) target(doc *dom.Document, v view, selector string) ([]*dom.Node, error) {
	onSource := len(r.Changes) > 1 || r.is("selectors run on the source")
	if !onSource {
		doc = v.Document
	}
	found, err := r.run(selector, doc)
	switch {
	case err != nil:
		return nil, err
	case len(found.Nodes) == 0:
		return nil, errNoTarget
	case onSource:
		return found.Nodes[:1], nil
	case r.is("only the first piece of joined text is written"):
		return v.sources[found.Nodes[0]][:1], nil
	}
	return v.sources[found.Nodes[0]], nil
}

// permits tells whether an operation is allowed on all of some sibling subtrees.
func (r *request) permits(allowed map[*dom.Node]bool, tops []*dom.Node) bool {
	if !slices.ContainsFunc(tops, func(n *dom.Node) bool { return !r.isIndentation(n) }) {
		return allowed[tops[0].Parent] || r.is("indentation may always be written")
	}
	for _, top := range tops {
		for _, n := range subtree(top) {
			skipped := n != top && r.is(string(r.Action)+" decides only the top of the subtree") || n.Kind == dom.Attribute && n != top && r.is("writes pass over attributes")
			if !allowed[n] && !r.isIndentation(n) && !skipped {
				return false
			}
		}
	}
	return true
}

func (r *request) check(doc *dom.Document, phase string, tops []*dom.Node) error {
	if r.is("a replace skips the phase " + phase) {
		return nil
	}
	if r.is("the phases of a replace are swapped") {
		phase = map[string]string{"pre": "post", "post": "pre"}[phase]
	}
	allowed, err := r.decisions(doc, string(r.Action), phase)
	if err == nil && !r.permits(allowed, tops) {
		return errDenied
	}
	return err
}

func content(doc *dom.Document, change conformance.Change) ([]*dom.Node, error) {
	if change.Attribute != "" {
		return []*dom.Node{doc.New(dom.Attribute, doc.Name("", change.Attribute, ""), change.Value)}, nil
	}
	wrapper, err := parse("<w>" + change.XML + "</w>")
	if err != nil {
		return nil, err
	}
	nodes := children(wrapper.Element())
	for i, n := range nodes {
		nodes[i] = doc.Import(n)
	}
	return nodes, nil
}

func removeAll(nodes []*dom.Node) {
	for _, n := range nodes {
		n.Remove()
	}
}

func (r *request) add(doc *dom.Document, parents [][]*dom.Node) (outcome error) {
	var pending [][]*dom.Node
	for i, change := range r.Changes {
		nodes, err := content(doc, change)
		if err != nil {
			return err
		}
		if hidden := parents[i][0].Attribute("", change.Attribute); hidden != nil && r.is("an added attribute overwrites a hidden one") {
			hidden.Remove()
		} else if hidden != nil {
			return errDenied
		}
		for _, n := range nodes {
			parents[i][0].InsertBefore(n, nil)
		}
		pending = append(pending, nodes)
	}
	for round, again := 1, true; again; round++ {
		allowed, err := r.decisions(doc, "add", "")
		if err != nil {
			return err
		}
		again = false
		pending = slices.DeleteFunc(pending, func(nodes []*dom.Node) bool {
			refused := !r.permits(allowed, nodes) || outcome != nil && r.is("one refused subtree takes the others with it")
			if refused {
				removeAll(nodes)
				outcome, again = errDenied, !r.is("an add does not decide again") && (round < 2 || !r.is("an add decides again only once"))
			}
			return refused
		})
	}
	r.answer.Document = text(doc)
	return outcome
}

func (r *request) remove(doc *dom.Document, pieces []*dom.Node) error {
	err := r.check(doc, "", pieces)
	if err == nil {
		removeAll(pieces)
	}
	return err
}

func (r *request) replace(doc *dom.Document, v view, pieces []*dom.Node) error {
	old, change := pieces[0], r.Changes[0]
	hidden := slices.ContainsFunc(subtree(old), func(n *dom.Node) bool { return !v.allowed[n] && !r.isIndentation(n) })
	if hidden && !r.is("a replace may destroy hidden nodes") {
		return errDenied
	}
	for _, n := range subtree(old) {
		_, masked := v.masked[n]
		if masked && (n != old || r.is("a masked value cannot be replaced")) && !r.is("a mask is written over the real value") {
			return errDenied
		}
	}
	if change.XML == "" && change.Value == old.Value && r.is("a replace that changes nothing passes") {
		return nil
	}
	if err := r.check(doc, "pre", pieces); err != nil {
		return err
	}
	removeAll(pieces[1:])
	if change.XML == "" {
		old.SetValue(change.Value)
		return r.check(doc, "post", pieces[:1])
	}
	nodes, err := content(doc, change)
	if err != nil {
		return err
	}
	for _, n := range nodes {
		old.Parent.InsertBefore(n, old)
	}
	old.Remove()
	return r.check(doc, "post", nodes)
}
