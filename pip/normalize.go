package pip

import (
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/base/textfile"
	"github.com/xxacf/xxacf/internal/condition/safeexpr"
)

// normalize brings a value into the types that Get promises, so that no
// expression meets a foreign method. It copies only what must change.
func normalize(value any, depth int) (result any, changed bool, err error) {
	if depth > textfile.MaxJSONDepth {
		return nil, false, fmt.Errorf("it is nested more than %d deep", textfile.MaxJSONDepth)
	}
	switch v := value.(type) {
	case nil, string, bool, int, []string, time.Time, time.Duration:
		return value, false, nil
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return nil, false, errors.New("it is not a finite number")
		}
		return value, false, nil
	case *fault.Error:
		// A protocol left this in place of a value that it could not make sense of.
		return nil, false, v
	case []any:
		return normalizeMembers(value, v, slices.All(v), slices.Clone, func(s []any, i int, x any) { s[i] = x }, depth)
	case map[string]any:
		return normalizeMembers(value, v, maps.All(v), maps.Clone, func(m map[string]any, k string, x any) { m[k] = x }, depth)
	}
	if value, err = convert(value); err != nil {
		return value, true, err
	}
	value, _, err = normalize(value, depth+1)
	return value, true, err
}

func normalizeMembers[C, K any](boxed any, c C, all iter.Seq2[K, any], clone func(C) C, set func(C, K, any), depth int) (any, bool, error) {
	copied := false
	for key, item := range all {
		item, changed, err := normalize(item, depth+1)
		if err != nil {
			return nil, false, err
		}
		if changed {
			if !copied {
				c, copied = clone(c), true
			}
			set(c, key, item)
		}
	}
	if copied {
		return c, true, nil
	}
	return boxed, false, nil
}

// convert takes one step from a foreign type towards a plain one.
func convert(value any) (any, error) {
	if n, ok := value.(json.Number); ok {
		return textfile.Number(n), nil
	}
	if bag, ok := value.(safeexpr.BagOfOne); ok {
		return bag.Value, nil
	}
	switch v := reflect.ValueOf(value); {
	case v.Kind() == reflect.Pointer && v.IsNil():
		return nil, nil
	case v.Kind() == reflect.Pointer:
		return v.Elem().Interface(), nil
	case v.Kind() == reflect.String:
		return v.String(), nil
	case v.Kind() == reflect.Bool:
		return v.Bool(), nil
	case v.CanInt() && int64(int(v.Int())) == v.Int():
		return int(v.Int()), nil
	case v.CanUint() && v.Uint() <= math.MaxInt:
		return int(v.Uint()), nil
	case v.Kind() == reflect.Float32:
		// Widened bit for bit, 0.1 would no longer equal 0.1.
		return strconv.ParseFloat(strconv.FormatFloat(v.Float(), 'g', -1, 32), 64)
	case v.CanFloat():
		return v.Float(), nil
	case v.Type().Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		text, err := value.(encoding.TextMarshaler).MarshalText()
		return string(text), err
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
		list := make([]any, v.Len())
		for i := range list {
			list[i] = v.Index(i).Interface()
		}
		return list, nil
	case v.Kind() == reflect.Map && v.Type().Key().Kind() == reflect.String:
		members := make(map[string]any, v.Len())
		for key, item := range v.Seq2() {
			members[key.String()] = item.Interface()
		}
		return members, nil
	}
	return nil, fmt.Errorf("this %T is not supported", value)
}
