// Package datatype implements the simple types of XML Schema 1.0: the
// built-in ones, lists, unions and their facets.
package datatype

import (
	"errors"
	"slices"

	"github.com/xxacf/xxacf/internal/xml/xsd/pattern"
)

// Primitive tells which value space an atomic type draws on.
type Primitive uint8

// The primitive types. Lists and unions have AnySimple.
const (
	AnySimple Primitive = iota
	String
	Boolean
	Decimal
	Float
	Double
	Duration
	DateTime
	Time
	Date
	GYearMonth
	GYear
	GMonthDay
	GDay
	GMonth
	HexBinary
	Base64Binary
	AnyURI
	QName
	Notation
)

// IsCalendar reports whether the values are dates, times or parts of them.
func (p Primitive) IsCalendar() bool { return DateTime <= p && p <= GMonth }

// IsQualified reports whether the values are names that a prefix qualifies.
func (p Primitive) IsQualified() bool { return p == QName || p == Notation }

func (p Primitive) isOrdered() bool { return Decimal <= p && p <= GMonth }

type whiteSpace uint8

const (
	preserve whiteSpace = iota
	replace
	collapse
)

// Unlimited is the value of a facet that is not set and would be an upper limit.
const Unlimited = pattern.AnyLength

// Type is a simple type with the facets of all its derivation steps together.
// It never changes once it is built.
type Type struct {
	// Builtin is the name of the nearest built-in type that this one derives from.
	Builtin   string
	Primitive Primitive

	// Item is set for a list and Members for a union.
	Item    *Type
	Members []*Type

	MinLength, MaxLength        int
	TotalDigits, FractionDigits int
	Lower, Upper                *Bound

	// Patterns holds one pattern for each step that has any. All must match.
	Patterns []*pattern.Pattern

	// Enumeration holds the values of the last step that lists any.
	Enumeration []Value

	enumerated map[string]bool
	space      whiteSpace
	lexical    func(string) bool
	breadth    int // counts the member types, for MaxMembers
}

// Bound is one end of a range.
type Bound struct {
	Value     Value
	Exclusive bool
}

// MaxMembers bounds the members of a union, with those of the unions in it.
const MaxMembers = 4096

func unconstrained() *Type {
	return &Type{Builtin: "anySimpleType", MaxLength: Unlimited, TotalDigits: Unlimited, FractionDigits: Unlimited, breadth: 1}
}

// ListOf returns the type of space-separated lists of item.
func ListOf(item *Type) (*Type, error) {
	if item.holdsList() {
		return nil, errors.New("the items of a list cannot be lists")
	}
	t := unconstrained()
	t.Item, t.space, t.breadth = item, collapse, item.breadth
	return t, nil
}

func (t *Type) holdsList() bool {
	return t.Item != nil || slices.ContainsFunc(t.Members, (*Type).holdsList)
}

// UnionOf returns the type whose values are those of any member.
func UnionOf(members []*Type) (*Type, error) {
	t := unconstrained()
	t.Members = members
	for _, m := range members {
		t.breadth += m.breadth
	}
	if len(members) == 0 {
		return nil, errors.New("a union needs a member type")
	}
	if t.breadth > MaxMembers {
		return nil, errors.New("the union has too many members")
	}
	return t, nil
}

// Holds reports whether a value of t, or an item of one, can be of the given built-in type.
func (t *Type) Holds(builtin string) bool {
	return t.Builtin == builtin || t.Item != nil && t.Item.Holds(builtin) ||
		slices.ContainsFunc(t.Members, func(m *Type) bool { return m.Holds(builtin) })
}
