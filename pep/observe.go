package pep

import (
	"cmp"
	"context"
	"errors"
	"io"
	"log/slog"
	"slices"
	"time"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/decisionlog"
	"github.com/xxacf/xxacf/pdp"
)

// WithDecisionLog writes one JSON line for each request, and those of the
// built-in obligation log, which otherwise go to standard error. A request
// whose line cannot be written fails. A line that out cuts short is ended before the next.
func WithDecisionLog(out io.Writer) Option {
	log := decisionlog.New(out)
	return func(e *Enforcer) { e.decisions, e.obligations = log, log }
}

// WithDecisionHandler is [WithDecisionLog] for package slog. Each line becomes a record
// of the level Info, with the same fields and the request's context. An audit trail must
// be whole, so the handler's Enabled is not asked, and its error fails the request.
func WithDecisionHandler(handler slog.Handler) Option {
	log := decisionlog.ToHandler(handler)
	return func(e *Enforcer) { e.decisions, e.obligations = log, log }
}

// Event is one decision of an [Enforcer]. It holds no document content.
type Event struct {
	// Request has the operation and the schema filled in.
	Request pdp.Request
	// Result is allowed, denied or failed.
	Result string
	// Policies lists the final policies.
	Policies []string
	Report   Report
	// Err is nil for the result allowed.
	Err error
	// Start is when the call began, and Duration how long it took until this decision.
	Start    time.Time
	Duration time.Duration
}

// WithObserver calls observe for each decision that the decision log would have a line
// for, to make a span or a metric of it. It runs on the caller's goroutine, and must be
// safe for concurrent use. An Enforcer may have several.
func WithObserver(observe func(context.Context, Event)) Option {
	return func(e *Enforcer) { e.observers = append(slices.Clip(e.observers), observe) }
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
	if c.decisions == nil && c.observers == nil {
		return nil
	}
	r := decisionlog.NewRecord(event, c.session, op.Name)
	r.Policies = slices.Compact(slices.Sorted(slices.Values(final)))
	r.Result = decisionlog.ResultOf(outcome, ErrDenied)
	for _, u := range c.report.Undecided {
		r.Undecided = append(r.Undecided, u.Policy)
	}
	if refusal, is := errors.AsType[*engine.SeparationError](outcome); is {
		r.Separation = refusal.Separation.ID
	}
	err := c.decisions.WriteContext(c.ctx, r)
	if event == decisionlog.Decision {
		c.observe(op, r.Policies, cmp.Or(err, c.report.forCaller(outcome)))
	}
	return err
}

func (c *call) observe(op policy.Operation, final []string, outcome error) {
	for _, observe := range c.observers {
		observe(c.ctx, Event{c.asked(op), decisionlog.ResultOf(outcome, ErrDenied), final, c.report, outcome, c.start, time.Since(c.start)})
	}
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
