package pep

import (
	"errors"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/enforce/edit"
	"github.com/xxacf/xxacf/internal/enforce/xmlpatch"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

// ErrDenied matches the error of a read that leaves nothing, and of a refused write.
var ErrDenied = fault.ErrDenied

// ErrLimit matches input that would cost more than a limit allows: a document, a patch or a query.
var ErrLimit = fault.ErrLimit

// ErrStale is the error of an update whose [IfMatch] names another view than the subject has now.
var ErrStale = errors.New("the view has changed since the edit began")

// Refusal is the error of a refused write, and matches [ErrDenied]. All of it may be shown
// to the subject. It has these fields:
//
//	Operation string // add, delete or replace, or "" if no single write is the cause
//	Path      string // the place in the subject's view, or "" if it cannot be told
//	Reason    string
//	Invalid   bool   // the policies allow the write, and the XML Schema does not
type Refusal = edit.Refusal

// SyntaxError is the error for XML that is not well-formed. It quotes none of it, and
// has the fields Line, Column and Reason.
type SyntaxError = xmlio.Error

// PatchError is a fault of a patch or an edited view, and not of the stored document. Its
// field Name is an error name of RFC 5261, such as unlocated-node. It may wrap a [SyntaxError].
type PatchError = xmlpatch.Error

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
