package pdp

import (
	"context"
	"errors"
	"slices"

	"github.com/xxacf/xxacf/internal/decision/policy"
)

// Who decides on one node for each role alone, and for each user whom the set declares or a
// policy names. The request gives the operation, the document and the context, and names no
// user or role. With nil for content, the decisions are those of [PolicySet.Decide] on
// the whole resource.
//
// A role's decision is Indeterminate if it depends on who has the role. A user under a
// dynamic separation gets that of the first role in which they are allowed.
func (s *PolicySet) Who(ctx context.Context, request Request, content *Content) (roles, users map[string]Decision, err error) {
	if request.User != "" || len(request.Roles) > 0 {
		return nil, nil, errors.New("a request about who may act names no user or role")
	}
	// What fails with no role fails for everyone: the content, the schema or the operation.
	if _, err := s.decideOne(ctx, request, content); err != nil {
		return nil, nil, err
	}
	roles, users = map[string]Decision{}, map[string]Decision{}
	for _, role := range s.Roles() {
		asRole := request
		asRole.Roles = []string{role}
		roles[role] = s.decideOrExplain(ctx, asRole, content)
	}
	for _, user := range s.usersFor(request.Document) {
		request.User = user
		users[user] = s.decideInAnyRole(ctx, request, content, "")
	}
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	return roles, users, nil
}

// usersFor returns the declared users, and those whom a policy of a schema or of the document names.
func (s *PolicySet) usersFor(document string) []string {
	users := s.Users()
	for _, p := range s.engine().Policies().Policies {
		if p.User != "" && (p.Schema != nil || p.Document == document) {
			users = append(users, p.User)
		}
	}
	slices.Sort(users)
	return slices.Compact(users)
}

func (s *PolicySet) decideOne(ctx context.Context, request Request, content *Content) (Decision, error) {
	if content == nil {
		return s.Decide(ctx, request)
	}
	decisions, err := s.DecideNodes(ctx, request, content)
	if err != nil {
		return Decision{}, err
	}
	if len(decisions) != 1 {
		return Decision{}, errors.New("the content must be about one node")
	}
	return decisions[0], nil
}

// decideOrExplain takes a request that fails, such as for a missing $subject.id, for undecided.
func (s *PolicySet) decideOrExplain(ctx context.Context, request Request, content *Content) Decision {
	d, err := s.decideOne(ctx, request, content)
	if err != nil {
		return Decision{Effect: Indeterminate, Undecided: []Undecided{{Cause: err}}}
	}
	return d
}

// decideInAnyRole tries each role that holds one of the dynamic separation that denies the
// request, and so on for the next. tried is the separation that the last activated role is from.
func (s *PolicySet) decideInAnyRole(ctx context.Context, request Request, content *Content, tried string) Decision {
	d := s.decideOrExplain(ctx, request, content)
	separations := s.engine().Policies().Separations
	i := slices.IndexFunc(separations, func(other *policy.Separation) bool { return other.ID == d.Separation })
	if i < 0 || !separations[i].Dynamic || d.Separation == tried {
		return d
	}
	for _, role := range s.engine().Policies().RolesInOrder() {
		if d.Allowed || separations[i].HeldBy([]*policy.Role{role}) == nil || slices.Contains(request.Activate, role.Name) {
			continue
		}
		narrowed := request
		narrowed.Activate = append(slices.Clip(request.Activate), role.Name)
		if other := s.decideInAnyRole(ctx, narrowed, content, separations[i].ID); other.Separation == "" {
			d = other
		}
	}
	return d
}
