package pep

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/decisionlog"
	"github.com/xxacf/xxacf/internal/enforce/view"
	"github.com/xxacf/xxacf/pdp"
)

// An ObligationHandler fulfils an obligation, once for each request and
// operation in which its policy is final for some node, and before that node is
// released or changed. After an error nothing is released under the policy.
// The error's text goes into the caller's [Report].
type ObligationHandler func(ctx context.Context, request pdp.Request, obligation pdp.Obligation) error

// WithObligation sets the handler of an obligation id. Only log is built in.
func WithObligation(id string, handler ObligationHandler) Option {
	return func(e *Enforcer) { e.handlers[id] = handler }
}

// Unfulfilled is an obligation that failed, or that has no handler.
type Unfulfilled struct {
	Obligation pdp.Obligation
	Cause      error
}

var errNoHandler = errors.New("no handler is registered for it")

type obligationKey struct {
	policy    *policy.Policy
	operation string
}

func (c *call) gate(op policy.Operation) view.Gate {
	return func(v *engine.Decision) bool {
		all := true
		for _, p := range v.Final {
			key := obligationKey{p, op.Name}
			done, tried := c.fulfilled[key]
			if !tried && c.trying {
				done = !slices.ContainsFunc(p.Obligations, func(o policy.Obligation) bool { return !c.canFulfil(o.ID) })
			} else if !tried {
				done = c.fulfilAll(p, op)
				c.fulfilled[key] = done
			}
			all = all && done
		}
		return all
	}
}

func (c *call) fulfilAll(p *policy.Policy, op policy.Operation) bool {
	for _, o := range p.Obligations {
		obligation := pdp.Obligation{ID: o.ID, Policy: o.Policy, Parameters: maps.Clone(o.Parameters)}
		if err := c.fulfil(obligation, op); err != nil {
			// To report a deny's failure would show that it hit something.
			if p.Grants || p.InMaskLayer {
				c.report.Unfulfilled = append(c.report.Unfulfilled, Unfulfilled{obligation, err})
			}
			return false
		}
	}
	return true
}

func (c *call) canFulfil(id string) bool {
	return c.handlers[id] != nil || id == policy.LogObligation
}

func (c *call) fulfil(o pdp.Obligation, op policy.Operation) (err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("its handler panicked")
		}
	}()
	if handler := c.handlers[o.ID]; handler != nil {
		return handler(c.ctx, c.asked(op), o)
	}
	if !c.canFulfil(o.ID) {
		return errNoHandler
	}
	return c.obligations.WriteContext(c.ctx, decisionlog.ObligationRecord(c.session, op.Name, o.Policy, o.Parameters))
}
