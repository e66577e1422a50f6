package pep

import (
	"context"
	"errors"

	"github.com/antchfx/xmlquery"

	"github.com/xxacf/xxacf/internal/enforce/edit"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/querytree"
	"github.com/xxacf/xxacf/pdp"
)

// Addition is one subtree to add, and where.
type Addition struct {
	// Parent is an element of the tree, or its document node.
	Parent *xmlquery.Node

	// Before is the child that Content goes in front of. Nil appends.
	Before *xmlquery.Node

	// Content is an element, attribute, text, comment or processing instruction.
	// It is copied, with the namespaces that its own ancestors give it.
	Content *xmlquery.Node
}

// Add inserts subtrees into one tree and keeps those whose nodes are all allowed
// add. Each refusal is nil, or matches [ErrDenied]. After an error nothing is added.
//
// Add, Delete and Replace are for code that holds the real nodes. Each call
// reads the whole tree. For a subject's own selectors, and for many writes, use
// [Enforcer.Open].
func (e *Enforcer) Add(ctx context.Context, request pdp.Request, additions ...Addition) (refusals []error, _ Report, _ error) {
	if len(additions) == 0 {
		return nil, Report{}, nil
	}
	report, err := e.write(ctx, request, additions[0].Parent, func(w *writer, _ *dom.Node) (err error) {
		batch := make([]edit.Addition, len(additions))
		for i, a := range additions {
			if batch[i], err = w.addition(a); err != nil {
				return err
			}
		}
		if refusals, err = w.editor.AddEach(batch); err != nil {
			return err
		}
		if len(w.editor.Changes()) == 0 && errors.Join(refusals...) != nil {
			return errAllRefused
		}
		return nil
	})
	if err != nil && !errors.Is(err, errAllRefused) {
		return nil, report, err
	}
	for i, refusal := range refusals {
		refusals[i] = report.forCaller(refusal)
	}
	return refusals, report, nil
}

// errAllRefused gets a batch of which nothing was kept into the log as denied.
var errAllRefused = errors.Join(ErrDenied)

func (w *writer) addition(a Addition) (found edit.Addition, err error) {
	if found.Parent, err = w.find(a.Parent); err != nil {
		return found, err
	}
	content, err := w.content(a.Content)
	if err != nil {
		return found, err
	}
	found.Content = content[0]
	if len(content) > 1 {
		return found, errors.New("a document to add must hold its root element alone")
	}
	if a.Before == nil {
		return found, nil
	}
	if found.Next, err = w.find(a.Before); err != nil {
		return found, err
	}
	if found.Next.Parent != found.Parent || (found.Next.Kind == dom.Attribute) != (found.Content.Kind == dom.Attribute) {
		return found, errors.New("the node to add before is not a child of the parent")
	}
	return found, nil
}

// Delete removes a node if all of its subtree is allowed delete. Adjacent text
// and CDATA nodes count as one.
func (e *Enforcer) Delete(ctx context.Context, request pdp.Request, node *xmlquery.Node) (Report, error) {
	return e.write(ctx, request, node, func(w *writer, target *dom.Node) error { return w.editor.Delete(target) })
}

// Replace puts a copy of content in the place of old, if all of old is allowed
// replace in the phase pre and all of the copy in the phase post.
//
// It does not ask what the subject may read. Replacing an element by the subject's
// own view of it therefore destroys the children that are hidden from them. For
// content that a subject has edited, use [Document.Update] or [Enforcer.Update],
// which keep all that is hidden.
func (e *Enforcer) Replace(ctx context.Context, request pdp.Request, old, content *xmlquery.Node) (Report, error) {
	return e.write(ctx, request, old, func(w *writer, target *dom.Node) error {
		nodes, err := w.content(content)
		if err != nil {
			return err
		}
		return w.editor.Replace([]*dom.Node{target}, nodes...)
	})
}

// Create is [Enforcer.CreateDocument] for a tree.
func (e *Enforcer) Create(ctx context.Context, request pdp.Request, document *xmlquery.Node) (Report, error) {
	return e.write(ctx, request, document, func(w *writer, _ *dom.Node) error { return w.create() })
}

func (e *Enforcer) write(ctx context.Context, request pdp.Request, node *xmlquery.Node, change func(*writer, *dom.Node) error) (Report, error) {
	tree, err := querytree.Import(node, e.limits())
	if err != nil {
		return Report{}, err
	}
	w, err := e.newWriter(ctx, request, tree.Doc, tree)
	if err != nil {
		return w.report, err
	}
	target, err := w.find(node)
	if err != nil {
		return w.report, err
	}
	err = w.atomically(func() error { return change(w, target) })
	return w.report, err
}

func (w *writer) find(node *xmlquery.Node) (*dom.Node, error) {
	if node != nil {
		if n := w.tree.Find(node); n != nil {
			return n, nil
		}
	}
	return nil, querytree.ErrNotFound
}

// content converts new nodes. A document node stands for its children.
func (w *writer) content(nodes ...*xmlquery.Node) (converted []*dom.Node, err error) {
	for _, node := range nodes {
		if node == nil || node.Type != xmlquery.DocumentNode {
			n, err := querytree.ImportFragment(node, w.limits())
			if err != nil {
				return nil, err
			}
			converted = append(converted, n)
			continue
		}
		tree, err := querytree.Import(node, w.limits())
		if err != nil {
			return nil, err
		}
		converted = append(converted, tree.Doc.Root.Children()...)
	}
	return converted, nil
}
