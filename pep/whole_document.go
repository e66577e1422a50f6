package pep

import (
	"context"
	"io"

	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
)

// CreateDocument decides whether the subject may store the new document in src:
// every node must be allowed add, and it must be valid if its schema has a
// location. The caller stores it.
func (e *Enforcer) CreateDocument(ctx context.Context, request pdp.Request, src io.Reader) (Report, error) {
	return e.writeBytes(ctx, request, src, nil, func(w *writer) error { return w.atomically(w.create) })
}

// DeleteDocument decides whether the subject may delete the document in src:
// every node must be allowed delete, hidden ones too. The caller deletes it.
func (e *Enforcer) DeleteDocument(ctx context.Context, request pdp.Request, src io.Reader) (Report, error) {
	return e.writeBytes(ctx, request, src, nil, func(w *writer) error {
		outcome := w.editor.DecideDeletion()
		return w.record(policy.Delete, w.editor.TakeFinal()[policy.Delete.Name], outcome)
	})
}

// ReplaceDocument replaces all of the document in src, and writes the result to
// dst for storing. It is decided node by node like any replace through a view,
// so it is denied if src holds anything that the subject cannot read.
func (e *Enforcer) ReplaceDocument(ctx context.Context, request pdp.Request, dst io.Writer, src, replacement io.Reader) (Report, error) {
	content, err := xmlio.Parse(replacement, xmlio.Options{Limits: e.limits()})
	if err != nil {
		return Report{}, err
	}
	return e.writeBytes(ctx, request, src, nil, func(w *writer) error {
		if _, err := w.openView(); err != nil {
			return err
		}
		doc := w.editor.Doc
		replace := func() error { return w.editor.Replace([]*dom.Node{doc.Root}, content.Root.Children()...) }
		return w.store(dst, replace, func(out io.Writer) error { return xmlio.WriteWithDoctype(out, doc) })
	})
}

func (w *writer) create() error {
	if err := w.editor.DecideCreation(); err != nil {
		return err
	}
	hasXSD := w.session.Schema != nil && w.session.Schema.Location != ""
	if hasXSD && (w.validBy == nil || w.allowDangling) {
		return errInvalid
	}
	return nil
}

// writeBytes parses src and runs write on it. spelling may be nil.
func (e *Enforcer) writeBytes(ctx context.Context, request pdp.Request, src io.Reader, spelling *xmlio.Spelling, write func(*writer) error) (Report, error) {
	doc, err := xmlio.Parse(src, xmlio.Options{Limits: e.limits(), Spelling: spelling})
	if err != nil {
		return Report{}, err
	}
	w, err := e.newWriter(ctx, request, doc, nil)
	if err != nil {
		return w.report, err
	}
	err = write(w)
	return w.report, err
}
