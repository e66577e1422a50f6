// Package fault keeps apart the two audiences of a failed condition: the
// requesting subject, who may learn only what failed, and the operator.
package fault

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

// ErrAbsent is pip.ErrAbsent.
var ErrAbsent = errors.New("the attribute is absent")

// Error is safe to show to the subject: its text holds no attribute value and no document content.
type Error struct {
	cause         string
	detail        error
	outage, limit bool

	// Absent names the attribute, if this error says that one has no value.
	Absent string
}

// New returns an error whose text is safe to show. detail may be nil, and may hold anything.
func New(detail error, format string, args ...any) error {
	return &Error{cause: fmt.Sprintf(format, args...), detail: detail}
}

func (e *Error) Error() string { return e.cause }

func (e *Error) Unwrap() error { return e.detail }

// ErrOutage matches the failure of a provider or of foreign code, which may work again later.
var ErrOutage = errors.New("a provider or a plugin is not working")

// Outage is New for an error that matches ErrOutage.
func Outage(detail error, format string, args ...any) error {
	return &Error{cause: fmt.Sprintf(format, args...), detail: detail, outage: true}
}

// Is makes an outage, and any time-out, match ErrOutage.
func (e *Error) Is(target error) bool {
	if target == ErrLimit {
		return e.limit
	}
	return target == ErrOutage && (e.outage || errors.Is(e.detail, context.DeadlineExceeded))
}

// Detail is for operators alone. It is empty when there is no more to say.
func (e *Error) Detail() string {
	if e.detail == nil || errors.Is(e.detail, ErrAbsent) {
		return ""
	}
	if inner := Detail(e.detail); inner != "" {
		return e.detail.Error() + ": " + inner
	}
	return e.detail.Error()
}

// Detail returns the operator's part of an error, if it has one.
func Detail(err error) string {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Detail()
	}
	return ""
}

// Detailed returns err with its detail in the text, for operators.
func Detailed(err error) error {
	if detail := Detail(err); detail != "" {
		return fmt.Errorf("%w: %s", err, strings.Join(strings.Fields(detail), " "))
	}
	return err
}

// Absent reports that the named attribute has no value.
func Absent(name string) error {
	return &Error{cause: "attribute " + name + " is absent", detail: ErrAbsent, Absent: name}
}

// Safe hides the text that foreign code put in an error. what names that code.
func Safe(err error, what string) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	return Outage(err, "%s failed", what)
}

// Interrupted explains why ctx is done.
func Interrupted(ctx context.Context, what string) error {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return New(ctx.Err(), "%s timed out", what)
	}
	return New(ctx.Err(), "%s was cancelled", what)
}

// Guard runs foreign code through Attempt. It returns within the request's time-out
// even if that code panics or ignores its context.
func Guard[T any](ctx context.Context, request Request, callee any, what string, run func(context.Context) (T, error)) (T, error) {
	var zero T
	if ctx.Err() != nil {
		return zero, Interrupted(ctx, what)
	}
	ctx, cancel := context.WithTimeout(ctx, request.Timeout())
	defer cancel()
	return Attempt(ctx, request, callee, what, func() (T, error) { return await(ctx, what, run) })
}

func await[T any](ctx context.Context, what string, run func(context.Context) (T, error)) (T, error) {
	var zero T
	type result struct {
		value T
		err   error
	}
	done := make(chan result, 1)
	go func() {
		var r result
		returned := false
		defer func() {
			if !returned {
				r.err = Outage(fmt.Errorf("panic: %v", recover()), "%s failed", what)
			}
			done <- r
		}()
		r.value, r.err = run(ctx)
		returned = true
	}()
	select {
	case r := <-done:
		// A late result is dropped: the deadline may have cut short the reads that it rests on.
		if ctx.Err() == nil {
			return r.value, r.err
		}
	case <-ctx.Done():
	}
	return zero, Interrupted(ctx, what)
}

var (
	// ErrDenied matches every refusal.
	ErrDenied = errors.New("denied")
	// ErrLimit matches input that would cost more than a limit allows.
	ErrLimit = errors.New("a limit is exceeded")
)

// Limit returns an error that matches ErrLimit.
func Limit(format string, args ...any) error {
	return &Error{cause: fmt.Sprintf(format, args...), limit: true}
}
