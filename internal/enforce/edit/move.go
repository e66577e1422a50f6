package edit

import (
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// hiddenIn maps each node below tops that the view hides to false, and each that it masks to true.
func (e *Editor) hiddenIn(tops map[*dom.Node]bool) map[*dom.Node]bool {
	hidden := map[*dom.Node]bool{}
	for top := range tops {
		for n := range top.Subtree() {
			if e.view.Hides(n) || e.view.Masks(n) {
				hidden[n] = !e.view.Hides(n)
			}
		}
	}
	return hidden
}

// checkStillHidden keeps a move from taking nodes out of the reach of a rule that counts positions.
func (e *Editor) checkStillHidden(hidden map[*dom.Node]bool) error {
	if len(hidden) == 0 {
		return nil
	}
	before := map[*dom.Node]string{}
	for n := range hidden {
		before[n] = e.view.Value(n)
	}
	live, err := e.View()
	if err != nil {
		return err
	}
	for n, wasMasked := range hidden {
		isMaskedAlike := wasMasked && live.Masks(n) && live.Value(n) == before[n]
		if e.Doc.Holds(n) && !live.Hides(n) && !isMaskedAlike {
			return denied(policy.Add, "", "the subject may not change the order there")
		}
	}
	return nil
}
