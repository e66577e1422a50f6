package collection

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/decisionlog"
	"github.com/xxacf/xxacf/internal/server/contexthandler"
	"github.com/xxacf/xxacf/pep"
)

// Refusal is an error whose text is fit for the caller. No other error's is.
type Refusal struct {
	Status  int
	Message string
}

func (r *Refusal) Error() string { return r.Message }

// Refuse returns a Refusal.
func Refuse(status int, format string, args ...any) error {
	return &Refusal{status, fmt.Sprintf(format, args...)}
}

var (
	errNotFound     = Refuse(http.StatusNotFound, "there is no such document")
	errPrecondition = Refuse(http.StatusPreconditionFailed, "If-Match or If-None-Match does not hold")
)

// missing answers for a document that is not there or cannot be viewed. Both
// write to the decision log, so that they also fail alike when it does.
func (a *Access) missing(id string, cause error) error {
	result := decisionlog.Denied
	switch {
	case contexthandler.IsOutage(a.ctx, cause):
		return cause
	case errors.Is(cause, pep.ErrDenied):
		return errNotFound
	case cause != nil:
		result = decisionlog.Failed
		a.Log.Warn("answering as if a document were missing", "document", id, "user", a.who.User, "cause", fault.Detailed(cause).Error())
	}
	if err := a.call.Record(decisionlog.Decision, a.about(id), policy.Read.Name, result); err != nil {
		return err
	}
	return errNotFound
}

// refusal words the failure of a write by a caller who has a view. The enforcer
// tells only of that view and the caller's input, or of the server's own files.
func (a *Access) refusal(err error) error {
	switch {
	case contexthandler.IsOutage(a.ctx, err) || errors.Is(err, policy.ErrSchemaFile):
		return err
	case errors.Is(err, pep.ErrDenied):
		return Refuse(http.StatusForbidden, "%s", err)
	}
	return Refuse(http.StatusUnprocessableEntity, "%s", err)
}
