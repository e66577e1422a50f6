package diff

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/view"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// side is one set's answer to a subject. All is nil if the set refuses the document whole.
type side struct {
	session *engine.Session
	general *simulation.Case
	classes *simulation.Classes
	given   *simulation.Outcome
}

func (s *side) key() string {
	if s.general == nil {
		return "refused"
	}
	return s.general.Key()
}

func (s *side) class(n *dom.Node) *simulation.Class {
	if s.general == nil {
		return nil
	}
	return s.classes.Of(n)
}

// shows includes bare tags.
func (s *side) shows(n *dom.Node) bool {
	return s.given != nil && s.given.InView != nil && s.given.InView[n.ID]
}

func (s *side) allows(n *dom.Node) bool {
	return s.given != nil && simulation.Releases(s.given.Decisions[n.ID]) && (s.given.InView == nil || s.shows(n))
}

func (s *side) undecided(n *dom.Node) bool {
	return s.given != nil && s.given.Decisions[n.ID].Effect == engine.Indeterminate
}

func (s *side) decider(n *dom.Node) string {
	if s.given == nil {
		return decider(nil)
	}
	return decider(s.given.Decisions[n.ID])
}

func decider(v *engine.Decision) string {
	switch {
	case v == nil:
		return "no schema"
	case v.Effect == engine.Indeterminate:
		return "an undecided policy"
	case len(v.Final) == 0:
		return "the default"
	}
	ids := make([]string, len(v.Final))
	for i, p := range v.Final {
		ids[i] = p.ID
	}
	return strings.Join(ids, ", ")
}

// compare returns nil if the two sets cannot differ for the subject. Where a
// later id adds nothing to shown and parts, the changes are not fresh.
func (r *round) compare(subject simulation.Subject, shown nodeChanges, parts []nodeChanges) (changes nodeChanges, fresh bool, err error) {
	sides, concerned := r.begin(subject)
	if r.later() && !concerned {
		return shown, false, nil
	}
	keys, err := r.open(&sides)
	if err != nil || keys[0] == keys[1] {
		return nil, false, err
	}
	if shown == nil {
		shown = nodeChanges{}
	}
	if alike, found := r.quiet[keys]; found && (parts != nil || maps.Equal(alike, shown)) {
		return shown, false, nil
	}
	if err := r.classify(&sides); err != nil {
		return nil, false, err
	}
	if r.later() && unblocked(&sides[0], &sides[1]) == "" && !r.hasNews(&sides, append(parts, shown), parts != nil) {
		if parts == nil {
			r.quiet[keys] = shown
		}
		return shown, false, nil
	}
	for i, s := range sides {
		if s.session != nil && err == nil {
			sides[i].given, err = r.labs[i].Decide(s.session, r.op)
		}
	}
	if err != nil {
		return nil, false, err
	}
	return r.changes(&sides[0], &sides[1]), true, nil
}

// later reports whether the id can only add to what the first has shown.
func (r *round) later() bool { return !r.first && r.firstCovered }

// begin also reports whether the id can make a difference to the subject.
func (r *round) begin(subject simulation.Subject) (sides [2]side, concerned bool) {
	for i := range sides {
		if session, refusal := r.sets[i].Begin(subject.Asks(r.request), r.doc.Element().Name); refusal == nil {
			sides[i].session, concerned = session, concerned || simulation.ConcernsSubject(session, r.op)
		}
	}
	return sides, concerned
}

func (r *round) open(sides *[2]side) (keys [2]string, err error) {
	for i, s := range sides {
		if s.session != nil && err == nil {
			sides[i].general, err = r.labs[i].Open(s.session, r.op)
		}
	}
	return [2]string{sides[0].key(), sides[1].key()}, err
}

func (r *round) classify(sides *[2]side) (err error) {
	for i, s := range sides {
		if s.general == nil {
			continue
		}
		if sides[i].classes, err = s.general.Classes(); err != nil {
			return err
		}
		for _, class := range sides[i].classes.All {
			for _, rule := range class.Rules {
				r.reached[rule.Policy.ID] = true
			}
		}
	}
	return nil
}

func (r *round) changes(before, after *side) nodeChanges {
	changes, known := nodeChanges{}, map[[2]*simulation.Class]possibilities{}
	unblocked := unblocked(before, after)
	for _, n := range r.labs[0].Nodes() {
		classes := [2]*simulation.Class{before.class(n), after.class(n)}
		may, found := known[classes]
		if !found {
			may = r.search([2]*simulation.Case{before.general, after.general}, classes)
			known[classes] = may
		}
		if unblocked != "" && may.gain.When == "" && (after.allows(n) || after.undecided(n)) {
			may.gain = Effect{Gain: true, When: unblocked, By: after.decider(n)}
		}
		changes.addNode(n, before, after, may)
	}
	if r.op == policy.Read {
		changes.addCarried(r.doc, before, after)
	}
	return changes
}

// unblocked describes a request that failed under the old set and does not now, or returns "".
func unblocked(before, after *side) string {
	if before.general == nil || after.general == nil {
		return ""
	}
	for _, name := range before.general.Lacks {
		if !slices.Contains(after.general.Lacks, name) {
			return "the request brings no " + name + ", for want of which it used to fail"
		}
	}
	return ""
}

func (all nodeChanges) addNode(n *dom.Node, before, after *side, may possibilities) {
	was, is := before.allows(n), after.allows(n)
	switch {
	case is && !was:
		all.add(n, Effect{Gain: true, By: after.decider(n)})
	case may.gain.When != "":
		all.add(n, may.gain)
	case after.shows(n) && !before.shows(n):
		all.add(n, Effect{Gain: true, Bare: true})
	}
	switch {
	case was && !is && (!after.undecided(n) || may.loss.When == ""):
		all.add(n, Effect{By: after.decider(n)})
	case may.loss.When != "" && (was && !is || !all.has(n, true)):
		all.add(n, may.loss)
	case before.shows(n) && !after.shows(n):
		all.add(n, Effect{Bare: true})
	}
}

// addCarried adds what a gain can bring into the view with it: the nodes that it keeps
// there as bare tags, and with the root the comments and processing instructions beside that.
func (all nodeChanges) addCarried(doc *dom.Document, before, after *side) {
	alwaysShown := view.Members(doc, func(n *dom.Node) bool { return before.allows(n) && !before.class(n).Varies() })
	for n := range doc.Root.Subtree() {
		gain, gained := all[nodeChange{n, true}]
		if !gained {
			continue
		}
		for kept := range view.Keeps(n) {
			if kept.Kind == dom.Root || alwaysShown[kept.ID] || all.has(kept, true) {
				break
			}
			all.add(kept, Effect{Gain: true, Bare: true, When: cmp.Or(gain.When, inAnotherContext)})
		}
	}
	root, gained := all[nodeChange{doc.Element(), true}]
	if !gained || alwaysShown[doc.Root.ID] || after.given == nil {
		return
	}
	for n := doc.Root.First; n != nil; n = n.Next {
		if !all.has(n, true) && (after.given.Decisions[n.ID].Allowed || after.class(n).Varies()) {
			all.add(n, Effect{Gain: true, When: cmp.Or(root.When, inAnotherContext)})
		}
	}
}

const inAnotherContext = "conditions fall otherwise"
