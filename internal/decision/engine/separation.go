package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/decision/policy"
)

// ErrSeparation matches the refusal of a request that holds too many roles of a separation.
var ErrSeparation = errors.New("a separation of duties forbids the request's roles")

// SeparationError matches ErrSeparation and fault.ErrDenied.
type SeparationError struct {
	Separation *policy.Separation
	held       []*policy.Role
}

func (e *SeparationError) Error() string {
	text := fmt.Sprintf("%s: the request holds %s", fault.ErrDenied, e.Separation.Describe(e.held))
	if e.Separation.Dynamic {
		return text + "; activate the role that it acts in"
	}
	return text
}

func (*SeparationError) Unwrap() []error { return []error{ErrSeparation, fault.ErrDenied} }

// separate leaves out the roles that the active ones are separated from, and refuses a
// subject who still holds too many. An active role that is not held has no effect.
func (s *subject) separate(separations []*policy.Separation, active []*policy.Role) error {
	all := slices.Clone(s.held)
	active = slices.DeleteFunc(active, func(role *policy.Role) bool { return !slices.Contains(all, role) })
	left := slices.Clone(all)
	for _, separation := range separations {
		actsIn := separation.HeldBy(active)
		if !separation.Dynamic || actsIn == nil {
			continue
		}
		isOther := func(role *policy.Role) bool { return !slices.Contains(actsIn, role) }
		// What such a role extends stays, with its denies.
		left = slices.DeleteFunc(left, func(role *policy.Role) bool {
			return slices.ContainsFunc(separation.HeldBy([]*policy.Role{role}), isOther)
		})
	}
	if len(left) < len(all) {
		s.assign(left)
	}
	for _, separation := range separations {
		held := separation.HeldBy(all)
		if separation.Dynamic {
			held = separation.HeldBy(s.held)
		}
		if len(held) > separation.Max {
			return &SeparationError{separation, held}
		}
	}
	return nil
}
