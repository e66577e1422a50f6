package xacml

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/condition/safeexpr"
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

// statusOf names the separation of duties that denies the whole request, if one does.
func statusOf(d pdp.Decision) status {
	if d.Separation == "" {
		return status{code: statusOK}
	}
	return status{code: statusOK, message: fmt.Sprintf("the separation of duties %q forbids the request's roles", d.Separation)}
}

// text is the status message.
func (s *status) text() string {
	if s.unknownRoles == nil {
		return s.message
	}
	note := fmt.Sprintf("the policy set does not declare these roles, which count for nothing: %q", s.unknownRoles)
	if s.message == "" {
		return note
	}
	return s.message + "\n" + note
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
			return
		}
		s.addMissing(describeMissing(e.Absent, xsd+safeexpr.WantedType(e)))
	case interface{ Unwrap() error }:
		s.findMissing(e.Unwrap())
	}
}

// addMissing lists an attribute once. Text is what is left when nothing is known, so any other type wins.
func (s *status) addMissing(m missingAttribute) {
	at := slices.IndexFunc(s.missing, func(other missingAttribute) bool {
		return other.Category == m.Category && other.AttributeID == m.AttributeID
	})
	switch {
	case at < 0:
		s.missing = append(s.missing, m)
	case s.missing[at].DataType == xsd+"string":
		s.missing[at] = m
	}
}

func describeMissing(name, dataType string) missingAttribute {
	if known, ok := standard[name]; ok {
		return known
	}
	first, rest, _ := strings.Cut(name, ".")
	if category, ok := categoryOf[first]; ok {
		return missingAttribute{category, asURI(name), dataType}
	}
	return missingAttribute{asURI("urn:xxacf:category:" + first), asURI(rest), dataType}
}
