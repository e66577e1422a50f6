package contexthandler

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/decisionlog"
	"github.com/xxacf/xxacf/internal/server/store"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/pdp"
)

// maxIDBytes bounds what the log repeats for each decision of a batch.
const maxIDBytes = 4096

var errLongID = fmt.Errorf("the user, the operation and the ids of the document and the schema have at most %d bytes each", maxIDBytes)

// Question asks about a whole resource, or about nodes of its content.
type Question struct {
	pdp.Request

	// Content is nil if it is not given. Otherwise Nodes lists what to decide on.
	Content        *dom.Document
	Nodes, Written []*dom.Node

	// TakesAll says that the caller's protocol binds it to fulfil every obligation.
	// Otherwise it fulfils those in Takes, and the server fulfils log.
	TakesAll bool
	Takes    []string
}

// Answer must not be changed.
type Answer struct {
	// Decisions has one for each node, or one for the whole resource.
	Decisions []*engine.Decision
	Undecided []engine.Undecided

	// Allowed says that every decision allows, and that somebody fulfils each obligation.
	Allowed bool

	// Obligations are for the caller. Unfulfilled are those that nobody would fulfil.
	Obligations, Unfulfilled []policy.Obligation
}

// Ask decides under the set and whatever the store holds on the document.
func (c Call) Ask(ctx context.Context, q Question) (answer *Answer, err error) {
	var record *store.Record
	if max(len(q.User), len(q.Operation), len(q.Document), len(q.Schema)) > maxIDBytes {
		err = errLongID
	} else if c.Store != nil {
		record, err = c.Store.Get(ctx, q.Document)
	}
	if err == nil {
		answer, err = c.AskAbout(ctx, q, record)
	}
	if c.Count != nil {
		c.Count(result(answer, err))
	}
	return answer, err
}

func result(a *Answer, err error) string {
	switch {
	case err != nil:
		return decisionlog.Failed
	case a.Allowed:
		return decisionlog.Allowed
	}
	return decisionlog.Denied
}

// AskAbout is Ask with the stored record at hand, or nil.
func (c Call) AskAbout(ctx context.Context, q Question, record *store.Record) (*Answer, error) {
	session, answer, err := c.evaluate(ctx, &q, record)
	if err != nil {
		return nil, cmp.Or(c.Record(decisionlog.Decision, q.Request, q.Operation, decisionlog.Failed), err)
	}
	answer.Allowed = !slices.ContainsFunc(answer.Decisions, func(v *engine.Decision) bool { return !v.Allowed })
	if err := c.oblige(session, &q, answer); err != nil {
		return nil, err
	}
	return answer, c.log(session, answer)
}

// Final lists once each policy that is final in a decision that agrees with allowed.
func (a *Answer) Final(allowed bool) (final []*policy.Policy) {
	seen := map[*policy.Policy]bool{}
	for _, v := range a.Decisions {
		for _, p := range v.Final {
			if v.Allowed == allowed && !seen[p] {
				final, seen[p] = append(final, p), true
			}
		}
	}
	return final
}

// oblige shares out the obligations. It fulfils none for a grant that does not take effect.
func (c Call) oblige(session *engine.Session, q *Question, a *Answer) error {
	var ours []policy.Obligation
	for _, p := range a.Final(a.Allowed) {
		for _, o := range p.Obligations {
			switch {
			case o.ID == policy.LogObligation && !q.TakesAll:
				ours = append(ours, o)
			case q.TakesAll || !a.Allowed || slices.Contains(q.Takes, o.ID):
				a.Obligations = append(a.Obligations, o)
			default:
				a.Unfulfilled = append(a.Unfulfilled, o)
			}
		}
	}
	if a.Unfulfilled != nil {
		a.Allowed, a.Obligations = false, nil
		return nil
	}
	for _, o := range ours {
		if err := c.obligations.Write(decisionlog.ObligationRecord(session, q.Operation, o.Policy, o.Parameters)); err != nil {
			return err
		}
	}
	return nil
}

func (c Call) log(session *engine.Session, a *Answer) error {
	if c.decisions == nil {
		return nil
	}
	r := decisionlog.NewRecord(decisionlog.Decision, session, session.Request.Operation)
	r.Result = result(a, nil)
	for _, p := range append(a.Final(true), a.Final(false)...) {
		r.Policies = append(r.Policies, p.ID)
	}
	slices.Sort(r.Policies)
	r.Policies = slices.Compact(r.Policies)
	for _, u := range a.Undecided {
		r.Undecided = append(r.Undecided, u.Policy)
	}
	return c.decisions.Write(r)
}
