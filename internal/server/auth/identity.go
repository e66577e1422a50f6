package auth

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// Identity is what a valid token says. It must not be changed.
type Identity struct {
	User       string
	Roles      []string
	Attributes map[string]any

	rights  []string
	expires time.Time

	// roleParts is set if the roles claim is one string that looks like a list.
	roleParts []string
}

// Has reports whether the token grants a right.
func (i *Identity) Has(right Right) bool { return slices.Contains(i.rights, string(right)) }

func (v *Verifier) identify(claims claimSet) (*Identity, error) {
	value, err := claims.find(v.config.UserClaim)
	if err != nil {
		return nil, err
	}
	// Every broken escape is read as U+FFFD, which would make two users one.
	user, _ := value.(string)
	if user == "" || strings.ContainsRune(user, utf8.RuneError) {
		return nil, fmt.Errorf("the token's claim %s names no user", v.config.UserClaim)
	}
	roles, wasText, err := claims.list(v.config.RolesClaim)
	if err != nil {
		return nil, err
	}
	rights, _, err := claims.list(v.config.RightsClaim)
	if err != nil {
		return nil, err
	}
	identity := &Identity{User: user, Roles: roles, rights: rights}
	if wasText && strings.ContainsFunc(roles[0], isListSyntax) {
		identity.roleParts = strings.FieldsFunc(roles[0], isListSyntax)
	}
	return identity, nil
}

func isListSyntax(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;|[]"'`, r) }

// checkJoinedRoles refuses roles such as "nurse,temp". Splitting the string could
// gain a role, and keeping it whole would drop the denies of its parts.
func (v *Verifier) checkJoinedRoles(identity *Identity) error {
	if identity.roleParts == nil || v.declaredRoles == nil {
		return nil
	}
	declared := v.declaredRoles()
	isDeclared := func(role string) bool { return slices.Contains(declared, role) }
	if !isDeclared(identity.Roles[0]) && slices.ContainsFunc(identity.roleParts, isDeclared) {
		return fmt.Errorf("the token's claim %s joins roles in one string, and must be a list", v.config.RolesClaim)
	}
	return nil
}

func (v *Verifier) attributes(claims claimSet) (map[string]any, error) {
	attributes := map[string]any{}
	for name, path := range v.config.Attributes {
		value, err := claims.find(path)
		if err != nil {
			return nil, err
		}
		if value != nil {
			attributes[name] = value
		}
	}
	return attributes, nil
}

// withFullNames puts subject before each name, and refuses a mapping that would have no effect.
func withFullNames(attributes map[string]string) (map[string]string, error) {
	full := map[string]string{}
	for _, given := range slices.Sorted(maps.Keys(attributes)) {
		short, path := strings.TrimPrefix(given, "subject."), attributes[given]
		name := "subject." + short
		switch first, _, _ := strings.Cut(short, "."); {
		case first == "id" || first == "roles":
			return nil, fmt.Errorf("subject.%s comes from the user claim or the roles claim, and is no attribute to set", first)
		case path == "":
			return nil, fmt.Errorf("the attribute %s names no claim", name)
		case full[name] != "" && full[name] != path:
			return nil, fmt.Errorf("the attribute %s is given two claims", name)
		}
		full[name] = path
	}
	return full, nil
}
