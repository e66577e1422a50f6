package pdp

import (
	"context"

	"github.com/antchfx/xmlquery"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/querytree"
)

// Decide decides on a whole resource without its content. The request names its
// schema, its document id or both.
//
// The answer is the decision on the root element. It is Indeterminate if the
// content could change whether some policy marks the root, or if the request
// names no schema and the policies of one could change the answer.
func (s *PolicySet) Decide(ctx context.Context, request Request) (Decision, error) {
	decision := Decision{Effect: Indeterminate}
	err := s.engine().DecideWhole(ctx, (*engine.Request)(&request), func(v *engine.Decision, undecided []engine.Undecided) {
		decision = newDecision(v, newUndecided(undecided))
	})
	return decision, err
}

// DecideNode decides on one node, as a part of the whole tree that it is in. The
// document node stands for the root element, and indentation for its parent.
//
// Each call reads the whole tree. For many nodes, use [PolicySet.Explain].
func (s *PolicySet) DecideNode(ctx context.Context, request Request, node *xmlquery.Node) (Decision, error) {
	failed := Decision{Effect: Indeterminate}
	tree, n, err := s.locate(node)
	if err != nil {
		return failed, err
	}
	candidates, err := s.candidates(request, tree.Doc.Element().Name)
	if err != nil {
		return failed, err
	}
	selection, err := candidates.Select(ctx, &engine.Content{Doc: tree.Doc})
	if err != nil {
		return failed, err
	}
	marker, err := selection.Marker(ctx, tree.Doc, nil)
	if err != nil {
		return failed, err
	}
	decisions, err := marker.Decide(n)
	if err != nil {
		return failed, err
	}
	return newDecision(decisions[0], newUndecided(selection.Undecided())), nil
}

func (s *PolicySet) candidates(request Request, root *dom.Name) (*engine.Candidates, error) {
	session, err := s.engine().Begin(engine.Request(request), root)
	if err != nil {
		return nil, err
	}
	operation, err := session.Request.Asked()
	if err != nil {
		return nil, err
	}
	return session.Candidates(operation), nil
}

func (s *PolicySet) locate(node *xmlquery.Node) (*querytree.Tree, *dom.Node, error) {
	tree, err := querytree.Import(node, s.engine().Options().Reader)
	if err != nil {
		return nil, nil, err
	}
	n := tree.Find(node)
	if n == nil {
		return nil, nil, querytree.ErrNotFound
	}
	return tree, n, nil
}
