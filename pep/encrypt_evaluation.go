package pep

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/view"
	"github.com/xxacf/xxacf/internal/enforce/xmlenc"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/pip"
)

// evaluations shares work between the recipients of one document. Conditions are
// evaluated once for those with the same roles and the same values of the
// attributes read. The document is marked once for equal selections.
type evaluations struct {
	doc *dom.Document

	// attributesRead has, for a set of roles, each list of names that selecting has read.
	attributesRead map[string][][]string
	byInput        map[string]*engine.Selection
	bySelection    map[string]*evaluation
}

// evaluation is the document under one selection of policies.
type evaluation struct {
	doc       *dom.Document
	selection *engine.Selection
	final     []string

	// obliging lists the final policies that have obligations, as a read meets them.
	obliging []*policy.Policy

	// views is by the obliging policies whose obligations failed, with "" for none.
	views map[string]recipientView
}

// recipientView is a view, with the values that masks have withheld from it.
type recipientView struct {
	nodes    *xmlenc.View
	withheld []Withheld
}

func newEvaluations(doc *dom.Document) *evaluations {
	return &evaluations{doc, map[string][][]string{}, map[string]*engine.Selection{}, map[string]*evaluation{}}
}

func (all *evaluations) of(c *call) (*evaluation, error) {
	selection, err := all.selectFor(c)
	c.noteUndecided(selection)
	if err != nil {
		return nil, err
	}
	key := selection.Key()
	if masksReadAttributes(selection.Rules) {
		key += strconv.Quote(c.request.User)
	}
	if all.bySelection[key] == nil {
		if all.bySelection[key], err = newEvaluation(c.ctx, all.doc, selection); err != nil {
			return nil, err
		}
	}
	return all.bySelection[key], nil
}

func (all *evaluations) selectFor(c *call) (*engine.Selection, error) {
	roles := fmt.Sprintf("%q", slices.Sorted(slices.Values(c.report.Roles)))
	candidates := c.session.Candidates(policy.Read)
	if masksReadAttributes(candidates.Rules) {
		return candidates.Select(c.ctx, &engine.Content{Doc: all.doc})
	}
	attributes := candidates.Attributes()
	for _, names := range all.attributesRead[roles] {
		if known := all.byInput[roles+describeAttributes(c.ctx, attributes, names)]; known != nil {
			return known, nil
		}
	}
	attributes = candidates.Watch()
	selection, err := candidates.Select(c.ctx, &engine.Content{Doc: all.doc})
	if err != nil {
		return selection, err
	}
	var names []string
	for _, read := range attributes.Reads() {
		names = append(names, read.Name)
	}
	slices.Sort(names)
	if !slices.ContainsFunc(all.attributesRead[roles], func(known []string) bool { return slices.Equal(known, names) }) {
		all.attributesRead[roles] = append(all.attributesRead[roles], names)
	}
	all.byInput[roles+describeAttributes(c.ctx, attributes, names)] = selection
	return selection, nil
}

// masksReadAttributes reports whether two recipients with the same rules may yet have different views.
func masksReadAttributes(rules []engine.Rule) bool {
	return engine.HasMask(rules, func(p *policy.Policy) bool { return p.Mask.ReadsAttributes })
}

// describeAttributes is equal for two requests that no reader of these names could tell apart.
func describeAttributes(ctx context.Context, attributes *pip.Context, names []string) string {
	var text []byte
	for _, name := range names {
		value, err := attributes.Get(ctx, name)
		text = fmt.Appendf(describeValue(text, value), "=%q %t %q;", name, errors.Is(err, pip.ErrAbsent), fmt.Sprint(err))
	}
	return string(text)
}

// describeValue names the type at every level, since 1 and 1.0 print alike.
func describeValue(text []byte, value any) []byte {
	switch v := value.(type) {
	case []any:
		for _, member := range v {
			text = describeValue(text, member)
		}
		return fmt.Appendf(text, "list(%d)", len(v))
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(v)) {
			text = fmt.Appendf(describeValue(text, v[name]), "%q", name)
		}
		return fmt.Appendf(text, "map(%d)", len(v))
	}
	return fmt.Appendf(text, "%T(%#v)", value, value)
}

// newEvaluation makes the view of someone whose obligations are all fulfilled.
func newEvaluation(ctx context.Context, doc *dom.Document, selection *engine.Selection) (*evaluation, error) {
	e, met := &evaluation{doc: doc, selection: selection, views: map[string]recipientView{}}, map[*policy.Policy]bool{}
	return e, e.prune(ctx, "", func(v *engine.Decision) bool {
		for _, p := range v.Final {
			if len(p.Obligations) > 0 && !met[p] {
				met[p] = true
				e.obliging = append(e.obliging, p)
			}
		}
		return true
	})
}

// release runs one recipient's obligations, and returns the view that is left.
func (e *evaluation) release(c *call) (*xmlenc.View, error) {
	gate, failed := c.gate(policy.Read), []byte(nil)
	for _, p := range e.obliging {
		if !gate(&engine.Decision{Final: []*policy.Policy{p}}) {
			failed = fmt.Appendf(failed, "%d ", p.Index)
		}
	}
	if e.views[string(failed)].nodes == nil {
		if err := e.prune(c.ctx, string(failed), gate); err != nil {
			return nil, err
		}
	}
	c.report.Withheld = e.views[string(failed)].withheld
	return e.views[string(failed)].nodes, c.ctx.Err()
}

func (e *evaluation) prune(ctx context.Context, failed string, gate view.Gate) error {
	marker, err := e.selection.Marker(ctx, e.doc, nil)
	if err != nil {
		return err
	}
	nodes := xmlenc.NewView(e.doc)
	var report Report
	pruner := view.Pruner{Marker: marker, Gate: gate, Withhold: report.withhold, Sink: nodes}
	if err := pruner.Run(ctx, e.doc); err != nil && !errors.Is(err, view.ErrEmpty) {
		return err
	}
	e.views[failed], e.final = recipientView{nodes, report.Withheld}, marker.Final()
	return nil
}
