package pep

import (
	"context"
	"io"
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

// record writes the decision log's line for an operation that ended with outcome,
// and returns the error for the caller.
func (c *call) record(op policy.Operation, final []string, outcome error) error {
	if err := c.log(decisionlog.Decision, op, final, outcome); err != nil {
		return err
	}
	return c.report.forCaller(outcome)
}

func (c *call) log(event string, op policy.Operation, final []string, outcome error) error {
	if c.decisions == nil {
		return nil
	}
	r := decisionlog.NewRecord(event, c.session, op.Name)
	r.Policies = slices.Compact(slices.Sorted(slices.Values(final)))
	r.Result = decisionlog.ResultOf(outcome, ErrDenied)
	for _, u := range c.report.Undecided {
		r.Undecided = append(r.Undecided, u.Policy)
	}
	return c.decisions.Write(r)
}

// loggedWriter lets no byte through until the decision log has its line.
type loggedWriter struct {
	dst io.Writer
	// log is nil once it has run.
	log func() error
	err error
}

func (w *loggedWriter) Write(p []byte) (int, error) {
	if w.log != nil {
		w.err = w.log()
		w.log = nil
	}
	if w.err != nil {
		return 0, w.err
	}
	return w.dst.Write(p)
}
