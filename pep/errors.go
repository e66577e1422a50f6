package pep

import "errors"

// ErrUndecided matches a refusal, beside [ErrDenied], when a policy was undecided,
// so that the same request may succeed later or with more context. As in
// [Report.ForSubject], a condition that reads the document does not count.
var ErrUndecided = errors.New("a policy is undecided")

type undecidedRefusal struct{ refusal error }

func (u undecidedRefusal) Error() string   { return u.refusal.Error() }
func (u undecidedRefusal) Unwrap() []error { return []error{u.refusal, ErrUndecided} }

// forCaller makes a refusal match ErrUndecided where it should.
func (r Report) forCaller(outcome error) error {
	if errors.Is(outcome, ErrDenied) && r.ForSubject().Undecided != nil {
		return undecidedRefusal{outcome}
	}
	return outcome
}
