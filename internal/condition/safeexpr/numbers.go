package safeexpr

import (
	"errors"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/expr-lang/expr/vm/runtime"

	"github.com/xxacf/xxacf/internal/base/fault"
)

var (
	errOverflow = fault.New(nil, "the expression made a number that is too large")
	errNoNumber = errors.New("it is not a number of the right kind")
)

// arithmetic has the operators in which a whole number or a duration can wrap round, or be rounded.
var arithmetic = map[string]function{
	"+": exact(runtime.Add, func(a, b float64) float64 { return a + b }),
	"-": subtract,
	"*": exact(runtime.Multiply, func(a, b float64) float64 { return a * b }),
	"/": divide, "**": power, "^": power,
}

// exact detects overflow: an integer that has wrapped round is far from the same result in floating point.
func exact(operate func(a, b any) any, estimate func(a, b float64) float64) function {
	return func(_ *run, args []any) (any, error) {
		result := operate(args[0], args[1])
		if _, isFloat := result.(float64); isFloat {
			return result, checkFloats(args...)
		}
		x, y, got := reflect.ValueOf(args[0]), reflect.ValueOf(args[1]), reflect.ValueOf(result)
		if x.CanInt() && y.CanInt() && got.CanInt() && math.Abs(estimate(float64(x.Int()), float64(y.Int()))-float64(got.Int())) > 1<<20 {
			return nil, errOverflow
		}
		return result, nil
	}
}

var subtractNumbers = exact(runtime.Subtract, func(a, b float64) float64 { return a - b })

func subtract(r *run, args []any) (any, error) {
	if kindOf(args[0]) == aTime && kindOf(args[1]) == aTime {
		return timeBetween(r, args)
	}
	return subtractNumbers(r, args)
}

func negate(r *run, args []any) (any, error) { return arithmetic["*"](r, []any{args[0], -1}) }

func abs(r *run, args []any) (any, error) {
	n, ok := asNumber(args[0])
	switch {
	case !ok:
		return nil, errNoNumber
	case n.real < 0:
		return negate(r, args)
	}
	return args[0], nil
}

func sum(r *run, args []any) (total any, err error) {
	total = 0
	for _, item := range reflect.ValueOf(args[0]).Seq2() {
		if total, err = arithmetic["+"](r, []any{total, item.Interface()}); err != nil {
			return nil, err
		}
	}
	return total, r.spend(reflect.ValueOf(args[0]).Len())
}

// overNumbers refuses anything but numbers, and an empty list for mean and median, where expr gives 0.
func overNumbers(name string) function {
	return func(r *run, args []any) (any, error) {
		flat := flatten(nil, args)
		averages := name == "mean" || name == "median"
		inFloats := averages
		for _, item := range flat {
			if _, ok := asNumber(item); !ok {
				return nil, errNoNumber
			}
			inFloats = inFloats || reflect.ValueOf(item).CanFloat()
		}
		if len(flat) == 0 && averages {
			return nil, fault.New(nil, "%s() was given an empty list", name)
		}
		if err := checkFloats(flat...); inFloats && err != nil {
			return nil, err
		}
		return exprBuiltin(name)(r, []any{flat})
	}
}

func flatten(flat []any, value any) []any {
	if kindOf(value) != aList {
		return append(flat, value)
	}
	for _, item := range reflect.ValueOf(value).Seq2() {
		flat = flatten(flat, item.Interface())
	}
	return flat
}

// toInt also takes text with space around it, or with a fraction of zero.
func toInt(_ *run, args []any) (any, error) {
	switch v := args[0].(type) {
	case string:
		whole, fraction, _ := strings.Cut(strings.TrimSpace(v), ".")
		if strings.Trim(fraction, "0") != "" {
			return nil, errNoNumber
		}
		return strconv.Atoi(whole)
	case float64:
		if math.Abs(v) >= math.MaxInt {
			return nil, errOverflow
		}
		return int(v), nil
	case int, int64, time.Duration, time.Month, time.Weekday:
		return int(reflect.ValueOf(v).Int()), nil
	}
	return nil, errNoNumber
}

func toFloat(_ *run, args []any) (any, error) {
	if text, ok := args[0].(string); ok {
		return parseFloat(strings.TrimSpace(text))
	}
	if n, ok := asNumber(args[0]); ok {
		return n.real, checkFloats(args[0])
	}
	return nil, errNoNumber
}

// inRange tests x in a..b without building the range, which may therefore be long.
func (c *comparison) inRange(_ *run, args []any) (any, error) {
	n, ok := asNumber(args[0])
	if !ok {
		return nil, c.mismatch(args[0], 0)
	}
	from, _ := asNumber(args[1])
	to, _ := asNumber(args[2])
	return n.real == math.Trunc(n.real) && from.whole <= n.whole && n.whole <= to.whole, nil
}
