package datatype

import (
	"strings"
	"unicode/utf8"
)

// Scope resolves the prefixes in QName and NOTATION values. A *dom.Node is one.
type Scope interface {
	LookupPrefix(prefix string) (uri string, bound bool)
}

// Violation says which rule a value breaks. It never quotes the value or its type.
type Violation string

func (v Violation) Error() string { return string(v) }

const (
	errSpelling    Violation = "a value is not of its type"
	errPrefix      Violation = "a value uses an undeclared prefix"
	errPattern     Violation = "a value does not match its pattern"
	errLength      Violation = "a value is too short or too long"
	errRange       Violation = "a value is out of range"
	errDigits      Violation = "a value has too many digits"
	errEnumeration Violation = "a value is not one of those allowed"
)

// Parse checks text against the type and all its facets. An error is a Violation.
func (t *Type) Parse(text string, scope Scope) (Value, error) {
	v, err := t.read(text, scope)
	if err != nil {
		return v, err
	}
	for _, p := range t.Patterns {
		if !p.Match(v.Text) {
			return v, errPattern
		}
	}
	switch {
	case !t.fitsLength(v):
		return v, errLength
	case !t.Lower.admits(v, 1) || !t.Upper.admits(v, -1):
		return v, errRange
	case !t.fitsDigits(v):
		return v, errDigits
	case t.enumerated != nil && !t.enumerated[v.Key()]:
		return v, errEnumeration
	}
	return v, nil
}

// read turns text into a value without looking at the type's own facets.
func (t *Type) read(text string, scope Scope) (Value, error) {
	v := Value{Type: t, Text: t.space.apply(text)}
	switch {
	case t.Members != nil:
		for _, member := range t.Members {
			if v, err := member.Parse(text, scope); err == nil {
				return v, nil
			}
		}
		return v, errSpelling
	case t.Item != nil && v.Text != "":
		for word := range strings.SplitSeq(v.Text, " ") {
			item, err := t.Item.Parse(word, scope)
			if err != nil {
				return v, err
			}
			v.Items = append(v.Items, item)
		}
	case t.lexical != nil && !t.lexical(v.Text):
		return v, errSpelling
	case t.Primitive.IsQualified():
		var bound bool
		v.URI, bound = scope.LookupPrefix(v.Text[:max(0, strings.IndexByte(v.Text, ':'))])
		if !bound {
			return v, errPrefix
		}
	}
	return v, nil
}

func (t *Type) fitsLength(v Value) bool {
	if t.MinLength == 0 && t.MaxLength == Unlimited || t.Primitive.IsQualified() {
		return true
	}
	var length int
	switch {
	case t.Item != nil:
		length = len(v.Items)
	case t.Primitive == HexBinary:
		length = len(v.Text) / 2
	case t.Primitive == Base64Binary:
		length = len(strings.TrimRight(unspaced(v.Text), "=")) * 3 / 4
	default:
		length = utf8.RuneCountInString(v.Text)
	}
	return t.MinLength <= length && length <= t.MaxLength
}

func (t *Type) fitsDigits(v Value) bool {
	if t.Primitive != Decimal {
		return true
	}
	d := splitDecimal(v.Text)
	return len(d.fraction) <= t.FractionDigits && len(d.whole)+len(d.fraction) <= t.TotalDigits
}

// admits reports whether v lies on the given side of the bound: 1 above, -1 below.
func (b *Bound) admits(v Value, side int) bool {
	if b == nil {
		return true
	}
	order, ordered := compare(v, b.Value)
	return ordered && (order == side || order == 0 && !b.Exclusive)
}
