// Package simulation asks the engine what a policy set would decide for requests
// that nobody has made: in any context, and with any values for the variables.
// It resolves nothing itself. It hands the engine stand-ins for the policies,
// and says which of them apply.
package simulation

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/match"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// Options says what may vary between requests.
type Options struct {
	// Pinned keeps the value of all that the request's context decides.
	Pinned bool

	// Providers says that attribute providers exist. They can read and override a user's attributes.
	Providers bool

	// Likely is the argument of [Widen].
	Likely bool
}

// Lab tries one policy set on one document. It is not safe for concurrent use.
type Lab struct {
	ctx     context.Context
	set     *engine.Set
	doc     *dom.Document
	options Options

	splits map[*policy.Condition]*Formula
	layers map[*policy.Policy][]layer

	partitions map[string]*partition
	nodes      []*dom.Node
}

// NewLab prepares to try set on doc.
func NewLab(ctx context.Context, set *engine.Set, doc *dom.Document, options Options) *Lab {
	l := &Lab{
		ctx: ctx, set: set, doc: doc, options: options,
		splits: map[*policy.Condition]*Formula{}, layers: map[*policy.Policy][]layer{}, partitions: map[string]*partition{},
	}
	for n := range doc.Root.Subtree() {
		if n.Kind != dom.Root && !n.IsIndentation() {
			l.nodes = append(l.nodes, n)
		}
	}
	return l
}

// Nodes lists in document order the nodes that get a decision.
func (l *Lab) Nodes() []*dom.Node { return l.nodes }

// Select evaluates a path that has no variables.
func (l *Lab) Select(t xpath.Term) ([]*dom.Node, error) {
	value, err := xpath.NewEvaluator(l.ctx, l.doc, nil, l.set.Options().XPathSteps).Evaluate(t, l.doc.Root)
	return value.Nodes, err
}

// standIn is p without its condition.
func standIn(p *policy.Policy) *policy.Policy {
	plain := *p
	plain.Condition = nil
	return &plain
}

// widened is a stand-in whose path has no variables. A depth from 0 keeps only the nodes at that depth.
func (l *Lab) widened(p *policy.Policy, depth int) *policy.Policy {
	term := Widen(p.Object.Expr.Root, l.options.Likely)
	if depth >= 0 {
		atDepth := mustCompile(fmt.Sprintf("self::node()[count(ancestor::node()) = %d]", depth)).(*xpath.Path)
		term = &xpath.Path{Start: term, Steps: atDepth.Steps}
	}
	wide := standIn(p)
	wide.Object = match.NewPattern(&xpath.Expr{Source: p.Object.Expr.Source, Root: term})

	// The engine remembers automata by the indexes of their policies, so each path needs its own.
	variant := 2*depth + 3
	if l.options.Likely {
		variant++
	}
	wide.Index += variant * len(l.set.Policies().Policies)
	return wide
}

// layer is the part of a widened path that lies at one depth. The true path may
// select a far ancestor of a node and not a near one, and the distance counts.
type layer struct {
	depth   int
	standIn *policy.Policy
}

func (l *Lab) layersOf(p *policy.Policy) ([]layer, error) {
	if layers, known := l.layers[p]; known {
		return layers, nil
	}
	nodes, err := l.Select(Widen(p.Object.Expr.Root, l.options.Likely))
	if err != nil {
		return nil, fmt.Errorf("policy %q: %w", p.ID, err)
	}
	depths := map[int]bool{}
	for _, n := range nodes {
		depth := 0
		for ; n.Parent != nil; n = n.Parent {
			depth++
		}
		depths[depth] = true
	}
	var layers []layer
	for _, depth := range slices.Sorted(maps.Keys(depths)) {
		only := depth
		if len(depths) == 1 {
			only = -1
		}
		layers = append(layers, layer{depth, l.widened(p, only)})
	}
	l.layers[p] = layers
	return layers, nil
}

// bound returns a selection in which all the stand-ins apply, with their variables bound.
func (l *Lab) bound(session *engine.Session, op policy.Operation, standIns []*policy.Policy) (*engine.Selection, error) {
	candidates := session.Candidates(op)
	candidates.Rules = make([]engine.Rule, len(standIns))
	for i, p := range standIns {
		candidates.Rules[i].Policy = p
	}
	return candidates.Select(l.ctx, nil)
}
