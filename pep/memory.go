package pep

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/base/memory"
	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/enforce/view"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/source"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

func (o readOptions) memoryUse() memory.Use {
	if o.fake != nil {
		return memory.FakeRead
	}
	return memory.Use{}
}

// blameTree names the policy for which a tree outgrew the budget, unless the mode needs one anyway.
func blameTree(err error, src *source.Document, rules []engine.Rule) error {
	exceeded, is := errors.AsType[*memory.Error](err)
	if !is || src.DOM().Claim.Use != (memory.Use{}) {
		return err
	}
	for _, rule := range rules {
		if reason := rule.Policy.NeedsTree(); reason != "" {
			exceeded.Who = fmt.Sprintf("policy %q, which holds the whole document for %s,", rule.Policy.ID, reason)
			break
		}
	}
	return err
}

// blamingStream names the policy in an error about memory.
type blamingStream struct {
	*source.Document
	rules []engine.Rule
}

func (s blamingStream) Load(n *dom.Node) error {
	if n.Kind == dom.Root {
		return blameTree(s.Document.Load(n), s.Document, s.rules)
	}
	return blameSubtree(s.Document.Load(n), n, s.rules)
}

// blameSubtree names the policies for which the content of one element may have outgrown the budget.
func blameSubtree(err error, element *dom.Node, rules []engine.Rule) error {
	exceeded, is := errors.AsType[*memory.Error](err)
	if !is {
		return err
	}
	var ids []string
	for _, rule := range rules {
		if looksInto(rule.Path.Expr.Root, element) {
			ids = append(ids, fmt.Sprintf("%q", rule.Policy.ID))
		}
	}
	const mostNamed = 3
	if len(ids) > mostNamed {
		ids = append(ids[:mostNamed], "another")
	}
	if len(ids) > 0 {
		exceeded.Who = fmt.Sprintf("policy %s, which holds all of an element to look into it,", strings.Join(ids, " or "))
	}
	return err
}

// looksInto reports whether a term has a step for the element that may need its content.
func looksInto(term xpath.Term, element *dom.Node) bool {
	if path, is := term.(*xpath.Path); is {
		for i, step := range path.Steps {
			if step.Test.Matches(element) && (step.Predicates != nil || slices.ContainsFunc(path.Steps[i+1:], comparesSiblings)) {
				return true
			}
		}
	}
	return slices.ContainsFunc(xpath.Operands(term), func(operand xpath.Term) bool { return looksInto(operand, element) })
}

func comparesSiblings(step xpath.Step) bool {
	return step.Axis == xpath.FollowingSibling || step.IsPositional()
}

// queryView builds the view of a query within the budget.
type queryView struct {
	*view.Builder
	textBytes int
	detached  dom.Node
}

func (e *Enforcer) newQueryView() *queryView {
	builder := view.NewBuilder()
	builder.Doc.Claim = memory.Claim{Budget: e.limits().Memory, Use: memory.Query}
	return &queryView{Builder: builder}
}

func (v *queryView) Attribute(a *dom.Node) { v.Builder.Attribute(v.detach(a)) }

func (v *queryView) Leaf(n *dom.Node) { v.Builder.Leaf(v.detach(n)) }

// detach copies a value, which would otherwise keep the input around it alive, hidden parts too.
func (v *queryView) detach(n *dom.Node) *dom.Node {
	v.textBytes += len(n.Value)
	v.detached = *n
	v.detached.Value = strings.Clone(n.Value)
	return &v.detached
}

func (v *queryView) Err() error { return v.Doc.Hold(v.textBytes) }
