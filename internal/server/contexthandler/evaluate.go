package contexthandler

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/server/store"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

func (c Call) evaluate(ctx context.Context, q *Question, record *store.Record) (*engine.Session, *Answer, error) {
	set, err := c.Govern(&q.Request, record)
	if err != nil {
		return nil, nil, err
	}
	root, stored, err := findRoot(q.Content, record, set.Options().Reader)
	if err != nil {
		return nil, nil, err
	}
	session, err := set.Begin(engine.Request(q.Request), root)
	if err != nil {
		return nil, nil, err
	}
	operation, err := session.Request.Asked()
	if err != nil {
		return nil, nil, err
	}
	var answer *Answer
	if candidates := session.Candidates(operation); q.Content != nil {
		answer, err = onNodes(ctx, candidates, &engine.Content{Doc: q.Content, Written: q.Written}, q.Nodes)
	} else {
		answer, err = onWhole(ctx, candidates, stored)
	}
	return session, answer, err
}

// findRoot also returns a reader that has begun a stored document. With no root,
// or with another, that document could escape its schema's denies.
func findRoot(content *dom.Document, record *store.Record, limits xmlio.Limits) (root *dom.Name, stored *xmlio.Reader, err error) {
	if content != nil {
		root = content.Element().Name
	}
	if record == nil {
		return root, nil, nil
	}
	if stored, err = xmlio.Start(bytes.NewReader(record.Content), xmlio.Options{Limits: limits}); err != nil {
		return nil, nil, err
	}
	own := stored.Document().Element().Name
	if root != nil && !root.Is(own.URI, own.Local) {
		return nil, nil, fmt.Errorf("the content's root, %s, is not that of the stored document with this id", root.Expanded())
	}
	return own, stored, nil
}

// onWhole reads the rest of a stored document only if the answer hangs on it.
func onWhole(ctx context.Context, candidates *engine.Candidates, stored *xmlio.Reader) (*Answer, error) {
	selection, err := candidates.Select(ctx, nil)
	if err == nil {
		decision, undecided := selection.WithoutContent()
		if stored == nil || decision.Effect != engine.Indeterminate {
			return &Answer{Decisions: []*engine.Decision{decision}, Undecided: undecided}, nil
		}
	} else if stored == nil {
		return nil, err
	}
	if err := stored.Finish(); err != nil {
		return nil, err
	}
	doc := stored.Document()
	return onNodes(ctx, candidates, &engine.Content{Doc: doc}, []*dom.Node{doc.Root})
}

func onNodes(ctx context.Context, candidates *engine.Candidates, content *engine.Content, nodes []*dom.Node) (*Answer, error) {
	selection, err := candidates.Select(ctx, content)
	if err != nil {
		return nil, err
	}
	marker, err := selection.Marker(ctx, content.Doc, nil)
	if err != nil {
		return nil, err
	}
	all, err := marker.Decisions()
	if err != nil {
		return nil, err
	}
	answer := &Answer{Undecided: selection.Undecided(), Decisions: make([]*engine.Decision, len(nodes))}
	for i, n := range nodes {
		if n.Kind == dom.Namespace {
			return nil, errors.New("a namespace node gets no decision")
		}
		answer.Decisions[i] = all[content.Doc.DecidedAs(n).ID]
	}
	return answer, nil
}
