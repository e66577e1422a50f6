// Package safeexpr runs expr-lang expressions so that they cannot fail open.
//
// Left alone, expr reads a missing name as nil and finds values of different
// types unequal, so `subject.ward != 3` is true for no ward and for "3". This
// package rewrites the syntax tree: every attribute read, member access and
// comparison becomes a call that fails instead, and all work is counted.
package safeexpr

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // Zones must not depend on what the host has installed.

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/checker"
	"github.com/expr-lang/expr/compiler"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/vm"

	"github.com/xxacf/xxacf/internal/base/fault"
)

const (
	// maxNodes bounds the size of an expression.
	maxNodes = 10_000
	// maxSteps bounds the work of one run. A step is a turn of a loop, or a
	// list item or eight bytes of text given to an operator or function.
	maxSteps = 5_000_000
	// maxMemory bounds the list items and bytes of text that one run makes.
	maxMemory = 1_000_000

	stepsBetweenChecks = 1024
)

// Source gives attributes to a running expression.
type Source interface {
	Get(ctx context.Context, name string) (any, error)
	AnySubjectID() (any, error)
	IsBagOfOne(name string) bool
	Timeout() time.Duration
}

// Program is a compiled expression, safe for concurrent use.
type Program struct {
	code *vm.Program
	// comparison is set when the whole expression is one, which needs no virtual machine.
	comparison function
	// Reads lists the attributes that the expression names.
	Reads []string
	// bareNames lists the attributes whose names have no dot.
	bareNames []string
	// sites describes operations by source offset, for errors.
	sites map[int]string
	wants wants
	// namesSubjectType shows that the author knows of subjects that are not users.
	namesSubjectType bool
}

// Compile checks an expression. With condition set, it must be able to give a boolean.
// It may read bareNames from its Source, beside the dotted names.
func Compile(text string, condition bool, bareNames ...string) (*Program, error) {
	text = strings.TrimSpace(text)
	if text == "" {
		return nil, errors.New("the expression is empty")
	}
	p, err := compile(text, condition, bareNames)
	if located, ok := errors.AsType[*file.Error](err); ok {
		located = located.Bind(file.NewSource(text))
		message := strings.Join(strings.Fields(located.Message), " ")
		return nil, fmt.Errorf("%s (at %d:%d of the expression)", message, located.Line, located.Column+1)
	}
	return p, err
}

func compile(text string, condition bool, bareNames []string) (*Program, error) {
	config := newConfig()
	tree, err := parser.ParseWithConfig(text, config)
	if err != nil {
		return nil, err
	}
	p := &Program{sites: map[int]string{}, bareNames: bareNames}
	r := rewriter{program: p}
	strict := &parser.Tree{Node: r.rewrite(tree.Node), Source: tree.Source}
	if len(r.errs) > 0 {
		return nil, r.errs[0]
	}
	p.wants = inferWants(tree.Node, condition)
	p.namesSubjectType = slices.Contains(p.Reads, "subject.type")
	// Types are checked on the original, since the rewrite hides them.
	ast.Walk(&tree.Node, calendarNumbers{})
	result, err := checker.Check(tree, config)
	if err != nil {
		return nil, err
	}
	if condition && (tree.Node.Nature().Nil || result.Kind() != reflect.Bool && result.Kind() != reflect.Interface) {
		return nil, errors.New("the expression must give true or false")
	}
	if _, err := checker.Check(strict, config); err != nil {
		return nil, err
	}
	p.comparison = soleComparison(strict.Node)
	p.code, err = compiler.Compile(strict, config)
	return p, err
}

func newConfig() *conf.Config {
	config := conf.CreateNew()
	config.Optimize = false
	config.MaxNodes = maxNodes
	expr.Function("has", nil, new(func(any) bool))(config)
	expr.Function(callName, dispatch)(config)
	expr.Function(testName, dispatch, new(func(...any) bool))(config)
	return config
}

// run is the state of one evaluation.
type run struct {
	vm        *vm.VM
	program   *Program
	ctx       context.Context
	source    Source
	steps     int
	nextCheck int
	started   time.Time
	operands  [2]any

	// measuredBag says that len took a BagOfOne for text. With countsBags it takes it for a list.
	measuredBag, countsBags bool
}

var runs = sync.Pool{New: func() any { return &run{vm: &vm.VM{MemoryBudget: maxMemory}} }}

// Run evaluates the expression. The text of an error holds no attribute value.
func (p *Program) Run(ctx context.Context, source Source) (any, error) {
	r := runs.Get().(*run)
	*r = run{vm: r.vm, program: p, ctx: ctx, source: source, nextCheck: stepsBetweenChecks}
	value, err := p.unambiguous(r)
	*r = run{vm: r.vm} // the pool must not keep the request alive
	runs.Put(r)
	if err != nil {
		return nil, p.explain(err)
	}
	return value, nil
}

// unambiguous demands the same value whether len takes a bag of one for text or for a list.
func (p *Program) unambiguous(r *run) (any, error) {
	value, err := p.execute(r)
	if err != nil || !r.measuredBag {
		return value, err
	}
	r.countsBags = true
	other, err := p.execute(r)
	if err != nil {
		return nil, err
	}
	if !reflect.DeepEqual(value, other) {
		return nil, errBagLength
	}
	return value, nil
}

func (p *Program) execute(r *run) (any, error) {
	if p.comparison != nil {
		return p.comparison(r, nil)
	}
	value, err := r.vm.Run(p.code, r)
	if _, isBool := value.(bool); err != nil || isBool || value == nil {
		return value, err
	}
	return value, r.weigh(value, 0)
}

// Test evaluates a condition.
func (p *Program) Test(ctx context.Context, source Source) (bool, error) {
	value, err := p.Run(ctx, source)
	if err != nil {
		return false, err
	}
	result, ok := value.(bool)
	if !ok {
		return false, fault.New(nil, "the expression gave %s, not true or false", kindOf(value))
	}
	return result, nil
}

func (p *Program) explain(err error) error {
	if safe, ok := errors.AsType[*fault.Error](err); ok {
		return safe
	}
	located, ok := errors.AsType[*file.Error](err)
	if !ok {
		return fault.Safe(err, "the expression")
	}
	if located.Message == "memory budget exceeded" {
		return fault.New(nil, "the expression needs too much memory")
	}
	detail := errors.New(located.Message)
	if site, ok := p.sites[located.From]; ok {
		return fault.New(detail, "%s was given a value of the wrong type or form", site)
	}
	return fault.New(detail, "the expression met a value of the wrong type at %d:%d", located.Line, located.Column+1)
}

// spend counts work. Short runs never look at the clock.
func (r *run) spend(steps int) error {
	r.steps += steps
	if r.steps < r.nextCheck {
		return nil
	}
	r.nextCheck = r.steps + stepsBetweenChecks
	switch {
	case r.steps > maxSteps:
		return fault.New(nil, "the expression needs more than %d steps", maxSteps)
	case r.ctx.Err() != nil:
		return fault.Interrupted(r.ctx, "the expression")
	case r.started.IsZero():
		r.started = time.Now()
	case time.Since(r.started) > r.source.Timeout():
		return fault.New(context.DeadlineExceeded, "the expression timed out")
	}
	return nil
}
