package safeexpr

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"time"

	"github.com/xxacf/xxacf/internal/base/fault"
)

const (
	bytesPerStep = 8
	maxDepth     = 100
)

var (
	errNull    = fault.New(nil, "the expression used a null or missing value")
	errNumber  = fault.New(nil, "the expression used a number that is not finite")
	errTooDeep = fault.New(nil, "the expression used a value nested more than %d deep", maxDepth)
)

func has(name string) function {
	return func(r *run, _ []any) (any, error) {
		_, err := r.get(name)
		if errors.Is(err, fault.ErrAbsent) {
			return false, nil
		}
		return true, err
	}
}

// member reads a key of a map or an item of a list, which must be there.
func member(of string) function {
	return func(_ *run, args []any) (any, error) {
		from, key := reflect.ValueOf(args[0]), reflect.ValueOf(args[1])
		var found reflect.Value
		switch {
		case from.Kind() == reflect.Map && key.IsValid() && key.Comparable() && key.Type().AssignableTo(from.Type().Key()):
			found = from.MapIndex(key)
		case from.Kind() == reflect.Slice && key.CanInt():
			if i, n := int(key.Int()), from.Len(); -n <= i && i < n {
				found = from.Index((i + n) % n)
			}
		default:
			return nil, fault.New(nil, "%s is %s and cannot be indexed by %s", of, kindOf(args[0]), kindOf(args[1]))
		}
		if !found.IsValid() || found.Interface() == nil {
			return nil, fault.New(nil, "%s lacks a member that the expression reads", of)
		}
		return found.Interface(), nil
	}
}

// The checks below pass their one argument through.

func requireValue(r *run, args []any) (any, error) {
	if args[0] == nil {
		return nil, errNull
	}
	return args[0], r.spend(1)
}

// requireList refuses what expr would go through byte by byte, or take for an empty list.
func requireList(_ *run, args []any) (any, error) {
	if kind := kindOf(args[0]); kind != aList {
		return nil, fault.New(nil, "the expression goes through %s, not a list", kind)
	}
	return args[0], nil
}

func iterable(r *run, args []any) (any, error) {
	if _, err := requireList(r, args); err != nil {
		return nil, err
	}
	return args[0], r.spend(1 + reflect.ValueOf(args[0]).Len()/bytesPerStep)
}

func measurable(r *run, args []any) (any, error) {
	if _, text := args[0].(string); text {
		return weighed(r, args)
	}
	return requireValue(r, args)
}

func receiver(_ *run, args []any) (any, error) {
	switch args[0].(type) {
	case time.Time, time.Duration, time.Month, time.Weekday, *time.Location:
		return args[0], nil
	}
	return nil, fault.New(nil, "the expression calls a method on %s; date() turns text into a time", kindOf(args[0]))
}

// rangeBound keeps the length of a range from overflowing into an empty one.
func rangeBound(_ *run, args []any) (any, error) {
	if n, ok := asNumber(args[0]); !ok || n.real != math.Trunc(n.real) || math.Abs(n.real) > exactFloats {
		return nil, fault.New(nil, "the ends of a range must be whole numbers")
	}
	return args[0], nil
}

// weighed counts in advance the steps of a function that goes through all of a value.
func weighed(r *run, args []any) (any, error) {
	if args[0] == nil {
		return nil, errNull
	}
	return args[0], r.weigh(args[0], 0)
}

// weighedText counts the steps of a function that allocates much for each byte.
func weighedText(r *run, args []any) (any, error) {
	return weighedTimes(r, args, bytesPerStep)
}

// weighedPairs counts the steps of a function that compares every pair of items.
func weighedPairs(r *run, args []any) (any, error) {
	if _, err := iterable(r, args); err != nil {
		return nil, err
	}
	return weighedTimes(r, args, reflect.ValueOf(args[0]).Len()/2)
}

func weighedTimes(r *run, args []any, factor int) (any, error) {
	before := r.steps
	if _, err := weighed(r, args); err != nil {
		return nil, err
	}
	// The product is a float, and capped, so that it cannot overflow.
	return args[0], r.spend(int(min(float64(r.steps-before)*float64(factor), maxSteps+1)))
}

func (r *run) weigh(value any, depth int) error {
	switch v := value.(type) {
	case string:
		return r.spend(1 + len(v)/bytesPerStep)
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return errNumber
		}
	}
	if depth > maxDepth {
		return errTooDeep
	}
	if v := reflect.ValueOf(value); v.Kind() == reflect.Slice || v.Kind() == reflect.Map {
		for key, item := range v.Seq2() {
			if err := r.weigh(key.Interface(), depth+1); err != nil {
				return err
			}
			if err := r.weigh(item.Interface(), depth+1); err != nil {
				return err
			}
		}
	}
	return r.spend(1)
}

// meteredText lets a long match be counted and cancelled as it goes.
type meteredText struct {
	run  *run
	text strings.Reader
	cost int
	err  error
}

func (m *meteredText) ReadRune() (rune, int, error) {
	if m.err != nil {
		return 0, 0, m.err
	}
	m.err = m.run.spend(m.cost)
	if m.err != nil {
		return 0, 0, m.err
	}
	return m.text.ReadRune()
}
