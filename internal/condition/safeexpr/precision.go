package safeexpr

import (
	"math"
	"math/big"
	"reflect"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/vm/runtime"

	"github.com/xxacf/xxacf/internal/base/fault"
)

// exactFloats is the size up to which a float64 holds every whole number.
const exactFloats = 1 << 53

var errRounded = fault.New(nil, "the expression would round a whole number that is too large")

// checkFloats refuses whole numbers that would become their neighbours in floating point.
func checkFloats(values ...any) error {
	for _, value := range values {
		v := reflect.ValueOf(value)
		if !v.CanInt() || -exactFloats <= v.Int() && v.Int() <= exactFloats {
			continue
		}
		if !holds(float64(v.Int()), big.NewInt(v.Int())) {
			return errRounded
		}
	}
	return nil
}

// holds reports whether f is exactly this whole number.
func holds(f float64, whole *big.Int) bool {
	rounded, accuracy := new(big.Float).SetInt(whole).Float64()
	return accuracy == big.Exact && rounded == f
}

// exactAsFloat checks the argument of a function that turns a whole number into a float.
func exactAsFloat(r *run, args []any) (any, error) {
	if err := checkFloats(args[0]); err != nil {
		return nil, err
	}
	return weighed(r, args)
}

func divide(_ *run, args []any) (any, error) {
	return runtime.Divide(args[0], args[1]), checkFloats(args...)
}

func power(_ *run, args []any) (any, error) {
	result := runtime.Exponent(args[0], args[1])
	base, wholeBase := args[0].(int)
	exponent, wholeExponent := args[1].(int)
	switch {
	case math.IsInf(result, 0):
		return nil, errOverflow
	case !wholeBase || !wholeExponent || math.Abs(result) < exactFloats:
		return result, checkFloats(args...)
	}
	// The result is finite, so this exponent is at most 1023.
	if !holds(result, new(big.Int).Exp(big.NewInt(int64(base)), big.NewInt(int64(exponent)), nil)) {
		return nil, errRounded
	}
	return result, nil
}

func parseFloat(text string) (any, error) {
	f, err := strconv.ParseFloat(text, 64)
	if err != nil || math.Abs(f) < exactFloats {
		return f, err
	}
	if whole, ok := new(big.Int).SetString(strings.TrimLeft(text, "+0"), 10); ok && !holds(f, whole) {
		return nil, errRounded
	}
	return f, nil
}

func shiftLeft(r *run, args []any) (any, error) {
	result, err := exprBuiltin("bitshl")(r, args)
	if err != nil {
		return nil, err
	}
	if runtime.ToInt(result)>>runtime.ToInt(args[1]) != runtime.ToInt(args[0]) {
		return nil, errOverflow
	}
	return result, nil
}
