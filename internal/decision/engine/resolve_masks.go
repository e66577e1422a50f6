package engine

import (
	"slices"

	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// MaskEffect is the result of resolving the mask and unmask policies on a node.
type MaskEffect string

// The last two withhold a value.
const (
	// NotMasked means that no mask is final, and that perhaps no unmask is either.
	NotMasked     MaskEffect = "not masked"
	Unmasked      MaskEffect = "unmasked"
	Masked        MaskEffect = "masked"
	MasksDiffer   MaskEffect = "masks differ"
	MaskUndecided MaskEffect = "undecided"
)

// Masking is how the mask and unmask policies on a node are resolved among themselves.
type Masking struct {
	Effect MaskEffect
	Marks  []Mark
	// Final lists the policies that are final in any way that the undecided ones could fall.
	Final []*policy.Policy
	// Policy is a final one that has the mask, if the effect is Masked.
	Policy *policy.Policy
	// Everywhere says that a mask which replaces echoes is, or could be, final.
	Everywhere bool
	// Readable says that the grants and denies allow the node.
	Readable bool

	onValue, onUnmaskable *Decision
}

// Changes reports whether a value with these marks is masked or withheld. It is false for nil.
func (m *Masking) Changes() bool { return m != nil && m.Effect != NotMasked && m.Effect != Unmasked }

// On returns the decision on n, given that on an element with the same marks.
// They differ only under masks, which apply to leaves alone.
func (d *Decision) On(n *dom.Node) *Decision {
	switch {
	case d.Masking == nil || n.Kind == dom.Element:
		return d
	case n.Kind == dom.Attribute && n.Name.IsTypeOrNil():
		return d.Masking.onUnmaskable
	}
	return d.Masking.onValue
}

// OnValue is On for text or an ordinary attribute.
func (d *Decision) OnValue() *Decision { return d.On(&dom.Node{Kind: dom.Text}) }

// splitLayers moves the marks of masks behind the others, and keeps the order of each.
func splitLayers(marks []Mark) (access, masks []Mark) {
	inMaskLayer := func(mk Mark) bool { return mk.Policy.InMaskLayer }
	if !slices.ContainsFunc(marks, inMaskLayer) {
		return marks, nil
	}
	slices.SortStableFunc(marks, func(a, b Mark) int { return rank(!inMaskLayer(a)) - rank(!inMaskLayer(b)) })
	first := slices.IndexFunc(marks, inMaskLayer)
	return marks[:first:first], marks[first:]
}

func (s *Session) settleMasks(marks []Mark) Masking {
	m := Masking{Marks: marks}
	tried := s.eachWay(marks, func(way []Mark, effect Effect) bool {
		m.Final = withFinal(m.Final, way)
		m.addWay(maskEffect(way, effect))
		return true
	})
	if !tried {
		m.Effect, m.Final = MaskUndecided, nil
		for _, mk := range marks {
			m.Final = append(m.Final, mk.Policy)
		}
	}
	if m.Effect != Masked {
		m.Policy = nil
	}
	m.Everywhere = slices.ContainsFunc(m.Final, func(p *policy.Policy) bool { return p.Everywhere })
	return m
}

// maskEffect reads a resolved way, in which a mask was the deny and an unmask the grant.
func maskEffect(way []Mark, effect Effect) (MaskEffect, *policy.Policy) {
	switch effect {
	case NotApplicable:
		return NotMasked, nil
	case Permit:
		return Unmasked, nil
	}
	final := withFinal(nil, way)
	if slices.ContainsFunc(final, func(p *policy.Policy) bool { return !sameMask(p, final[0]) }) {
		return MasksDiffer, nil
	}
	return Masked, final[0]
}

func sameMask(p, q *policy.Policy) bool { return p.Mask.Identity == q.Mask.Identity }

// addWay keeps an effect only if every way has it.
func (m *Masking) addWay(effect MaskEffect, p *policy.Policy) {
	switch {
	case m.Effect == "":
		m.Effect, m.Policy = effect, p
	case effect == m.Effect && (effect != Masked || sameMask(p, m.Policy)):
	case !m.Changes() && (effect == NotMasked || effect == Unmasked):
		m.Effect = NotMasked
	default:
		m.Effect = MaskUndecided
	}
}

// setMasking completes a decision whose grants and denies are resolved.
func (d *Decision) setMasking(m Masking) {
	d.Masking = nil
	unmaskable := *d
	d.Masking = &m
	value := *d
	m.Readable, m.onUnmaskable, m.onValue = d.Allowed, &unmaskable, &value
	if !d.Allowed {
		return
	}
	switch m.Effect {
	case MaskUndecided:
		value.giveUp()
		return
	case MasksDiffer:
		value.Effect, value.Allowed, value.Final = Deny, false, m.Final
	case Masked:
		value.Effect, value.Mask = Permit, m.Policy
		fallthrough
	default:
		value.Final = slices.Concat(d.Final, m.Final)
	}
	value.HasObligations = haveObligations(value.Final)
}
