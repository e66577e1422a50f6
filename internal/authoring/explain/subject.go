package explain

import (
	"strconv"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/pdp"
)

// NewRefusal reports on a request that a separation denies before any policy is looked at.
func NewRefusal(policies *pdp.PolicySet, request pdp.Request) *Report {
	r := newReport(policies, request, &pdp.Explanation{})
	r.Roles, r.refusal = subjectOf(engine.Request(request)).Held(r.set)
	return r
}

func newReport(policies *pdp.PolicySet, request pdp.Request, e *pdp.Explanation) *Report {
	set := (*engine.Set)(policies)
	return &Report{
		set: set, request: request, Explanation: e,
		leftOut: subjectOf(engine.Request(request)).LeftOut(set), masking: make([]nodeMasking, len(e.Nodes)),
	}
}

func subjectOf(request engine.Request) simulation.Subject {
	return simulation.Subject{User: request.User, Roles: request.Roles, Activate: request.Activate}
}

func (r *Report) policy(id string) *policy.Policy {
	return r.set.Policies().ByID(r.request.Document, id)
}

// roleOf is "" for a policy that names only a user.
func roleOf(set *engine.Set, p *policy.Policy) string {
	if p.Role == set.Policies().Anyone {
		return ""
	}
	return p.Role.Name
}

// whom says whom a policy is for.
func whom(set *engine.Set, p *policy.Policy) string {
	switch {
	case p.User == "":
		return p.Role.Name
	case roleOf(set, p) == "":
		return "user " + p.User
	}
	return "user " + p.User + " as " + p.Role.Name
}

func userTest(user string) string { return "user " + strconv.Quote(user) }

// writtenCondition leaves out the test of the user, which loading puts before the author's condition.
func (r *Report) writtenCondition(c pdp.Candidate) *pdp.Condition {
	switch {
	case r.policy(c.Policy).User == "":
		return c.Condition
	case len(c.Condition.Operands) == 1:
		return nil
	}
	return &c.Condition.Operands[1]
}
