package safeexpr

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xxacf/xxacf/internal/base/fault"
)

func (c *comparison) order(r *run, args []any) (any, error) {
	sign, err := c.compare(r, args[0], args[1])
	if err != nil {
		return nil, err
	}
	a, isText := args[0].(string)
	if !isText {
		return c.holds(sign), nil
	}
	meant, err := meantOrder(a, args[1].(string))
	if err != nil {
		return nil, fault.New(nil, "%s cannot order %s and %s: %s", c.operator, operand(c.left, aText), operand(c.right, aText), err)
	}
	if c.holds(meant) != c.holds(sign) {
		return nil, fault.New(nil, "%s orders %s and %s differently as text and as numbers or times; write float(...) or date(...) around both",
			c.operator, operand(c.left, aText), operand(c.right, aText))
	}
	return c.holds(sign), nil
}

func (c *comparison) holds(sign int) bool {
	switch c.operator {
	case "<":
		return sign < 0
	case "<=":
		return sign <= 0
	case ">":
		return sign > 0
	}
	return sign >= 0
}

var errOneNumeral = fault.New(nil, "one text is a number and another is not")

// meantOrder orders two texts by what they spell. As text, "9" sorts after "10", which is never
// what a clearance level means, and "1,000" before "500".
func meantOrder(a, b string) (int, error) {
	x, okX := numeral(a)
	y, okY := numeral(b)
	if okX != okY {
		return 0, errOneNumeral
	}
	if okX {
		return cmp.Compare(x, y), nil
	}
	from, errFrom := time.Parse(time.RFC3339, a)
	to, errTo := time.Parse(time.RFC3339, b)
	if errFrom == nil && errTo == nil {
		return from.Compare(to), nil
	}
	return strings.Compare(a, b), nil
}

func numeral(text string) (float64, bool) {
	f, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return f, err == nil && !math.IsNaN(f) && !math.IsInf(f, 0)
}

// sortable refuses a list whose texts would be sorted against what they spell.
func sortable(r *run, args []any) (any, error) {
	if _, err := requireList(r, args); err != nil {
		return nil, err
	}
	if _, err := weighed(r, args); err != nil {
		return nil, err
	}
	var texts []string
	for _, item := range reflect.ValueOf(args[0]).Seq2() {
		if text, ok := item.Interface().(string); ok {
			texts = append(texts, text)
		}
	}
	slices.Sort(texts)
	for i := 1; i < len(texts); i++ {
		// A list of words may well hold a numeral, so only pairs of one kind count.
		if meant, err := meantOrder(texts[i-1], texts[i]); err == nil && meant > 0 {
			return nil, fault.New(nil, "sort() orders these differently as text and as numbers or times; map them with float(#) or date(#)")
		}
	}
	return args[0], nil
}

// ofOneKind keeps uniq from counting "3" and 3 as two.
func ofOneKind(r *run, args []any) (any, error) {
	if _, err := weighedPairs(r, args); err != nil {
		return nil, err
	}
	list := reflect.ValueOf(args[0])
	for i := 1; i < list.Len(); i++ {
		a, b := kindOf(list.Index(i-1).Interface()), kindOf(list.Index(i).Interface())
		if a != b {
			return nil, fault.New(nil, "uniq() cannot compare %s with %s", a, b)
		}
	}
	return args[0], nil
}
