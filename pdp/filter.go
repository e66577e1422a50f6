package pdp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/source"
	"github.com/xxacf/xxacf/pip"
)

// Resource is one entry of a list.
type Resource struct {
	// Document is its id. Schema may be left out if the request names one, or if there is Content.
	Document, Schema string
	// Attributes are added to those of the request, such as resource.owner.
	Attributes pip.Attributes
	// Content may be nil.
	Content *Content
}

// Filter returns the resources that the subject may act on, in their order. It is for a list page:
// it asks a provider from [pip.BulkFunc] about many resources at once, and any other provider
// once about the subject. It fulfils no obligation and logs nothing.
//
// To read, add and replace, a part of a resource is enough. Any other operation must be
// allowed on the root element. A resource with no Content is taken to have the nodes that
// the policies name. If a predicate in a path could change the answer, it is left out.
//
// undecided names once each policy that was undecided for a resource that is left out.
func (s *PolicySet) Filter(ctx context.Context, request Request, resources []Resource) (allowed []Resource, undecided []Undecided, err error) {
	operation, err := (*engine.Request)(&request).Asked()
	if err != nil {
		return nil, nil, err
	}
	sessions, known, err := s.beginAll(request, resources)
	if err != nil {
		return nil, nil, err
	}
	s.engine().ShareProviders(sessions, operation.Name)
	var parts engine.Parts
	for i, session := range sessions {
		may, causes, err := mayActOn(ctx, session.Candidates(operation), known[i].Content, &parts)
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return nil, nil, fmt.Errorf("resource %q: %w", known[i].Document, err)
		}
		if may {
			allowed = append(allowed, known[i])
			continue
		}
		for _, u := range causes {
			if !slices.ContainsFunc(undecided, func(listed Undecided) bool { return listed.Policy == u.Policy }) {
				undecided = append(undecided, Undecided(u))
			}
		}
	}
	return allowed, undecided, nil
}

// beginAll leaves out the resources that no policy is about.
func (s *PolicySet) beginAll(request Request, resources []Resource) (sessions []*engine.Session, known []Resource, _ error) {
	if request.Time.IsZero() {
		request.Time = time.Now()
	}
	for _, r := range resources {
		session, err := s.begin(r.request(request), r.Content)
		switch {
		case errors.Is(err, ErrUnknownDocument):
		case errors.Is(err, ErrSeparation):
			return nil, nil, err
		case err != nil:
			return nil, nil, fmt.Errorf("resource %q: %w", r.Document, err)
		default:
			sessions = append(sessions, session)
			known = append(known, r)
		}
	}
	return sessions, known, nil
}

func (r Resource) request(common Request) Request {
	common.Document, common.Schema = r.Document, cmp.Or(r.Schema, common.Schema)
	if len(r.Attributes) > 0 {
		merged := make(pip.Attributes, len(common.Attributes)+len(r.Attributes))
		maps.Copy(merged, common.Attributes)
		maps.Copy(merged, r.Attributes)
		common.Attributes = merged
	}
	return common
}

func mayActOn(ctx context.Context, candidates *engine.Candidates, content *Content, parts *engine.Parts) (may bool, _ []engine.Undecided, _ error) {
	name := candidates.Operation.Name
	partCounts := name == policy.Read.Name || name == policy.Add.Name || name == policy.ReplacePre.Name
	if content != nil {
		return mayActOnContent(ctx, candidates, content.source(), partCounts)
	}
	selection, err := candidates.Select(ctx, nil)
	if err != nil {
		return false, nil, err
	}
	root, undecided := selection.WithoutContent()
	if root.Allowed || !partCounts {
		return root.Allowed, undecided, nil
	}
	may, more, err := parts.AnyAllowed(ctx, selection)
	return may, append(undecided, more...), err
}

func mayActOnContent(ctx context.Context, candidates *engine.Candidates, src *source.Document, partCounts bool) (may bool, _ []engine.Undecided, _ error) {
	marker, err := markAll(ctx, candidates, src)
	if err != nil {
		return false, nil, err
	}
	top := src.DOM().DecidedAs(src.Nodes()[0])
	err = marker.Walk(top, func(n *dom.Node, d *engine.Decision) {
		isMaskedAway := d.Mask != nil && (n.Kind == dom.Comment || n.Kind == dom.ProcInst)
		may = may || d.Allowed && !isMaskedAway && (partCounts || n == top)
	})
	return may, marker.Selection().Undecided(), err
}
