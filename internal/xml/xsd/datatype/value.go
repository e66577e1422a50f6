package datatype

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// Value is a valid value of some type.
type Value struct {
	// Type is the atomic or list type that took the text: of a union, the member.
	Type *Type

	// Text is the spelling after white space is dealt with.
	Text string

	// URI is the namespace of a QName or NOTATION.
	URI string

	// Items holds the values of a list.
	Items []Value
}

// Key returns a string that two values share exactly when they are equal.
func (v Value) Key() string {
	if v.Type.Item == nil {
		return string(rune('A'+max(v.Type.Primitive, String))) + v.canonical()
	}
	var key strings.Builder
	for _, item := range v.Items {
		key.WriteString("\x01" + item.Key())
	}
	return key.String()
}

// Local returns a QName or NOTATION without its prefix.
func (v Value) Local() string { return v.Text[strings.IndexByte(v.Text, ':')+1:] }

func (v Value) canonical() string {
	switch p := v.Type.Primitive; {
	case p == Boolean:
		return strconv.FormatBool(v.Text == "true" || v.Text == "1")
	case p == Decimal:
		d := splitDecimal(v.Text)
		return strconv.Itoa(d.sign) + ":" + d.whole + "." + d.fraction
	case p == Float || p == Double:
		return strconv.FormatFloat(v.Float()+0, 'g', -1, 64) // adding 0 turns -0 into 0
	case p == Duration:
		d, _ := parseDuration(v.Text)
		return strconv.FormatInt(d.months, 10) + ":" + strconv.FormatFloat(d.seconds+0, 'g', -1, 64)
	case p.IsCalendar():
		m, _ := parseMoment(p, v.Text)
		return strconv.FormatInt(m.seconds, 10) + "." + m.fraction + strconv.FormatBool(m.zoned)
	case p == HexBinary:
		return strings.ToUpper(v.Text)
	case p == Base64Binary:
		return unspaced(v.Text)
	case p.IsQualified():
		return v.Local() + " " + v.URI
	}
	return v.Text
}

// Float places an ordered value on the number line. A date or time gives its
// seconds since 1970, and a duration its seconds with months of average length.
func (v Value) Float() float64 {
	switch p := v.Type.Primitive; {
	case p == Duration:
		d, _ := parseDuration(v.Text)
		return float64(d.months)*SecondsPerMonth + d.seconds
	case p.IsCalendar():
		m, _ := parseMoment(p, v.Text)
		fraction, _ := strconv.ParseFloat("0."+m.fraction, 64)
		return float64(m.seconds) + fraction
	case p == Float:
		f, _ := strconv.ParseFloat(v.Text, 32) // too large a number gives infinity, as it should
		return f
	}
	f, _ := strconv.ParseFloat(v.Text, 64)
	return f
}

// compare orders two values of one ordered primitive. Some pairs have no order.
func compare(a, b Value) (order int, ordered bool) {
	switch p := a.Type.Primitive; {
	case p == Decimal:
		return splitDecimal(a.Text).compare(splitDecimal(b.Text)), true
	case p == Duration:
		x, _ := parseDuration(a.Text)
		y, _ := parseDuration(b.Text)
		return x.compare(y)
	case p.IsCalendar():
		x, _ := parseMoment(p, a.Text)
		y, _ := parseMoment(p, b.Text)
		return x.compare(y)
	}
	x, y := a.Float(), b.Float()
	return cmp.Compare(x, y), math.IsNaN(x) == math.IsNaN(y)
}

// decimal is a number without the zeros that lead and trail it.
type decimal struct {
	sign            int
	whole, fraction string
}

func splitDecimal(s string) decimal {
	whole, fraction, _ := strings.Cut(unsigned(s), ".")
	d := decimal{1, strings.TrimLeft(whole, "0"), strings.TrimRight(fraction, "0")}
	if d.whole == "" && d.fraction == "" {
		d.sign = 0
	} else if s[0] == '-' {
		d.sign = -1
	}
	return d
}

func (d decimal) compare(e decimal) int {
	if d.sign != e.sign {
		return cmp.Compare(d.sign, e.sign)
	}
	return d.sign * cmp.Or(cmp.Compare(len(d.whole), len(e.whole)), cmp.Compare(d.whole, e.whole), cmp.Compare(d.fraction, e.fraction))
}
