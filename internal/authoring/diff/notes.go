package diff

import (
	"fmt"
	"slices"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// Notes says what the samples could not show, so that silence is not taken for safety.
func (c *Comparison) Notes() []string {
	notes := slices.Clone(c.notes)
	sets := c.policies()
	texts := [2]map[string]string{{}, {}}
	for side, set := range sets {
		for _, p := range set.Policies {
			texts[side][p.ID] = p.Document + " " + policyKey(p)
		}
	}
	for side, set := range sets {
		for _, p := range set.Policies {
			other, inBoth := texts[1-side][p.ID]
			if c.reached[p.ID] || other == texts[side][p.ID] || inBoth && side == 0 {
				continue
			}
			what := [...]string{"is gone", "is new"}[side]
			if inBoth {
				what = "changed"
			}
			notes = append(notes, fmt.Sprintf("%s: policy %q %s, but the samples show no effect of that", p.At, p.ID, what))
		}
	}
	return notes
}

// policyKey covers all of a policy but its id and its document.
func policyKey(p *policy.Policy) string {
	schema := ""
	if p.Schema != nil {
		schema = p.Schema.Root.Expanded()
	}
	return fmt.Sprintln(p.Role.Name, schema, xpath.Key(p.Object.Expr.Root), p.Operations,
		p.Grants, p.Up, p.Level, p.Strength, simulation.DescribeCondition(p.Condition), p.Obligations)
}
