package xacml

import (
	"context"
	"errors"
	"fmt"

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
}

// all fails only for an outage.
func (e *evaluation) all(ctx context.Context) (results []result, _ error) {
	individuals, err := e.expand()
	if err != nil {
		return []result{indeterminate(err)}, nil
	}
	for _, categories := range individuals {
		some, err := e.individual(ctx, categories)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case contexthandler.IsOutage(ctx, err):
			return nil, err
		case errors.Is(err, pdp.ErrUnknownDocument):
			some = e.sole(result{decision: pdp.NotApplicable, status: status{code: statusOK, message: err.Error()}, policies: e.listed(nil)}, categories)
		case err != nil:
			some = e.sole(indeterminate(err), categories)
		}
		results = append(results, some...)
		if e.size > maxResponseBytes {
			return []result{indeterminate(errTooLarge)}, nil
		}
	}
	if e.combine {
		return []result{combined(results)}, nil
	}
	return results, nil
}

func (e *evaluation) individual(ctx context.Context, categories []*category) ([]result, error) {
	if categories == nil {
		return nil, errBadReference
	}
	in, err := newIndividual(categories)
	if err != nil {
		return nil, err
	}
	if err := in.selectNodes(ctx, e.Set); err != nil {
		return nil, err
	}
	authorization, allowed, err := e.Ask(ctx, in.Question)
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
		r.echoed = withSelector(echoed, path)
		e.size += size + r.size() + path.size()
		results = append(results, r)
	}
	return results
}

func (e *evaluation) result(d pdp.Decision) result {
	r := result{decision: d.Effect, status: status{code: statusOK}}
	switch d.Effect {
	case pdp.Indeterminate:
		r = indeterminate(undecidedCause(d))
	case pdp.NotApplicable:
		r.defaultGrant = d.Allowed
	default:
		r.obligations = d.Obligations
	}
	r.policies = e.listed(d.Policies)
	return r
}

// entire permits only if every node is allowed.
func (e *evaluation) entire(authorization pep.Authorization, allowed bool) result {
	var final []string
	seen := map[string]bool{}
	for _, d := range authorization.Decisions {
		for _, id := range d.Policies {
			if d.Allowed == allowed && !seen[id] {
				seen[id] = true
				final = append(final, id)
			}
		}
	}
	r := result{decision: pdp.Deny, status: status{code: statusOK}, obligations: authorization.Obligations, policies: e.listed(final)}
	if allowed {
		r.decision = pdp.Permit
	}
	return r
}

func (e *evaluation) listed(policies []string) []string {
	if !e.listPolicies {
		return nil
	}
	ids := make([]string, len(policies))
	for i, id := range policies {
		ids[i] = asURI(id)
	}
	return ids
}
