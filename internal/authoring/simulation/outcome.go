package simulation

import (
	"slices"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/view"
	"github.com/xxacf/xxacf/internal/xml/dom"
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
	var supposed []engine.Rule
	for i, rule := range candidates.Rules {
		c := Candidate{Rule: rule, Trace: traces[i]}
		if c.Truth != engine.False {
			c.Unbound = l.unbound(candidates, c.Policy)
			if c.Unbound != nil {
				c.Path = l.widened(c.Policy, -1)
				c.Truth = engine.Unknown
			}
			supposed = append(supposed, c.Rule)
		}
		o.Candidates = append(o.Candidates, c)
	}
	selection, err := candidates.Suppose(l.ctx, supposed)
	if err != nil {
		return nil, err
	}
	marker, err := selection.Marker(l.ctx, l.doc, nil)
	if err != nil {
		return nil, err
	}
	if o.Decisions, err = marker.Decisions(); err != nil {
		return nil, err
	}
	if op == policy.Read {
		o.InView = view.Members(l.doc, func(n *dom.Node) bool { return Releases(o.Decisions[n.ID]) })
	}
	return o, nil
}

func (l *Lab) unbound(candidates *engine.Candidates, p *policy.Policy) (names []string) {
	for _, name := range p.Object.Expr.Variables {
		if _, err := candidates.Variable(l.ctx, name); err != nil {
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
