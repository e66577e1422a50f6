package auth

import (
	"fmt"
	"strings"
	"time"
)

func (v *Verifier) identify(claims map[string]any, expires time.Time) (*Identity, error) {
	user, _ := claim(claims, v.config.UserClaim).(string)
	if user == "" {
		return nil, fmt.Errorf("the token's claim %s names no user", v.config.UserClaim)
	}
	roles, err := listClaim(claims, v.config.RolesClaim)
	if err != nil {
		return nil, err
	}
	rights, err := listClaim(claims, v.config.RightsClaim)
	if err != nil {
		return nil, err
	}
	i := &Identity{User: user, Roles: roles, Attributes: map[string]any{}, rights: rights, expires: expires}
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

// listClaim refuses what it cannot read, since dropping a role would drop its deny policies too.
func listClaim(claims map[string]any, path string) (list []string, err error) {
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
