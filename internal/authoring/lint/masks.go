package lint

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xsd"
	"github.com/xxacf/xxacf/internal/xml/xsd/datatype"
	"github.com/xxacf/xxacf/pip"
)

// maxMaskProblems bounds the findings about one mask.
const maxMaskProblems = 5

// maskProblem is the first example of something that goes wrong with a mask.
type maskProblem struct {
	// kind is equal for problems that would repeat each other.
	kind, message string
	unproven      bool
}

func (c *Checker) addProblem(p *policy.Policy, kind string, describe func() maskProblem) {
	e := c.evidence[p.ID]
	if slices.ContainsFunc(e.maskProblems, func(known maskProblem) bool { return known.kind == kind }) {
		return
	}
	problem := describe()
	problem.kind = kind
	e.maskProblems = append(e.maskProblems, problem)
}

func (v *reading) checkMasks() {
	for _, n := range v.sim.Nodes {
		switch v.Treatment(n) {
		case simulation.MasksDiffer:
			v.addDifferingMasks(n)
		case simulation.MaskFailed:
			v.addFailure(n)
		case simulation.Masked:
			v.checkType(n)
		}
	}
}

func (v *reading) addDifferingMasks(n *dom.Node) {
	final := v.Decisions[n.ID].Masking.Final
	first := final[0]
	other := final[slices.IndexFunc(final, func(p *policy.Policy) bool { return p.Mask.Identity != first.Mask.Identity })]
	conditions := [2]string{simulation.DescribeCondition(first.Condition), simulation.DescribeCondition(other.Condition)}
	v.addProblem(first, "differs from "+other.ID, func() maskProblem {
		problem := maskProblem{message: fmt.Sprintf("and %q (%s) are both final on %s, for %s, and their masks differ, so the value is withheld", other.ID, other.At, v.place(n), v.subject)}
		if conditions[0] != "" && conditions[1] != "" && conditions[0] != conditions[1] {
			problem.message += " when both apply"
			problem.unproven = true
		}
		return problem
	})
}

func (v *reading) addFailure(n *dom.Node) {
	p := v.Decisions[n.ID].Mask
	var causes []string
	for _, cause := range v.Withheld[p.ID] {
		// check has no context, so a mask may fail for want of an attribute. An expression does not say why it failed.
		if errors.Is(cause, pip.ErrAbsent) || p.Mask.Name == "expr" && p.Mask.ReadsAttributes {
			return
		}
		causes = append(causes, cause.Error())
	}
	v.addProblem(p, "fails on "+kindOf(n), func() maskProblem {
		return maskProblem{message: fmt.Sprintf("withholds %s, because its mask %s cannot handle the value: %s", v.place(n), p.Mask.Name, strings.Join(causes, ", or "))}
	})
}

// checkType looks for a valid value that a mask makes invalid.
func (v *reading) checkType(n *dom.Node) {
	typing := v.typing(v.session.Schema)
	p, owner := v.Decisions[n.ID].Mask, n
	if n.Kind == dom.Text {
		owner = n.Parent
	}
	if typing == nil || !v.InView[n.ID] {
		return
	}
	info := typing.Of(owner)
	if info.Type == nil || info.Type.Value == nil || info.Nil {
		return
	}
	if _, err := info.Value(owner, scopeOf(owner)); err != nil {
		return
	}
	reason := misfit(info.Type.Value, info.Fixed(), v.shownValue(owner), scopeOf(owner))
	if reason != "" {
		v.addMisfit(p, info.Type, v.place(owner), reason)
	}
}

func (c *Checker) addMisfit(p *policy.Policy, t *xsd.Type, place, reason string) {
	typeName := t.Named().Name.Local
	c.addProblem(p, "does not fit "+typeName, func() maskProblem {
		return maskProblem{message: fmt.Sprintf("makes the view invalid: its mask %s does not fit the type %s of %s (%s)", p.Mask.Name, typeName, place, reason)}
	})
}

func scopeOf(n *dom.Node) *dom.Node {
	if n.Kind == dom.Attribute {
		return n.Parent
	}
	return n
}

func (v *reading) shownValue(n *dom.Node) string {
	if n.Kind == dom.Attribute {
		return v.Value(n)
	}
	var text strings.Builder
	for c := n.First; c != nil; c = c.Next {
		if c.Kind == dom.Text && v.InView[c.ID] {
			text.WriteString(v.Value(c))
		}
	}
	return text.String()
}

// misfit says why a node cannot have a value, or returns "".
func misfit(t *datatype.Type, preset *xsd.Preset, text string, scope datatype.Scope) string {
	value, err := t.Parse(text, scope)
	if err != nil {
		return err.Error()
	}
	if preset != nil && preset.Fixed && preset.Value.Key() != value.Key() {
		return "the schema fixes its value"
	}
	return ""
}

func (c *Checker) reportMaskProblems(p *policy.Policy, e *evidence) {
	for _, problem := range e.maskProblems[:min(len(e.maskProblems), maxMaskProblems)] {
		c.findings = append(c.findings, Finding{p.At, !problem.unproven, fmt.Sprintf("policy %q %s", p.ID, problem.message)})
	}
	if more := len(e.maskProblems) - maxMaskProblems; more > 0 {
		c.note(p.At, "the mask of policy %q has %d more such problems", p.ID, more)
	}
}
