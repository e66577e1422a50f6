package main

import (
	"errors"
	"log/slog"
	"net/http"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

var (
	errNotFound = errors.New("there is no such invoice")
	errNoTag    = errors.New("send the ETag of your view as If-Match")
)

func fail(w http.ResponseWriter, err error) {
	status := statusOf(err)
	if status == http.StatusInternalServerError {
		// Such an error can tell of the stored document or of the server's files.
		slog.Error("request failed", "error", err)
		http.Error(w, http.StatusText(status), status)
		return
	}
	http.Error(w, err.Error(), status)
}

// statusOf asks for the narrower errors first, since one error can match several.
func statusOf(err error) int {
	refusal, isRefusal := errors.AsType[*pep.Refusal](err)
	_, isBadEdit := errors.AsType[*pep.PatchError](err)
	_, isTooLarge := errors.AsType[*http.MaxBytesError](err)
	switch {
	case errors.Is(err, pep.ErrUndecided):
		return http.StatusServiceUnavailable
	case errors.Is(err, pdp.ErrSeparation): // its text tells the caller to choose a role
		return http.StatusForbidden
	case errors.Is(err, pep.ErrStale):
		return http.StatusPreconditionFailed
	case isRefusal && refusal.Invalid:
		return http.StatusUnprocessableEntity
	case errors.Is(err, pep.ErrDenied):
		return http.StatusForbidden
	case isTooLarge, isBadEdit && errors.Is(err, pep.ErrLimit):
		return http.StatusRequestEntityTooLarge
	case isBadEdit:
		return http.StatusBadRequest
	case errors.Is(err, errNotFound):
		return http.StatusNotFound
	case errors.Is(err, errNoTag):
		return http.StatusPreconditionRequired
	}
	return http.StatusInternalServerError
}
