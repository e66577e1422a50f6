package simulation

import (
	"errors"
	"slices"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/view"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// Outcome is what one request gets in its own context.
type Outcome struct {
	Candidates []Candidate

	// Decisions is by node ID, with nil for the nodes that get none.
	Decisions []*engine.Decision

	// InView says by node ID what a pruned read writes, bare tags too. It is nil for other operations.
	InView []bool
}

// Candidate is a policy with its evaluated condition, which is nil if it has none.
type Candidate struct {
	engine.Rule
	Trace *engine.Trace

	// Unbound names its variables that have no value. A true request would fail for
	// that. Here the policy is undecided on each node that it could select.
	Unbound []string
}

// Decide decides every node for a session of the lab's set.
func (l *Lab) Decide(session *engine.Session, op policy.Operation) (*Outcome, error) {
	o, candidates := &Outcome{}, session.Candidates(op)
	_, traces, _ := candidates.Explain(l.ctx, &engine.Content{Doc: l.doc}) // the error is for a variable, which unbound finds again
	var standIns []*policy.Policy
	var truths []engine.Truth
	for i, rule := range candidates.Rules {
		c := Candidate{Rule: rule, Trace: traces[i]}
		if rule.Truth != engine.False {
			p := standIn(rule.Policy)
			if c.Unbound = l.unbound(candidates, p); c.Unbound != nil {
				p, c.Truth = l.widened(p, -1), engine.Unknown
			}
			standIns, truths = append(standIns, p), append(truths, c.Truth)
		}
		o.Candidates = append(o.Candidates, c)
	}
	selection, err := l.bound(session, op, standIns)
	if err != nil {
		return nil, err
	}
	for i, truth := range truths {
		selection.Rules[i].Truth = truth
	}
	marker, err := selection.Marker(l.ctx, l.doc, nil)
	if err == nil {
		o.Decisions, err = marker.Decisions()
	}
	if err == nil && op == policy.Read {
		o.InView, err = l.inView(selection)
	}
	return o, err
}

func (l *Lab) unbound(candidates *engine.Candidates, p *policy.Policy) (names []string) {
	for _, name := range p.Object.Expr.Variables {
		value, err := candidates.Attributes().Get(l.ctx, name)
		if err == nil {
			_, err = xpath.ValueOf(value)
		}
		if err != nil {
			names = append(names, name)
		}
	}
	return names
}

// Unhandled lists the obligations of a decision that the command cannot fulfil.
func Unhandled(v *engine.Decision) (ids []string) {
	for _, p := range v.Final {
		for _, o := range p.Obligations {
			if o.ID != policy.LogObligation && !slices.Contains(ids, o.ID) {
				ids = append(ids, o.ID)
			}
		}
	}
	return ids
}

// Releases reports whether the command acts on a node with this decision.
func Releases(v *engine.Decision) bool { return v.Allowed && Unhandled(v) == nil }

func (l *Lab) inView(selection *engine.Selection) ([]bool, error) {
	marker, err := selection.Marker(l.ctx, l.doc, nil)
	if err != nil {
		return nil, err
	}
	seen := make(seenNodes, l.doc.Size())
	pruner := view.Pruner{Marker: marker, Gate: Releases, Sink: seen}
	if err := pruner.Run(l.ctx, l.doc); !errors.Is(err, view.ErrEmpty) {
		return seen, err
	}
	return seen, nil
}

// seenNodes is a view.Sink.
type seenNodes []bool

func (s seenNodes) Open(n *dom.Node)      { s[n.ID] = true }
func (s seenNodes) Attribute(n *dom.Node) { s[n.ID] = true }
func (s seenNodes) Leaf(n *dom.Node)      { s[n.ID] = true }
func (seenNodes) End(*dom.Node)           {}
func (seenNodes) Err() error              { return nil }
