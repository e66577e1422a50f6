package xacml

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/pdp"
)

type syntaxError struct{ error }

func indeterminate(err error) result {
	s := status{code: statusProcessing, message: err.Error()}
	if _, ok := errors.AsType[syntaxError](err); ok {
		s.code = statusSyntax
		return result{decision: pdp.Indeterminate, status: s}
	}
	s.findMissing(err)
	if s.missing != nil {
		s.code = statusMissing
	}
	return result{decision: pdp.Indeterminate, status: s}
}

// undecidedCause explains a decision by the undecided policies that reached its node.
func undecidedCause(d pdp.Decision) error {
	reached := map[string]bool{}
	for _, m := range d.Marks {
		reached[m.Policy] = true
	}
	var causes []error
	for _, u := range d.Undecided {
		if reached[u.Policy] || errors.Is(u.Cause, pdp.ErrNeedsSchema) {
			causes = append(causes, fmt.Errorf("policy %q is undecided: %w", u.Policy, u.Cause))
		}
	}
	return cmp.Or(errors.Join(causes...), errors.New("a policy is undecided"))
}

// findMissing lists each absent attribute in err under an id that would supply it.
func (s *status) findMissing(err error) {
	switch e := err.(type) { //nolint:errorlint // this is the walk of the tree
	case interface{ Unwrap() []error }:
		for _, inner := range e.Unwrap() {
			s.findMissing(inner)
		}
	case *fault.Error:
		if e.Absent == "" {
			s.findMissing(e.Unwrap())
		} else if m := describeMissing(e.Absent); !slices.Contains(s.missing, m) {
			s.missing = append(s.missing, m)
		}
	case interface{ Unwrap() error }:
		s.findMissing(e.Unwrap())
	}
}

func describeMissing(name string) missingAttribute {
	if known, ok := standard[name]; ok {
		return known
	}
	first, rest, _ := strings.Cut(name, ".")
	if category, ok := categoryOf[first]; ok {
		return missingAttribute{category, asURI(name), xsd + "string"}
	}
	return missingAttribute{asURI("urn:xxacf:category:" + first), asURI(rest), xsd + "string"}
}
