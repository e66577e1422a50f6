package edit

import (
	"slices"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// subtreeDecision is the decision on one subtree of a write.
type subtreeDecision struct {
	// refused lists its nodes that are not allowed.
	refused   []*dom.Node
	decisions []*engine.Decision // those with obligations
}

// decide decides an operation on the whole of each subtree. Indentation passes
// beside an allowed sibling, and otherwise needs the operation on its parent.
// Obligations are fulfilled once nothing else stands in the way.
func (e *Editor) decide(op policy.Operation, tops []*dom.Node) ([]subtreeDecision, error) {
	marker, err := e.marker(op, tops)
	if err != nil {
		return nil, err
	}
	if _, err := marker.Restart(e.ctx); err != nil {
		return nil, err
	}
	if e.final[op.Name] == nil {
		e.final[op.Name] = map[string]bool{}
	}
	subtrees := make([]subtreeDecision, len(tops))
	err = marker.WalkEach(tops, func(i int, n *dom.Node, d *engine.Decision) { e.addDecision(op, &subtrees[i], n, d) })
	if err != nil {
		return nil, err
	}
	hasAllowedChild := map[*dom.Node]bool{}
	for i, top := range tops {
		if !top.IsIndentation() && top.Kind != dom.Attribute && subtrees[i].refused == nil {
			hasAllowedChild[top.Parent] = true
		}
	}
	for i, top := range tops {
		needsParent := top.Kind == dom.Namespace || top.IsIndentation() && !hasAllowedChild[top.Parent]
		if !needsParent {
			continue
		}
		onParent, err := marker.Decide(top.Parent)
		if err != nil {
			return nil, err
		}
		e.addDecision(op, &subtrees[i], top, onParent[0])
	}
	e.fulfil(op, tops, subtrees)
	return subtrees, nil
}

func (e *Editor) addDecision(op policy.Operation, r *subtreeDecision, n *dom.Node, d *engine.Decision) {
	if !d.Allowed {
		r.refused = append(r.refused, n)
	}
	if d.HasObligations && !slices.Contains(r.decisions, d) {
		r.decisions = append(r.decisions, d)
	}
	for _, p := range d.Final {
		e.final[op.Name][p.ID] = true
	}
}

func (e *Editor) fulfil(op policy.Operation, tops []*dom.Node, subtrees []subtreeDecision) {
	gate := e.host.Gate(op)
	allAllowed := !slices.ContainsFunc(subtrees, func(r subtreeDecision) bool { return r.refused != nil })
	for i := range subtrees {
		for _, d := range subtrees[i].decisions {
			if d.Allowed == allAllowed && !gate(d) && d.Allowed {
				subtrees[i].refused = tops[i : i+1]
			}
		}
	}
}

// decideOld refuses unless op is allowed on nodes that are in the document. It
// names only a node that the subject sees, and is as short about any hidden one.
func (e *Editor) decideOld(op policy.Operation, tops []*dom.Node) error {
	subtrees, err := e.decide(op, tops)
	if err != nil {
		return err
	}
	var refusal error
	for _, r := range subtrees {
		for _, n := range r.refused {
			if e.view != nil && e.view.Copy(n) != nil {
				return denied("the subject may not %s %s", op.Name, dom.PathOf(e.view.Copy(n)))
			}
			refusal = denied("the subject may not %s all of the target", op.Name)
		}
	}
	return refusal
}

// refusedNew describes a refused node that the caller supplied, without a position among hidden siblings.
func (e *Editor) refusedNew(op policy.Operation, n *dom.Node) error {
	if e.hasDefault(n.Parent, n) {
		n = n.Parent // the name may come from the DTD, which no view shows
	}
	what := n.Kind.String()
	if n.Name != nil {
		what += " " + n.Name.Qualified
	}
	if op == policy.Add {
		return denied("the subject may not add the %s there", what)
	}
	return denied("the subject may not leave the %s as the result of a replace", what)
}
