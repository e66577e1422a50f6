package policytest

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/conformance"
	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/pip"
)

// checkOperation refuses a misspelt operation, which nobody is allowed and so would pass any may_not.
func checkOperation(q conformance.Question, set *policy.Set) error {
	named := func(op policy.Operation) bool { return op.Name == q.Operation }
	if q.Operation != "" && !slices.ContainsFunc(simulation.Operations(set), named) {
		return fmt.Errorf("no policy names the operation %q", q.Operation)
	}
	return nil
}

// keyFor gives the keys of a case that set the request's own attributes.
var keyFor = map[string]string{
	"subject.id": "user", "subject.roles": "roles", "resource.id": "document_id", "resource.schema": "schema",
	"action.name": "operation", "env.time": "time",
}

// findWarnings warns of what a case states to no effect, which is usually a mistake.
func findWarnings(q conformance.Question, set *policy.Set, providers []pip.Provider) (warnings []string) {
	warn := func(format, name string) { warnings = append(warnings, fmt.Sprintf(format, name)) }
	for _, role := range q.Roles {
		if set.Roles[role] == nil {
			warn("the role %q is not declared, so it counts for nothing", role)
		}
	}
	isNamed := slices.ContainsFunc(set.Policies, func(p *policy.Policy) bool { return p.User == q.User })
	if q.User != "" && len(q.Roles) == 0 && set.Users[q.User] == nil && !isNamed {
		warn("the user %q is not declared, and so has no role", q.User)
	}
	predicates, obligations, keys := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, p := range set.Policies {
		notePredicates(p.Condition, predicates)
		for _, o := range p.Obligations {
			obligations[o.ID] = true
		}
		if p.Mask != nil {
			keys[strings.TrimSpace(strings.Join(p.Mask.Spec.Parameters["key"], ""))] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(q.MaskKeys)) {
		if !keys[name] {
			warn("no mask uses the key %q", name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(q.Predicates)) {
		if !predicates[name] {
			warn("no policy uses the stubbed predicate %q", name)
		}
	}
	for _, id := range q.FailingObligations {
		if !obligations[id] {
			warn("no policy has the obligation %q", id)
		}
	}
	for _, name := range dottedNames("", q.Attributes) {
		switch user := set.Users[q.User]; {
		case isOwned(name, providers):
			warn("a provider in the configuration owns %s, so the case's value is not used", name)
		case !strings.Contains(name, "."):
			warn("%q is not a dotted name like subject.ward, so no policy can read it", name)
		case keyFor[name] != "":
			warn("attributes cannot set %s; use "+keyFor[name], name)
		case user != nil && user.Attributes[name] != nil:
			warn("the <user> has %s, so the case's value is not used", name)
		}
	}
	return warnings
}

func notePredicates(c *policy.Condition, names map[string]bool) {
	if c != nil {
		names[c.Name] = true
		for _, operand := range c.Operands {
			notePredicates(operand, names)
		}
	}
}

func dottedNames(prefix string, attributes map[string]any) (names []string) {
	for _, key := range slices.Sorted(maps.Keys(attributes)) {
		if nested, ok := attributes[key].(map[string]any); ok {
			names = append(names, dottedNames(prefix+key+".", nested)...)
		} else {
			names = append(names, prefix+key)
		}
	}
	return names
}

func isOwned(name string, providers []pip.Provider) bool {
	for _, p := range providers {
		for _, owned := range p.Names() {
			if strings.HasPrefix(name+".", strings.TrimSuffix(owned, ".*")+".") {
				return true
			}
		}
	}
	return false
}
