package auth

import (
	"fmt"
	"reflect"
	"strings"
)

// claimSet is a token's payload. Its methods refuse a claim that they cannot
// read, since dropping a role or an attribute could drop a deny with it.
type claimSet map[string]any

// find returns the value at a dotted path, or nil.
func (c claimSet) find(path string) (any, error) {
	values, blocked := follow(c, path)
	switch {
	case len(values) == 0 && blocked:
		return nil, fmt.Errorf("the token's claim %s lies inside a value that is not an object", path)
	case c.isKeptElsewhere(path):
		return nil, fmt.Errorf("the token does not hold its claim %s, but refers to another source for it", path)
	case len(values) == 0:
		return nil, nil
	}
	for _, other := range values[1:] {
		if !reflect.DeepEqual(values[0], other) {
			return nil, fmt.Errorf("the token gives its claim %s two values", path)
		}
	}
	return values[0], nil
}

// follow tries every division of a path, since a name may hold dots itself, as a URL does.
// blocked says that one of them met a value that has no members.
func follow(object map[string]any, path string) (values []any, blocked bool) {
	if object[path] != nil {
		values = append(values, object[path])
	}
	for i := range len(path) {
		if path[i] != '.' || object[path[:i]] == nil {
			continue
		}
		inner, isObject := object[path[:i]].(map[string]any)
		innerValues, innerBlocked := follow(inner, path[i+1:])
		values = append(values, innerValues...)
		blocked = blocked || innerBlocked || !isObject
	}
	return values, blocked
}

// isKeptElsewhere finds a distributed claim, which is how issuers leave out a long list of groups.
func (c claimSet) isKeptElsewhere(path string) bool {
	distributed, _ := c["_claim_names"].(map[string]any)
	for name := range distributed {
		if strings.HasPrefix(path+".", name+".") {
			return true
		}
	}
	return path == "groups" && c[path] == nil && (c["hasgroups"] == true || c["hasgroups"] == "true")
}

// list reads a list of names. wasText says that the claim was one string, which was kept whole.
func (c claimSet) list(path string) (names []string, wasText bool, err error) {
	value, err := c.find(path)
	if value == nil {
		return nil, false, err
	}
	text, isText := value.(string)
	if isText && (path == "scope" || path == "scp") {
		return strings.Fields(text), false, nil
	}
	if isText {
		// Issuers write a list of one as a string, and "former nurse" must not give "nurse".
		return []string{text}, true, nil
	}
	errShape := fmt.Errorf("the token's claim %s is not a string or a list of strings", path)
	items, isList := value.([]any)
	if !isList {
		return nil, false, errShape
	}
	for _, item := range items {
		name, isName := item.(string)
		if !isName {
			return nil, false, errShape
		}
		names = append(names, name)
	}
	return names, false, nil
}
