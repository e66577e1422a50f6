package pep

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/antchfx/xmlquery"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/view"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/querytree"
	"github.com/xxacf/xxacf/internal/xml/source"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
)

var errNothingVisible = fmt.Errorf("%w: the subject may read nothing in this document", ErrDenied)

// A ReadOption adjusts a read.
type ReadOption func(*readOptions)

type readOptions struct {
	keepStructure bool

	// selected, if set, gets the report as soon as the conditions are evaluated.
	selected func(Report)

	// fake is nil for a pruned view.
	fake *fakeSettings
}

// KeepStructure keeps every refused element that has a child as a bare tag,
// which is the paper's literal rule. It reveals the names of those elements.
func KeepStructure() ReadOption { return func(o *readOptions) { o.keepStructure = true } }

func newReadOptions(options []ReadOption) (o readOptions) {
	for _, option := range options {
		option(&o)
	}
	return o
}

// Read writes the subject's view of the document in src to dst, as UTF-8.
//
// It streams unless a policy needs the whole tree. No byte is written before its
// decision is final, and none at all if the read is denied. After any other
// error dst may hold the start of the view, but never a well-formed document.
func (e *Enforcer) Read(ctx context.Context, request pdp.Request, dst io.Writer, src io.Reader, options ...ReadOption) (Report, error) {
	return e.read(ctx, request, dst, source.FromReader(src, ""), newReadOptions(options))
}

func (e *Enforcer) read(ctx context.Context, request pdp.Request, dst io.Writer, src *source.Document, o readOptions) (Report, error) {
	out := xmlio.NewWriter(dst)
	report, err := e.execute(ctx, request, src, out, o)
	if err != nil {
		return report, err
	}
	return report, out.Close()
}

// View returns the subject's view as a new tree, and leaves the source untouched.
//
// Given a document node it returns one. Given an element, it decides the whole
// tree and returns that element's part of the view, with no parent.
func (e *Enforcer) View(ctx context.Context, request pdp.Request, node *xmlquery.Node, options ...ReadOption) (*xmlquery.Node, Report, error) {
	src := source.FromTree(node)
	if _, err := src.Open(e.limits()); err != nil {
		return nil, Report{}, err
	}
	o, top := newReadOptions(options), src.Nodes()[0]
	if top.Kind != dom.Root && (top.Kind != dom.Element || o.fake != nil) {
		return nil, Report{}, errors.New("a view is made of a document node, or a pruned one of an element")
	}
	var part *xmlquery.Node
	out := querytree.NewBuilder()
	out.Opened = func(element *dom.Node, made *xmlquery.Node) {
		if element == top {
			part = made
		}
	}
	report, err := e.execute(ctx, request, src, out, o)
	switch {
	case err != nil:
		return nil, report, err
	case top.Kind == dom.Root:
		return out.Root, report, nil
	case part == nil:
		return nil, report, fmt.Errorf("%w: the subject may read nothing in this element", ErrDenied)
	}
	alone, err := querytree.ImportFragment(part, e.limits())
	if err != nil {
		return nil, report, err
	}
	return querytree.Detached(alone), report, nil
}

// execute is the paper's four steps for a read.
func (e *Enforcer) execute(ctx context.Context, request pdp.Request, src *source.Document, out view.Sink, o readOptions) (Report, error) {
	root, err := src.Open(e.limits())
	if err != nil {
		return Report{}, err
	}
	c, err := e.begin(ctx, request, root)
	if err != nil {
		return c.report, c.record(policy.Read, nil, err)
	}
	marker, err := c.markForRead(src, o.fake != nil)
	if err != nil {
		return c.report, c.record(policy.Read, nil, err)
	}
	if o.selected != nil {
		o.selected(c.report)
	}
	if o.fake != nil {
		err = c.fakeView(marker, src.DOM(), out, *o.fake)
	} else {
		pruner := view.Pruner{Marker: marker, Gate: c.gate(policy.Read), Reader: src.Stream(), Sink: out, KeepStructure: o.keepStructure}
		err = pruner.Run(ctx, src.DOM())
	}
	if errors.Is(err, view.ErrEmpty) {
		err = errNothingVisible
	}
	return c.report, c.record(policy.Read, marker.Final(), err)
}

func (c *call) markForRead(src *source.Document, needsTree bool) (*engine.Marker, error) {
	candidates := c.session.Candidates(policy.Read)
	if needsTree || candidates.ReadsDocument() {
		if err := src.Finish(); err != nil {
			return nil, err
		}
	}
	selection, err := candidates.Select(c.ctx, &engine.Content{Doc: src.DOM()})
	c.noteUndecided(selection)
	if err != nil {
		return nil, err
	}
	if selection.NeedsTree() {
		if err := src.Finish(); err != nil {
			return nil, err
		}
	}
	return selection.Marker(c.ctx, src.DOM(), src.Load)
}
