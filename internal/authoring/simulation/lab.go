// Package simulation asks the engine what a policy set would decide for requests
// that nobody has made: in any context, and with any values for the variables.
// It resolves nothing itself. It tells the engine which policies to suppose
// true, and where a path has variables, what to take in its place.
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

	splits    map[*policy.Condition]*Formula
	layers    map[*policy.Policy][]layer
	widenings map[widening]*match.Pattern

	partitions map[string]*partition
	nodes      []*dom.Node
}

// NewLab prepares to try set on doc.
func NewLab(ctx context.Context, set *engine.Set, doc *dom.Document, options Options) *Lab {
	l := &Lab{
		ctx: ctx, set: set, doc: doc, options: options,
		splits: map[*policy.Condition]*Formula{}, layers: map[*policy.Policy][]layer{},
		widenings: map[widening]*match.Pattern{}, partitions: map[string]*partition{},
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

// widened returns a path without variables that selects all that p's could. A depth from 0 keeps only the nodes at that depth.
func (l *Lab) widened(p *policy.Policy, depth int) *match.Pattern {
	key := widening{p, depth}
	if l.widenings[key] != nil {
		return l.widenings[key]
	}
	term := Widen(p.Object.Expr.Root, l.options.Likely)
	if depth >= 0 {
		atDepth := mustCompile(fmt.Sprintf("self::node()[count(ancestor::node()) = %d]", depth)).(*xpath.Path)
		term = &xpath.Path{Start: term, Steps: atDepth.Steps}
	}
	l.widenings[key] = match.NewPattern(&xpath.Expr{Source: p.Object.Expr.Source, Root: term})
	return l.widenings[key]
}

type widening struct {
	policy *policy.Policy
	depth  int
}

// layer is the part of a widened path that lies at one depth. The true path may
// select a far ancestor of a node and not a near one, and the distance counts.
type layer struct {
	depth int
	path  *match.Pattern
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
