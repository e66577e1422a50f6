package fault

import (
	"context"
	"slices"
	"sync"
	"time"
)

// Stalls remembers what timed out in one request, so that a frozen service
// costs the request one time-out however many policies use it.
type Stalls struct {
	mu sync.Mutex
	// calls are under way, or ran past their deadline.
	calls []*call
}

type call struct {
	callee   any
	deadline time.Time
}

func (s *Stalls) stalls() *Stalls { return s } //nolint:unused // Attempt calls it through Request

// Request is implemented by embedding Stalls, which adds nothing to a public type's API.
type Request interface {
	Timeout() time.Duration
	stalls() *Stalls
}

// Attempt runs a call that ends with ctx, unless callee, which must be
// comparable, has just timed out in this request.
func Attempt[T any](ctx context.Context, request Request, callee any, what string, run func() (T, error)) (T, error) {
	s := request.stalls()
	deadline, _ := ctx.Deadline()
	c := &call{callee, deadline}
	if !s.begin(c, request.Timeout()) {
		var zero T
		return zero, New(context.DeadlineExceeded, "%s timed out earlier in the request", what)
	}
	defer s.end(c)
	return run()
}

func (c *call) overdueAt(now time.Time) bool { return !c.deadline.IsZero() && !now.Before(c.deadline) }

// begin records c, or reports false if its callee has timed out. Time-outs are forgotten once none
// has happened for the length of timeout, since an open document is one long request.
func (s *Stalls) begin(c *call, timeout time.Duration) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	if !slices.ContainsFunc(s.calls, func(o *call) bool { return o.overdueAt(now) && !o.overdueAt(now.Add(-timeout)) }) {
		s.calls = slices.DeleteFunc(s.calls, func(o *call) bool { return o.overdueAt(now) })
	}
	if slices.ContainsFunc(s.calls, func(o *call) bool { return o.callee == c.callee && o.overdueAt(now) }) {
		return false
	}
	s.calls = append(s.calls, c)
	return true
}

func (s *Stalls) end(c *call) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !c.overdueAt(time.Now()) {
		s.calls = slices.DeleteFunc(s.calls, func(o *call) bool { return o == c })
	}
}
