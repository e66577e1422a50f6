package xacml

import (
	"context"
	"errors"
	"fmt"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/server/contexthandler"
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
		case errors.Is(err, engine.ErrUnknownDocument):
			some = e.sole(result{decision: engine.NotApplicable, status: status{code: statusOK, message: err.Error()}, policies: e.listed(nil)}, categories)
		case err != nil:
			some = e.sole(indeterminate(err), categories)
		}
		if results = append(results, some...); e.size > maxResponseBytes {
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
	if err == nil {
		err = in.selectNodes(ctx, e.Set)
	}
	if err != nil {
		return nil, err
	}
	answer, err := e.Ask(ctx, in.Question)
	switch {
	case err != nil:
		return nil, err
	case in.scope == scopeEntire:
		return e.sole(e.entire(answer), categories), nil
	case in.selector == nil && in.scope == "" || in.Content == nil:
		return e.sole(e.result(answer.Decisions[0], answer.Undecided), categories), nil
	}
	return e.forEachNode(in, answer, categories), nil
}

func (e *evaluation) sole(r result, categories []*category) []result {
	var size int
	r.echoed, size = echo(categories, false)
	e.size += size + r.size()
	return []result{r}
}

// forEachNode names each result's node, asked to or not, since nothing else tells them apart.
func (e *evaluation) forEachNode(in *individual, answer *contexthandler.Answer, categories []*category) (results []result) {
	echoed, size := echo(categories, true)
	paths, known := newPathMaker(), map[*engine.Decision]result{}
	for i := 0; i < len(in.Nodes) && e.size <= maxResponseBytes; i++ {
		r, ok := known[answer.Decisions[i]]
		if !ok {
			r = e.result(answer.Decisions[i], answer.Undecided)
			known[answer.Decisions[i]] = r
		}
		path := paths.of(in.Nodes[i])
		r.echoed = withSelector(echoed, path)
		e.size += size + r.size() + path.size()
		results = append(results, r)
	}
	return results
}

func (e *evaluation) result(v *engine.Decision, undecided []engine.Undecided) result {
	r := result{decision: v.Effect, status: status{code: statusOK}, defaultGrant: v.Effect == engine.NotApplicable && v.Allowed}
	if v.Effect == engine.Indeterminate {
		r = indeterminate(undecidedCause(v, undecided))
	}
	if r.policies = e.listed(v.Final); v.Effect == engine.Permit || v.Effect == engine.Deny {
		for _, p := range v.Final {
			r.obligations = append(r.obligations, p.Obligations...)
		}
	}
	return r
}

// entire permits only if every node is allowed.
func (e *evaluation) entire(answer *contexthandler.Answer) result {
	r := result{decision: engine.Deny, status: status{code: statusOK}, obligations: answer.Obligations, policies: e.listed(answer.Final(answer.Allowed))}
	if answer.Allowed {
		r.decision = engine.Permit
	}
	return r
}

func (e *evaluation) listed(final []*policy.Policy) []string {
	if !e.listPolicies {
		return nil
	}
	ids := make([]string, len(final))
	for i, p := range final {
		ids[i] = asURI(p.ID)
	}
	return ids
}
