// Package httpreport tells an HTTP client which policies were undecided, in the
// same form for the middleware and the server.
package httpreport

import (
	"net/http"
	"net/url"

	"github.com/xxacf/xxacf/pdp"
)

// UndecidedHeader is repeated for each undecided policy: its id and the cause, both URL-escaped.
const UndecidedHeader = "Xxacf-Undecided"

// SetUndecided replaces the header's lines, so that a wrapped handler cannot add its own.
func SetUndecided(header http.Header, undecided []pdp.Undecided) {
	header.Del(UndecidedHeader)
	for _, u := range undecided {
		header.Add(UndecidedHeader, url.QueryEscape(u.Policy)+"; cause="+url.QueryEscape(u.Cause.Error()))
	}
}
