package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/base/nearest"
	"github.com/xxacf/xxacf/pdp"
)

// warnOfTypos names the roles that count for nothing, and a user who is nearly a declared one.
// Any other user is as good as a declared one, and just brings no roles.
func (f *whoFlags) warnOfTypos(stderr io.Writer, policies *pdp.PolicySet) {
	roles := policies.Roles()
	for _, role := range slices.Compact(slices.Sorted(slices.Values(f.roles))) {
		if !slices.Contains(roles, role) {
			say(stderr, fmt.Errorf("warning: the role %q is not declared, so it brings neither grants nor denies%s", role, roleAdvice(role, roles)))
		}
	}
	if f.user == "" {
		return
	}
	users := policies.Users()
	if slices.Contains(users, f.user) {
		return
	}
	if advice := suggestion(f.user, users); advice != "" {
		say(stderr, fmt.Errorf("warning: the user %q is not declared, and gets no roles from the policies%s", f.user, advice))
	}
}

func roleAdvice(role string, declared []string) string {
	if strings.ContainsAny(strings.TrimSpace(role), ", ") {
		return cmp.Or(suggestion(role, declared), "; give --role once for each role")
	}
	return suggestion(role, declared)
}

// suggestion ends a message with the declared name that was probably meant, if there is one.
func suggestion(given string, declared []string) string {
	meant, found := nearest.Name(given, declared)
	if !found {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", meant)
}
