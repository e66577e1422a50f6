package simulation

import (
	"fmt"
	"maps"
	"slices"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/match"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// FollowKey is equal only for policies that follow references alike. It is "" for nil.
func FollowKey(f *policy.Follow) string {
	if f == nil {
		return ""
	}
	ids := make([]string, len(f.IDs))
	for i, id := range f.IDs {
		ids[i] = id.Expanded()
	}
	slices.Sort(ids)
	key := fmt.Sprintf("follow%q", slices.Compact(ids))
	if f.Also != nil {
		key += xpath.Key(f.Also.Root)
	}
	return key
}

// widenedRule applies [Widen] to all the paths of p. The rule needs no variable.
func (s *Simulator) widenedRule(p *policy.Policy, truth engine.Truth) engine.Rule {
	wide := *withoutPer(p)
	if p.Follow != nil && p.Follow.Also != nil {
		also := &xpath.Expr{Source: p.Follow.Also.Source, Root: Widen(p.Follow.Also.Root, s.options.NoBooleanVariables)}
		wide.Follow = &policy.Follow{IDs: p.Follow.IDs, Also: also}
	}
	return engine.Rule{Policy: &wide, Path: s.widened(p, anyDepth), Outcome: engine.Outcome{Truth: truth}}
}

// followedLayers divides by depth the nodes that p could reach through references.
// Following from a layer would not do, since a reference leads to any depth.
func (s *Simulator) followedLayers(candidates *engine.Candidates, p *policy.Policy) ([]layer, error) {
	selecting := s.widenedRule(&policy.Policy{ID: p.ID, Role: p.Role, Object: p.Object, Follow: p.Follow}, engine.True)
	marker, err := s.suppose(candidates, []engine.Rule{selecting})
	if err != nil {
		return nil, err
	}
	byDepth := map[int][]xpath.Term{}
	err = marker.Walk(s.doc.Root, func(n *dom.Node, d *engine.Decision) {
		if len(d.Marks) > 0 && d.Marks[0].Distance == 0 {
			byDepth[depthOf(n)] = append(byDepth[depthOf(n)], mustCompile(pathByPosition(n)))
		}
	})
	var layers []layer
	for _, depth := range slices.Sorted(maps.Keys(byDepth)) {
		path := &xpath.Expr{Source: p.Object.Expr.Source, Root: &xpath.Union{Operands: byDepth[depth]}}
		layers = append(layers, layer{depth: depth, path: match.NewPattern(path), followed: true})
	}
	return layers, err
}

func pathByPosition(n *dom.Node) string {
	switch n.Kind {
	case dom.Root:
		return ""
	case dom.Attribute:
		return fmt.Sprintf("%s/@*[%d]", pathByPosition(n.Parent), slices.Index(slices.Collect(n.Parent.Attributes()), n)+1)
	}
	return fmt.Sprintf("%s/node()[%d]", pathByPosition(n.Parent), slices.Index(n.Parent.Children(), n)+1)
}
