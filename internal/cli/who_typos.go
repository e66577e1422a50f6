package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/base/nearest"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

// warnOfTypos names the roles that count for nothing, and a user who is nearly a declared one.
// Any other user is as good as a declared one, and just brings no roles.
func (f *whoFlags) warnOfTypos(stderr io.Writer, policies *pdp.PolicySet) {
	roles := policies.Roles()
	for _, role := range slices.Compact(slices.Sorted(slices.Values(f.roles))) {
		if !slices.Contains(roles, role) {
			say(stderr, fmt.Errorf("warning: the role %q is not declared, so it brings neither grants nor denies%s", role, roleAdvice("--role", role, roles)))
		}
	}
	f.warnOfActivations(stderr, roles, heldRoles(policies, f.user, f.roles))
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

func (f *whoFlags) warnOfActivations(stderr io.Writer, declared, held []string) {
	for _, role := range slices.Compact(slices.Sorted(slices.Values(f.activate))) {
		switch {
		case !slices.Contains(declared, role):
			say(stderr, fmt.Errorf("warning: the role %q is not declared, so activating it has no effect%s", role, roleAdvice("--activate", role, declared)))
		case !slices.Contains(held, role):
			say(stderr, fmt.Errorf("warning: the role %q is not held, so activating it has no effect", role))
		}
	}
}

// heldRoles lists a subject's roles before any is activated, inherited ones too.
func heldRoles(policies *pdp.PolicySet, user string, roles []string) []string {
	// With no document it fails before any policy is evaluated, and still reports the roles.
	answer, _ := pep.New(policies).Authorize(context.Background(), pdp.Request{User: user, Roles: roles}, nil)
	return answer.Roles
}

func roleAdvice(flag, role string, declared []string) string {
	if strings.ContainsAny(strings.TrimSpace(role), ", ") {
		return cmp.Or(suggestion(role, declared), "; give "+flag+" once for each role")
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
