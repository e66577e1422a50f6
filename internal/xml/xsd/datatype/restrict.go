package datatype

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/xsd/pattern"
)

// Restriction derives a type from another, one facet at a time.
type Restriction struct {
	base     *Type
	derived  Type
	patterns []string
	values   []Value
}

// Restrict starts a restriction of t.
func (t *Type) Restrict() *Restriction { return &Restriction{base: t, derived: *t} }

// Add applies a facet, named as in a schema.
func (r *Restriction) Add(facet, value string, scope Scope) error {
	t := &r.derived
	switch facet {
	case "pattern":
		_, err := pattern.Compile(value)
		r.patterns = append(r.patterns, value)
		return err
	case "enumeration":
		v, err := r.base.read(value, scope)
		if err != nil {
			return fmt.Errorf("enumeration %q: %w", value, err)
		}
		// A value that the base does not list is dropped, so only the last list needs checking.
		if r.base.enumerated == nil || r.base.enumerated[v.Key()] {
			r.values = append(r.values, v)
		}
		t.enumerated = map[string]bool{}
		return nil
	case "whiteSpace":
		space := slices.Index([]string{"preserve", "replace", "collapse"}, collapse.apply(value))
		if space < int(t.space) {
			return fmt.Errorf("whiteSpace cannot be %q here", value)
		}
		t.space = whiteSpace(space)
		return nil
	case "minInclusive", "minExclusive", "maxInclusive", "maxExclusive":
		return r.addBound(facet, value)
	}
	return r.addCount(facet, value)
}

func (r *Restriction) addBound(facet, value string) error {
	t := &r.derived
	if !t.Primitive.isOrdered() {
		return notApplicable(facet, t)
	}
	v, err := r.base.read(value, nil)
	if err != nil {
		return fmt.Errorf("%s %q: %w", facet, value, err)
	}
	end, side := &t.Lower, 1
	if strings.HasPrefix(facet, "max") {
		end, side = &t.Upper, -1
	}
	if *end != nil {
		if order, ordered := compare(v, (*end).Value); ordered && order != side && !(*end).admits(v, side) {
			return nil // the base is tighter
		}
	}
	*end = &Bound{v, strings.HasSuffix(facet, "Exclusive")}
	return nil
}

func (r *Restriction) addCount(facet, value string) error {
	t := &r.derived
	parsed, err := strconv.ParseUint(strings.TrimPrefix(collapse.apply(value), "+"), 10, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return fmt.Errorf("%s %q is not a count", facet, value)
	}
	n := int(min(parsed, Unlimited))
	applies := t.Members == nil && t.Primitive != Boolean && !t.Primitive.isOrdered()
	switch facet {
	case "length":
		t.MinLength, t.MaxLength = max(t.MinLength, n), min(t.MaxLength, n)
	case "minLength":
		t.MinLength = max(t.MinLength, n)
	case "maxLength":
		t.MaxLength = min(t.MaxLength, n)
	case "totalDigits":
		t.TotalDigits = min(t.TotalDigits, n)
		applies = t.Primitive == Decimal
	case "fractionDigits":
		t.FractionDigits = min(t.FractionDigits, n)
		applies = t.Primitive == Decimal
	default:
		applies = false
	}
	if !applies {
		return notApplicable(facet, t)
	}
	return nil
}

func notApplicable(facet string, t *Type) error {
	return fmt.Errorf("the facet %s does not apply to a type derived from %s", facet, t.Builtin)
}

// Type returns the restricted type.
func (r *Restriction) Type() (*Type, error) {
	t := r.derived
	if r.patterns != nil {
		p, err := pattern.Compile(r.patterns...)
		if err != nil {
			return nil, err
		}
		t.Patterns = append(slices.Clip(t.Patterns), p)
	}
	// Add leaves an empty map when this step has an enumeration. An inherited empty one stays empty.
	if t.enumerated != nil && len(t.enumerated) == 0 {
		t.Enumeration = r.values
		for _, v := range r.values {
			t.enumerated[v.Key()] = true
		}
	}
	return &t, nil
}
