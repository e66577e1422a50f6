// Package match runs all of a request's XPath objects in one walk of a document.
//
// Each path is cut in two. Its leading downward steps go into a trie that all
// paths share, and the trie is run as a lazily built deterministic automaton.
// The remaining steps, its tail, go to the general evaluator at each node where
// the leading steps end. A path can be streamed when its predicates and its
// tail look only inside the element at hand, which is then the only one held, and
// at the start tags around it. hoist.go and lookahead.go widen that.
package match

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// Pattern is an expression that selects nodes, prepared for matching.
type Pattern struct {
	Expr *xpath.Expr
	// Serial is unique in the process, so that a list of patterns makes a short cache key.
	Serial uint64

	// NeedsTree names the construct that rules out streaming, if there is one.
	NeedsTree string
	// LooksUp says that a predicate reads the start tags of ancestors.
	LooksUp bool

	branches []branch
}

// branch is one operand of a union: head and tail, or a term that is no plain path.
type branch struct {
	head, tail []xpath.Step
	whole      xpath.Term
}

var lastSerial atomic.Uint64

// NewPattern analyses an expression of node-set type.
func NewPattern(expr *xpath.Expr) *Pattern {
	p := &Pattern{Expr: expr, Serial: lastSerial.Add(1)}
	p.add(expr.Root, nil)
	return p
}

// add adds the branches of the path term/more.
func (p *Pattern) add(term xpath.Term, more []xpath.Step) {
	switch t := term.(type) {
	case *xpath.Union:
		for _, operand := range t.Operands {
			p.add(operand, more)
		}
		return
	case *xpath.Path:
		steps := slices.Concat(t.Steps, more)
		if t.Start == nil {
			p.addPath(steps)
		} else {
			p.add(t.Start, steps)
		}
		return
	case *xpath.Filter:
		step := xpath.Step{Axis: xpath.Self, Test: xpath.Test{AnyKind: true}, Predicates: t.Predicates}
		if !step.IsPositional() {
			p.add(t.Primary, append([]xpath.Step{step}, more...))
			return
		}
	}
	reason := "a position among all nodes of the document"
	if _, isCall := term.(*xpath.Call); isCall {
		reason = "id()" // no other function gives nodes
	}
	p.NeedsTree = cmp.Or(p.NeedsTree, reason)
	p.branches = append(p.branches, branch{whole: &xpath.Path{Start: term, Steps: more}})
}

func (p *Pattern) addPath(steps []xpath.Step) {
	b := cut(hoist(steps))
	r := b.reach()
	p.NeedsTree = cmp.Or(p.NeedsTree, r.escape)
	p.LooksUp = p.LooksUp || r.upward != ""
	p.branches = append(p.branches, b)
}

// cut gives the automaton as many steps as it can take, or fewer if the path then streams.
func cut(steps []xpath.Step) branch {
	longest := 0
	for longest < len(steps) && fitsAutomaton(&steps[longest]) {
		longest++
	}
	// A tail such as following-sibling::x stays inside an element one or more steps earlier.
	const maxBacktrack = 8
	for at := longest; at >= max(0, longest-maxBacktrack); at-- {
		if b := (branch{head: steps[:at], tail: steps[at:]}); b.reach().escape == "" {
			return b
		}
	}
	return branch{head: steps[:longest], tail: steps[longest:]}
}

func fitsAutomaton(step *xpath.Step) bool {
	switch step.Axis {
	case xpath.Child:
		return !slices.ContainsFunc(step.Predicates, func(p xpath.Predicate) bool { return p.UsesLast })
	case xpath.Descendant, xpath.DescendantOrSelf, xpath.Self, xpath.Attribute:
		return !step.IsPositional()
	}
	return false
}

// reach has an escape if the branch cannot be streamed.
func (b branch) reach() (all reach) {
	atDocument := true // the steps so far may have stayed at the document node
	for _, step := range b.head {
		atDocument = atDocument && step.Test.AnyKind && (step.Axis == xpath.Self || step.Axis == xpath.DescendantOrSelf)
		all.predicates(step.Predicates, location{})
	}
	if all.steps(b.tail, location{}).above {
		all.escapeBy(all.upward)
	}
	if atDocument && len(b.tail) > 0 {
		all.escapeBy("last() or a position, counted from the top of the document")
	}
	return all
}
