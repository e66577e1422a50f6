package auth

import (
	"cmp"
	"fmt"
	"strings"
	"time"
)

func (v *Verifier) identify(claims map[string]any, expires time.Time) (*Identity, error) {
	i := &Identity{expires: expires, Attributes: map[string]any{}}
	if i.User, _ = claim(claims, v.config.UserClaim).(string); i.User == "" {
		return nil, fmt.Errorf("the token's claim %s names no user", v.config.UserClaim)
	}
	var errRoles, errRights error
	i.Roles, errRoles = names(claims, v.config.RolesClaim)
	i.rights, errRights = names(claims, v.config.RightsClaim)
	if err := cmp.Or(errRoles, errRights); err != nil {
		return nil, err
	}
	for name, source := range v.config.Attributes {
		if value := claim(claims, source); value != nil {
			i.Attributes["subject."+strings.TrimPrefix(name, "subject.")] = value
		}
	}
	return i, nil
}

// claim follows a dotted path, in which a name may hold dots itself, as a URL does.
func claim(claims map[string]any, path string) any {
	if value, ok := claims[path]; ok {
		return value
	}
	for i := range len(path) {
		if inner, ok := claims[path[:i]].(map[string]any); ok && path[i] == '.' {
			return claim(inner, path[i+1:])
		}
	}
	return nil
}

// names refuses what it cannot read, since a role that is dropped takes its denies with it.
func names(claims map[string]any, path string) (list []string, err error) {
	value := claim(claims, path)
	switch text, isText := value.(string); {
	case value == nil, isText && (path == "scope" || path == "scp"):
		return strings.Fields(text), nil
	case isText:
		// Issuers write a list of one as a string, and "former nurse" must not give "nurse".
		return []string{text}, nil
	}
	items, ok := value.([]any)
	for i := 0; ok && i < len(items); i++ {
		var name string
		name, ok = items[i].(string)
		list = append(list, name)
	}
	if !ok {
		return nil, fmt.Errorf("the token's claim %s is not a string or a list of strings", path)
	}
	return list, nil
}
