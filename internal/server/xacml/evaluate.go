package xacml

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/xxacf/xxacf/internal/server/contexthandler"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

var errTooLarge = fmt.Errorf("the response would exceed %d MiB; ask about fewer nodes", maxResponseBytes>>20)

// evaluation follows the Multiple Decision Profile.
type evaluation struct {
	contexthandler.Call
	*request
	size int

	// unknownRoles are those of the individual request at hand.
	unknownRoles []string
}

// all fails only for an outage.
func (e *evaluation) all(ctx context.Context) (results []result, _ error) {
	individuals, err := e.expand()
	if err != nil {
		return []result{indeterminate(err)}, nil
	}
	for _, categories := range individuals {
		e.unknownRoles = nil
		some, err := e.individual(ctx, categories)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case contexthandler.IsOutage(ctx, err):
			return nil, err
		case errors.Is(err, pdp.ErrUnknownDocument):
			some = e.sole(result{decision: pdp.NotApplicable, status: status{code: statusOK, message: err.Error()}, policies: e.listed()}, categories)
		case err != nil:
			some = e.sole(indeterminate(err), categories)
		}
		results = append(results, some...)
		if e.size > maxResponseBytes {
			return []result{indeterminate(errTooLarge)}, nil
		}
	}
	if e.combine {
		r := combined(results)
		r.status.unknownRoles = allUnknownRoles(results)
		return []result{r}, nil
	}
	return results, nil
}

func (e *evaluation) individual(ctx context.Context, categories []*category) ([]result, error) {
	if categories == nil {
		return nil, errBadReference
	}
	in, err := newIndividual(categories, e.Time)
	if err != nil {
		return nil, err
	}
	if err := in.selectNodes(ctx, e.Set); err != nil {
		return nil, err
	}
	authorization, allowed, err := e.Ask(ctx, in.Question)
	e.unknownRoles = contexthandler.RolesToReport(authorization.UnknownRoles)
	switch {
	case err != nil:
		return nil, err
	case in.scope == scopeEntire:
		return e.sole(e.entire(authorization, allowed), categories), nil
	case in.selector == nil && in.scope == "" || in.Content == nil:
		return e.sole(e.result(authorization.Decisions[0]), categories), nil
	}
	return e.forEachNode(in, authorization.Decisions, categories), nil
}

func (e *evaluation) sole(r result, categories []*category) []result {
	var size int
	r.status.unknownRoles = e.unknownRoles
	r.echoed, size = echo(categories, false)
	e.size += size + r.size()
	return []result{r}
}

// forEachNode names each result's node, asked to or not, since nothing else tells them apart.
func (e *evaluation) forEachNode(in *individual, decisions []pdp.Decision, categories []*category) (results []result) {
	echoed, size := echo(categories, true)
	paths := newPathMaker()
	for i := 0; i < len(in.Nodes) && e.size <= maxResponseBytes; i++ {
		r := e.result(decisions[i])
		path := paths.of(in.Nodes[i])
		r.status.unknownRoles = e.unknownRoles
		r.echoed = withSelector(echoed, path, in.selectorIssuer)
		e.size += size + r.size() + path.size() + len(in.selectorIssuer)
		results = append(results, r)
	}
	return results
}

func (e *evaluation) result(d pdp.Decision) result {
	r := result{decision: d.Effect, status: statusOf(d)}
	switch d.Effect {
	case pdp.Indeterminate:
		r = indeterminate(undecidedCause(d))
	case pdp.NotApplicable:
		r.defaultGrant = d.Allowed
	default:
		r.obligations = d.Obligations
	}
	r.policies = e.listed(d)
	return r
}

// entire permits only if every node is allowed.
func (e *evaluation) entire(authorization pep.Authorization, allowed bool) result {
	r := result{decision: pdp.Deny, status: statusOf(authorization.Decisions[0]), obligations: authorization.Obligations, policies: e.listed(authorization.Decisions...)}
	if allowed {
		r.decision = pdp.Permit
	}
	return r
}

// listed gives the policies that applied to these nodes, whether they won or lost.
func (e *evaluation) listed(decisions ...pdp.Decision) []string {
	if !e.listPolicies {
		return nil
	}
	ids := []string{}
	seen := map[string]bool{}
	for _, d := range decisions {
		for _, m := range slices.Concat(d.Marks, d.MaskMarks) {
			if seen[m.Policy] {
				continue
			}
			seen[m.Policy] = true
			if !slices.ContainsFunc(d.Undecided, func(u pdp.Undecided) bool { return u.Policy == m.Policy }) {
				ids = append(ids, asURI(m.Policy))
			}
		}
	}
	return ids
}
