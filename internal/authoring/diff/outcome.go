package diff

import (
	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// Aspect is a way in which a node can change.
type Aspect uint8

// The aspects.
const (
	// Access is whether the node is allowed, and not withheld.
	Access Aspect = iota
	// Value is what a view shows of a node that it has under both sets.
	Value
	// Echoes is what replaces the node's value where it stands elsewhere.
	Echoes
	// Latent is a gain in one layer, grants or masks, that the other layer keeps from showing.
	// Two roles are enough to find a gain in one layer, and further roles may open the other.
	Latent

	aspects
)

// withheld stands for the mask of a leaf that its masks keep out of the view, and of whose value nothing is shown.
const withheld = "withheld"

// outcome is what one set makes of a node in one context. The zero value is a refusal.
type outcome struct {
	// granted is what the grants and denies say, and shown what is left after the masks and obligations.
	granted, shown bool

	// mask and echoes are keys of masks, withheld, or "" for none.
	mask, echoes string

	// searched says that echoes in the node are replaced, and exempt that an unmask would prevent it.
	searched, exempt bool
}

func outcomeOf(c *simulation.Case, n *dom.Node, d *engine.Decision, shown bool) outcome {
	o := outcome{granted: d.Allowed, shown: shown, searched: c.ReplacesEchoes}
	m := d.Masking
	if m == nil || n.Kind == dom.Element {
		return o
	}
	o.granted = m.Readable
	switch {
	case m.Effect == engine.Unmasked:
		o.searched, o.exempt = false, true
	case m.Policy != nil && simulation.IsValue(n):
		o.mask = c.MaskKey(m.Policy)
	case m.Changes():
		o.mask, o.shown = withheld, false
	}
	if m.Everywhere && simulation.IsValue(n) {
		o.echoes = o.mask
	}
	return o
}

// gains reports whether going from one outcome to another may show more. No mask counts as safer than another.
func (a Aspect) gains(from, to outcome) bool {
	switch a {
	case Access:
		return to.shown && !from.shown
	case Value:
		return from.shown && to.shown && liftsMask(from, to)
	case Echoes:
		return from.echoes != "" && to.echoes != from.echoes && to.echoes != withheld
	}
	return !to.shown && (to.granted && !from.granted || liftsMask(from, to))
}

func (a Aspect) loses(from, to outcome) bool {
	return a != Latent && a.gains(to, from) && !a.gains(from, to)
}

func liftsMask(from, to outcome) bool {
	if from.mask == "" {
		return from.searched && to.exempt
	}
	return to.mask != from.mask && to.mask != withheld
}
