package conformance

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Result is how one case went.
type Result struct {
	Case Case

	// Implementation is what the implementation's String method says, if it has one.
	Implementation string

	// Failures describes each expectation that was not met.
	Failures []string

	// Unsupported lists the actions that the implementation would not do.
	Unsupported []Action

	// Final lists the policies that were final on a node that the case checks.
	Final []string

	Elapsed time.Duration
}

// Passed reports whether the whole case was answered, and answered as expected.
func (r Result) Passed() bool { return len(r.Failures)+len(r.Unsupported) == 0 }

// Run puts the cases to an implementation, one question at a time. A panic in
// the implementation fails that case. Once ctx is done, the remaining cases fail.
func Run(ctx context.Context, implementation Implementation, cases []Case) Report {
	report := make(Report, 0, len(cases))
	for _, c := range cases {
		t := &caseRun{Result: Result{Case: c}, ctx: ctx, implementation: implementation, base: c.question, want: &c.want, undecided: map[string][]string{}}
		if named, ok := implementation.(fmt.Stringer); ok {
			t.Implementation = named.String()
		}
		start := time.Now()
		t.run()
		t.Elapsed = time.Since(start)
		t.Final = asSet(t.Final)
		report = append(report, t.Result)
	}
	return report
}

// caseRun is one case being run.
type caseRun struct {
	Result
	ctx            context.Context
	implementation Implementation
	base           Question
	want           *expectations

	// undecided holds the policy ids reported for each operation. causes holds their messages.
	undecided map[string][]string
	causes    []string

	// broken is set once an answer was of no use, so that one fault is reported once.
	broken bool
}

func (t *caseRun) run() {
	if t.base.Document == "" {
		t.failf("the case did not come from Corpus or Load")
		return
	}
	if !t.supportsFeatures() {
		return
	}
	t.base.Namespaces = namespacesFor(t.base)
	t.checkNodes()
	for _, action := range t.want.actions() {
		t.checkAction(action)
	}
	t.checkUndecided()
}

func (t *caseRun) failf(format string, args ...any) {
	t.Failures = append(t.Failures, fmt.Sprintf(format, args...))
}

// ask returns an answer, and whether it has the wanted outcome.
func (t *caseRun) ask(q Question, want Outcome) (Answer, bool) {
	if t.broken || slices.Contains(t.Unsupported, q.Action) {
		return Answer{}, false
	}
	a, err := answerSafely(t.ctx, t.implementation, q)
	switch {
	case err != nil:
		t.broken = true
		t.failf("%s: %v", q.Action, err)
	case a.Outcome == Unsupported:
		t.Unsupported = append(t.Unsupported, q.Action)
	case a.Outcome != want:
		t.broken = a.Outcome == Failed || a.Outcome == InvalidPolicies
		t.failf("%s: the outcome is %q, not %q%s", q.Action, clip(string(a.Outcome)), want, onNextLines(a.Message))
	default:
		t.noteUndecided(q, a)
		return a, true
	}
	return a, false
}

func answerSafely(ctx context.Context, implementation Implementation, q Question) (a Answer, err error) {
	if err := ctx.Err(); err != nil {
		return a, err
	}
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("the implementation panicked: %v", p)
		}
	}()
	return implementation.Answer(ctx, q)
}

func (t *caseRun) noteUndecided(q Question, a Answer) {
	if a.Outcome != Done && a.Outcome != Denied {
		return
	}
	// A write also reports what was undecided in its view, so writes and Decide are recorded apart.
	operation := string(q.Action)
	switch q.Action {
	case Decide:
		operation = "decide " + q.Operation + q.Phase
		if q.Operation == "read" {
			operation = "read"
		}
	case Fake, Query:
		operation = "read"
	}
	reported := asSet(a.Undecided)
	if earlier, asked := t.undecided[operation]; asked && !slices.Equal(earlier, reported) {
		t.failf("%s: the undecided policies are %s, but were %s for the same request", q.Action, listed(reported), listed(earlier))
	}
	t.undecided[operation] = reported
	if len(reported) > 0 {
		t.causes = append(t.causes, a.Message)
	}
}

// checkUndecided keeps "hidden" from passing merely because an attribute was left out.
func (t *caseRun) checkUndecided() {
	var reported []string
	for _, ids := range t.undecided {
		reported = append(reported, ids...)
	}
	got, want := asSet(reported), asSet(t.want.Undecided)
	if !t.broken && len(t.Unsupported) == 0 && !slices.Equal(got, want) {
		t.failf("the undecided policies are %s, but the case expects %s%s", listed(got), listed(want), onNextLines(asSet(t.causes)...))
	}
}

func listed(ids []string) string { return cmp.Or(clip(strings.Join(ids, ", ")), "none") }

func onNextLines(messages ...string) string {
	return strings.TrimRight("\n"+strings.Join(messages, "\n"), "\n")
}
