// Package fake makes views in which refused values are replaced by made-up ones
// that fit the document's schema.
//
// It works in two steps, so that a fake value cannot depend on a hidden one.
// The first turns the document into a skeleton in which every refused value is
// blank (skeleton.go). The second is given the skeleton alone, and fills the blanks
// (fill.go) with values drawn from their types (draw.go). IDs, keys and references
// depend on each other, so they are chosen together (problem.go, solve.go).
//
// The skeleton has masked values in place of the real ones. If the second step finds
// that some are not valid (masked.go), both steps are taken again with those blank.
package fake

import (
	"context"
	"errors"
	"iter"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xsd"
)

// The processing instruction that opens a view.
const (
	noticeTarget = "xxacf"
	noticeText   = `version="1" view="fake" note="This document holds fake values."`
)

// Options adjusts a view.
type Options struct {
	// The same Seed gives the same view. It need not be secret.
	Seed uint64

	// Minimal also drops the refused elements and attributes that may be absent.
	Minimal bool

	// ListPaths adds a processing instruction with the path of each fake value.
	ListPaths bool

	// Consume lets the view be made of the document's own nodes, which saves a copy.
	// The document is of no use afterwards, even if there is no view.
	Consume bool

	// Rules choose custom generators. Of those that apply equally, the first wins.
	Rules []Rule

	// Masked, if set, returns what stands in place of the value of an allowed node.
	// That stays if it is valid there, and is faked otherwise.
	Masked func(*dom.Node) (value string, isMasked bool)

	// RefusesText, if set, is given the allowed elements that could hold text and
	// have none. It returns those in which text would be refused, and they get some.
	RefusesText func(elements iter.Seq[*dom.Node]) (map[*dom.Node]bool, error)
}

// View leaves doc untouched unless opts.Consume is set. allowed is asked about
// every node but indentation and namespace declarations.
func View(ctx context.Context, schema *xsd.Schema, doc *dom.Document, allowed func(*dom.Node) bool, opts Options) (*dom.Document, error) {
	src := &source{doc: doc, typing: schema.Assess(doc), allowed: allowed, masked: opts.Masked, misfits: map[*dom.Node]bool{}}
	if root := doc.Element(); root == nil || src.typing.Of(root).Decl == nil && src.typing.Of(root).Type.Base == nil {
		return nil, errors.New("the schema does not declare the document's root element")
	}
	if opts.RefusesText != nil {
		var err error
		if src.refusesText, err = opts.RefusesText(src.elementsWithoutText); err != nil {
			return nil, err
		}
	}
	if opts.Minimal {
		src.selection = newSelection(src)
	}
	// Masked values and minimal views may need the source for another skeleton.
	src.inPlace = opts.Consume && opts.Masked == nil && !opts.Minimal
	for {
		made, err := src.tryView(ctx, schema, opts)
		if made != nil || err != nil {
			return made, err
		}
	}
}

// tryView returns nothing if it has changed what the next skeleton holds: a masked
// value is to be faked, or a minimal view gets a key back.
func (src *source) tryView(ctx context.Context, schema *xsd.Schema, opts Options) (*dom.Document, error) {
	s := src.skeleton()
	masked := map[*dom.Node]bool{}
	for n := range s.maskedOrigins {
		masked[n] = true
	}
	f, err := newFiller(ctx, schema, s.view, s.blanks, masked, opts)
	if err != nil {
		return nil, err
	}
	if s.giveUp(f.invalidMasked()) || s.giveUp(f.clashingMasked()) {
		return nil, nil
	}
	p, shortages := f.linkedProblem()
	if s.giveUp(p.danglingMasked()) || s.supply(shortages) || s.giveUp(p.maskedInTheWay(src.setbacks)) {
		return nil, nil
	}
	err = f.fill(p)
	if errors.Is(err, errStuck) && p.widen(p.demands()) {
		p, _ = f.linkedProblem()
		err = f.fill(p)
	}
	if errors.Is(err, errStuck) && (s.supply(p.demands()) || s.giveUp(p.maskedOwners(p.cells))) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	f.finish()
	return s.view, nil
}

func (s *skeleton) supply(shortages map[demand]int) bool {
	return s.selection != nil && s.selection.supply(shortages, s.origins)
}

// giveUp has the next skeleton leave some masked values blank, and reports whether there are any.
func (s *skeleton) giveUp(owners []*dom.Node) bool {
	for _, n := range owners {
		s.misfits[s.maskedOrigins[n]] = true
	}
	if len(owners) > 0 {
		s.setbacks++
	}
	return len(owners) > 0
}

// finish gives the view the form that a parser would, and lists the fake values if asked to.
func (f *filler) finish() {
	var listed []*dom.Node
	if f.opts.ListPaths {
		listed = f.holders()
	}
	for n := range f.view.Element().Subtree() {
		if n.First != nil && isEmptyText(n.First) {
			n.First.Remove()
		}
	}
	f.listPaths(listed)
	f.view.Number()
}

// holders returns the nodes that have a fake value. An element stands for its empty text.
func (f *filler) holders() (nodes []*dom.Node) {
	for n := range f.view.Element().Subtree() {
		switch {
		case !f.needsValue(n):
		case isEmptyText(n):
			nodes = append(nodes, n.Parent)
		default:
			nodes = append(nodes, n)
		}
	}
	return nodes
}

func isEmptyText(n *dom.Node) bool { return n.Kind == dom.Text && n.Value == "" }

func (f *filler) listPaths(holders []*dom.Node) {
	var paths dom.Paths
	notice := f.view.Root.First
	rest := notice.Next
	for _, holder := range holders {
		f.view.Root.InsertBefore(f.view.New(dom.ProcInst, notice.Name, `fake="`+paths.Of(holder)+`"`), rest)
		f.view.Shuffled()
	}
}
