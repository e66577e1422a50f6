package authzen

import (
	"fmt"
	"slices"
	"strings"
)

// Options says how requests are read and answered.
type Options struct {
	// UserTypes lists the subject types whose ids are those of users. Nil means DefaultUserTypes.
	UserTypes []string

	// Strict follows the specifications where that could break a client: the
	// content type must be application/json, and obligations get unique ids.
	Strict bool
}

var defaultUserTypes = []string{"user", "identity"}

// DefaultUserTypes returns the types that are users unless Options says otherwise.
func DefaultUserTypes() []string { return slices.Clone(defaultUserTypes) }

// isUser refuses a near miss. Taken for a user it could gain roles, and taken for none it could shed a deny.
func (o Options) isUser(subjectType string) (bool, error) {
	types := o.UserTypes
	if types == nil {
		types = defaultUserTypes
	}
	if slices.Contains(types, subjectType) {
		return true, nil
	}
	for _, userType := range types {
		if strings.EqualFold(strings.TrimSpace(subjectType), strings.TrimSpace(userType)) {
			return false, fmt.Errorf("type of subject must be spelt %q to mean a user", userType)
		}
	}
	return false, nil
}
