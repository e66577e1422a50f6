package xacml

import (
	"errors"
	"fmt"
	"slices"

	"github.com/xxacf/xxacf/internal/server/contexthandler"
	"github.com/xxacf/xxacf/pdp"
)

var (
	errTooManyRequests       = fmt.Errorf("the request stands for more than %d individual requests", maxIndividualRequests)
	errBadReference    error = syntaxError{errors.New("this RequestReference names an id that no category has")}
)

// expand resolves references, and then takes each combination of repeated categories.
// A bad reference gives nil, and spoils only its own result.
func (r *request) expand() (individuals [][]*category, err error) {
	if r.references == nil {
		return combinations(r.categories)
	}
	byID := map[string]*category{}
	for _, c := range r.categories {
		if c.id != "" && byID[c.id] != nil {
			return nil, syntaxError{fmt.Errorf("two categories have the id %q", c.id)}
		}
		byID[c.id] = c
	}
	delete(byID, "")
	for _, ids := range r.references {
		referred := make([]*category, len(ids))
		for i, id := range ids {
			referred[i] = byID[id]
		}
		expanded := [][]*category{nil}
		if !slices.Contains(referred, nil) {
			if expanded, err = combinations(referred); err != nil {
				return nil, err
			}
		}
		individuals = append(individuals, expanded...)
		if len(individuals) > maxIndividualRequests {
			return nil, errTooManyRequests
		}
	}
	return individuals, nil
}

// combinations returns every way to pick one category of each name.
func combinations(categories []*category) ([][]*category, error) {
	var groups [][]*category
	place := map[string]int{}
	for _, c := range categories {
		if at, seen := place[c.name]; seen {
			groups[at] = append(groups[at], c)
		} else {
			place[c.name] = len(groups)
			groups = append(groups, []*category{c})
		}
	}
	count := 1
	for _, group := range groups {
		count *= len(group)
		if count > maxIndividualRequests {
			return nil, errTooManyRequests
		}
	}
	if count > 1 && len(groups) > maxIndividualRequests {
		return nil, fmt.Errorf("a request that repeats a category has at most %d others", maxIndividualRequests)
	}
	all := make([][]*category, count)
	for i := range all {
		all[i] = make([]*category, len(groups))
		rest := i
		for g, group := range slices.Backward(groups) {
			all[i][g] = group[rest%len(group)]
			rest /= len(group)
		}
	}
	return all, nil
}

func combined(results []result) result {
	first := results[0]
	if slices.ContainsFunc(results, func(r result) bool { return r.obligations != nil || r.defaultGrant }) {
		return indeterminate(errors.New("results with obligations or advice cannot be combined"))
	}
	if slices.ContainsFunc(results, func(r result) bool { return r.decision != first.decision }) {
		return indeterminate(errors.New("the individual decisions differ"))
	}
	if first.decision == pdp.Indeterminate {
		return indeterminate(errors.New(first.status.message)) // the profile allows no other status than processing-error
	}
	first.echoed = nil
	if first.policies != nil {
		first.policies = []string{}
		for _, r := range results {
			first.policies = append(first.policies, r.policies...)
		}
		slices.Sort(first.policies)
		first.policies = slices.Compact(first.policies)
	}
	return first
}

func allUnknownRoles(results []result) []string {
	var roles []string
	for _, r := range results {
		roles = append(roles, r.status.unknownRoles...)
	}
	slices.Sort(roles)
	return contexthandler.RolesToReport(slices.Compact(roles))
}
