package pep

import (
	"context"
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

// begin returns a call even with an error, so that the failure can be logged. A nil root is unknown.
func (e *Enforcer) begin(ctx context.Context, request pdp.Request, root *dom.Name) (*call, error) {
	session, err := e.set.Begin(engine.Request(request), root)
	report := Report{Roles: session.Roles(), UnknownRoles: session.UnknownRoles()}
	c := &call{Enforcer: e, ctx: ctx, request: request, session: session, report: report, fulfilled: map[obligationKey]bool{}}
	return c, err
}

// noteUndecided adds a selection's undecided policies to the report.
func (c *call) noteUndecided(selection *engine.Selection) {
	for _, rule := range selection.Rules {
		if rule.Truth == engine.Unknown {
			c.report.addUndecided(pdp.Undecided{Policy: rule.Policy.ID, Cause: rule.Cause}, rule.Policy.ReadsDocument())
		}
	}
}

// record writes the decision log's line for an operation that ended with outcome, and returns that.
func (c *call) record(op policy.Operation, final []string, outcome error) error {
	if c.decisions == nil {
		return outcome
	}
	r := decisionlog.NewRecord(decisionlog.Decision, c.session, op.Name)
	r.Policies = slices.Compact(slices.Sorted(slices.Values(final)))
	r.Result = decisionlog.ResultOf(outcome, ErrDenied)
	for _, u := range c.report.Undecided {
		r.Undecided = append(r.Undecided, u.Policy)
	}
	if err := c.decisions.Write(r); err != nil {
		return err
	}
	return outcome
}
