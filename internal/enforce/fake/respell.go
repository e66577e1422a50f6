package fake

import (
	"math"
	"strconv"
	"strings"
	"sync"

	"github.com/xxacf/xxacf/internal/xml/xsd/datatype"
	"github.com/xxacf/xxacf/internal/xml/xsd/pattern"
)

const (
	numberSpelling = `[+\-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)`
	yearSpelling   = `-?[1-9]?[0-9]{4}`
	monthSpelling  = `(0[1-9]|1[0-2])`
	daySpelling    = `(0[1-9]|[12][0-9]|3[01])`
	timeSpelling   = `([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?`
	zoneSpelling   = `(Z|[+\-](0[0-9]|1[0-3]):[0-5][0-9]|[+\-]14:00)?`
)

var (
	integerSpelling = pattern.MustCompile(`[+\-]?[0-9]+`)
	floatSpelling   = pattern.MustCompile(numberSpelling + `([eE][+\-]?[0-9]{1,3})?|-?INF|NaN`)

	orderedSpellings = map[datatype.Primitive]*pattern.Pattern{
		datatype.Decimal:    pattern.MustCompile(numberSpelling),
		datatype.Float:      floatSpelling,
		datatype.Double:     floatSpelling,
		datatype.Duration:   pattern.MustCompile(`-?P([0-9]{1,4}Y)?([0-9]{1,4}M)?([0-9]{1,6}D)?(T([0-9]{1,6}H)?([0-9]{1,6}M)?([0-9]{1,6}(\.[0-9]{1,9})?S)?)?`),
		datatype.DateTime:   pattern.MustCompile(yearSpelling + "-" + monthSpelling + "-" + daySpelling + "T" + timeSpelling + zoneSpelling),
		datatype.Date:       pattern.MustCompile(yearSpelling + "-" + monthSpelling + "-" + daySpelling + zoneSpelling),
		datatype.Time:       pattern.MustCompile(timeSpelling + zoneSpelling),
		datatype.GYearMonth: pattern.MustCompile(yearSpelling + "-" + monthSpelling + zoneSpelling),
		datatype.GYear:      pattern.MustCompile(yearSpelling + zoneSpelling),
		datatype.GMonthDay:  pattern.MustCompile("--" + monthSpelling + "-" + daySpelling + zoneSpelling),
		datatype.GDay:       pattern.MustCompile("---" + daySpelling + zoneSpelling),
		datatype.GMonth:     pattern.MustCompile("--" + monthSpelling + zoneSpelling),
	}
)

var listSpellings = sync.OnceValue(func() map[datatype.Primitive]*pattern.Pattern {
	lists := map[datatype.Primitive]*pattern.Pattern{}
	for p, item := range orderedSpellings {
		lists[p] = pattern.MustCompile("(" + item.String() + ")( (" + item.String() + "))*")
	}
	return lists
})

// respell reconciles a range with patterns. text is in the range. Most tries keep
// its leading digits, and so stay close to it, while the patterns choose the rest.
func (d *drawer) respell(t *datatype.Type, text string, try int) (string, bool) {
	if t.Patterns == nil || try == 0 {
		return text, true
	}
	spelling := orderedSpellings[t.Primitive]
	if t.Primitive == datatype.Decimal && t.FractionDigits == 0 && try < ordinaryTries {
		spelling = integerSpelling
	}
	if try%4 == 0 {
		return d.matching(t, pattern.Shape{Min: 1, Max: pattern.AnyLength, Aim: d.IntN(len(text) + 1)}, spelling)
	}
	if try%4 == 3 {
		text = d.otherNotation(t, text)
	}
	kept := len(text)
	if try > 1 && try%8 != 3 {
		kept = d.IntN(len(text) + 1)
	}
	if similar, err := pattern.Compile(loosen(text, kept, t.Primitive)); err == nil {
		if found, ok := d.matching(t, pattern.Shape{Min: 1, Max: pattern.AnyLength}, spelling, similar); ok {
			return found, true
		}
	}
	return text, true
}

// otherNotation writes about the same value with an exponent or without, or with no zone.
func (d *drawer) otherNotation(t *datatype.Type, text string) string {
	if t.Primitive.IsCalendar() {
		zone, _ := zoneOf(text)
		return strings.TrimSuffix(text, zone)
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || t.Primitive == datatype.Decimal || math.IsInf(value, 0) {
		return text
	}
	return strconv.FormatFloat(value, "Ef"[d.IntN(2)], d.IntN(10)-1, 64)
}

// loosen returns an expression for what is spelled like text, with any digits
// after the first bytes that are kept, and with optional zeros, fraction and zone.
func loosen(text string, kept int, p datatype.Primitive) string {
	mantissa, exponent, scientific := strings.Cut(strings.ToUpper(text), "E")
	var b strings.Builder
	if text[0] != '-' && !p.IsCalendar() {
		b.WriteString(`\+?`)
	}
	inNumber := false
	for i, c := range mantissa {
		isDigit := '0' <= c && c <= '9'
		starts := isDigit && !inNumber && !p.IsCalendar()
		inNumber = isDigit || c == '.'
		if starts {
			b.WriteString("0*")
		}
		switch {
		case starts && strings.HasPrefix(mantissa[i:], "0."):
		case isDigit && i >= kept:
			b.WriteString("[0-9]")
		default:
			b.WriteString("[" + text[i:i+1] + "]")
		}
	}
	digit := "[0-9]"
	if kept == len(text) {
		digit = "0"
	}
	if strings.Contains(text, ".") {
		b.WriteString(digit + "*")
	} else {
		b.WriteString(`(\.` + digit + `+)?`)
	}
	switch size := "0*" + strings.TrimLeft(exponent, "+-0"); {
	case p.IsCalendar():
		b.WriteString(zoneSpelling)
	case scientific && exponent[0] == '-':
		b.WriteString("[eE]-" + size)
	case scientific:
		b.WriteString(`[eE]\+?` + size)
	}
	return b.String()
}
