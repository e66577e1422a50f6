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
	return Outcome{Truth: TruthOf(holds)}
}

func combine(ctx context.Context, c *policy.Condition, in predicates.Input, trace *Trace) Outcome {
	var tally Tally
	var causes []error
	for _, operand := range c.Operands {
		var inner *Trace
		if trace != nil {
			inner = &Trace{}
			trace.Operands = append(trace.Operands, inner)
		} else if tally.settles(c.Operator) {
			break
		}
		outcome := evaluate(ctx, operand, in, inner)
		tally[outcome.Truth]++
		if outcome.Truth == Unknown {
			causes = append(causes, outcome.Cause)
		}
	}
	if truth := tally.Combine(c.Operator); truth != Unknown {
		return Outcome{Truth: truth}
	}
	if len(causes) == 1 {
		return Outcome{Cause: causes[0]}
	}
	return Outcome{Cause: severalCauses(causes)}
}

// Tally counts the operands of a condition, indexed by their Truth.
type Tally [3]int

// settles reports whether further operands cannot change the operator's value.
func (t Tally) settles(operator string) bool {
	if operator == "and" || operator == "nand" {
		return t[False] > 0
	}
	return operator != "xor" && t[True] > 0
}

// Combine applies a condition's operator in three-valued logic.
func (t Tally) Combine(operator string) Truth {
	if t[Unknown] > 0 && !t.settles(operator) {
		return Unknown
	}
	switch operator {
	case "and":
		return TruthOf(t[False] == 0)
	case "nand":
		return TruthOf(t[False] > 0)
	case "nor", "not":
		return TruthOf(t[True] == 0)
	case "xor":
		return TruthOf(t[True]%2 == 1)
	}
	return TruthOf(t[True] > 0)
}

// TruthOf converts a boolean.
func TruthOf(holds bool) Truth {
	if holds {
		return True
	}
	return False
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
