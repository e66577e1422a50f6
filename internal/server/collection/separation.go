package collection

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/xxacf/xxacf/pdp"
)

// CheckSeparations refuses a caller who holds too many roles of a separation of duties. It looks
// at nothing that is stored, so that it answers alike for ids that exist and that do not.
func (a *Access) CheckSeparations(id string) error {
	// A request with no document fails once its roles are checked, so no policy is evaluated.
	decision, _ := a.call.Set.Decide(a.ctx, a.who)
	if decision.Separation == "" {
		return nil
	}
	// The enforcer logs the refusal, and words it.
	_, err := a.call.Enforcer.For(a.call.Set).Authorize(a.ctx, a.about(id), nil)
	if !errors.Is(err, pdp.ErrSeparation) {
		return cmp.Or(err, pdp.ErrSeparation)
	}
	return &Refusal{Status: http.StatusForbidden, Message: err.Error(), Details: Details{Separation: decision.Separation}}
}
