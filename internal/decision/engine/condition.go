package engine

import (
	"context"
	"errors"

	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/predicates"
)

// errNeedsContent is the cause of what cannot be decided without the document.
var errNeedsContent = errors.New("it needs the document's content")

// Truth is a value of three-valued logic.
type Truth uint8

// The zero value is Unknown, so that a forgotten case fails closed.
const (
	Unknown Truth = iota
	False
	True
)

func (t Truth) String() string { return [...]string{"undecided", "false", "true"}[t] }

// Outcome is the value of a condition, with its cause when that is Unknown.
type Outcome struct {
	Truth Truth
	Cause error
}

// Trace is an evaluated condition tree.
type Trace struct {
	Condition *policy.Condition
	Outcome
	Operands []*Trace

	// Reads lists the attributes that a predicate read.
	Reads []pip.Read
}

// evaluate stops at an operand that settles the answer, unless it fills in a trace.
func evaluate(ctx context.Context, c *policy.Condition, in predicates.Input, trace *Trace) (result Outcome) {
	switch {
	case c.Predicate == nil:
		result = combine(ctx, c, in, trace)
	case trace == nil:
		result = ask(ctx, c.Predicate, in)
	default:
		in.Attributes = in.Attributes.Watch()
		result = ask(ctx, c.Predicate, in)
		trace.Reads = in.Attributes.Reads()
	}
	if trace != nil {
		trace.Condition, trace.Outcome = c, result
	}
	return result
}

func ask(ctx context.Context, predicate *predicates.Compiled, in predicates.Input) Outcome {
	if !predicate.ReadsDocument() {
		in.Document = nil
	} else if in.Document == nil {
		return Outcome{Cause: errNeedsContent}
	}
	holds, err := predicate.Evaluate(ctx, in)
	if err != nil {
		return Outcome{Cause: err}
	}
	return known(holds)
}

func combine(ctx context.Context, c *policy.Condition, in predicates.Input, trace *Trace) Outcome {
	conjunction := c.Operator == "and" || c.Operator == "nand"
	negated := c.Operator == "nand" || c.Operator == "nor" || c.Operator == "not"
	var count [3]int
	var causes []error
	settled := false
	for _, operand := range c.Operands {
		var inner *Trace
		if trace != nil {
			inner = &Trace{}
			trace.Operands = append(trace.Operands, inner)
		} else if settled {
			break
		}
		outcome := evaluate(ctx, operand, in, inner)
		count[outcome.Truth]++
		if outcome.Truth == Unknown {
			causes = append(causes, outcome.Cause)
		}
		settled = conjunction && count[False] > 0 || !conjunction && c.Operator != "xor" && count[True] > 0
	}
	switch {
	case settled:
		return known(conjunction == negated)
	case len(causes) == 1:
		return Outcome{Cause: causes[0]}
	case len(causes) > 1:
		return Outcome{Cause: severalCauses(causes)}
	case c.Operator == "xor":
		return known(count[True]%2 == 1)
	}
	return known(conjunction != negated)
}

func known(holds bool) Outcome {
	if holds {
		return Outcome{Truth: True}
	}
	return Outcome{Truth: False}
}

// severalCauses differs from errors.Join in staying on one line.
type severalCauses []error

func (s severalCauses) Unwrap() []error { return s }

func (s severalCauses) Error() string {
	text := s[0].Error()
	for _, cause := range s[1:] {
		text += "; " + cause.Error()
	}
	return text
}
