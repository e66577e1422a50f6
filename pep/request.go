package pep

import (
	"context"
	"errors"
	"slices"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/decisionlog"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/pdp"
)

// call is one request on its way through an Enforcer.
type call struct {
	*Enforcer
	ctx     context.Context
	request pdp.Request
	session *engine.Session
	report  Report

	// fulfilled remembers how each policy's obligations went, so that they run once.
	fulfilled map[obligationKey]bool
}

func (e *Enforcer) begin(ctx context.Context, request pdp.Request, doc *dom.Document) (*call, error) {
	session, err := e.set.Begin(engine.Request(request), doc.Element().Name)
	c := &call{Enforcer: e, ctx: ctx, request: request, session: session, report: Report{Roles: session.Roles()}, fulfilled: map[obligationKey]bool{}}
	return c, err
}

// noteUndecided adds a selection's undecided policies to the report.
func (c *call) noteUndecided(undecided []engine.Undecided) {
	known := map[string]bool{}
	for _, u := range c.report.Undecided {
		known[u.Policy] = true
	}
	for _, u := range undecided {
		if !known[u.Policy] {
			c.report.Undecided = append(c.report.Undecided, pdp.Undecided(u))
		}
	}
}

// record writes the decision log's line for an operation that ended with outcome, and returns that.
func (c *call) record(op policy.Operation, final []string, outcome error) error {
	if c.decisions == nil {
		return outcome
	}
	r := decisionlog.NewRecord(decisionlog.Decision, c.session, op.Name)
	switch r.Policies = slices.Compact(slices.Sorted(slices.Values(final))); {
	case outcome == nil:
		r.Result = decisionlog.Allowed
	case errors.Is(outcome, ErrDenied):
		r.Result = decisionlog.Denied
	default:
		r.Result = decisionlog.Failed
	}
	for _, u := range c.report.Undecided {
		r.Undecided = append(r.Undecided, u.Policy)
	}
	if err := c.decisions.Write(r); err != nil {
		return err
	}
	return outcome
}
