// Package fake makes views in which refused values are replaced by made-up ones
// that fit the document's schema.
//
// It works in two steps, so that a fake value cannot depend on a hidden one.
// The first copies the document into a skeleton in which every refused value is
// blank (skeleton.go). The second is given the skeleton alone, and fills the blanks
// (fill.go) with values drawn from their types (draw.go). IDs, keys and references
// depend on each other, so they are chosen together (problem.go, solve.go).
package fake

import (
	"context"
	"errors"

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

	// Rules choose custom generators. Of those that apply equally, the first wins.
	Rules []Rule

	// RefusesText, if set, is given the allowed elements that could hold text and
	// have none. It returns those in which text would be refused, and they get some.
	RefusesText func(elements []*dom.Node) (map[*dom.Node]bool, error)
}

// View returns a new document and leaves doc untouched. allowed is asked about
// every node but indentation and namespace declarations.
func View(ctx context.Context, schema *xsd.Schema, doc *dom.Document, allowed func(*dom.Node) bool, opts Options) (*dom.Document, error) {
	src := &source{doc: doc, typing: schema.Assess(doc), allowed: allowed}
	if root := doc.Element(); root == nil || src.typing.Of(root).Decl == nil && src.typing.Of(root).Type.Base == nil {
		return nil, errors.New("the schema does not declare the document's root element")
	}
	if empty := src.elementsWithoutText(); opts.RefusesText != nil && empty != nil {
		var err error
		if src.refusesText, err = opts.RefusesText(empty); err != nil {
			return nil, err
		}
	}
	if opts.Minimal {
		src.selection = newSelection(src)
	}
	for {
		skeleton := src.skeleton()
		f, err := newFiller(ctx, schema, skeleton.view, skeleton.blanks, opts)
		if err != nil {
			return nil, err
		}
		p, shortages := f.linkedProblem()
		if opts.Minimal && src.selection.supply(shortages, skeleton.origins) {
			continue
		}
		err = f.fill(p)
		if errors.Is(err, errStuck) && p.widen(p.demands()) {
			p, _ = f.linkedProblem()
			err = f.fill(p)
		}
		if err == nil {
			f.finish(skeleton.blanks)
			return skeleton.view, nil
		}
		if !opts.Minimal || !errors.Is(err, errStuck) || !src.selection.supply(p.demands(), skeleton.origins) {
			return nil, err
		}
	}
}

// finish gives the view the form that a parser would, and lists the fake values if asked to.
func (f *filler) finish(blanks []*dom.Node) {
	for _, n := range blanks {
		if isEmptyText(n) {
			n.Remove()
		}
	}
	if f.opts.ListPaths {
		f.listPaths()
	}
	f.view.Number()
}

func isEmptyText(n *dom.Node) bool { return n.Kind == dom.Text && n.Value == "" }

func (f *filler) listPaths() {
	var paths dom.Paths
	notice := f.view.Root.First
	rest := notice.Next
	for _, s := range f.slots {
		holder := s.leaf
		if isEmptyText(holder) {
			holder = s.owner
		}
		f.view.Root.InsertBefore(f.view.New(dom.ProcInst, notice.Name, `fake="`+paths.Of(holder)+`"`), rest)
	}
	f.view.Shuffled()
}
