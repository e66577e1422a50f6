package xmlenc

import (
	"context"
	"fmt"
	"iter"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

var errTooManyKeys = fmt.Errorf("the recipients' views overlap in so many ways that they need more than the limit of %d wrapped keys, or of %d for one recipient; encrypt for fewer recipients at a time", maxWrappedKeys, maxKeysPerRecipient)

// group stands for a set of views. Equal sets are the same group.
type group int32

const nobody group = 0

// groupStep makes a group from a smaller one and a view that comes after all of its views.
type groupStep struct {
	rest group
	view int32
}

// grouping gives each node the group of the views that hold it.
type grouping struct {
	ofNode []group
	steps  []groupStep
	byStep map[groupStep]group
}

func newGrouping(ctx context.Context, doc *dom.Document, views []*View) (*grouping, error) {
	g := &grouping{ofNode: make([]group, doc.Size()), steps: make([]groupStep, 1), byStep: map[groupStep]group{}}
	for i, view := range views {
		before, after := group(-1), nobody // neighbours are mostly in one group
		for id := range view.nodeIDs() {
			if g.ofNode[id] != before {
				before = g.ofNode[id]
				after = g.with(before, i)
			}
			g.ofNode[id] = after
		}
		if len(g.steps) > maxWrappedKeys {
			return nil, errTooManyKeys
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return g, nil
}

func (g *grouping) with(rest group, view int) group {
	step := groupStep{rest, int32(view)}
	found, known := g.byStep[step]
	if !known {
		found = group(len(g.steps))
		g.steps = append(g.steps, step)
		g.byStep[step] = found
	}
	return found
}

// views yields the indexes of a group's views, the last one first.
func (g *grouping) views(of group) iter.Seq[int] {
	return func(yield func(int) bool) {
		for at := of; at != nobody && yield(int(g.steps[at].view)); {
			at = g.steps[at].rest
		}
	}
}
