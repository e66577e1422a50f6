package lint

import (
	"maps"
	"slices"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/base/nearest"
	"github.com/xxacf/xxacf/internal/decision/policy"
)

func (c *Checker) checkSeparations() {
	mustActivate := map[*policy.Separation][]string{}
	for _, user := range simulation.Users(c.policies) {
		if _, refusal := user.Held(c.set); refusal != nil {
			mustActivate[refusal.Separation] = append(mustActivate[refusal.Separation], user.User)
		}
	}
	for i, s := range c.policies.Separations {
		// That is what a dynamic separation is for, so it is no warning.
		if users := mustActivate[s]; users != nil {
			c.note(s.At, "the separation %q denies everything to %s, until a request activates the role that it acts in", s.ID, firstFew(users))
		}
		for j, other := range c.policies.Separations {
			// Of two that are equal, only the later one is named.
			if simulation.AsStrict(other, s) && (j < i || !simulation.AsStrict(s, other)) {
				c.warn(s.At, "the separation %q forbids nothing that %q (%s) does not", s.ID, other.ID, other.At)
				break
			}
		}
	}
}

// checkShares looks at the policies that name a user.
func (c *Checker) checkShares() {
	declared := slices.Sorted(maps.Keys(c.policies.Users))
	meant := map[string]string{} // by an id that is not declared
	for _, p := range c.policies.Policies {
		if p.User == "" {
			continue
		}
		if c.policies.Users[p.User] != nil {
			c.checkSharedRole(p)
			continue
		}
		if _, known := meant[p.User]; !known {
			meant[p.User], _ = nearest.Name(p.User, declared)
		}
		if meant[p.User] != "" {
			c.warn(p.At, "policy %q is for the user %q, who is not declared; did you mean %q?", p.ID, p.User, meant[p.User])
		}
	}
}

func (c *Checker) checkSharedRole(p *policy.Policy) {
	roles := append(slices.Clip(c.policies.Users[p.User].Roles), p.Role)
	for _, s := range c.policies.Separations {
		if held := s.HeldBy(roles); !s.Dynamic && len(held) > s.Max {
			c.warn(p.At, "policy %q never applies: the user %q would hold %s", p.ID, p.User, s.Describe(held))
			return
		}
	}
}
