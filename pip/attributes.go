package pip

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/base/textfile"
)

// Attributes maps dotted names to values: strings, booleans, numbers, times,
// durations, and slices and string-keyed maps of those. The members of a map
// can be read by dotted names too, so {"subject": {"ward": 3}} and
// {"subject.ward": 3} say the same.
type Attributes map[string]any

// ParseJSON reads attributes from a JSON object with nested or dotted keys, in
// UTF-8 or UTF-16. Whole numbers become ints.
func ParseJSON(data []byte) (Attributes, error) {
	object, err := textfile.JSONObject(data)
	if err != nil {
		return nil, err
	}
	return flatten(object)
}

// flatten gives every attribute a key of at least two parts.
func flatten(object map[string]any) (Attributes, error) {
	if err := checkSpellings(object, "", map[string]bool{}); err != nil {
		return nil, err
	}
	flat := Attributes{}
	for _, key := range slices.Sorted(maps.Keys(object)) {
		members, nested := object[key].(map[string]any)
		switch {
		case strings.Contains(key, "."):
			flat[key] = overlay(flat[key], object[key])
		case nested:
			for member, value := range members {
				flat[key+"."+member] = value
			}
		case object[key] != nil:
			return nil, fmt.Errorf("%q is not an attribute name like subject.%s", key, key)
		}
	}
	return flat, nil
}

// checkSpellings refuses a name that is given both nested and dotted.
func checkSpellings(object map[string]any, prefix string, isMap map[string]bool) error {
	for _, key := range slices.Sorted(maps.Keys(object)) {
		name := prefix + key
		members, nested := object[key].(map[string]any)
		if wasMap, seen := isMap[name]; seen && (!wasMap || !nested) {
			return fmt.Errorf("attribute %s is given twice", name)
		}
		isMap[name] = nested
		if err := checkSpellings(members, name+".", isMap); err != nil {
			return err
		}
	}
	return nil
}

// find returns the value at a dotted name, however the keys divide it, or nil.
func find(in map[string]any, name string) (any, error) {
	if len(in) == 0 {
		return nil, nil
	}
	exact, _, err := normalize(in[name], 0)
	if _, group := exact.(map[string]any); err != nil || exact != nil && !group {
		return exact, err
	}
	var found any
	for end := partEnd(name, 0); end < len(name); end = partEnd(name, end+1) {
		members, err := asMap(in[name[:end]])
		if err != nil {
			return nil, err
		}
		nested, err := find(members, name[end+1:])
		if err != nil {
			return nil, err
		}
		found = overlay(found, nested)
	}
	if _, group := found.(map[string]any); exact == nil && found != nil && !group {
		return found, nil
	}
	below, err := gather(in, name)
	return overlay(overlay(found, exact), below), err
}

func asMap(value any) (map[string]any, error) {
	switch v := value.(type) {
	case nil:
		return nil, nil
	case map[string]any:
		return v, nil
	case Attributes:
		return v, nil
	}
	value, _, err := normalize(value, 0)
	members, _ := value.(map[string]any)
	return members, err
}

// gather returns as one map the keys that begin with name and a dot, or nil.
func gather(in map[string]any, name string) (any, error) {
	var keys []string
	for key, value := range in {
		if rest, ok := strings.CutPrefix(key, name); ok && value != nil && strings.HasPrefix(rest, ".") {
			keys = append(keys, key)
		}
	}
	if keys == nil {
		return nil, nil
	}
	// Longer keys come first, so each step down meets only maps made here.
	slices.Sort(keys)
	slices.Reverse(keys)
	group := map[string]any{}
	for _, key := range keys {
		value, _, err := normalize(in[key], strings.Count(key, "."))
		if err != nil {
			return nil, err
		}
		parts := strings.Split(key[len(name)+1:], ".")
		parent, last := group, parts[len(parts)-1]
		for _, part := range parts[:len(parts)-1] {
			if _, ok := parent[part].(map[string]any); !ok {
				parent[part] = map[string]any{}
			}
			parent = parent[part].(map[string]any)
		}
		parent[last] = overlay(value, parent[last])
	}
	return group, nil
}

// overlay returns over, filled out from under where both are maps. It changes neither.
func overlay(under, over any) any {
	if over == nil {
		return under
	}
	low, okLow := under.(map[string]any)
	high, okHigh := over.(map[string]any)
	if !okLow || !okHigh {
		return over
	}
	merged := make(map[string]any, len(low)+len(high))
	maps.Copy(merged, low)
	for key, value := range high {
		merged[key] = overlay(low[key], value)
	}
	return merged
}
